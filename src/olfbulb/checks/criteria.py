"""How a prediction is held against an observation. A nan is never dropped, and never passes."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import stats

from olfbulb.analysis import significance
from olfbulb.analysis.weights import SIGNIFICANCE, cluster, count_columns
from olfbulb.arrays import Floats
from olfbulb.checks.measures import Measured

ABOUT = 0.25  # a paper's "about"
MOST_SDS = 2
QUARTILES = (0.25, 0.5, 0.75)

Repeats = Sequence[Measured]
Conditions = Sequence[Repeats]


class Outcome(NamedTuple):
    passes: bool
    expected: str
    found: str = ""
    band: tuple[float, float] | None = None  # of the values that pass, for the figure
    distance: float = np.nan  # of the prediction from the observation
    unit: str = ""  # the words after that number; none if `found` has it

    def at(self, distance: Any, unit: str = "") -> "Outcome":
        return self._replace(distance=float(distance), unit=unit)


CRITERIA: dict[str, Callable[..., Outcome]] = {}


def criterion(function: Callable[..., Outcome]) -> Callable[..., Outcome]:
    CRITERIA[function.__name__] = function
    return function


def hold(expect: dict[str, Any], of: Conditions) -> Outcome:
    """The outcome of the criterion that `expect` names as its `test`, with its other keys."""
    arguments = {key: value for key, value in expect.items() if key != "test"}
    with np.errstate(all="ignore"):
        return CRITERIA[expect["test"]](of, **arguments)


def _values(repeats: Repeats) -> Floats:
    return np.array([each.value for each in repeats], dtype=float)


def _means(of: Conditions) -> Floats:
    return np.array([_values(repeats).mean() for repeats in of])


def _cells(measured: Measured) -> Floats:
    return np.asarray(measured.sample, dtype=float)


def _pooled(measured: Measured) -> Floats:
    return np.asarray(measured.pooled, dtype=float)


def _run_by_run(first: Repeats, second: Repeats) -> list[tuple[Measured, Measured]]:
    """The repeats in pairs. A condition with one run meets each run of the other."""
    if len(first) == 1:
        return [(first[0], each) for each in second]
    if len(second) == 1:
        return [(each, second[0]) for each in first]
    return list(zip(first, second, strict=True))


def _worst(distances: Any) -> float:
    """Return the distance that is farthest from 0, or nan if any is."""
    values = np.ravel(distances)
    return float(values[np.argmax(np.abs(values))]) if values.size else np.nan


def _all_significant(p_values: Sequence[float]) -> bool:
    return len(p_values) > 0 and all(p < SIGNIFICANCE for p in p_values)


def _p(p_values: Sequence[float]) -> str:
    return "p = " + ", ".join(f"{p:.2g}" for p in p_values)


def _percent(share: float) -> str:
    return f"{100 * share:g} %"


def _span(low: float, high: float) -> str:
    if low == high:
        return f"{low:g}"
    if np.isinf(high):
        return f"{low:g} or more"
    if np.isinf(low):
        return f"{high:g} or less"
    return f"{low:g} to {high:g}"


# Values against a stated range.


@criterion
def within(
    of: Conditions, low: float = -np.inf, high: float = np.inf, each: bool = False
) -> Outcome:
    """The mean over the repeats lies in a range; or `each` of them does."""
    values = np.concatenate([_values(repeats) for repeats in of]) if each else _means(of)
    told = _span(low, high)
    if each and len(values) > 1:
        told += " in every run"
    inside = significance.all_known(values) and np.all((low <= values) & (values <= high))
    outside = _worst(values - np.clip(values, low, high))
    return Outcome(bool(inside), told, band=(low, high)).at(outside, "outside that range")


@criterion
def about(of: Conditions, value: float, share: float = ABOUT) -> Outcome:
    low, high = sorted((value * (1 - share), value * (1 + share)))
    outcome = within(of, low, high)._replace(expected=f"{value:g} ± {_percent(share)}")
    return outcome.at(_worst(100 * (_means(of) / value - 1)), "%")


@criterion
def measured(of: Conditions, mean: float, sd: float, n: int) -> Outcome:
    """The mean agrees with a measurement in `n` cells of animals."""
    outcome = within(of, mean - MOST_SDS * sd, mean + MOST_SDS * sd)
    z = (_means(of)[0] - mean) / sd
    told = f"{mean:g} ± {sd:g} (SD, n = {n}), within {MOST_SDS} SD"
    return outcome._replace(expected=told, found=f"z = {z:.1f}").at(z)


@criterion
def ratio(of: Conditions, value: float, share: float = ABOUT) -> Outcome:
    first, second = _means(of)
    told = f"the first over the second is {value:g} ± {_percent(share)}"
    passes = abs(first / second - value) <= share * value
    off = 100 * (first / second / value - 1)
    return Outcome(bool(passes), told, f"ratio {first / second:.3g}").at(off, "%")


@criterion
def apart(of: Conditions, by: float) -> Outcome:
    """Two values without noise differ."""
    gap, told = np.subtract(*_means(of)), f"they differ by more than {by:g}"
    return Outcome(bool(abs(gap) > by), told, f"first − second = {gap:.3g}").at(gap)


# One series of values.


@criterion
def series(of: Conditions, values: list[float], by: float = 0, share: float = 0) -> Outcome:
    """As many values, each within `by` or within `share` of its own."""
    ours, theirs = _values(of[0])[0], np.array(values, dtype=float)
    listed = ", ".join(f"{value:g}" for value in values)
    if len(values) >= 8:
        listed = f"{len(values)} values"
    told = f"{listed}, each within {f'{by:g}' if by else _percent(share)}"
    if len(ours) != len(theirs):
        return Outcome(False, told, f"{len(ours)} values").at(len(ours) - len(theirs), "in number")
    off = np.abs(ours - theirs)
    most = off.max() if by else 100 * np.max(off / np.abs(theirs))
    worst = f"{most:.3g}" if by else f"{most:.2g} %"
    passes = np.all(off <= by + share * np.abs(theirs))
    return Outcome(bool(passes), told, f"off by {worst} at most").at(most)


@criterion
def like_profile(of: Conditions, values: list[float], share: float = ABOUT) -> Outcome:
    """Each point lies within `share` of the observed profile's peak from its own.

    Wilcoxon's test is only reported: it passes wherever too many and too few cancel.
    """
    outcome = series(of, values, by=share * max(values))
    listed = ", ".join(f"{value:g}" for value in values)
    told = f"{listed}, each within {_percent(share)} of their peak"
    ours, found = _values(of[0])[0], outcome.found
    if len(ours) == len(values) and np.any(ours != values):
        found += f"; the paper's Wilcoxon test gives {_p([stats.wilcoxon(ours, values).pvalue])}"
    return outcome._replace(expected=told, found=found)


@criterion
def steadily(of: Conditions, rises: bool) -> Outcome:
    """A series without noise rises, or falls, at every step."""
    steps = np.diff(_values(of[0])[0]) * (1 if rises else -1)
    passes = significance.all_known(steps) and np.all(steps > 0)
    outcome = Outcome(bool(passes), f"{'rises' if rises else 'falls'} at every step")
    return outcome.at(steps.min() if steps.size else np.nan, "at the least step that way")


@criterion
def levels_off(of: Conditions) -> Outcome:
    """The conditions' means rise to a plateau, and stay there."""
    means = _means(of)
    steps, rise = np.diff(means), means.max() - means[0]
    fall = np.max(np.maximum.accumulate(means) - means)
    passes = rise > 0 and abs(steps[-1]) < steps.max() / 2 and fall <= ABOUT * rise
    told = (
        f"rises, never falls back by over {_percent(ABOUT)} of that rise, "
        "and its last step is under half its greatest"
    )
    outcome = Outcome(bool(passes), told, f"steps of {np.round(steps, 2).tolist()}")
    return outcome.at(steps[-1], "in the last step")


