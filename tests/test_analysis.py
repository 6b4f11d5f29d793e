"""Each measure against a closed form or Elephant, and on empty and single-spike trains."""

import itertools
import math

import numpy as np
import pytest
import quantities as pq
from elephant import statistics
from elephant.conversion import BinnedSpikeTrain
from elephant.spike_train_correlation import correlation_coefficient
from neo import SpikeTrain
from support import DATA

import olfbulb
from olfbulb import InputError
from olfbulb import analysis as a
from olfbulb.analysis import cluster

NAN = math.nan


def poisson(seed, cells=6, rate_hz=30, duration_ms=2000):
    random = np.random.default_rng(seed)
    count = random.poisson(cells * rate_hz * duration_ms / 1000)
    return random.integers(cells, size=count), random.uniform(0, duration_ms, count)


def trains(cell, time_ms, end=2000):
    return [SpikeTrain(np.sort(time_ms[cell == n]), end, "ms") for n in range(cell.max() + 1)]


def same(values, expected):
    np.testing.assert_allclose(values, expected, atol=1e-9)


def test_rates_and_intervals_of_a_run_are_elephants():
    results = olfbulb.load(DATA / "format1" / "finished")
    neo, (cell, time) = results.to_neo(), results.spikes.to_numpy().T
    assert [train.annotations["population"] for train in neo] == list(results.cells.population)
    rates = [statistics.mean_firing_rate(t).rescale("Hz").item() if len(t) else 0 for t in neo]
    assert max(rates) > 0
    same(a.rates_hz(cell, time, len(neo), 0, 60), rates)
    same(a.rates_hz(cell, time, 2, 0, 60), rates[:2])
    same(
        a.intervals_ms(*poisson(1)),
        np.concatenate([statistics.isi(t).magnitude for t in trains(*poisson(1))]),
    )


