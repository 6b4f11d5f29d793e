"""Measures of spike trains."""

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats


def rates_hz(cell: ArrayLike, time_ms: ArrayLike, cells: int, start: float, end: float) -> Floats:
    """The firing rate of each of `cells` cells, after `start` and up to `end`."""
    times = np.asarray(time_ms)
    inside = np.asarray(cell, dtype=np.int64)[(times > start) & (times <= end)]
    return np.bincount(inside, minlength=cells) * 1000 / (end - start)


def synchrony(
    reference: ArrayLike, other: ArrayLike, duration_ms: float, window_ms: float
) -> float:
    """Coincidences within ±`window_ms`, over the number that chance gives (McTavish et al. 2012).

    A spike of `reference` counts once at most. Without spikes in both trains the result is nan.
    """
    first, second = np.asarray(reference, dtype=float), np.sort(np.asarray(other, dtype=float))
    if not len(first) or not len(second):
        return float("nan")
    before = np.searchsorted(second, first - window_ms, side="left")
    through = np.searchsorted(second, first + window_ms, side="right")
    chance = 2 * window_ms * len(second) / duration_ms * len(first)
    return float(np.count_nonzero(through > before) / chance)
