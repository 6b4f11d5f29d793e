"""Fast against reference, live. They agree if they differ no more than two seeds do."""

import itertools

import numpy as np
import pytest
from support import PUBLISHED_STEP, TINY, TINY_BULB, simulate, simulate_long

SEEDS = (1, 2, 3)


def features(results):
    """Vectors over cells or synapses; the wiring is the same in every run that is compared."""
    counts = np.bincount(results.spikes.cell, minlength=len(results.cells))
    mitral = (results.cells.population == "mitral").to_numpy()
    synapses = results.synapses
    return {
        "mitral spikes": counts[mitral],
        "granule spikes": counts[~mitral],
        "spikes in mitral dendrites": synapses.excitatory_spikes.to_numpy(),
        "spikes in spines": synapses.inhibitory_spikes.to_numpy(),
        "excitatory weights": synapses.excitatory_weight.to_numpy(),
        "inhibitory weights": synapses.inhibitory_weight.to_numpy(),
    }


def distance(first, second, name):
    return np.abs(first[name] - second[name]).mean()


def runs(source, form, seeds, settings, **keys):
    return [
        features(simulate(source, f"{form}{seed}", settings, form=form, seed=seed, **keys))
        for seed in seeds
    ]


def assert_agree(reference, fast):
    for name in fast[0]:
        between_forms = np.mean(
            [distance(*pair, name) for pair in zip(reference, fast, strict=False)]
        )
        between_seeds = np.mean([distance(*pair, name) for pair in itertools.combinations(fast, 2)])
        assert reference[0][name].sum() > 0, name
        assert between_forms <= between_seeds, name


@pytest.mark.slow
def test_tiny_potentiated_ring():
    keys = {"wiring_seed": 1, "duration": 600}
    assert_agree(
        runs(TINY, "reference", SEEDS[:2], {}, **keys), runs(TINY, "fast", SEEDS, {}, **keys)
    )


def test_tiny_potentiated_bulb():
    """Folded spines at twice the ring's conductance, on grown cells."""
    keys = {"wiring_seed": 1, "duration": 400}
    assert_agree(
        runs(TINY_BULB, "reference", SEEDS[:1], {}, **keys),
        runs(TINY_BULB, "fast", SEEDS, {}, **keys),
    )


@pytest.mark.slow
def test_the_two_steps_on_a_whole_glomerulus():
    """It starts half-way through learning, so that spines fire and both weights move."""
    settings = {"wiring_seed": 1, "duration": 1500}
    settings |= {"connParams.reciprocal.excitatory.initial_state": 50}
    settings |= {"connParams.reciprocal.inhibitory.initial_state": 20}

    def run(label, step, seed):
        name = f"glomerulus-{label}-{seed}"
        return features(simulate_long("migliore2014/glomerulus", name, settings | step, seed=seed))

    assert_agree([run("published", PUBLISHED_STEP, 1)], [run("default", {}, s) for s in SEEDS])


@pytest.mark.slow
def test_synchrony_network():
    source, keys = "mctavish2012/synchrony", {"duration": 2000}
    assert_agree(
        runs(source, "reference", SEEDS[:1], {}, **keys), runs(source, "fast", SEEDS, {}, **keys)
    )


@pytest.mark.slow
def test_column_spike_for_spike_until_its_granule_cells_have_fired():
    """It has no randomness, so there are no seeds to compare with."""
    fast, reference = (
        simulate("migliore2007/column", form, form=form, duration=1200).spikes.sort_values(
            ["cell", "time_ms"]
        )
        for form in ("fast", "reference")
    )
    assert fast.cell.nunique() > 40
    assert list(fast.cell) == list(reference.cell)
    assert list(fast.time_ms) == pytest.approx(list(reference.time_ms), abs=1)