# The mean of the repeats' weight profiles, which is what the figures of 2007 show.


def _mean_profile(repeats: Repeats) -> tuple[Floats, Floats] | None:
    """The places and mean weights of the bins with synapses; None if the repeats' differ."""
    profiles = []
    for each in repeats:
        x, y = (np.asarray(part, dtype=float) for part in each.curve or ((), ()))
        profiles.append((x[~np.isnan(y)], y[~np.isnan(y)]))
    places = profiles[0][0]
    if not places.size or not all(np.array_equal(x, places) for x, _ in profiles):
        return None
    return places, np.mean([y for _, y in profiles], axis=0)


@criterion
def mean_is_column(of: Conditions) -> Outcome:
    told = "a column in the mean of the runs' profiles"
    profile = _mean_profile(of[0])
    found = cluster(*profile) if profile else None
    if not found:
        return Outcome(False, told, "no mean profile")
    weights = f"{found['near']:.2f} near and {found['far']:.2f} far"
    outcome = Outcome(found["pattern"] == "cluster", told, weights)
    return outcome.at(found["near"] - found["far"], "from far to near")


@criterion
def mean_has_columns(of: Conditions, count: int) -> Outcome:
    """The mean profile has `count` columns at the somata, which the measure `columns` gives."""
    told = f"{count} in the mean of the runs' profiles"
    profile = _mean_profile(of[0])
    if not profile:
        return Outcome(False, told, "no mean profile")
    found = count_columns(*profile, np.array(list(of[0][0].details.values())))
    return Outcome(found == count, told, f"{found} in the mean").at(found - count, "columns")


