"""Tests that hold for small samples: exact where every case can be counted, else by permutation.

Each returns the one-sided p of "greater". It is nan if a value is nan or there is none, so that
no test passes on what is left after dropping the awkward values.
"""

import itertools
import math
from collections import Counter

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


def _share_as_high(chance: Floats, observed: float, complete: bool) -> float:
    as_high = int(np.sum(chance >= observed - 1e-9 * max(abs(observed), np.ptp(chance))))
    if complete:
        return as_high / len(chance)
    return (as_high + 1) / (len(chance) + 1)  # the observed case is one of them


def sign_flips(differences: Floats) -> float:
    """Whether paired differences lie above 0. Five pairs are the fewest that can reach 0.05."""
    if not all_known(differences):
        return math.nan
    count = len(differences)
    complete = 2**count <= _MOST_CASES
    if complete:
        signs = np.array(list(itertools.product((1, -1), repeat=count)))
    else:
        signs = stream(0, "sign flips").choice((1, -1), (_DRAWS, count))
    return _share_as_high(signs @ differences, differences.sum(), complete)


def rank_sum(first: Floats, second: Floats) -> float:
    """Whether the first sample lies above the second: Mann and Whitney's test."""
    if not all_known(first, second):
        return math.nan
    ranks = stats.rankdata(np.concatenate([first, second]))
    if not np.ptp(ranks):
        return 1.0
    if min(len(first), len(second)) >= _LARGE_SAMPLE:
        return float(stats.mannwhitneyu(first, second, alternative="greater").pvalue)
    complete = math.comb(len(ranks), len(first)) <= _MOST_CASES
    if complete:
        sums = [sum(chosen) for chosen in itertools.combinations(ranks, len(first))]
    else:
        random = stream(0, "rank sums")
        sums = [random.choice(ranks, len(first), replace=False).sum() for _ in range(_DRAWS)]
    return _share_as_high(np.array(sums), ranks[: len(first)].sum(), complete)


def rank_sum_either_way(first: Floats, second: Floats) -> float:
    """The two-sided p of `rank_sum`."""
    smaller = np.minimum(rank_sum(first, second), rank_sum(second, first))
    return float(np.minimum(2 * smaller, 1))


def rank_correlation(x: Floats, y: Floats) -> tuple[float, float]:
    """Spearman's rho, and whether it lies above 0."""
    if not all_known(x, y) or not np.ptp(x) or not np.ptp(y):
        return math.nan, math.nan
    x_ranks, y_ranks = stats.rankdata(x), stats.rankdata(y)
    complete = math.factorial(len(x)) <= _MOST_CASES
    if complete:
        products = np.array(list(itertools.permutations(y_ranks))) @ x_ranks
    else:
        random = stream(0, "rank correlations")
        products = np.array([random.permutation(y_ranks) @ x_ranks for _ in range(_DRAWS)])
    rho = float(np.corrcoef(x_ranks, y_ranks)[0, 1])
    return rho, _share_as_high(products, float(y_ranks @ x_ranks), complete)


def trend(rows: Floats) -> float:
    """Whether values rise along the rows, each of which is one repeat: Page's test, exactly."""
    if not all_known(rows):
        return math.nan
    order = np.arange(rows.shape[1])
    ranks = stats.rankdata(rows, axis=1)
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
