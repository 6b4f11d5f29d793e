"""How a prediction is held against an observation. A value that is nan never passes."""

import warnings
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from olfbulb.analysis.weights import SIGNIFICANCE
from olfbulb.arrays import Floats
from olfbulb.checks.measures import Measured

ABOUT = 0.25  # a paper's "about"
MOST_SDS = 2

Conditions = Sequence[Sequence[Measured]]  # each with its repeats


class Outcome(NamedTuple):
    passes: bool
    expected: str
    found: str = ""
    band: tuple[float, float] | None = None  # of the values that pass, for the figure


def _values(repeats: Sequence[Measured]) -> Floats:
    return np.array([each.value for each in repeats], dtype=float)


def _sample(measured: Measured) -> Floats:
    values = np.asarray(measured.sample, dtype=float)
    return np.asarray(values[~np.isnan(values)])


def _p(values: Sequence[float]) -> str:
    return "p = " + ", ".join(f"{p:.2g}" for p in values)


def _span(low: float, high: float) -> str:
    if low == high:
        return f"{low:g}"
    bounded = {(True, False): f"{low:g} or more", (False, True): f"{high:g} or less"}
    return bounded.get((bool(np.isfinite(low)), bool(np.isfinite(high))), f"{low:g} to {high:g}")


def within(
    of: Conditions, low: float = -np.inf, high: float = np.inf, each: bool = False
) -> Outcome:
    """The mean over the repeats, or `each` of them."""
    values = np.concatenate([_values(r) if each else [_values(r).mean()] for r in of])
    told = _span(low, high) + " in every run" * (each and len(values) > 1)
    return Outcome(bool(np.all((low <= values) & (values <= high))), told, band=(low, high))


def about(of: Conditions, value: float, share: float = ABOUT) -> Outcome:
    low, high = sorted((value * (1 - share), value * (1 + share)))
    return within(of, low, high)._replace(expected=f"{value:g} ± {100 * share:g} %")


def measured(of: Conditions, mean: float, sd: float, n: int) -> Outcome:
    outcome = within(of, mean - MOST_SDS * sd, mean + MOST_SDS * sd)
    z = (_values(of[0]).mean() - mean) / sd
    told = f"{mean:g} ± {sd:g} (SD, n = {n}), within {MOST_SDS} SD"
    return outcome._replace(expected=told, found=f"z = {z:.1f}")


def series(of: Conditions, values: list[float], by: float = 0, share: float = 0) -> Outcome:
    """As many values, each within `by` or within `share` of its own."""
    ours, theirs = _values(of[0])[0], np.array(values, dtype=float)
    listed = (
        ", ".join(f"{value:g}" for value in values) if len(values) < 8 else f"{len(values)} values"
    )
    told = f"{listed}, each within " + (f"{by:g}" if by else f"{100 * share:g} %")
    if len(ours) != len(theirs):
        return Outcome(False, told, f"{len(ours)} values")
    off = np.abs(ours - theirs)
    worst = f"{off.max():.3g}" if by else f"{100 * np.max(off / np.abs(theirs)):.2g} %"
    return Outcome(
        bool(np.all(off <= by + share * np.abs(theirs))), told, f"off by {worst} at most"
    )


def steadily(of: Conditions, rises: bool) -> Outcome:
    """Along one series of values without noise."""
    steps = np.diff(_values(of[0])[0]) * (1 if rises else -1)
    return Outcome(bool(np.all(steps > 0)), f"{'rises' if rises else 'falls'} at every step")


def ratio(of: Conditions, value: float, share: float = ABOUT) -> Outcome:
    found = _values(of[0]).mean() / _values(of[1]).mean()
    passes = bool(abs(found - value) <= share * value)
    return Outcome(
        passes, f"the first over the second is {value:g} ± {100 * share:g} %", f"ratio {found:.3g}"
    )


def apart(of: Conditions, by: float) -> Outcome:
    found = _values(of[0]).mean() - _values(of[1]).mean()
    return Outcome(
        bool(abs(found) > by), f"they differ by more than {by:g}", f"first − second = {found:.3g}"
    )


