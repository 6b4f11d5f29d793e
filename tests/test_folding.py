"""Spines are folded only where that gives what real ones do."""

import warnings

import numpy as np
import pytest
from support import DATA, PUBLISHED_STEP, experiment, simulate

import olfbulb
from olfbulb.forms.folding import with_foldable_spines

RING, SPINE = DATA / "cases" / "tiny-ring.yaml", "connParams.reciprocal.spine"
EXCITABLE = {f"{SPINE}.head.mechs.na.gbar": 0.4}
# Without inhibition, the spines get the same input however they answer.
OPEN_LOOP = PUBLISHED_STEP | {
    "duration": 200,
    "recordCells": [],
    "popParams.granule.numCells": 30,
    "synMechParams": {"inhibitory": {"peak_ns": 0}, "excitatory": {"peak_ns": 1}},
    "connParams.reciprocal": {
        "contacts_per_granule": [1, 4],
        "excitatory": {"initial_state": [25, 50]},
    },
}


def spine_spikes(folder, settings):
    return simulate(RING, folder, OPEN_LOOP | settings).synapses.inhibitory_spikes.to_numpy()


@pytest.mark.parametrize("model", ["yu2013/full", "migliore2014/glomerulus", "ours/tufted-cells"])
def test_the_published_spines_stay_folded(model):
    chosen = experiment(model)
    assert with_foldable_spines(chosen) == (chosen, None)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        # 51.4 MΩ; a neck of 1.257 µm² and a head of 3.142; 0.028 S/cm², and 0.408 in the head.
        (EXCITABLE, "conductance is 0.67"),
        ({f"{SPINE}.head.geom.cm": 4}, "capacitance is 7.11 µs"),
        ({f"{SPINE}.neck.geom.diam": 0.05}, "conductance is 0.79"),
    ],
)
def test_a_spine_that_loads_its_neck_stays_real_and_the_run_says_why(settings, said):
    with pytest.warns(UserWarning, match=f"takes real spines.*{said}"):
        facts = olfbulb.forecast(RING, settings=settings)
    assert said in facts["real_spines_because"]
    assert (facts["dt"], facts["secondorder"]) == (0.025, 0)


def test_a_run_that_began_with_such_spines_folded_goes_on_so():
    chosen = experiment(RING, EXCITABLE)
    assert with_foldable_spines(chosen, begun=chosen) == (chosen, None)


@pytest.mark.slow
def test_excitable_spines_fire_as_real_ones_unasked():
    with warnings.catch_warnings(action="ignore"):
        unasked = spine_spikes("unasked", EXCITABLE)
    assert list(unasked) == list(spine_spikes("real", EXCITABLE | {f"{SPINE}.fold": False}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "change", [{"synMechParams.excitatory.peak_ns": 16}, {f"{SPINE}.head.geom.cm": 2.4}]
)
def test_within_the_limits_folding_errs_no_more_than_the_published_step(change):
    real = {f"{SPINE}.fold": False}
    of_step = spine_spikes("published", real) - spine_spikes("fine", real | {"dt": 0.005})
    of_folding = spine_spikes("folded", change) - spine_spikes("real", change | real)
    assert np.abs(of_folding).sum() <= np.abs(of_step).sum()
