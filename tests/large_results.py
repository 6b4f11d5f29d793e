"""Over 2 GiB in one piece and in one checkpoint, written as ranks do and read back.

`make test-large` runs it. MPI's messages, and NEURON's gathering, end at that size.
"""

from pathlib import Path

import numpy as np
from support import TINY, experiment

from olfbulb.engine.worker import prepare
from olfbulb.results.checkpoint import save_checkpoint, save_state, stored_rows, stored_states
from olfbulb.results.folder import RESULTS, Workspace
from olfbulb.results.pieces import at_columns, read_pieces, save_part, save_piece
from olfbulb.results.reader import read_dataset
from olfbulb.results.samples import VOLTAGES, joined
from olfbulb.results.writer import write_results
from olfbulb.schema.steps import with_step

RANKS, SAMPLES, TRACES = 4, 10_000, 54_000
WORKSPACE = Workspace(Path("unfinished"))


def voltages(columns, rows=slice(None)):
    """Return a pattern in which a value tells its column, and its thousand of rows."""
    thousands = np.arange(SAMPLES)[rows] // 1000
    return np.add.outer(np.float32(thousands * 100_000), np.float32(columns))


def test_a_piece_of_over_2_gib_reaches_the_results():
    assert SAMPLES * TRACES * 4 > 2**31
    for rank in range(RANKS):
        columns = np.arange(rank, TRACES, RANKS)
        save_part(WORKSPACE, 1000, rank, at_columns(columns, {VOLTAGES: voltages(columns)}))
    save_piece(WORKSPACE, 1000, RANKS, {"voltages/time_ms": np.arange(SAMPLES) / 10})
    form = prepare(with_step(experiment(TINY)))
    write_results(Path(RESULTS), form, joined(read_pieces(WORKSPACE, form.experiment)))
    for first in range(0, SAMPLES, 1024):
        rows = slice(first, first + 1024)
        assert np.array_equal(read_dataset(Path(), VOLTAGES, rows), voltages(range(TRACES), rows))


def test_a_checkpoint_of_over_2_gib_gives_any_rank_its_rows():
    count, width = 30_000_000, 9
    assert count * width * 8 > 2**31
    for rank in range(RANKS):
        ids = np.arange(rank, count, RANKS)
        state = {"node/id": ids, "node/x": np.add.outer(ids, np.arange(width) / 16)}
        save_state(WORKSPACE, 1000, rank, state)
    save_checkpoint(WORKSPACE, 1000, 0, {"ranks": np.arange(RANKS)})
    wanted = np.arange(count - 1, 0, -1001)
    found = np.full((len(wanted), width), np.nan)
    for part in stored_states(WORKSPACE, slice(None)):
        places, rows = stored_rows(part, "node", "x", wanted, width)
        found[places] = rows
    assert np.array_equal(found, np.add.outer(wanted, np.arange(width) / 16))
