"""Each rank gets, holds and writes only its share of a network."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy.spatial.distance import pdist
from support import DATA, TINY, TINY_BULB, assert_same_results, cli, experiment, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.anatomy.layers import glomeruli_um, level
from olfbulb.circuit.layout import forget_layout, lay_out
from olfbulb.circuit.learned import wiring_checksum
from olfbulb.circuit.size import expected_size
from olfbulb.circuit.spreading import helped_by
from olfbulb.engine.balance import dealt
from olfbulb.engine.worker import prepare
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.processes import find_program
from olfbulb.report.setup_words import prospect
from olfbulb.schema.steps import with_step

FINISHED, TWO_RANKS = DATA / "format3/ring-finished", DATA / "format3/two-ranks-interrupted"
PHANTOMS = {"connParams.reciprocal.phantoms": {"enabled": True, "fill_to": 6, "rate_hz": 40}}
RECORDED = {"recordCells": ["all"], "recordTraces.ina": {"sec": "soma", "loc": 0.5, "var": "ina"}}
RECORDED |= {"weights_every_ms": 50}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return olfbulb.load(
        simulate(TINY, tmp_path_factory.mktemp("run"), RECORDED, duration=150).folder
    )


def test_the_shares_hold_each_thing_once_and_give_the_wholes_cells():
    form = prepare(with_step(experiment(TINY_BULB, PHANTOMS)))
    shares = list(dealt(form, 3))

    def assert_once(count, parts):
        assert sorted(np.concatenate(parts)) == list(range(count))

    assert_once(len(form.circuit.cells), [share.cells for share in shares])
    assert_once(len(form.circuit.trees), [list(share.form.circuit.trees) for share in shares])
    for name, each in form.projections.items():
        assert_once(len(each.source), [share.projections[name].number for share in shares])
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


def test_multisend_changes_no_result(whole):
    chosen = experiment(TINY, RECORDED, duration=150, checkpoint_every_ms=37)
    sent = run_experiment(chosen, Options(Path("sent"), 2, with_report=False, multisend=True))
    assert (whole.summary["exchange"], sent.summary["exchange"]) == ("allgather", "multisend")
    assert whole.synapses.inhibitory_spikes.sum() > 0
    assert_same_results(whole.folder, "sent")


@pytest.mark.slow
def test_a_bulb_that_three_ranks_grow_is_the_same_though_they_share_no_temporary_folder():
    settings = {"bulb.glomeruli.mitral_cells": 12}  # so that both helpers get cells
    simulate(TINY_BULB, "one", settings, duration=40, form="reference")
    own_folder = ["sh", "-c", 'mkdir tmp$PMI_RANK && TMPDIR=$PWD/tmp$PMI_RANK exec "$@"', "sh"]
    launcher = [find_program("mpiexec"), "-launcher", "fork", "-n", "3", *own_folder]
    flags = ["--out", "three", "--duration", 40, "--form", "reference", "--multisend"]
    done = cli(
        "run", TINY_BULB, *flags, "--set", "bulb.glomeruli.mitral_cells=12", launcher=launcher
    )
    assert done.returncode == 0, done.stderr
    assert_same_results("one", "three")


def test_helpers_grow_and_wire_the_same_network():
    bulb = experiment(TINY_BULB)
    alone = wiring_checksum(lay_out(bulb))
    forget_layout()
    with ThreadPoolExecutor(2) as pool, helped_by(watched := mock.Mock(wraps=pool)):
        assert wiring_checksum(lay_out(bulb)) == alone
    assert watched.map.call_count == 2


def test_a_sample_tells_a_bulbs_size(monkeypatch):
    bulb = experiment(
        "migliore2014/whole", {"bulb.glomeruli.count": 16, "popParams.granule.grid_um": 50}
    )
    real = expected_size(bulb)
    monkeypatch.setattr("olfbulb.circuit.size.MOST_GROWN", 0)
    monkeypatch.setattr("olfbulb.circuit.size._SAMPLE", 40)
    told = expected_size(bulb)
    assert (real.is_sampled, told.is_sampled) == (False, True)
    assert len(told.cells) == pytest.approx(len(real.cells), rel=0.15)
    assert told.compartments == pytest.approx(real.compartments, rel=0.15)
    assert told.synapses == pytest.approx(real.synapses, rel=0.15)


def test_the_whole_bulbs_glomeruli_lie_all_around_it_and_apart():
    bulb = experiment("migliore2014/whole").bulb
    centres = glomeruli_um(bulb)
    assert len(centres) == 1800
    assert level(bulb, bulb.semi_axes_um.glomeruli, centres) == pytest.approx(1)
    assert centres.mean(axis=0) == pytest.approx(bulb.centre_um, abs=1)
    assert pdist(centres).min() > 2 * bulb.glomeruli.radius_um


@pytest.mark.slow
def test_a_forecast_of_the_whole_bulb_is_near_its_real_size_and_a_run_here_is_refused(monkeypatch):
    monkeypatch.setattr("olfbulb.engine.costs.available_mb", lambda *ranks: 8 * 1024)
    told = olfbulb.forecast("migliore2014/whole", ranks=4096)
    assert (told["estimated"], told["synthetic"]) == (True, ["glomeruli", "odor"])
    # As benchmarks/scale.py finds them, by growing and wiring it all.
    assert told["populations"] == pytest.approx({"mitral": 9000, "granule": 977_026}, rel=0.05)
    assert told["synapses"] == pytest.approx(10_072_822, rel=0.05)
    assert told["compartments"] == pytest.approx(46_364_452, rel=0.05)
    with pytest.raises(InputError, match="spread it over machines"):
        olfbulb.run("migliore2014/whole")


def test_a_forecast_takes_more_ranks_and_memory_than_this_machine_has(monkeypatch):
    monkeypatch.setattr("olfbulb.engine.costs.available_mb", lambda: 1024)
    told = olfbulb.forecast("yu2013/small", ranks=400)
    assert told["memory_mb"] > told["first_rank_mb"] > 0
    lines = " ".join(prospect(told))
    assert "more than the 1.0 GB that is free here" in lines
    assert f"More than {told['most_ranks']} rank(s) gain nothing" in lines
    with pytest.raises(InputError, match="401 ranks are too many for 400 cell"):
        olfbulb.forecast("yu2013/small", ranks=401)


def test_no_default_has_more_ranks_than_whole_cells_can_keep_busy(monkeypatch):
    monkeypatch.setattr("olfbulb.engine.launch.cores", lambda: 64)
    assert olfbulb.forecast("yu2013/small")["ranks"] == 18_500 // 2000
    # Joined in a chain, the mitral cells are one piece, and more than half of the work.
    chain = {"gapJunction": True, "connList": [[n, n + 1] for n in range(99)], "weight": 1e-4}
    chain |= {"preConds": {"pop": "mitral"}, "postConds": {"pop": "mitral"}}
    told = olfbulb.forecast("yu2013/small", settings={"connParams.chain": chain})
    assert told["ranks"] == told["most_ranks"] == 2


@pytest.mark.parametrize(
    "choice",
    [
        {},
        {"population": "Granule"},
        {"cells": [0, 5], "ms": (50, 100)},
        {"population": ["mitral"], "cells": np.arange(1, 6), "ms": (20.05, 1e6)},
        {"cells": [], "ms": (70, 70)},
    ],
)
def test_a_selection_has_those_rows_and_columns_of_the_whole(whole, choice, monkeypatch):
    monkeypatch.setattr("olfbulb.results.selection._AT_ONCE", 7)
    part, (start, end) = whole.select(**choice), choice.get("ms", (0, np.inf))
    cells = whole.cells[whole.cells.cell.isin(choice.get("cells", whole.cells.cell))]
    if "population" in choice:
        cells = cells[cells.population == np.ravel(choice["population"])[0].lower()]

    def same(ours, theirs):
        assert_frame_equal(ours, theirs, check_index_type=False, check_column_type=False)

    def in_span(table):
        return table[(table.index >= start) & (table.index < end)]

    same(part.cells, cells)
    spikes, synapses = whole.spikes, whole.synapses
    same(
        part.spikes,
        spikes[spikes.cell.isin(cells.cell) & spikes.time_ms.between(start, end, "left")],
    )
    own = synapses.mitral.isin(cells.cell) | synapses.granule.isin(cells.cell)
    same(part.synapses, synapses[own])
    same(part.weights("inhibitory"), in_span(whole.weights("inhibitory")).loc[:, own])
    for name in ("voltages", "traces"):
        table = in_span(getattr(whole, name))
        same(getattr(part, name), table.loc[:, table.columns.isin(cells.cell, level=0)])


@pytest.mark.parametrize(
    ("choice", "reason"),
    [
        ({"population": "mitrl"}, "unknown population 'mitrl'.*mitral"),
        ({"cells": [10**6]}, "there is no cell 1000000"),
        ({"cells": "0"}, "cells should be a valid integer"),
        ({"ms": (5, 1)}, "a start and a later end"),
    ],
)
def test_a_wrong_selection_is_named(choice, reason):
    with pytest.raises(InputError, match=reason):
        olfbulb.load(FINISHED).select(**choice)


@pytest.mark.parametrize("sample", ["format1/bulb-finished", "format2/ring-finished"])
def test_a_stored_run_can_be_selected_from(sample):
    results = olfbulb.load(DATA / sample)
    assert_frame_equal(results.select().voltages, results.voltages)
    assert_frame_equal(results.select().synapses, results.synapses)
