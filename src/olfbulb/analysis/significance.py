"""Tests that hold for small samples: exact where every case can be counted, else by permutation.

Each returns the one-sided p of "greater". It is nan if a value is nan or there is none, so that
no test passes on what is left after dropping the awkward values.
"""

import itertools
import math
from collections import Counter
from typing import Any

import numpy as np
from scipy import stats

from olfbulb.arrays import Floats
from olfbulb.randomness import stream

_MOST_CASES = 50_000  # that are counted one by one
_DRAWS = 9_999  # where there are more
_LARGE_SAMPLE = 20  # from here on, in both groups, a sum of ranks is as good as normal


def all_known(*samples: Floats) -> bool:
    """Whether each sample has values, and all of them are finite."""
    return all(sample.size > 0 and np.isfinite(sample).all() for sample in samples)


def _resampling(cases: int) -> dict[str, Any]:
    """SciPy's options for counting every one of so many cases, or for drawing the same ones."""
    resamples = math.inf if cases <= _MOST_CASES else _DRAWS
    return {"n_resamples": resamples, "random_state": stream(0, "permutations")}


def sign_flips(differences: Floats) -> float:
    """The p that paired differences lie above 0. Five pairs are the fewest that can reach 0.05."""
    if not all_known(differences):
        return math.nan
    if len(differences) == 1:  # which SciPy refuses
        return 0.5 if differences[0] > 0 else 1.0
    test = stats.permutation_test(
        [differences / (np.abs(differences).max() or 1)],
        lambda flipped, axis: np.sum(flipped, axis=axis).round(9),  # or float errors break ties
        permutation_type="samples",
        alternative="greater",
        **_resampling(2 ** len(differences)),
    )
    return float(test.pvalue)


def rank_sum(first: Floats, second: Floats) -> float:
    """The p that the first sample lies above the second, by Mann and Whitney's test."""
    if not all_known(first, second):
        return math.nan
    both = np.concatenate([first, second])
    if not np.ptp(both):
        return 1.0
    if 1 in (len(first), len(second)):  # which SciPy refuses
        return float(np.mean(both >= first[0] if len(first) == 1 else both <= second[0]))
    method = "asymptotic"
    if min(len(first), len(second)) < _LARGE_SAMPLE:  # SciPy's "exact" does not allow for ties
        cases = math.comb(len(both), len(first))
        method = stats.PermutationMethod(**_resampling(cases))
    return float(stats.mannwhitneyu(first, second, alternative="greater", method=method).pvalue)


def rank_sum_either_way(first: Floats, second: Floats) -> float:
    """The two-sided p of `rank_sum`."""
    smaller = np.minimum(rank_sum(first, second), rank_sum(second, first))
    return float(np.minimum(2 * smaller, 1))


def rank_correlation(x: Floats, y: Floats) -> tuple[float, float]:
    """Spearman's rho, and the p that it lies above 0."""
    if not all_known(x, y) or not np.ptp(x) or not np.ptp(y):
        return math.nan, math.nan
    x_ranks, y_ranks = stats.rankdata(x), stats.rankdata(y)
    test = stats.permutation_test(
        [y_ranks],
        lambda dealt, axis: np.sum(dealt * x_ranks, axis=axis),  # it rises with rho, and is exact
        permutation_type="pairings",
        alternative="greater",
        **_resampling(math.factorial(len(x))),
    )
    return float(np.corrcoef(x_ranks, y_ranks)[0, 1]), float(test.pvalue)


def trend(rows: Floats) -> float:
    """The p that values rise along the rows, each of which is a repeat: Page's test, exactly."""
    if not all_known(rows):
        return math.nan
    order = np.arange(rows.shape[1])
    ranks = stats.rankdata(rows, axis=1)
    # SciPy's exact form of it does not allow for ties.
    chance = {0.0: 1.0}  # the probability of each sum over the rows so far
    for row in ranks:
        scores = Counter(float(order @ dealt) for dealt in itertools.permutations(row))
        summed: dict[float, float] = {}
        for (total, probability), (score, ways) in itertools.product(
            chance.items(), scores.items()
        ):
            share = probability * ways / scores.total()
            summed[total + score] = summed.get(total + score, 0) + share
        chance = summed
    observed = np.sum(ranks @ order)
    return sum(probability for total, probability in chance.items() if total >= observed)


def quantile_bounds(sample: Floats, quantile: float, risk: float) -> tuple[float, float]:
    """Where the population's quantile lies, but for `risk` on each side. Infinite if too few."""
    if not all_known(sample):
        return math.nan, math.nan
    ordered = np.concatenate([[-np.inf], np.sort(sample), [np.inf]])
    below = stats.binom(len(sample), quantile)
    return float(ordered[int(below.ppf(risk))]), float(ordered[int(below.isf(risk)) + 1])
