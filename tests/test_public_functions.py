"""The function for each command, called as in a notebook."""

import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from support import DATA, TINY

import olfbulb
from olfbulb import InputError
from olfbulb.execution import batch

RING, FINISHED = DATA / "format1" / "ring.yaml", DATA / "format2" / "ring-finished"
PEAK = "stimSourceParams.sniffs.peak_ns"


def test_every_public_name_is_there_and_none_hides_a_package():
    script = (
        "import olfbulb, pkgutil\n"
        "print(olfbulb.analysis.rates_hz.__name__, olfbulb.figures.rasters.__name__)\n"
        "print(sorted({m.name for m in pkgutil.iter_modules(olfbulb.__path__)} & {*dir(olfbulb)}))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == "rates_hz rasters\n['analysis', 'figures']\n"
    assert [name for name in olfbulb.__all__ if not getattr(olfbulb, name).__doc__] == []


def test_grown_cells_can_be_measured_and_fitted():
    grown = olfbulb.grow(out=Path("cells"), cells=np.int64(6), settings={"recipe.step_um": 40})
    assert grown.files == sorted(Path("cells").iterdir())
    assert olfbulb.measure(grown.files[0])["lateral_length_um"] > 1000
    fitted = olfbulb.fit(grown.files, out="mine.yaml")
    assert (fitted.cells, "fork_probability" in fitted.recipe) == (6, True)
    assert "fitted to 6 cell(s)" in olfbulb.grow(fitted.file, out="more").description


def test_a_table_of_odors_takes_python_values():
    rows = [
        "mouse,odor,glomerulus,response",
        "7,mint,a,1",
        "7,mint,b,2",
        "8,mint,a,3",
        "8,mint,b,4",
    ]
    Path("table.csv").write_text("\n".join(rows))
    table = olfbulb.read_odors(Path("table.csv"), where={"mouse": 8})
    assert (table.odors, table.responses.tolist()) == (["mint"], [[3, 4]])
    assert "octanal" in olfbulb.read_odors().odors


@pytest.mark.filterwarnings("ignore:.*initial_state has no effect")
def test_a_forecast_takes_a_run_for_its_weights_and_writes_nothing():
    told = olfbulb.forecast(RING, weights_from=olfbulb.load(FINISHED), duration=30, ranks=1)
    assert (told["synapses"], told["duration_ms"], told["ranks"]) == (4, 30, 1)
    assert list(Path().iterdir()) == []


def test_a_cell_comes_from_an_edited_pair():
    net, config = olfbulb.net_params(TINY)
    net.cellParams["granule"]["rest_mv"] = -70
    measured = olfbulb.cell((net, config), "granule", step_na=0.03, progress=False)
    assert measured["rest_mv"] == pytest.approx(-70, abs=0.5)
    assert len(measured["spike_times_ms"]) > 2


@pytest.mark.slow
def test_a_sweep_returns_its_table_and_a_replay_its_recordings(capsys):
    def sweep(**options):
        pair, vary = olfbulb.net_params(RING), {PEAK: np.array([0, 2.5])}
        return olfbulb.sweep(pair, out="out", vary=vary, duration=60, progress=False, **options)

    assert list(sweep(dry_run=True).status) == ["to do", "to do"]
    assert not Path("out").exists()
    task = sweep(task=1)
    assert (list(task.index), list(task.status)) == ([1], ["finished"])
    table = sweep()
    assert list(table[PEAK]) == [0, 2.5]
    assert table.mitral_hz[0] == 0 < table.mitral_hz[1] == task.mitral_hz[1]

    run = olfbulb.load(table.folder[1])
    again = olfbulb.replay(run, range(2), out="again", at="soma", progress=False)
    assert again.spikes.values.tolist() == run.spikes.query("cell < 2").values.tolist() != []
    assert list(again.traces["0/soma:0.5/v_mv"]) == pytest.approx(
        list(run.voltages[0, "soma"]), abs=1e-3
    )
    assert capsys.readouterr() == ("", "")


def test_no_run_starts_after_a_sweep_is_interrupted(monkeypatch):
    started, may_end = [], threading.Semaphore(1)

    def attempt(point, report):
        started.append(point)
        may_end.acquire()

    monkeypatch.setattr(batch, "_attempt", attempt)
    before = set(threading.enumerate())
    ended = batch.run_points(list("abcde"), jobs=1)
    next(ended)
    with pytest.raises(KeyboardInterrupt):
        ended.throw(KeyboardInterrupt)
    may_end.release(5)
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
    assert started in (["a"], ["a", "b"])


def test_an_export_takes_results_or_a_pair():
    learned = olfbulb.export("netpyne", olfbulb.load(FINISHED), out="part", cells=[0], partners=1)
    assert learned.files == [Path("part/README.md")]
    assert (learned.facts["learned"], learned.facts["synapses"]) == (True, 1)
    naive = olfbulb.export("NeuroML", olfbulb.net_params(RING), out="nml", duration=9)
    assert 'length="9' in naive.files[0].read_text()
    assert not naive.facts["learned"]


def test_a_report_is_written_again():
    shutil.copytree(FINISHED, "run")
    assert "Spikes" in olfbulb.write_report("run").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (lambda: olfbulb.cell("yu2013", 0), "population should be a valid string, not 0"),
        (lambda: olfbulb.cell("yu2013", "mitral", step_na="1"), "step_na should be a valid number"),
        (lambda: olfbulb.grow(out="a", cells=2.5), "cells should be a valid integer"),
        (lambda: olfbulb.grow(out="a", cells=True), "cells should be a valid integer"),
        (lambda: olfbulb.grow(out="a", overwrite="no"), "overwrite should be a valid boolean"),
        (lambda: olfbulb.grow(out="a", settings=["a=1"]), "settings should be a dict"),
        (lambda: olfbulb.measure(None), "file should be a path"),
        (lambda: olfbulb.fit([], out="a.yaml"), "at least one"),
        (lambda: olfbulb.fit([1], out="a.yaml"), "files should be a path, not 1"),
        (lambda: olfbulb.sweep(TINY, out="a", vary={"odor": "octanal"}), "should be a list"),
        (lambda: olfbulb.sweep(TINY, out="a", vary={PEAK: [1, -1]}), r"vary\[.*should be greater"),
        (lambda: olfbulb.sweep(TINY, out="a", vary=3), "vary should be a dict"),
        (lambda: olfbulb.replay(FINISHED, [], out="a"), "one or more cells"),
        (lambda: olfbulb.replay(FINISHED, [4], out="a"), "there is no cell 4"),
        (lambda: olfbulb.replay(3, [0], out="a"), "results or its folder"),
        (lambda: olfbulb.validate(out="a", only=[1]), "only should be a valid string, not 1"),
        (lambda: olfbulb.validate(out="a", only="cel.x"), "unknown claim 'cel.x'"),
        (lambda: olfbulb.export("nwv", FINISHED, out="a"), "Did you mean 'nwb'"),
        (lambda: olfbulb.export("csv", FINISHED, out="a", cells=[0]), "leave out cells"),
        (lambda: olfbulb.export("neuroml", 3, out="a"), "should be a name, a file, a dict"),
        (lambda: olfbulb.write_report(FINISHED, start_ms=5), "go with --movie"),
        (lambda: olfbulb.read_odors("a.csv", where="mouse=7"), "where should be a valid dict"),
        (lambda: olfbulb.fetch_data(mirror=3), "mirror should be a valid string"),
        (lambda: olfbulb.run(TINY, form="portable"), "only net_params takes it"),
        (lambda: olfbulb.net_params(TINY, cells=[0]), 'go with form="portable"'),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(call, told):
    with pytest.raises(InputError, match=told):
        call()
    assert list(Path().iterdir()) == []
