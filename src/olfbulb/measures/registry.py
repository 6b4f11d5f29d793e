"""A measure takes a run, a wired network or a capable model, and gives a `Measured`."""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.arrays import mean

Curve = tuple[ArrayLike, ArrayLike]


class Measured(NamedTuple):
    value: float | list[float]
    sample: ArrayLike = ()  # by cell and in their order, for a test within one run
    curve: Curve | None = None  # for the figure
    x: float = math.nan  # what the value is to be correlated with
    pooled: ArrayLike = ()  # by interval or by synapse and in no order, for a paper's own test
    details: Mapping[str, float] = MappingProxyType({})  # shown beside the value
    spikes: Curve | None = None  # cells and times, for a measure that compares runs


Function = Callable[..., Measured]
Comparison = Callable[[Measured, list[Measured]], Measured]
Pooling = Callable[[list[Measured]], Measured]


class Measure(NamedTuple):
    function: Function
    label: str
    axes: tuple[str, str] | None  # of its curve
    needs: Any  # a capability of the model; None for a measure of a run
    version: int  # raise it when the function's results change, so that they are recorded anew
    compare: Comparison | None  # gives the value, from one run's measurement and those of others
    pool: Pooling | None  # gives a claim one value for all its repeats


MEASURES: dict[str, Measure] = {}


def measure(
    label: str,
    axes: tuple[str, str] | None = None,
    needs: Any = None,
    version: int = 1,
    compare: Comparison | None = None,
    pool: Pooling | None = None,
) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        assert function.__name__ not in MEASURES, f"two measures are called {function.__name__}"
        MEASURES[function.__name__] = Measure(function, label, axes, needs, version, compare, pool)
        return function

    return register


def mean_of(sample: ArrayLike, curve: Curve | None = None) -> Measured:
    return Measured(mean(sample), np.asarray(sample, dtype=float), curve)


def histogram(values: ArrayLike, bins: int, span: tuple[float, float] | None = None) -> Curve:
    """The bins' centres, and each one's share of the values that lie in any."""
    counts, edges = np.histogram(values, bins, span)
    return (edges[1:] + edges[:-1]) / 2, counts / max(counts.sum(), 1)


def first_or_nan(values: ArrayLike) -> float:
    array = np.asarray(values, dtype=float)
    return float(array[0]) if array.size else math.nan
