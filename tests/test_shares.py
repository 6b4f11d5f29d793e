"""Each rank gets, holds and writes only its share of a network."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from support import DATA, TINY_BULB, experiment

import olfbulb
from olfbulb import InputError
from olfbulb.engine.balance import dealt
from olfbulb.engine.worker import prepare
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.schema.steps import with_step

FINISHED, TWO_RANKS = DATA / "format3/ring-finished", DATA / "format3/two-ranks-interrupted"
PHANTOMS = {"connParams.reciprocal.phantoms": {"enabled": True, "fill_to": 6, "rate_hz": 40}}


def test_the_shares_hold_each_thing_once_and_give_the_wholes_cells():
    form = prepare(with_step(experiment(TINY_BULB, PHANTOMS)))
    shares = list(dealt(form, 3))

    def assert_once(count, parts):
        assert sorted(np.concatenate(parts)) == list(range(count))

    assert_once(len(form.circuit.cells), [share.cells for share in shares])
    assert_once(len(form.circuit.trees), [list(share.form.circuit.trees) for share in shares])
    for name, whole in form.projections.items():
        assert_once(len(whole.source), [share.projections[name].number for share in shares])
    for share in shares:
        circuit = share.form.circuit
        for cells in (circuit.spines.spine_cell, *(each.cell for each in circuit.events.values())):
            assert np.isin(cells, share.cells).all()
        for gid in share.cells.tolist():
            assert share.form.cell_rule(gid) == form.cell_rule(gid)


def resume():
    options = Options(Path("run"), 1, resume=True, with_report=False)
    return run_experiment(experiment(FINISHED / "experiment.yaml"), options)


def test_a_stored_checkpoint_of_two_ranks_resumes_on_one():
    shutil.copytree(TWO_RANKS, "run")
    ours, theirs = resume(), olfbulb.load(FINISHED)
    assert ours.spikes.time_ms.max() > 70
    assert list(ours.spikes.cell) == list(theirs.spikes.cell)
    assert list(ours.spikes.time_ms) == pytest.approx(list(theirs.spikes.time_ms), abs=1e-6)
    assert list(ours.synapses.inhibitory_spikes) == list(theirs.synapses.inhibitory_spikes)


@pytest.mark.parametrize("name", ["states/0000070/1.npz", "pieces/0000070/1.npz"])
@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"PK")])
def test_a_missing_or_damaged_part_is_named(name, spoil):
    shutil.copytree(TWO_RANKS, "run")
    spoil(Path("run/unfinished", name))
    with pytest.raises(InputError, match=f"{name}: is damaged"):
        resume()
