"""The command line as a user meets it."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import TINY, assert_same_results, cli, start, wait_for

import olfbulb

NAMED = [
    *("migliore2007/column", "migliore2007/two-columns", "mctavish2012/synchrony"),
    *("yu2013/small", "yu2013/medium", "yu2013/full", "octanal", "guaiacol", "k3-3", "(+)-carvone"),
]


def test_list_names_the_experiments_and_odors():
    listed = cli("list").stdout
    assert [name for name in NAMED if name not in listed] == []


def test_a_run_writes_its_folder_and_can_be_repeated_from_it():
    done = cli("run", TINY, "--out", "my run", "--duration", 120, "--seed", 3)
    assert done.returncode == 0, done.stderr
    assert re.search(r"Simulated \d+ of 120 ms, about .* left", done.stderr)
    assert "12 mitral and 24 granule cells" in done.stdout
    files = sorted(path.name for path in Path("my run").iterdir())
    assert files == ["experiment.yaml", "report.html", "results.h5", "summary.json"]
    summary = json.loads(Path("my run/summary.json").read_text())
    assert (summary["seed"], summary["form"], summary["duration_ms"]) == (3, "fast", 120)
    assert min(summary[key] for key in ("build_seconds", "simulate_seconds", "peak_memory_mb")) > 0
    assert Path("my run/report.html").read_text(encoding="utf-8").count("<img alt=") == 3

    refused = cli("run", TINY, "--out", "my run")
    assert (refused.returncode, "holds a finished run" in refused.stderr) == (2, True)
    assert cli("run", "my run/experiment.yaml", "--out", "again").returncode == 0
    assert_same_results("my run", "again")
    assert cli("run", TINY, "--out", "again", "--duration", 5, "--overwrite").returncode == 0
    assert olfbulb.load("again").summary["duration_ms"] == 5


@pytest.mark.parametrize(
    ("lines", "flags", "told"),
    [
        ("synMechParam: {}", [], ["mine.yaml, line 2", "Did you mean 'synMechParams'"]),
        (
            "cellParams:\n mitral:\n  secs:\n   soma:\n    geom: {L: -25}",
            [],
            ["mine.yaml, line 6", "cellParams.mitral.secs.soma.geom.L", "greater than 0"],
        ),
        ("odor: octanol", [], ["mine.yaml, line 2", "Did you mean 'octanal'"]),
        ("", ["--odor", "guaiacl"], ["--odor guaiacl", "Did you mean 'guaiacol'"]),
        ("seed: 1\n  duration: 5", [], ["mine.yaml, line 3", "broken YAML"]),
        ("", ["--set", "hParams.celcius=30"], ["--set hParams.celcius=30", "'celsius'"]),
        ("", ["--ranks", 0], ["--ranks 0"]),
        ("", ["--weights-from", "nowhere"], ["nowhere", "no such folder"]),
        ("", ["--resume"], ["no unfinished run"]),
    ],
)
def test_a_mistake_exits_with_2_before_anything_is_built(lines, flags, told):
    Path("mine.yaml").write_text(f"extends: yu2013/small\n{lines}\n")
    done = cli("run", "mine.yaml", *flags)
    assert done.returncode == 2
    assert [part for part in told if part not in done.stderr] == []
    assert "Traceback" not in done.stderr
    assert [path.name for path in Path().iterdir()] == ["mine.yaml"]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["run", "yu2013"], "Its experiments: yu2013/"),
        (["cell", "yu2013", "tufted"], "Choices: mitral, granule"),
        (["cell", "yu2013", "granule", "--sniff", 5], "no odor synapse"),
        (["cell", "yu2013", "mitral", "--sniff", 5, "--step", 1], "not both"),
        (["export", "csv", ".", "--out", "tables"], "is not a run folder"),
    ],
)
def test_other_commands_explain_mistakes(arguments, told):
    done = cli(*arguments)
    assert (done.returncode, told in done.stderr) == (2, True), done.stderr


def test_a_users_own_files_are_not_overwritten():
    Path("experiment.yaml").write_text("extends: yu2013/small")
    done = cli("run", "experiment.yaml", "--out", ".", "--overwrite")
    assert (done.returncode, "is not from a run" in done.stderr) == (2, True)
    assert Path("experiment.yaml").read_text() == "extends: yu2013/small"


def test_two_runs_cannot_share_a_folder():
    first = start("run", TINY, "--out", "run", "--duration", 100_000)
    try:
        wait_for(Path("run/unfinished/experiment.yaml").exists, first)
        second = cli("run", TINY, "--out", "run", "--overwrite")
    finally:
        first.terminate()
        first.communicate()
    assert (second.returncode, "another run is writing here" in second.stderr) == (2, True)


def test_dry_run_tells_the_size_and_writes_nothing():
    told = cli("run", "yu2013/medium", "--dry-run", "--ranks", 1).stdout
    assert "500 mitral and 1,000 granule cells" in told
    assert f"{500 * 122 + 1000 * 21:,} compartments" in told
    assert re.search(r"expect about [\d.]+ (s|min) and [\d.]+ GB", told)
    assert list(Path().iterdir()) == []


def test_an_ascii_terminal_can_show_any_odor():
    odor = ["--set", "odors.ö=[]", "--odor", "ö"]
    done = cli("run", TINY, *odor, "--dry-run", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "the odor '\\xf6" in done.stdout


def test_a_run_that_cannot_fit_is_refused_with_the_estimate(monkeypatch):
    monkeypatch.setattr("olfbulb.engine.costs.available_mb", lambda processes: 1024)
    with pytest.raises(
        olfbulb.InputError, match=r"would need about [23]\.\d GB .* 1\.0 GB is free"
    ):
        olfbulb.run("yu2013/full", ranks=2)
    assert list(Path().iterdir()) == []


def test_recordings_count_towards_the_memory():
    every_cell = {"recordCells": list(range(400)), "recordStep": 0.025, "duration": 1_000_000}
    with pytest.raises(olfbulb.InputError, match=r"would need about \d{3}\.\d GB"):
        olfbulb.run("yu2013/small", settings=every_cell)


def test_importing_and_help_load_no_heavy_library():
    script = "import sys, olfbulb.cli; print({'numpy', 'neuron', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
