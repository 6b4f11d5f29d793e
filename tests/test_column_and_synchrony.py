"""The networks of 2007 and 2012 against the authors' releases, ModelDB 114665 and 144054."""

import numpy as np
import pytest
from support import FORMS, simulate, spike_times

from olfbulb.analysis import synchrony


@pytest.mark.slow  # the quick tier of claims has the fast form
@pytest.mark.parametrize("form", FORMS)
def test_column_forms_at_the_driven_soma(form):
    results = simulate("migliore2007/column", "run", form=form)
    own = results.synapses.mitral == 0
    synapses = results.synapses[own].set_index("distance_um")
    assert list(synapses.index) == list(range(0, 500, 10))
    assert all(synapses.inhibitory_weight.loc[:25] > 0.9)
    assert all(synapses.inhibitory_weight.loc[130:] < 0.05)
    assert len(spike_times(results, 0)) == pytest.approx(344, rel=0.1)
    assert synapses.excitatory_spikes[330] == pytest.approx(99, rel=0.1)
    # Far from the soma the state first climbs to about 22, a weight of 0.27, and then falls.
    far = results.weights("inhibitory").loc[:, own & (results.synapses.distance_um == 300)]
    assert 0.1 < far.max().item() < 0.5


def test_nearest_spine_first_fires_when_the_authors_does():
    """At 922.9 ms; its synapse then has a spike 1 ms later."""
    before, after = (
        simulate("migliore2007/column", f"run{end}", duration=end).synapses.inhibitory_spikes[0]
        for end in (922, 925)
    )
    assert (before, after) == (0, 1)


def measure(results):
    first, second = spike_times(results, 0), spike_times(results, 1)
    per_sniff = (len(first) + len(second)) / 2 / len(results.sniffs)
    return synchrony(first, second, results.summary["duration_ms"], 5), per_sniff


@pytest.mark.slow  # the quick tier of claims has the fast form
@pytest.mark.parametrize("form", FORMS)
def test_clusters_at_the_somata_synchronise_mitral_cells(form):
    results = simulate("mctavish2012/synchrony", "run", form=form)
    together, per_sniff = measure(results)
    assert 2.4 <= together <= 3.2
    assert 4.3 <= per_sniff <= 5.1
    assert np.all(results.weights("inhibitory") > 0.999)


@pytest.mark.slow
def test_without_granule_cells_there_is_little_synchrony():
    results = simulate("mctavish2012/synchrony", "run", {"popParams.granule.positions_um": []})
    together, per_sniff = measure(results)
    assert together == pytest.approx(1.47, rel=0.25)
    assert per_sniff == pytest.approx(5.0, rel=0.1)
