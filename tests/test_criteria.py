"""Each criterion on cases that it must pass and must fail, and the exact tests against SciPy."""

import math

import numpy as np
import pytest
from scipy import stats

from olfbulb.analysis import significance
from olfbulb.checks.criteria import CRITERIA, hold
from olfbulb.checks.measures import Measured

NAN = math.nan
SHOLL = [10.4, 12.6, 15.4, 11.0, 8.2, 3.6, 2.2, 0.2]
FIVE = np.array([10, 10.5, 11, 9.5, 9])
CELLS = np.linspace(8, 12, 30)
INTERVALS = np.linspace(15, 30, 400)
LEFT = np.repeat([0.9, 0.0], [5, 20])  # a column up to 100 µm, on a line of 500
RIGHT, ENDS = LEFT[::-1], (5, 495)


def runs(*values):
    return [Measured(value) for value in values]


def one_series(*values):
    return [[Measured(list(values))]]


def cells(*samples):
    """A run for each sample."""
    return [Measured(np.mean(each) if len(each) else NAN, sample=each) for each in samples]


def pooled(values):
    return [Measured(np.mean(values) if len(values) else NAN, pooled=values)]


def against(x, y):
    return [Measured(value, x=place) for place, value in zip(x, y, strict=True)]


def profiles(*weights, somata=()):
    """A run for each profile, in bins of 20 µm."""
    details = {f"soma {cell}": place for cell, place in enumerate(somata)}
    curves = [(10 + 20 * np.arange(len(each)), each) for each in weights]
    return [[Measured(0, curve=curve, details=details) for curve in curves]]


def with_nan(values):
    return np.append(values[:-1], NAN)


