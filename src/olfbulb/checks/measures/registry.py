"""A measure takes a run's `Results` or a capable model, and gives `Measured`."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.checks.capabilities import RunsExperiments


class Measured(NamedTuple):
    value: float | list[float]
    sample: ArrayLike = ()  # by cell or by spike, for a test within one run
    curve: tuple[ArrayLike, ArrayLike] | None = None  # for the figure
    x: float = math.nan  # what the value is to be correlated with


class Measure(NamedTuple):
    function: Callable[..., Measured]
    label: str
    axes: tuple[str, str] | None  # of its curve
    needs: Any  # a capability


MEASURES: dict[str, Measure] = {}


def measure(
    label: str, axes: tuple[str, str] | None = None, needs: Any = RunsExperiments
) -> Callable[[Callable[..., Measured]], Callable[..., Measured]]:
    def register(function: Callable[..., Measured]) -> Callable[..., Measured]:
        MEASURES[function.__name__] = Measure(function, label, axes, needs)
        return function

    return register


def mean_of(sample: ArrayLike, curve: tuple[ArrayLike, ArrayLike] | None = None) -> Measured:
    values = np.asarray(sample, dtype=float)
    known = values[~np.isnan(values)]
    return Measured(float(known.mean()) if len(known) else math.nan, values, curve)
