"""Stored runs, their export and their report."""

import csv
import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import DATA, TINY, cli, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.analysis import rates_hz, synchrony
from olfbulb.analysis.weights import binned_mean

SAMPLE = DATA / "format1" / "finished"


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_a_run_of_format_1_opens_whole():
    results = olfbulb.load(SAMPLE)
    assert list(results.cells.population) == ["mitral"] * 2 + ["granule"] * 3
    assert len(results.spikes) == results.summary["spikes"] > 0
    assert list(results.sniffs.odor) == ["both"]
    assert results.voltages[0, "soma"].max() > 0
    assert list(results.weights("inhibitory").index) == [0, 60]
    # The sample starts at p = 25, the middle of the curve.
    assert np.all(results.weights("inhibitory").loc[0] == 0.5)
    assert list(results.weights("excitatory").loc[60]) == list(results.synapses.excitatory_weight)


def test_weights_of_format_1_start_a_run():
    again = simulate(SAMPLE / "experiment.yaml", "run", weights_from=str(SAMPLE), duration=1)
    learned = olfbulb.load(SAMPLE).synapses.excitatory_weight
    assert list(again.weights("excitatory").loc[0]) == list(learned)


def test_a_replaced_run_is_not_taken_for_the_old_one():
    shutil.copytree(SAMPLE, "learned")
    opened = olfbulb.load("learned")
    simulate(SAMPLE / "experiment.yaml", "run", weights_from="learned", duration=1)
    with h5py.File("learned/results.h5", "r+") as file:
        file["weights/inhibitory_state"][-1, 0] = 3
    with pytest.raises(InputError, match="was replaced"):
        _ = opened.synapses
    with pytest.raises(InputError, match="no longer holds the weights"):
        olfbulb.run("run/experiment.yaml")


@pytest.mark.parametrize(
    "wrong", [{"overwrite": "False"}, {"ranks": "1"}, {"out": 5}, {"settings": ["seed=2"]}]
)
def test_an_argument_of_the_wrong_type_is_named(wrong):
    with pytest.raises(InputError, match=f"{next(iter(wrong))} should be"):
        olfbulb.run(TINY, **wrong)


def test_a_newer_or_damaged_run_is_refused():
    shutil.copytree(SAMPLE, "run")
    with h5py.File("run/results.h5", "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(InputError, match="has format 99"):
        olfbulb.load("run")
    Path("run/results.h5").write_bytes(b"not HDF5")
    with pytest.raises(InputError, match="is damaged"):
        olfbulb.load("run")


def test_csv_tables_have_the_promised_columns():
    assert cli("export", "csv", SAMPLE, "--out", "tables").returncode == 0
    assert {path.name: ",".join(rows(path)[0]) for path in Path("tables").iterdir()} == {
        "cells.csv": "cell,population,glomerulus,x_um,y_um,z_um,input",
        "spikes.csv": "cell,time_ms",
        "sniffs.csv": "time_ms,odor",
        "synapses.csv": "mitral,granule,distance_um,excitatory_weight,inhibitory_weight,synapse",
    }
    assert rows("tables/cells.csv")[2:4] == [
        ["1", "mitral", "1", "300", "0", "0", "1"],
        ["2", "granule", "", "50", "0", "0", "0"],
    ]
    assert rows("tables/synapses.csv")[2][:3] == ["1", "2", "250"]
    Path("tables/spikes.csv").write_text("mine")
    assert cli("export", "csv", SAMPLE, "--out", "tables").returncode == 2
    assert Path("tables/spikes.csv").read_text() == "mine"


def test_users_text_stays_text_in_csv_and_html():
    name = '=1+1,"<b>x</b>$'
    settings = {"odors": {name: [{"level": 4, "glomeruli": [0]}]}, "description": "<script>"}
    results = olfbulb.run(
        TINY, out="run", odor=name, duration=10, settings=settings, progress=False
    )
    assert list(results.sniffs.odor) == [name]
    assert json.loads(Path("run/summary.json").read_text())["odor"] == name
    page = Path("run/report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert "<b>" not in page
    assert page.count("<script>") == 2  # Plotly, and the figures
    assert cli("export", "csv", "run", "--out", "tables").returncode == 0
    assert rows("tables/sniffs.csv")[1] == ["2.5", f"'{name}"]


def test_a_run_with_no_spike_synapse_odor_or_trace_has_a_report():
    settings = {"popParams.granule.numCells": 0, "recordCells": []}
    results = olfbulb.run(
        TINY, out="run", odor="none", duration=2, settings=settings, progress=False
    )
    assert results.spikes.empty
    assert results.synapses.empty
    Path("run/report.html").unlink()
    assert cli("report", "run").returncode == 0
    page = Path("run/report.html").read_text(encoding="utf-8")
    assert "<h2>Spikes</h2>" in page
    assert "<img alt=" not in page  # each would show nothing


def test_rates_and_profiles():
    assert list(rates_hz([0, 0, 2, 2], [100, 600, 700, 1000], 3, 500, 1000)) == [2, 0, 4]
    means = binned_mean([[1, 2, 25]], [0.2, 0.4, 1], [np.array([0, 10, 20, 30])])
    np.testing.assert_allclose(means, [0.3, np.nan, 1])


def test_synchrony_against_closed_forms():
    regular = np.arange(0, 10_000, 100.0)
    assert synchrony(regular, regular + 4, 10_000, 5) == pytest.approx(1 / (2 * 5 * 0.01))
    assert synchrony(regular, regular + 6, 10_000, 5) == 0
    assert np.isnan(synchrony([], regular, 10_000, 5))
    first, second = np.random.default_rng(0).uniform(0, 1e7, (2, 100_000))
    assert synchrony(first, second, 1e7, 5) == pytest.approx(-np.expm1(-0.1) / 0.1, abs=0.03)
