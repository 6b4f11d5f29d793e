"""Sweeps: their plan, their table, and their life after a kill or a failure."""

import csv
import shutil
from pathlib import Path

import pandas as pd
import psutil
import pytest
from support import DATA, TINY, cli, is_alive, start, wait_for

import olfbulb
from olfbulb import InputError
from olfbulb.config.resolve import Setting, read_source
from olfbulb.execution.sweep import write_outcome
from olfbulb.execution.sweep_plan import plan
from olfbulb.report.sweep import spread_over_seeds

PEAK = "stimSourceParams.sniffs.peak_ns"


def planned(*vary, seeds=1, **settings):
    changes = [Setting(key, value, "test") for key, value in settings.items()]
    return plan(read_source(TINY), changes, list(vary), seeds, Path("out"))


def finished():
    return {path: path.stat().st_mtime_ns for path in Path("out").glob("runs/*/summary.json")}


def test_a_killed_sweep_goes_on_without_repeating_a_run_and_survives_a_failed_one():
    """A peak of 1e308 nS overflows."""
    command = ["sweep", TINY, "--vary", f"{PEAK}=0,2,1e308", "--duration", 40, "--out", "out"]
    process = start(*command, "--jobs", 1)
    before = wait_for(finished, process)
    family = wait_for(lambda: psutil.Process(process.pid).children(recursive=True), process)
    process.kill()
    process.communicate()
    wait_for(lambda: not any(map(is_alive, family)), seconds=20)
    done = cli(*command, "--jobs", 2)
    assert done.returncode == 1
    assert "2 of 3 run(s) to do" in done.stderr
    assert before.items() < finished().items()
    table = pd.read_csv("out/sweep.csv")
    assert list(table[PEAK]) == [0, 2, 1e308]
    assert list(table.status) == ["finished", "finished", "failed"]
    assert "ceased to be a number" in table.error[2]
    assert table.mitral_strongest_hz[0] == 0 < table.mitral_strongest_hz[1]
    run = olfbulb.load(Path("out", table.folder[1]))
    assert table.excitatory_weight[1] == pytest.approx(
        run.synapses.excitatory_weight.mean(), rel=1e-4
    )
    assert Path("out/sweep.png").read_bytes().startswith(b"\x89PNG")
    task = cli(*command, "--task", 1)
    assert (task.returncode, task.stdout) == (0, "")
    assert "0 of 1 run(s) to do" in task.stderr


def test_the_grid_has_every_combination_and_seed():
    points = planned(
        f"{PEAK}=1, 2", "stimSourceParams.sniffs.interval_ms=[100,200],50", seeds=2, seed=7
    )
    sniffs = [(p.experiment.stimSourceParams["sniffs"], p.experiment.seed) for p in points]
    assert [(s.peak_ns, s.interval_ms, seed) for s, seed in sniffs] == [
        (peak, interval, seed)
        for peak in (1, 2)
        for interval in ((100, 200), (50, 50))
        for seed in (7, 8)
    ]
    assert len({point.folder for point in points}) == 8


def test_a_wider_grid_keeps_its_runs_and_a_changed_model_does_not():
    narrow, wide, changed = (
        {point.folder for point in points}
        for points in (
            planned(f"{PEAK}=2"),
            planned(f"{PEAK}=1,2", seeds=2),
            planned(f"{PEAK}=2", duration=9),
        )
    )
    assert narrow < wide
    assert not narrow & changed


LABELLED_ANEW = {"description": "Another", "name": "other", "checkpoint_every_ms": 7}


def test_labels_do_not_change_a_runs_folder():
    labels = LABELLED_ANEW | {"channels.na.description": "Fast"}
    assert planned(**labels)[0].folder == planned()[0].folder


@pytest.mark.parametrize("labels", [{}, LABELLED_ANEW])
def test_a_sweep_whose_folders_were_named_for_their_labels_keeps_its_runs(labels):
    shutil.copytree(DATA / "format2" / "swept", "out/runs")
    before, ring = finished(), DATA / "format1" / "ring.yaml"
    asked = {"vary": {"concentration": [1]}, "out": "out", "settings": labels, "progress": False}
    assert list(olfbulb.sweep(ring, duration=20, **asked).status) == ["finished"]
    assert finished() == before
    assert list(olfbulb.sweep(ring, duration=21, dry_run=True, **asked).status) == ["to do"]


@pytest.mark.parametrize(
    ("vary", "seeds", "reason"),
    [
        ([PEAK], 1, "should be KEY=A,B,C"),
        ([f"{PEAK}=1,-2"], 1, "--vary .*should be greater"),
        ([f"{PEAK}=1,1"], 1, "comes twice"),
        (["odr=a,b"], 1, "Did you mean 'odor'"),
        (["seed=1,2"], 1, "--seeds"),
        (["dt=0.025,0.01"], 2501, "5,002 runs"),
    ],
)
def test_a_mistake_is_found_before_anything_runs(vary, seeds, reason):
    with pytest.raises(InputError, match=reason):
        planned(*vary, seeds=seeds)
    assert not Path("out").exists()


def test_names_stay_text_and_negative_numbers_stay_numbers():
    odors = {"=1+1": [1] * 12, r"$\x$/../a": [2] * 12}
    points = planned(r"odor==1+1,$\x$/../a", "hParams.v_init=-70", odors=odors)
    assert {point.folder.parent for point in points} == {Path("out/runs")}
    write_outcome(points, {point.folder: "no" for point in points}, Path("out"))
    with open("out/sweep.csv", encoding="utf-8") as file:
        assert list(csv.reader(file))[1][:2] == ["'=1+1", "-70"]
    values = pd.DataFrame([point.values for point in points])
    spread_over_seeds(values, pd.DataFrame({"mitral_hz": [1, 2]})).savefig("named.png")


def test_the_plot_shows_the_mean_and_sd_over_seeds():
    values = pd.DataFrame({"peak": ["10"] * 3 + ["2"] * 3})
    figure = spread_over_seeds(values, pd.DataFrame({"mitral_hz": [4, 6, 8, 1, 2, 3]}))
    _, _, (bars,) = figure.axes[0].containers[0]
    assert [bar.tolist() for bar in bars.get_segments()] == [[[2, 1], [2, 3]], [[10, 4], [10, 8]]]