def test_a_sniff_histogram_is_elephants_for_equal_sniffs_and_allows_for_unequal_ones():
    _, time = poisson(2)
    edges, rate = a.sniff_histogram_hz(time, np.arange(0, 2000, 200), 2000, 25)
    trials = trains((time // 200).astype(int), time % 200, end=200)
    same(edges, np.arange(0, 201, 25))
    same(
        rate,
        statistics.time_histogram(trials, 25 * pq.ms, output="rate")
        .rescale("Hz")
        .magnitude.ravel(),
    )
    same(a.sniff_histogram_hz(np.arange(1, 351), [0, 100], 350, 100)[1], [1000] * 3)


def test_latency_is_to_the_first_spike_within_each_sniff():
    found = a.latencies_ms([0, 0, 1, 0, 2], [30, 12, 125, 5, 20], 2, [10, 100], 200)
    same(found, [[2, NAN], [NAN, 25]])


def test_a_correlogram_finds_a_delay():
    first, lags = np.arange(50, 10_000, 100), np.arange(-20, 21)
    values = a.correlogram(first, first + 7, 10_000, lags)
    # Every spike coincides, where chance gives 10 ms in 100.
    same(values, np.where(abs(lags - 7) <= 5, 10, 0))
    assert a.lag_ms(lags, values) == 7
    assert a.lag_ms(lags, a.correlogram(first + 7, first, 10_000, lags)) == -7
    assert a.lag_ms([-3, -2, -1, 0, 1], [2, 0, 0, 0, 2]) == 1


def test_coherence_is_the_mean_over_pairs_of_the_papers_formula():
    fired = BinnedSpikeTrain(trains(*poisson(3)), bin_size=20 * pq.ms).to_bool_array()
    pairs = [
        (x & y).sum() / math.sqrt(x.sum() * y.sum()) for x, y in itertools.permutations(fired, 2)
    ]
    assert a.coherence(*poisson(3), 6, 0, 2000) == pytest.approx(np.mean(pairs))
    assert a.coherence(*poisson(3), 7, 0, 2000) == pytest.approx(np.sum(pairs) / 42)


def test_500_independent_cells_cohere_by_their_chance_of_firing_in_a_bin():
    spikes = poisson(4, cells=500, rate_hz=10, duration_ms=10_000)
    assert a.coherence(*spikes, 500, 0, 10_000) == pytest.approx(1 - math.exp(-0.2), rel=0.02)


def test_response_correlation_is_elephants_for_each_cell():
    each = [
        correlation_coefficient(BinnedSpikeTrain(list(pair), bin_size=20 * pq.ms))[0, 1]
        for pair in zip(trains(*poisson(5)), trains(*poisson(6)), strict=True)
    ]
    assert a.response_correlation(poisson(5), poisson(6), 8, 2000) == pytest.approx(np.mean(each))
    assert a.response_correlation(poisson(5), poisson(5), 6, 2000) == pytest.approx(1)


@pytest.mark.parametrize("active", [1, 3, 10])
def test_sparseness_of_equally_active_cells(active):
    assert a.sparseness([7] * active + [0] * (10 - active)) == pytest.approx((10 - active) / 9)


def test_sparseness_by_sniff():
    same(a.sparseness_by_sniff([0, 1, 0, 0], [5, 6, 15, 16], 2, [0, 10, 20], 30), [0, 1, NAN])


@pytest.mark.parametrize(
    ("early", "late", "half", "power"), [(0.7, 0.9, 1500, 3), (0.9, 0.2, 400, 1.5)]
)
def test_the_half_time_of_a_logistic_in_log_time(early, late, half, power):
    time = np.arange(0, 5000, 170.0)
    values = late + (early - late) / (1 + (time / half) ** power)
    values[3] = NAN
    assert a.half_time_ms(time, values) == pytest.approx(half, rel=1e-3)
    assert math.isnan(a.half_time_ms(time, time**2))


def test_signal_to_noise():
    assert a.signal_to_noise_db([30, 10], [1, 3]) == pytest.approx(10)
    assert a.signal_to_noise_db([0], [2]) == -math.inf


def test_a_weight_profile():
    edges, means = a.weight_profile([0, 19, 45], [0.2, 0.4, 1])
    same(edges, [0, 20, 40, 60])
    same(means, [0.3, NAN, 1])


@pytest.mark.parametrize(
    ("near", "far", "pattern", "width"),
    [(0.9, 0.02, "cluster", 100), (0.09, 0.0, "none", None), (0.9, 0.4, "patches", None)],
)
def test_a_cluster_is_strong_and_local(near, far, pattern, width):
    distance = np.arange(5, 800, 10)
    found = cluster(distance, np.where(distance < 100, near, far))
    assert (found["pattern"], found["width_um"]) == (pattern, width)
    assert (found["near"], found["far"]) == pytest.approx((near, far))


def test_one_strong_synapse_by_chance_is_no_cluster_and_no_synapse_is_no_answer():
    assert cluster([50, 400, 500, 600], [1, 0, 0, 0])["pattern"] == "patches"
    assert cluster([], []) is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n", [0, 1], ids=["no spike", "one spike"])
def test_empty_and_single_spike_trains(n):
    cell, time = [0] * n, [15] * n
    same(a.rates_hz(cell, time, 2, 0, 100), [10 * n, 0])
    assert len(a.intervals_ms(cell, time)) == 0
    same(a.latencies_ms(cell, time, 2, [0], 100), [[15 if n else NAN], [NAN]])
    assert a.latencies_ms(cell, time, 2, [], 100).shape == (2, 0)
    same(a.sniff_histogram_hz(time, [0], 20)[1], [0, 100 * n])
    assert len(a.sniff_histogram_hz(time, [], 20)[1]) == 0
    same(a.synchrony(time, time, 100), 10 if n else NAN)
    same(a.lag_ms([-9, 0, 9], a.correlogram(time, time, 100, [-9, 0, 9])), 0 if n else NAN)
    same(a.coherence(cell, time, 2, 0, 100), 0)
    same(a.response_correlation((cell, time), (cell, time), 2, 100), 1 if n else NAN)
    same(a.sparseness_by_sniff(cell, time, 2, [0], 100), [1 if n else NAN])
    same([a.sparseness(time), a.half_time_ms(time, time)], [NAN, NAN])
    same(a.signal_to_noise_db(time, time), 0 if n else NAN)
    same(a.weight_profile(time, [1] * n)[1], [1 if n else NAN])


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: a.rates_hz([0], [1, 2], 1, 0, 9), "equally long"),
        (lambda: a.rates_hz([1.5], [0], 2, 0, 9), "whole numbers"),
        (lambda: a.rates_hz([0], [1], 1, 9, 0), "does not fit"),
        (lambda: a.intervals_ms([0], [NAN]), "finite numbers"),
        (lambda: a.latencies_ms([0], [1], 1, [5, 2], 9), "should rise"),
        (lambda: a.coherence([0], [1], 500, 0, 1e6, 1e-3), "limit of"),
    ],
)
def test_a_mistake_is_named(call, reason):
    with pytest.raises(InputError, match=reason):
        call()
