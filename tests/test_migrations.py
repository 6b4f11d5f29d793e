"""What the releases 0.1.0 and 0.2.0 stored opens whole, resumes and repeats."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import DATA, experiment, simulate

import olfbulb
from olfbulb import versions
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.report.words import sentences
from olfbulb.results.reader import check_whole

ABLATED = DATA / "format2" / "ablated-finished"  # mitral cell 1 goes at 60 of 120 ms
# By release, the start of the names of a finished run and of the same run interrupted.
RELEASES = {"0.1.0": "format1/", "0.1.0, a bulb": "format1/bulb-", "0.2.0": "format2/ablated-"}
FINISHED = sorted(path.parent.relative_to(DATA) for path in DATA.glob("format*/**/summary.json"))
TABLES = ("cells", "spikes", "sniffs", "phases", "synapses", "voltages", "traces", "connections")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def assert_same_spikes(ours, theirs):
    assert len(theirs.spikes) > 0
    assert list(ours.spikes.cell) == list(theirs.spikes.cell)
    assert list(ours.spikes.time_ms) == pytest.approx(list(theirs.spikes.time_ms), abs=1e-6)


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return simulate(ABLATED / "experiment.yaml", tmp_path_factory.mktemp("today"))


@pytest.mark.parametrize("sample", FINISHED, ids=str)
def test_a_stored_run_opens_with_todays_keys_and_is_left_as_it_was(sample, today):
    before = contents(shutil.copytree(DATA / sample, "run"))
    results = olfbulb.load("run")
    check_whole(results.folder)
    for table in TABLES:
        assert len(getattr(results, table).columns) > 0
    optional = {"phases", "phases_begun", "cut_short_ms", "measures", "ablated_cells", "cluster"}
    assert results.summary.keys() - optional == today.summary.keys() - optional
    assert f"format{results.summary['format_version']}" == sample.parts[0]
    assert results.summary["populations"] == results.cells.population.value_counts().to_dict()
    assert results.summary["dt"] == results.experiment["dt"]
    assert "The step is" in " ".join(sentences(results.summary))
    assert contents("run") == before


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_run_resumes_and_repeats_with_the_same_spikes(release):
    finished = olfbulb.load(DATA / f"{RELEASES[release]}finished")
    file = finished.folder / "experiment.yaml"
    shutil.copytree(DATA / f"{RELEASES[release]}interrupted", "resumed")
    options = Options(Path("resumed"), 1, resume=True, with_report=False)
    assert_same_spikes(run_experiment(experiment(file), options), finished)
    assert_same_spikes(simulate(file, "repeated"), finished)


def test_ablated_cells_do_not_count_in_a_stored_run(today):
    stored, results = json.loads((ABLATED / "summary.json").read_text()), olfbulb.load(ABLATED)
    spikes, summary = results.spikes, results.summary
    late_hz = np.sum((spikes.cell == 0) & (spikes.time_ms >= 96)) / 0.024
    assert stored["rates_hz"]["mitral"] == pytest.approx(late_hz / 2, rel=1e-4)
    assert summary["rates_hz"]["mitral"] == pytest.approx(late_hz, rel=1e-4)
    for key in ("rates_hz", "mean_weights", "initial_mean_weights", "measures", "ablated_cells"):
        assert summary[key] == today.summary[key] != stored.get(key)
    assert summary["phases"][1]["mitral_hz"] == today.summary["phases"][1]["mitral_hz"]


def test_the_manual_and_the_citation_state_the_versions():
    root = DATA.parents[1]
    citation = yaml.safe_load((root / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == olfbulb.__version__
    manual = (root / "docs" / "results.md").read_text(encoding="utf-8")
    rows = [line.split(" | ") for line in manual.partition("## Formats")[2].splitlines()]
    stated = {row[0].removeprefix("| "): row[3] for row in rows if len(row) == 5}
    assert stated["Stored thing"] == olfbulb.__version__
    for name, version in {
        "Experiment file": versions.EXPERIMENT,
        "Run folder": versions.RUN,
        "Checkpoint": versions.CHECKPOINT,
        "Piece of an unfinished run": versions.PIECE,
        "Weight file": versions.WEIGHTS,
        "Validation report": versions.VALIDATION_REPORT,
    }.items():
        assert stated[name] == str(version)
