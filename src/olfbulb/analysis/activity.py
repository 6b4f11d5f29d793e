"""Rates and intervals, and how spikes follow the sniffs."""

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.analysis.trains import bin_edges, columns, counts, numbers, sniff_edges, spikes_of
from olfbulb.arrays import Floats


def rates_hz(
    cell: ArrayLike, time_ms: ArrayLike, cells: int, start_ms: float, end_ms: float
) -> Floats:
    """The firing rate of each of the first `cells` cells, after `start_ms` and up to `end_ms`."""
    edges = np.array([bin_edges(start_ms, end_ms, end_ms - start_ms)[0], end_ms])
    return counts(cell, time_ms, cells, edges)[:, 0] * 1000 / (end_ms - start_ms)


def intervals_ms(cell: ArrayLike, time_ms: ArrayLike) -> Floats:
    """The intervals between each cell's successive spikes, cell after cell."""
    who, when = columns(cell=cell, time_ms=time_ms)
    order = np.lexsort((when, who))
    return np.asarray(np.diff(when[order])[np.diff(who[order]) == 0])


def latencies_ms(
    cell: ArrayLike, time_ms: ArrayLike, cells: int, sniffs_ms: ArrayLike, end_ms: float
) -> Floats:
    """By cell and sniff, the time to the first spike; nan if none comes before the next sniff."""
    (who, when), edges = spikes_of(cell, time_ms, cells), sniff_edges(sniffs_ms, end_ms)
    sniff = np.searchsorted(edges, when) - 1
    inside = (sniff >= 0) & (sniff < len(edges) - 1)
    first = np.full((cells, len(edges) - 1), np.nan)
    np.fmin.at(first, (who[inside], sniff[inside]), when[inside] - edges[sniff[inside]])
    return first


def sniff_histogram_hz(
    time_ms: ArrayLike, sniffs_ms: ArrayLike, end_ms: float, bin_ms: float = 10
) -> tuple[Floats, Floats]:
    """The bins' edges since a sniff began, and the rate of all the given spikes together in each.

    Sniffs differ in length, so each bin is divided by the time that they spent in it.
    """
    when, sniffs = numbers("time_ms", time_ms), sniff_edges(sniffs_ms, end_ms)
    lengths, sniff = np.diff(sniffs), np.searchsorted(sniffs, when) - 1
    inside = (sniff >= 0) & (sniff < len(lengths))
    edges = bin_edges(0, lengths.max(initial=0) + bin_ms, bin_ms, len(lengths))
    edges = edges[: np.searchsorted(edges, lengths.max(initial=0)) + 1]
    spent = np.clip(lengths[:, None] - edges[:-1], 0, bin_ms).sum(axis=0)
    since = when[inside] - sniffs[sniff[inside]]
    return edges, counts(np.zeros(len(since)), since, 1, edges)[0] * 1000 / spent
