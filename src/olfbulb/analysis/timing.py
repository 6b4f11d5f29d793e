"""Whether cells fire together."""

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.analysis.trains import bin_edges, counts, numbers, strays
from olfbulb.arrays import Floats
from olfbulb.errors import InputError


def synchrony(
    reference: ArrayLike, other: ArrayLike, duration_ms: float, window_ms: float = 5
) -> float:
    """Coincidences within ±`window_ms`, over the number that chance gives (McTavish et al. 2012).

    A spike of `reference` counts once at most. Without spikes in both trains the result is nan.
    """
    return float(correlogram(reference, other, duration_ms, [0], window_ms)[0])


def correlogram(
    reference: ArrayLike,
    other: ArrayLike,
    duration_ms: float,
    lags_ms: ArrayLike,
    window_ms: float = 5,
) -> Floats:
    """The synchrony at each lag. It peaks at a positive one if `other` fires later."""
    first, second = numbers("reference", reference), np.sort(numbers("other", other))
    lags = numbers("lags_ms", lags_ms)
    if not (duration_ms > 0 and window_ms > 0):
        raise InputError("duration_ms and window_ms should be above 0")
    if found := strays([first, second], duration_ms):  # chance would be for another time
        raise InputError(f"{found}. Give the time that they were recorded for, or leave them out")
    if not len(first) or not len(second):
        return np.full(len(lags), np.nan)
    coincident = [
        np.count_nonzero(
            np.searchsorted(second, first + lag + window_ms, side="right")
            > np.searchsorted(second, first + lag - window_ms, side="left")
        )
        for lag in lags
    ]
    return np.array(coincident) / (2 * window_ms * len(second) / duration_ms * len(first))


def lag_ms(lags_ms: ArrayLike, synchronies: ArrayLike) -> float:
    """Where a correlogram peaks; nan if it is flat.

    A peak can be as wide as the window, so this is its middle. Of equal peaks, it takes the one
    nearest to 0.
    """
    lags, values = numbers("lags_ms", lags_ms), np.asarray(synchronies, dtype=float)
    if values.shape != lags.shape:
        raise InputError("lags_ms and synchronies should be equally long")
    if not len(values) or not np.ptp(values) > 0:
        return float("nan")
    highest = np.flatnonzero(values == values.max())
    peaks = np.split(lags[highest], np.flatnonzero(np.diff(highest) > 1) + 1)
    return float(min((peak.mean() for peak in peaks), key=abs))


def coherence(
    cell: ArrayLike,
    time_ms: ArrayLike,
    cells: int,
    start_ms: float,
    end_ms: float,
    bin_ms: float = 20,
) -> float:
    """The mean over all pairs of their shared bins, from 0 to 1 (Zhou et al. 2016).

    A pair with a silent cell counts as 0. With fewer than two cells the result is nan.
    """
    fired = counts(cell, time_ms, cells, bin_edges(start_ms, end_ms, bin_ms, cells)) > 0
    if cells < 2:
        return float("nan")
    bins = fired.sum(axis=1)
    # The square of the sum of all unit vectors holds every pair, and each cell with itself.
    total = (1 / np.sqrt(np.maximum(bins, 1))) @ fired
    return max(0.0, float(total @ total - np.count_nonzero(bins)) / (cells * (cells - 1)))