def above(of: Conditions, value: float) -> Outcome:
    p = stats.ttest_1samp(_values(of[0]), value, alternative="greater").pvalue
    told = f"above {value:g}, by a one-sided t-test over the repeats"
    return Outcome(bool(p < SIGNIFICANCE), told, _p([p]), (value, np.inf))


def _rank_test(one: Measured, other: Measured, alternative: str) -> float:
    first, second = _sample(one), _sample(other)
    if not len(first) or not len(second):
        return np.nan
    return float(stats.mannwhitneyu(first, second, alternative=alternative).pvalue)


def greater(of: Conditions, over: str = "repeats") -> Outcome:
    """Each condition above the next: over paired "repeats", over "cells", or as plain "values"."""
    told, pairs = "each above the next", list(pairwise(of))
    if over == "values":
        return Outcome(all(_values(a).mean() > _values(b).mean() for a, b in pairs), told)
    if over == "cells":
        told += ", by a one-sided Mann-Whitney test over the cells of every run"
        p = [_rank_test(*two, "greater") for a, b in pairs for two in zip(a, b, strict=True)]
    else:
        told += ", by a one-sided paired t-test over the repeats"
        p = [
            stats.ttest_rel(_values(a), _values(b), alternative="greater", nan_policy="omit").pvalue
            for a, b in pairs
        ]
    return Outcome(bool(np.all(np.array(p, dtype=float) < SIGNIFICANCE)), told, _p(p))


def _rank_correlation(x: Any, y: Any, alternative: str, told: str) -> Outcome:
    known = ~(np.isnan(x) | np.isnan(y))
    rho, p = (
        stats.spearmanr(x[known], y[known], alternative=alternative)
        if known.sum() > 2
        else [np.nan] * 2
    )
    told += ", by a one-sided test of Spearman's rank correlation"
    return Outcome(bool(p < SIGNIFICANCE), told, f"rho = {rho:.2f}, {_p([p])}")


def rises(of: Conditions, over: str = "repeats") -> Outcome:
    """From each condition to the next."""
    groups = [np.concatenate([*map(_sample, r)]) if over == "cells" else _values(r) for r in of]
    order = np.repeat(np.arange(len(groups), dtype=float), [*map(len, groups)])
    return _rank_correlation(
        order, np.concatenate(groups), "greater", f"rises in this order, over the {over}"
    )


def correlates(of: Conditions, sign: int, against: str) -> Outcome:
    x, told = (
        np.array([each.x for each in of[0]]),
        f"{'rises' if sign > 0 else 'falls'} with {against}",
    )
    return _rank_correlation(x, _values(of[0]), "greater" if sign > 0 else "less", told)


def levels_off(of: Conditions) -> Outcome:
    steps = np.diff([_values(repeats).mean() for repeats in of])
    told = "rises, and its last step is under half its greatest"
    return Outcome(
        bool(0 < steps.max() > 2 * steps[-1]), told, f"steps of {np.round(steps, 2).tolist()}"
    )


def distributions(of: Conditions, differ: bool) -> Outcome:
    """The first against each other one."""
    p = np.array(
        [_rank_test(*two, "two-sided") for b in of[1:] for two in zip(of[0], b, strict=True)]
    )
    told = f"{'a' if differ else 'no'} difference, by a Mann-Whitney test in every run"
    return Outcome(
        bool(np.all(p < SIGNIFICANCE if differ else p >= SIGNIFICANCE)), told, _p(p.tolist())
    )


def like_profile(of: Conditions, values: list[float]) -> Outcome:
    p = stats.wilcoxon(_values(of[0])[0], values).pvalue
    told = f"no difference from {', '.join(f'{v:g}' for v in values)}, by Wilcoxon's signed ranks"
    return Outcome(bool(p >= SIGNIFICANCE), told, _p([p]))


_CRITERIA: dict[str, Callable[..., Outcome]] = {
    each.__name__: each
    for each in (
        *(about, above, apart, correlates, distributions, greater, levels_off, like_profile),
        *(measured, ratio, rises, series, steadily, within),
    )
}


def hold(expect: dict[str, Any], of: Conditions) -> Outcome:
    """`expect` names its `test`, and has that test's arguments."""
    arguments = {key: value for key, value in expect.items() if key != "test"}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # of data without spread, whose p is nan
        return _CRITERIA[expect["test"]](of, **arguments)