# What is expected, a case that holds, and by name the cases that must fail.
CASES = [
    (
        {"test": "about", "value": 100},
        [runs(75, 76)],
        {"low": [runs(74, 75)], "high": [runs(126)], "nan": [runs(100, NAN)]},
    ),
    (
        {"test": "measured", "mean": 10, "sd": 2, "n": 5},
        [runs(14)],
        {"high": [runs(14.1)], "low": [runs(5.9)], "nan": [runs(NAN)]},
    ),
    (
        {"test": "within", "low": 1, "each": True},
        [runs(1, 1)],
        {"only the mean": [runs(0, 5)], "nan": [runs(1, NAN)], "infinite": [runs(math.inf)]},
    ),
    (
        {"test": "ratio", "value": 2},
        [runs(5), runs(2)],
        {"high": [runs(5.1), runs(2)], "over 0": [runs(5), runs(0)], "nan": [runs(NAN), runs(2)]},
    ),
    (
        {"test": "apart", "by": 1},
        [runs(1), runs(2.1)],
        {"near": [runs(1), runs(2)], "nan": [runs(1), runs(NAN)]},
    ),
    (
        {"test": "series", "values": [1, 5], "by": 1},
        one_series(2, 4),
        {"short": one_series(1), "off": one_series(1, 6.1), "nan": one_series(1, NAN)},
    ),
    (
        {"test": "like_profile", "values": SHOLL},
        one_series(*np.add(SHOLL, 3)),
        {
            "reversed": one_series(*SHOLL[::-1]),
            "flat": one_series(*[np.mean(SHOLL)] * 8),
            "nan": one_series(*with_nan(SHOLL)),
        },
    ),
    (
        {"test": "steadily", "rises": False},
        one_series(3, 2, 1),
        {"level": one_series(3, 2, 2), "one": one_series(3), "nan": one_series(3, NAN, 1)},
    ),
    (
        {"test": "levels_off"},
        [*map(runs, (0, 5, 6))],
        {
            "goes on rising": [*map(runs, (0, 5, 9))],
            "collapses": [*map(runs, (0, 1, -9))],
            "falls and stays low": [*map(runs, (0, 9, 2, 2))],
            "never rises": [*map(runs, (3, 3, 3))],
            "nan": [*map(runs, (0, 5, NAN, 6, 6))],
        },
    ),
    (
        {"test": "mean_is_column"},
        profiles(LEFT, np.maximum(LEFT, 0.5)),
        {
            "under three times the far mean": profiles(LEFT, np.maximum(LEFT, 0.7)),
            "far from the soma": profiles(RIGHT),
            "too weak": profiles(LEFT / 10),
            "nothing far": profiles(LEFT[:10]),
            "nan": profiles(LEFT, with_nan(LEFT)),
            "no curve": [runs(1)],
        },
    ),
    (
        {"test": "mean_has_columns", "count": 2},
        profiles(LEFT, RIGHT, somata=ENDS),
        {
            "one": profiles(LEFT, LEFT, somata=ENDS),
            "merged": profiles(np.maximum(LEFT + RIGHT, 0.2), somata=ENDS),
            "not at the somata": profiles(LEFT + RIGHT, somata=(200, 300)),
            "nan": profiles(LEFT, with_nan(RIGHT), somata=ENDS),
        },
    ),
    (
        {"test": "mean_has_columns", "count": 0},
        profiles(LEFT / 10, 0 * LEFT, somata=ENDS),
        {
            "one run's column lifts the mean": profiles(LEFT, 0 * LEFT, somata=ENDS),
            "no synapses": profiles(NAN * LEFT, somata=ENDS),
        },
    ),
    (
        {"test": "alike", "by": 0.5},
        [runs(*FIVE + np.array([0.4, -0.4, 0, 0.1, 0.2])), runs(*FIVE)],
        {
            "higher": [runs(*FIVE + 0.6), runs(*FIVE)],
            "one is lower": [runs(*FIVE - np.array([0, 0, 0, 0, 0.6])), runs(*FIVE)],
            "four are too few": [runs(*FIVE[:4]), runs(*FIVE[:4])],
            "nan": [runs(*with_nan(FIVE)), runs(*FIVE)],
        },
    ),
    (
        {"test": "above", "value": 8},
        [runs(*FIVE)],
        {
            "four are too few": [runs(*FIVE[:4])],
            "one below": [runs(10, 10, 10, 10, 7)],
            "nan": [runs(*FIVE, NAN)],
        },
    ),
    (
        {"test": "greater"},
        [runs(*FIVE + 0.1), runs(*FIVE)],
        {
            "reversed": [runs(*FIVE), runs(*FIVE + 0.1)],
            "itself": [runs(*FIVE), runs(*FIVE)],
            "three are too few": [runs(5.7, 6.7, 7.71), runs(5, 6, 7)],
            "nans hide the losses": [runs(2, 3.01, NAN, NAN, NAN), runs(1, 2, 5, 5, 5)],
            "the third is higher": [runs(*FIVE + 1), runs(*FIVE), runs(*FIVE + 2)],
        },
    ),
    (
        {"test": "greater", "over": "cells"},
        [cells(CELLS + 3, CELLS + 3), cells(CELLS)],
        {
            "in one run only": [cells(CELLS + 3, CELLS), cells(CELLS, CELLS)],
            "all silent": [cells(0 * CELLS), cells(0 * CELLS)],
            "two cells": [cells([5, 5]), cells([1, 1])],
            "no cells": [cells(CELLS), cells([])],
            "nan": [cells(with_nan(CELLS + 3)), cells(CELLS)],
        },
    ),
    (
        {"test": "greater", "over": "values"},
        [*map(runs, (3, 2, 1))],
        {"level": [*map(runs, (3, 2, 2))], "nan": [*map(runs, (3, NAN, 1))]},
    ),
    (
        {"test": "rises"},
        [runs(1, 2), runs(3, 4), runs(5, 6)],
        {
            "three points": [*map(runs, (1, 2, 3))],
            "falls": [runs(5, 6), runs(3, 4), runs(1, 2)],
            "rises and falls": [runs(*FIVE + step) for step in (0, 1, 9, 2)],
            "itself": [runs(*FIVE)] * 3,
            "nan": [runs(*FIVE), runs(*FIVE + 1), runs(*with_nan(FIVE + 2))],
        },
    ),
    (
        {"test": "rises", "over": "cells"},
        [cells(CELLS + step) for step in (0, 1, 2)],
        {
            "three cells": [cells([1]), cells([2]), cells([3])],
            "rises and falls": [cells(CELLS + step) for step in (0, 9, 5)],
            "no cells": [cells(CELLS), cells([]), cells(CELLS + 9)],
        },
    ),
    (
        {"test": "correlates", "sign": -1, "against": "x"},
        [against([1, 2, 3, 4], [9, 7, 5, 1])],
        {
            "three points": [against([1, 2, 3], [9, 7, 5])],
            "the other sign": [against([1, 2, 3, 4], [1, 5, 7, 9])],
            "nan": [against([1, 2, 3, 4, 5], [9, 7, 5, 1, NAN])],
        },
    ),
    (
        {"test": "differs", "over": "pooled values"},
        [pooled(INTERVALS - 2), pooled(INTERVALS)],
        {
            "itself": [pooled(INTERVALS), pooled(INTERVALS)],
            "nan": [pooled(with_nan(INTERVALS + 2)), pooled(INTERVALS)],
            "none": [pooled(INTERVALS), pooled([])],
        },
    ),
    (
        {"test": "differs"},
        [cells(CELLS), cells(CELLS + 2)],
        {
            "itself": [cells(CELLS), cells(CELLS)],
            "three cells": [cells([1, 2, 3]), cells([7, 8, 9])],
            "nan": [cells(CELLS), cells(with_nan(CELLS + 2))],
        },
    ),
    (
        {"test": "equivalent"},
        [runs(*1.2 * FIVE), runs(*FIVE)],
        {
            "high": [runs(*1.3 * FIVE), runs(*FIVE)],
            "low": [runs(*0.7 * FIVE), runs(*FIVE)],
            "too few to tell": [runs(10, 10), runs(10, 10)],
            "too noisy to tell": [runs(2, 18, 3, 17, 10), runs(*FIVE)],
            "nan": [runs(*FIVE, NAN), runs(*FIVE, 10)],
        },
    ),
    (
        {"test": "equivalent", "over": "cells"},
        [cells(1.1 * CELLS, CELLS), cells(CELLS, CELLS)],
        {
            "in one run only": [cells(1.3 * CELLS, CELLS), cells(CELLS, CELLS)],
            "all silent": [cells(0 * CELLS), cells(0 * CELLS)],
        },
    ),
    (
        {"test": "same_distribution"},
        [pooled(1.05 * INTERVALS), pooled(INTERVALS)],
        {
            "the same mean, and wider": [pooled(np.linspace(0, 45, 400)), pooled(INTERVALS)],
            "shifted": [pooled(1.3 * INTERVALS), pooled(INTERVALS)],
            "too few to tell": [pooled(INTERVALS[::80]), pooled(INTERVALS[::80])],
            "none": [pooled([]), pooled(INTERVALS)],
        },
    ),
]


