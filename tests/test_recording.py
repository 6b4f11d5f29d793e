"""What is recorded under the second-order step is right, and belongs to its time."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import DATA, assert_same_on_two_ranks_and_resumed, experiment, simulate

from olfbulb.execution.plan import Options
from olfbulb.execution.replay import replay
from olfbulb.execution.runner import run_experiment

pytestmark = pytest.mark.filterwarnings("ignore:the second-order step")

PROBED = DATA / "probed.yaml"
FINE = {"dt": 0.002, "hParams.secondorder": 0}  # whose values are stored as NEURON has them
E_NA_MV = 50


@pytest.fixture(scope="module")
def probed(tmp_path_factory):
    return simulate(PROBED, tmp_path_factory.mktemp("probed"))


@pytest.fixture(scope="module")
def fine(tmp_path_factory):
    return simulate(PROBED, tmp_path_factory.mktemp("fine"), FINE)


def lag_ms(ours, right):
    """Return the shift in time that best explains the difference of two series."""
    slope = np.gradient(right.to_numpy(dtype=float), right.index.to_numpy())
    return float(np.dot(right - ours, slope) / np.dot(slope, slope))


def test_spikes_peak_as_at_a_fine_step_with_no_flag():
    results = simulate(DATA / "cases" / "spike-peaks.yaml", "run")
    assert (results.summary["dt"], results.summary["secondorder"]) == (0.1, 2)
    peaks = results.voltages.max().groupby("site").max()
    assert peaks.to_dict() == pytest.approx({"soma": 44.7, "axon": 48.0}, abs=2)
    assert results.voltages.index.to_numpy() == pytest.approx(np.arange(4001) / 10)


@pytest.mark.parametrize("site", ["soma", "axon", "m", "h", "g_na", "ina", "ik"])
def test_a_membranes_samples_are_neither_early_nor_late(probed, fine, site):
    ours, right = (each.traces[6, site].loc[:20] for each in (probed, fine))
    assert abs(lag_ms(ours, right)) < 0.0125  # half a step would be 0.05
    assert np.abs(ours - right).max() < 0.02 * np.ptp(right)


def test_synapses_follow_their_closed_forms(probed):
    traces = probed.traces[9]
    since = np.maximum(traces.index.to_numpy()[:, None] - [2, 10], 0)
    peak_ms = 0.5 * 3 / 2.5 * np.log(3 / 0.5)
    shape = np.exp(-since / 3) - np.exp(-since / 0.5)
    rising = 0.004 * shape.sum(axis=1) / (np.exp(-peak_ms / 3) - np.exp(-peak_ms / 0.5))
    jumping = 0.001 * (np.exp(-since / 2) * (since > 0)).sum(axis=1)
    for name, expected in {"rising": rising, "jumping": jumping}.items():
        assert traces[f"g_{name}"].to_numpy() == pytest.approx(expected, abs=1e-8)
        current = expected * traces.soma.to_numpy()
        assert traces[f"i_{name}"].to_numpy() == pytest.approx(current, abs=1e-4)


def test_a_spike_and_its_currents_do_not_ring(probed, fine):
    ours, right = probed.traces[4], fine.traces[4]
    assert len(probed.spikes.query("cell == 4")) == len(fine.spikes.query("cell == 4")) > 0
    assert ours.axon.max() < E_NA_MV
    assert ours.ina.max() <= 0
    for site in ("soma", "axon"):
        assert ours[site].max() == pytest.approx(right[site].max(), abs=2.5)
    for site in ("ina", "ik"):  # the charge that flows
        assert ours[site].sum() == pytest.approx(right[site].sum(), rel=0.05)


def test_the_proxy_is_the_mean_of_the_recorded_somata_at_any_interval_and_across_pauses(probed):
    keys = {"recordStep": 0.3, "weights_every_ms": 7, "recordCells": ["mitral"]}
    sparse = simulate(PROBED, "run", keys)
    pd.testing.assert_frame_equal(sparse.traces[[4, 6, 9]], probed.traces[::3], check_exact=True)
    pd.testing.assert_frame_equal(sparse.lfp, probed.lfp[::3], check_exact=True)
    somata = sparse.voltages.xs("soma", axis=1, level="site").mean(axis=1)
    assert sparse.lfp.mean_voltage_proxy.to_numpy() == pytest.approx(somata.to_numpy(), abs=1e-4)


def test_a_checkpoint_within_a_spike_changes_no_sample(probed, monkeypatch):
    assert np.ptp(probed.voltages[4, "axon"].loc[20.5:21.5]) > 50
    assert_same_on_two_ranks_and_resumed(PROBED, {}, probed, 21, monkeypatch)


def test_a_replay_has_the_runs_voltages_and_conductances(probed):
    places = ["initial_segment", "soma", "lateral_dendrite_left:0.05"]
    replay(probed, "4", places, None, Path("again"), False, id)
    again, traces = pd.read_csv("again/traces.csv", index_col=0), probed.traces[4]
    assert traces.gaba.max() > 0
    for column, expected in {
        "initial_segment:0.5/v_mv": traces.axon,
        "soma:0.5/na_s_per_cm2": traces.g_na,
        "lateral_dendrite_left:0.05/inhibitory_ns": 1000 * traces.gaba,
    }.items():
        error = np.abs(again[f"4/{column}"].to_numpy() - expected.to_numpy())
        assert error.max() < 1e-3 * np.ptp(expected), column


@pytest.mark.parametrize("version", [2, 3])
def test_a_stored_checkpoint_gives_the_voltages_of_an_unbroken_run(version):
    """Format 2 stored the steps' ends, which ring."""
    stored = DATA / f"format{version}" / "axon-interrupted"
    chosen = experiment(stored / "unfinished" / "experiment.yaml")
    shutil.copytree(stored, "run")
    resumed = run_experiment(chosen, Options(Path("run"), 1, resume=True, with_report=False))
    whole = run_experiment(chosen, Options(Path("whole"), 1, with_report=False))
    assert 30 < resumed.voltages.loc[:70].max().max() < E_NA_MV
    # Not to the last digit: the sample comes from another machine.
    pd.testing.assert_frame_equal(resumed.voltages, whole.voltages, rtol=0, atol=0.01)
    pd.testing.assert_frame_equal(resumed.lfp, whole.lfp, rtol=0, atol=0.01)
