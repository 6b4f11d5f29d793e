"""How a population represents an odor."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.analysis.trains import (
    bin_edges,
    columns,
    counts,
    numbers,
    sniff_edges,
    spikes_of,
    strays,
)
from olfbulb.arrays import Floats, mean
from olfbulb.errors import InputError

_FIT_PARAMETERS = 4


def sparseness(rates: ArrayLike) -> float:
    """0 if all cells fire alike, and 1 if only one fires (Vinje and Gallant 2000); nan if none."""
    rate = numbers("rates", rates)
    if len(rate) < 2 or not rate.any():
        return math.nan
    return float((1 - rate.mean() ** 2 / np.mean(rate**2)) / (1 - 1 / len(rate)))


def sparseness_by_sniff(
    cell: ArrayLike, time_ms: ArrayLike, cells: int, sniffs_ms: ArrayLike, end_ms: float
) -> Floats:
    """The sparseness of the first `cells` cells' rates, from each sniff to the next."""
    spikes = counts(cell, time_ms, cells, sniff_edges(sniffs_ms, end_ms))
    return np.array([sparseness(column) for column in spikes.T])


def half_time_ms(time_ms: ArrayLike, values: ArrayLike) -> float:
    """The midpoint of a logistic in log time, fitted by least squares (Zhou et al. 2016).

    Times count from the odor's onset, and values that are nan are left out. The result is nan with
    fewer than five values, without a change, or if the midpoint lies outside the times.
    """
    from scipy.optimize import least_squares  # slow to import
    from scipy.special import expit

    known = ~np.isnan(given := np.asarray(values, dtype=float))
    time, value = (a[known] for a in columns(time_ms=time_ms, values=np.where(known, given, 0)))
    if (time < 0).any():
        raise InputError("time_ms should count from the odor's onset, and cannot be negative")
    if len(np.unique(time)) <= _FIT_PARAMETERS or not np.ptp(value):
        return math.nan
    log_time, value = np.log(np.maximum(time, 1e-100)), (value - value.min()) / np.ptp(value)

    def misfit(guess: Floats) -> Floats:
        early, late, middle, steepness = guess
        return np.asarray(early + (late - early) * expit(steepness * (log_time - middle)) - value)

    ends = value[np.argsort(time)[[0, -1]]]
    starts = np.quantile(log_time[time > 0], [0.1, 0.5, 0.9])
    bounds = ([-np.inf, -np.inf, -np.inf, 0], np.inf)
    fits = (least_squares(misfit, [*ends, start, 2], bounds=bounds) for start in starts)
    middle = min(fits, key=lambda fit: fit.cost).x[2]
    return math.exp(middle) if log_time.min() < middle < log_time.max() else math.nan


def cell_correlations(
    first: tuple[ArrayLike, ArrayLike],
    second: tuple[ArrayLike, ArrayLike],
    cells: int,
    duration_ms: float,
    bin_ms: float = 20,
) -> Floats:
    """Pearson's r between two responses, of each cell whose count changes in both."""
    edges = bin_edges(0, duration_ms, bin_ms, cells)
    one, other = (counts(*response, cells, edges).astype(float) for response in (first, second))
    one, other = one - one.mean(axis=1, keepdims=True), other - other.mean(axis=1, keepdims=True)
    scale = np.sqrt((one**2).sum(axis=1) * (other**2).sum(axis=1))
    varied = scale > 0
    return np.asarray((one * other).sum(axis=1)[varied] / scale[varied])


def response_correlation(
    first: tuple[ArrayLike, ArrayLike],
    second: tuple[ArrayLike, ArrayLike],
    cells: int,
    duration_ms: float,
    bin_ms: float = 20,
) -> float:
    """The mean over cells of Pearson's r between two responses in time (Zhou et al. 2016).

    Each response is `(cell, time_ms)`, timed from its own onset. A cell whose count never changes
    in one of them has no r and is left out; if all are, the result is nan.
    """
    each = cell_correlations(first, second, cells, duration_ms, bin_ms)
    times = [spikes_of(*response, cells)[1] for response in (first, second)]
    if found := strays(times, duration_ms):
        warnings.warn(f"{found}. Those outside are left out.", stacklevel=2)
    return mean(each)


def signal_to_noise_db(with_odor_hz: ArrayLike, without_hz: ArrayLike) -> float:
    """10 log10 of the cells' mean rate with an odor over that without. Under 0 it suppresses them.

    Yu et al. 2013 report such a ratio without defining it, so this definition is ours.
    """
    signal, noise = columns(with_odor_hz=with_odor_hz, without_hz=without_hz)
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(10 * np.log10(signal.sum() / noise.sum()))