def test_every_criterion_has_cases():
    assert {expect["test"] for expect, _, _ in CASES} == set(CRITERIA)


@pytest.mark.parametrize(
    ("expect", "case"), [pytest.param(e, case, id=e["test"]) for e, case, _ in CASES]
)
def test_it_passes(expect, case):
    assert hold(expect, case).passes is True


@pytest.mark.parametrize(
    ("expect", "case"),
    [
        pytest.param(expect, case, id=f"{expect['test']}: {name}")
        for expect, _, failing in CASES
        for name, case in failing.items()
    ],
)
def test_it_fails(expect, case):
    assert hold(expect, case).passes is False


def test_runs_that_differ_both_ways_do_not_cancel():
    both_ways = [cells(CELLS, 2 * CELLS), cells(2 * CELLS, CELLS)]
    outcome = hold({"test": "equivalent", "over": "cells"}, both_ways)
    assert not outcome.passes
    assert outcome.found.startswith("ratio 0.5, 2;")


def test_a_claim_of_no_difference_also_gives_the_papers_own_test():
    first, second = 1.05 * INTERVALS, INTERVALS
    outcome = hold({"test": "same_distribution"}, [pooled(first), pooled(second)])
    assert outcome.passes
    assert f"gives p = {stats.mannwhitneyu(first, second).pvalue:.2g}" in outcome.found


@pytest.mark.parametrize("seed", range(3))
def test_the_exact_tests_agree_with_scipys(seed):
    first, second, third = np.random.default_rng(seed).normal([[0.8], [0], [0.4]], size=(3, 7))
    paired = {"permutation_type": "samples", "alternative": "greater"}
    assert significance.sign_flips(first) == pytest.approx(
        stats.permutation_test([first], np.mean, **paired).pvalue
    )
    assert significance.rank_sum(first, second) == pytest.approx(
        stats.mannwhitneyu(first, second, alternative="greater", method="exact").pvalue
    )
    rows = np.column_stack([second, third, first])
    assert significance.trend(rows) == pytest.approx(
        stats.page_trend_test(rows, method="exact").pvalue
    )
    assert significance.rank_correlation(first, second)[0] == pytest.approx(
        stats.spearmanr(first, second).statistic
    )


def test_sums_that_differ_only_by_rounding_are_tied():
    # The differences are 0.2, -0.2 and 0.2, and four of their eight signed sums reach 0.2.
    differences = np.array([22.8, 22.6, 23.4]) - np.array([22.6, 22.8, 23.2])
    assert significance.sign_flips(differences) == 4 / 8


def test_a_single_value_is_as_likely_in_any_place():
    others = np.array([1.0, 2.0, 3.0])
    assert significance.rank_sum(np.array([4.0]), others) == 1 / 4
    assert significance.rank_sum(others, np.array([1.5])) == 2 / 4
    assert significance.sign_flips(np.array([4.0])) == 1 / 2


def test_a_perfect_order_is_as_likely_as_any_other():
    for count in (3, 6):
        points = np.arange(count, dtype=float)
        assert significance.rank_correlation(points, points)[1] == 1 / math.factorial(count)


def test_drawn_permutations_come_near_the_exact_p():
    first, second = np.random.default_rng(0).normal([[0.6], [0]], size=(2, 14))
    exact = stats.mannwhitneyu(first, second, alternative="greater", method="exact").pvalue
    assert significance.rank_sum(first, second) == pytest.approx(exact, abs=0.01)


def test_quantile_bounds_miss_no_more_often_than_their_risk():
    samples = np.random.default_rng(0).random((300, 40))
    low, high = np.transpose([significance.quantile_bounds(each, 0.25, 0.1) for each in samples])
    assert 0.02 < np.mean(low > 0.25) <= 0.1
    assert 0.02 < np.mean(high < 0.25) <= 0.1
