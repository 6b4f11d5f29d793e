"""The small ring against the authors' model and the reference form. It sorts first: it is long."""

import contextlib
import itertools
import json

import numpy as np
import pandas as pd
import pytest
from ring_statistics import SEEDS, STORED, STORED_STEP, ring, statistics
from support import PUBLISHED_STEP, experiment, simulate

# The authors' cells and synapses (ModelDB 144570), wired as yu2013/small, with octanal: two seeds,
# and the range that the mean of ten has to lie in.
AUTHORS = {
    "near_hz": ((1.02, 0.77), (0, 1.6)),
    "far_hz": ((3.48, 3.68), (2.7, 4.5)),
    "level_4_hz": ((42.9, 33.3), (28, 52)),
    "granule_hz": ((8.2, 8.5), (6, 11)),
    "excitatory_weight": ((0.120, 0.114), (0.10, 0.13)),
    "inhibitory_weight": ((0.0170, 0.0185), (0.013, 0.023)),
}


@pytest.fixture(scope="module")
def by_seed(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("ring")):
        return pd.DataFrame({seed: statistics(ring("default", {}, seed)) for seed in SEEDS}).T


@pytest.fixture(scope="module")
def with_published_step():
    runs = json.loads(STORED_STEP.read_text())
    assert {run["model_hash"] for run in runs} == {experiment("yu2013/small").model_hash()}, (
        "yu2013/small has changed: make step-statistics"
    )
    return pd.DataFrame({run["seed"]: run["statistics"] for run in runs}).T


@pytest.mark.slow
@pytest.mark.parametrize("name", AUTHORS)
def test_mean_of_ten_seeds_is_in_the_authors_range(by_seed, name):
    low, high = AUTHORS[name][1]
    assert low <= by_seed[name].mean() <= high


@pytest.mark.slow
@pytest.mark.parametrize("name", AUTHORS)
def test_the_two_steps_differ_less_than_seeds_do(by_seed, with_published_step, name):
    ours, published = by_seed[name], with_published_step[name]
    between_seeds = np.mean([abs(a - b) for a, b in itertools.combinations(published, 2)])
    assert (ours - published).abs().mean() < between_seeds


def test_one_seed_is_near_the_reference_form():
    """Within the half-width of the range that is accepted of the authors' model."""
    stored = json.loads(STORED.read_text())
    ours = statistics(simulate("yu2013/small", "run", seed=stored["seed"]))
    for name, (_, (low, high)) in AUTHORS.items():
        assert ours[name] == pytest.approx(stored["statistics"][name], abs=(high - low) / 2), name


def test_stored_reference_statistics_are_of_todays_model():
    stored = json.loads(STORED.read_text())
    assert stored["form"] == "reference"
    assert stored["model_hash"] == experiment("yu2013/small").model_hash(), (
        "yu2013/small has changed: make reference-statistics"
    )


@pytest.mark.slow
def test_fast_is_as_close_to_reference_as_two_seeds_are(with_published_step):
    """With the same step, so that only the forms differ."""
    stored = json.loads(STORED.read_text())
    fast = statistics(ring("published", PUBLISHED_STEP, stored["seed"]))
    for name in AUTHORS:
        between_forms = abs(fast[name] - stored["statistics"][name])
        assert between_forms <= np.ptp(with_published_step[name].loc[:3]), name
