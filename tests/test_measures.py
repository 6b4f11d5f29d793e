"""Measures as results: in a summary, in a report and as columns of a sweep."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from support import DATA, cli, experiment, simulate, spike_times

import olfbulb
from olfbulb import InputError
from olfbulb.circuit.wiring import ON_BRANCH
from olfbulb.measures import MEASURES, choosing, dendrites
from olfbulb.measures.asked import own_measures
from olfbulb.measures.registry import Measured
from olfbulb.report.run_page import write_report
from olfbulb.results.reader import read_dataset

SYNCHRONY, DECAY = "mctavish2012/synchrony", "synMechParams.inhibitory.tau2"
PHASES = {"phases": [{"name": "a", "duration": 300}, {"name": "b", "duration": 300}]}


def by_hand(results, start, end):
    """McTavish et al. 2012: coincidences within 5 ms, over those that chance would give."""
    first, second = (
        t[(start <= t) & (t <= end)] for t in (spike_times(results, c) for c in (0, 1))
    )
    coincident = sum(np.abs(second - time).min() <= 5 for time in first)
    return coincident / (2 * len(second) / (end - start) * 5 * len(first))


def test_a_run_has_the_measures_that_its_experiment_is_about():
    late = {"measures.late": {"measure": "synchrony", "phase": "b"}}
    results = simulate(SYNCHRONY, "run", PHASES | late)
    assert results.summary["measures"] == {
        "synchrony": pytest.approx(by_hand(results, 0, 600), rel=1e-4),
        "late": pytest.approx(by_hand(results, 300, 600), rel=1e-4),
    }
    titles = [axis.get_title("left") for axis in olfbulb.figures.measures(results).axes]
    assert titles[1].endswith("from 0.3 to 0.6 s")
    write_report(results, Path("report.html"))
    headings = re.findall("<h2>(.*)</h2>", Path("report.html").read_text(encoding="utf-8"))
    assert "What this experiment is about" in headings
    assert not [each for each in headings if "Weight" in each]  # they are all full, and frozen


@pytest.mark.parametrize("name", ["nmda", "silencing", "turnover", "own-data"])
def test_the_how_tos_files_resolve_with_numbers_for_their_measures(name):
    chosen = experiment(Path(__file__).parents[1] / "docs" / "how-to" / f"{name}.yaml")
    for asked in own_measures(chosen):
        assert not any(isinstance(value, str) for value in asked.arguments.values())
    assert chosen.duration >= 3000


def test_the_share_of_silent_cells():
    stored = olfbulb.load(DATA / "format2" / "third-finished")  # its three last cells fire once
    silent = MEASURES["silent_share"].function
    assert silent(stored, population="short_axon").value == 0
    assert silent(stored, ms=[0, 60], population="short_axon").value == pytest.approx(2 / 3)


def test_one_cell_with_a_cluster_counts_though_the_mean_over_cells_has_none(monkeypatch):
    monkeypatch.setattr("olfbulb.analysis.existing.read_dataset", lambda *_: ON_BRANCH)
    distance = np.arange(5, 1000, 10)
    gathered, scattered = distance < 100, distance % 50 == 5
    results = SimpleNamespace(
        folder=None,
        cells=pd.DataFrame({"input": [1, 1, 1, 1, 0]}),
        ablated_ms=np.full(6, np.inf),
        synapses=pd.DataFrame(
            {
                "granule": 5,
                "mitral": np.repeat(np.arange(5), 100),
                "distance_um": np.tile(distance, 5),
                "inhibitory_weight": np.concatenate([gathered, *[scattered] * 3, gathered]) * 0.9,
            }
        ),
    )
    found = MEASURES["cells_with_cluster"].function(results)
    assert found.value == 1 / 4
    assert found.details == {"share of weights above 0.5": (10 + 3 * 20) / 400}
    assert MEASURES["pattern"].function(results, "cluster").value == 0


def test_dendrites_that_differ_only_far_out_count_as_uneven(monkeypatch):
    distance = np.tile(np.arange(5, 800, 10), 8)  # four cells with two dendrites each
    counts = np.full(len(distance), 100)
    counts[:80][distance[:80] > 550] = 80  # a fifth of the spikes fail in one of the first cell's
    monkeypatch.setattr(dendrites, "_dendritic_counts", lambda results, ms: counts)
    synapses = pd.DataFrame({"mitral": np.repeat(np.arange(4), 160), "distance_um": distance})
    cells = pd.DataFrame({"cell": range(4), "population": "mitral", "input": [1, 1, 0.5, 0.5]})
    results = SimpleNamespace(
        synapses=synapses, cells=cells, ablated_ms=np.full(4, np.inf), summary={"duration_ms": 1}
    )
    monkeypatch.setattr(choosing, "principal", lambda results: "mitral")
    assert dendrites.uneven_dendrites(results, 1.25, None, level=[1, 1]).value == 1 / 2
    assert dendrites.uneven_dendrites(results, 1.25, None, level=[0, 0.9]).value == 0
    assert np.isnan(dendrites.uneven_dendrites(results, 1.25, None, level=[2, 3]).value)
    found = dendrites.uneven_dendrites(results, 1.25, None)
    assert found.value == 1 / 4
    assert found.curve[1] == [0, 0, 0, 0, 0, 1 / 4, 1 / 4]
    assert dendrites.uneven_dendrites(results, 1.3, None).value == 0
    assert dendrites.dendritic_contrast(results, [690, 710], None).value == 1


def test_the_gain_that_far_intervals_predict_is_what_the_synapses_learned():
    midway = {"connParams.reciprocal.excitatory.initial_state": 25}
    results = simulate("migliore2007/column", "run", midway, duration=640)  # it ends in a pause
    far = (results.synapses.distance_um > 300) & (results.synapses.mitral == 0)  # the driven cell
    learned = read_dataset(results.folder, "weights/excitatory_state")[-1][far].mean() - 25
    found = MEASURES["far_intervals"].function(results, [0, 640])
    assert found.value * 0.64 == pytest.approx(learned)
    assert learned > 0
    assert found.details["that lower it"] > 0


def test_far_intervals_refuses_a_rule_that_it_does_not_count_by():
    own = experiment("migliore2007/column", {"synMechParams.excitatory.learning.change": "1"})
    with pytest.raises(InputError, match="needs the published learning rule"):
        dendrites.far_intervals(SimpleNamespace(spec=own), [0, 640])


def test_a_silenced_cell_lowers_the_correlation_between_two_answers():
    def answer(cells):
        spikes = np.array(cells), np.full(len(cells), 30.0)
        return Measured(len(cells), details={"cells": 4, "sniff_ms": 100}, spikes=spikes)

    compare, whole = MEASURES["response_correlation"].compare, answer([0, 1, 2, 3])
    assert compare(whole, [whole]).value == pytest.approx(1)
    assert compare(answer([0]), [whole]).value == pytest.approx(1 / 4)


def test_measures_are_no_part_of_a_models_hash():
    assert experiment(SYNCHRONY).model_hash() == experiment(SYNCHRONY, measures=None).model_hash()


@pytest.mark.slow
def test_a_sweep_takes_measures_by_name_and_as_functions():
    options = ["--duration", 300, "--vary", f"{DECAY}=4,18", "--jobs", 1, "--out", "decay"]
    done = cli("sweep", SYNCHRONY, *options, "--measure", "spikes_per_sniff")
    assert done.returncode == 0, done.stderr
    assert {"synchrony", "spikes_per_sniff"} <= set(pd.read_csv("decay/sweep.csv"))

    def spikes(results):
        return len(results.spikes)

    table = olfbulb.sweep(
        SYNCHRONY, duration=300, vary={DECAY: [4, 18]}, out="decay", measure=[spikes, "lag"]
    )
    runs = [olfbulb.load(folder) for folder in table.folder]
    assert len(list(Path("decay/runs").iterdir())) == 2
    assert list(table.spikes) == [len(run.spikes) for run in runs]
    assert list(table.synchrony) == pytest.approx([by_hand(run, 0, 300) for run in runs], rel=1e-4)


@pytest.mark.parametrize(
    ("measure", "settings", "reason"),
    [
        ("synchrny", {}, "Did you mean 'synchrony'"),
        ("spike_count", {}, "needs cell"),
        (5, {}, "should be a name or a function"),
        ({"seed": "lag"}, {}, "has a column 'seed' already"),
        (None, {"measures.rate": {"populaton": "granule"}}, "Did you mean 'population'"),
        (None, {"measures.rate": {"population": "tufted"}}, "unknown population 'tufted'"),
        (None, {"measures.propagated": {"to_um": "far"}}, "to_um: should be a valid number"),
        (None, PHASES | {"measures.rate": {"phase": "c"}}, "unknown phase 'c'"),
    ],
)
def test_a_mistake_is_told_before_any_run(measure, settings, reason):
    with pytest.raises(InputError, match=reason):
        olfbulb.sweep(SYNCHRONY, out="none", measure=measure, settings=settings)
    assert not Path("none").exists()


def test_a_measure_without_a_value_does_not_lose_the_run():
    with pytest.warns(UserWarning, match="'synchrony' has no value: 'cells' should be two"):
        results = simulate(SYNCHRONY, "run", {"measures.synchrony.cells": [0, 99]}, duration=20)
    assert results.summary["measures"] == {"synchrony": None}
