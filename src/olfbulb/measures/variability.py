"""Measures of how irregularly cells fire, and of how much they vary together."""

import math
from typing import Any

import numpy as np

from olfbulb.analysis.existing import spikes_among
from olfbulb.analysis.trains import bin_edges, counts
from olfbulb.arrays import Ints, mean
from olfbulb.measures.choosing import Span, choose, window
from olfbulb.measures.firing import intervals_of, rates_in
from olfbulb.measures.registry import Measured, histogram, mean_of, measure
from olfbulb.results import StoredRun

_FEWEST_INTERVALS = 10  # with fewer, a CV comes out too low


def _counts(results: StoredRun, ms: Span | None, bin_ms: float, which: dict[str, Any]) -> Ints:
    """Return the spikes by cell and bin, of the chosen cells that fire and last to the end."""
    start, end = window(results, ms)
    chosen = choose(results, during=ms, **which) & (results.ablated_ms >= end)
    cell, time, cells = spikes_among(results, chosen)
    found = counts(cell, time, cells, bin_edges(start, end, bin_ms, cells))
    return found[found.any(axis=1)]


@measure("Median rate (Hz)", ("Rate (Hz)", "Share of cells"))
def median_rate(results: StoredRun, ms: Span | None = None, **which: Any) -> Measured:
    rates = rates_in(results, ms)[choose(results, during=ms, **which)]
    return Measured(float(np.median(rates)) if len(rates) else math.nan, curve=histogram(rates, 20))


@measure("CV of the intervals")
def interval_cv(results: StoredRun, ms: Span | None = None, **which: Any) -> Measured:
    by_cell = intervals_of(results, ms, which).groupby("cell").interval_ms
    return mean_of((by_cell.std() / by_cell.mean())[by_cell.size() >= _FEWEST_INTERVALS])


@measure("Fano factor")
def fano_factor(
    results: StoredRun, ms: Span | None = None, bin_ms: float = 1000, **which: Any
) -> Measured:
    binned = _counts(results, ms, bin_ms, which)
    if binned.shape[1] < 2:
        return Measured(math.nan)
    return mean_of(binned.var(axis=1, ddof=1) / binned.mean(axis=1))


@measure("Correlation of two cells' counts", ("Correlation", "Share of pairs"))
def count_correlation(
    results: StoredRun, ms: Span | None = None, bin_ms: float = 1000, **which: Any
) -> Measured:
    binned = _counts(results, ms, bin_ms, which)
    varying = binned[np.ptp(binned, axis=1) > 0]
    if len(varying) < 2:
        return Measured(math.nan)
    r = np.corrcoef(varying)[np.triu_indices(len(varying), 1)]
    return Measured(mean(r), curve=histogram(r, 40, (-1, 1)))