# Claims of direction.


@criterion
def above(of: Conditions, value: float) -> Outcome:
    p = significance.sign_flips(_values(of[0]) - value)
    told = f"above {value:g}, by an exact one-sided test over the repeats"
    outcome = Outcome(_all_significant([p]), told, _p([p]), (value, np.inf))
    return outcome.at(_means(of)[0] - value, "in the mean")


def _p_greater(first: Repeats, second: Repeats, over: str) -> list[float]:
    """One p over the paired repeats, or one for the cells of each run."""
    if over == "repeats":
        return [significance.sign_flips(_values(first) - _values(second))]
    pairs = _run_by_run(first, second)
    if over == "paired cells":
        return [significance.sign_flips(_cells(one) - _cells(other)) for one, other in pairs]
    return [significance.rank_sum(_cells(one), _cells(other)) for one, other in pairs]


@criterion
def greater(
    of: Conditions, over: Literal["repeats", "cells", "paired cells", "values"] = "repeats"
) -> Outcome:
    """Each condition lies above the next. Plain "values" are for runs without noise."""
    told, lead = "each above the next", np.min(-np.diff(_means(of)))
    if over == "values":
        return Outcome(bool(lead > 0), told).at(lead, "as the least lead")
    if over == "cells":
        told += ", by a one-sided Mann-Whitney test over the cells of every run"
    elif over == "paired cells":
        told += ", by a one-sided permutation test of each cell against itself"
    else:
        told += ", by an exact one-sided test over the paired repeats"
    p_values = [p for first, second in pairwise(of) for p in _p_greater(first, second, over)]
    return Outcome(_all_significant(p_values), told, _p(p_values)).at(lead, "as the least lead")


@criterion
def rises(of: Conditions, over: Literal["repeats", "cells"] = "repeats") -> Outcome:
    """There is a trend from the first condition to the last, and no step clearly falls."""
    if over == "cells":
        groups = [np.concatenate([_cells(each) for each in repeats]) for repeats in of]
        order = np.repeat(np.arange(len(groups), dtype=float), [len(each) for each in groups])
        _, p = significance.rank_correlation(order, np.concatenate(groups))
        if not significance.all_known(*groups):
            p = np.nan
        test = "a permutation test of the rank correlation over the cells"
    else:
        p = significance.trend(np.column_stack([_values(repeats) for repeats in of]))
        test = "Page's exact test over the paired repeats"
    falls = any(_all_significant(_p_greater(one, later, over)) for one, later in pairwise(of))
    told = f"rises in this order, by {test}, and no step falls significantly"
    found = f"{_p([p])}, but a step falls" if falls else _p([p])
    outcome = Outcome(_all_significant([p]) and not falls, told, found)
    return outcome.at(np.diff(_means(of)).sum(), "from the first to the last")


@criterion
def correlates(of: Conditions, sign: int, against: str) -> Outcome:
    """The values go with their own `x`."""
    x, y = np.array([each.x for each in of[0]], dtype=float), _values(of[0])
    rho, p = significance.rank_correlation(x, sign * y)
    told = f"{'rises' if sign > 0 else 'falls'} with {against}"
    told += ", by a one-sided permutation test of Spearman's rank correlation"
    return Outcome(_all_significant([p]), told, f"rho = {sign * rho:.2f}, {_p([p])}").at(sign * rho)


@criterion
def differs(of: Conditions, over: Literal["cells", "pooled values"] = "cells") -> Outcome:
    """Two conditions differ, in either direction."""
    values = _cells if over == "cells" else _pooled
    pairs = _run_by_run(of[0], of[1])
    p_values = [significance.rank_sum_either_way(values(a), values(b)) for a, b in pairs]
    told = f"a difference, by a Mann-Whitney test over the {over} of every run"
    gap = np.subtract(*_means(of[:2]))
    return Outcome(_all_significant(p_values), told, _p(p_values)).at(gap, "between the means")


# Claims of no difference. Too few values fail these, where they would pass a test of difference.


def _papers_test(first: Repeats, second: Repeats) -> str:
    """Its p-values in words, if the measure pools its values as the paper did."""
    pairs = [(_pooled(one), _pooled(other)) for one, other in _run_by_run(first, second)]
    if not all(one.size and other.size for one, other in pairs):
        return ""
    p_values = [significance.rank_sum_either_way(*pair) for pair in pairs]
    return f"; the paper's Mann-Whitney test of a difference gives {_p(p_values)}"


def _p_between(values: Floats, low: Floats, high: Floats) -> float:
    """The greater p of two one-sided tests: the values lie above `low`, and below `high`."""
    not_lower, not_higher = map(significance.sign_flips, (values - low, high - values))
    return float(np.maximum(not_lower, not_higher))


@criterion
def equivalent(
    of: Conditions, over: Literal["repeats", "cells"] = "repeats", share: float = ABOUT
) -> Outcome:
    """The first mean lies within `share` of the second, by two one-sided tests on paired values."""
    first, second = of
    if over == "cells":
        pairs = [(_cells(one), _cells(other)) for one, other in _run_by_run(first, second)]
        unit = "the same cells in every run"
    else:
        pairs, unit = [(_values(first), _values(second))], "the paired repeats"
    p_values = [
        _p_between(ours, (1 - share) * reference, (1 + share) * reference)
        for ours, reference in pairs
    ]
    told = (
        f"the first within {_percent(share)} of the second, "
        f"by two one-sided permutation tests over {unit}"
    )
    # One for each test: over all runs, the pairs' differences could cancel.
    ratios = np.array([ours.sum() / reference.sum() for ours, reference in pairs])
    listed = ", ".join(f"{each:.3g}" for each in ratios)
    found = f"ratio {listed}; {_p(p_values)}{_papers_test(first, second)}"
    return Outcome(_all_significant(p_values), told, found).at(_worst(100 * (ratios - 1)), "%")


@criterion
def alike(of: Conditions, by: float) -> Outcome:
    """The first mean lies within `by` of the second: values near 0 have no useful ratio."""
    first, second = map(_values, of)
    gaps, p = first - second, _p_between(first, second - by, second + by)
    told = f"the first within {by:g} of the second, by two one-sided tests over the paired repeats"
    found = f"first − second = {gaps.mean():.2g}, {_p([p])}"
    return Outcome(_all_significant([p]), told, found).at(gaps.mean())


@criterion
def same_distribution(of: Conditions, share: float = ABOUT) -> Outcome:
    """Each quartile of the first's pooled values lies within `share` of the second's."""
    first, second = of
    ratios = []
    for one, other in _run_by_run(first, second):
        for quartile in QUARTILES:
            # Each ratio rests on two bounds, which share the risk.
            low, high = significance.quantile_bounds(_pooled(one), quartile, SIGNIFICANCE / 2)
            bounds = significance.quantile_bounds(_pooled(other), quartile, SIGNIFICANCE / 2)
            ratios += [np.divide(low, bounds[1]), np.divide(high, bounds[0])]
    least, greatest = np.min(ratios), np.max(ratios)
    told = f"each quartile of the first within {_percent(share)} of the second's, by exact bounds"
    found = f"ratios from {least:.2f} to {greatest:.2f}{_papers_test(first, second)}"
    outcome = Outcome(bool(1 - share <= least and greatest <= 1 + share), told, found)
    return outcome.at(_worst(100 * (np.array(ratios) - 1)), "%")
