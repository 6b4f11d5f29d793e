"""Measures of when cells fire, against one another and against the sniffs."""

import itertools
import math
from typing import Any

import numpy as np

from olfbulb import analysis
from olfbulb.analysis.weights import NEAR_UM
from olfbulb.arrays import Floats
from olfbulb.checks.measures.choosing import Span, choose, window
from olfbulb.checks.measures.registry import Measured, mean_of, measure
from olfbulb.results import Results
from olfbulb.results.events import Triggers

_LAGS_MS = np.arange(-15, 15.1, 0.5)  # within half of the interval between two spikes
_CORRELOGRAM = ("Lag of the second cell (ms)", "Synchrony")


def _in_sniff(results: Results) -> tuple[Floats, Floats]:
    """For each spike, the time since its sniff began, and that sniff's length; else nan."""
    edges = np.concatenate([[np.nan], results.sniffs.time_ms, [np.nan]])
    which = np.searchsorted(edges[1:-1], results.spikes.time_ms)
    return results.spikes.time_ms.to_numpy() - edges[which], edges[which + 1] - edges[which]


def _correlogram(results: Results, in_sniff_ms: Span = (-np.inf, np.inf)) -> Floats:
    since = np.nan_to_num(_in_sniff(results)[0])
    spikes = results.spikes[(since >= in_sniff_ms[0]) & (since < in_sniff_ms[1])]
    first, second = (spikes.time_ms[spikes.cell == cell] for cell in (0, 1))
    return analysis.correlogram(first, second, results.summary["duration_ms"], _LAGS_MS)


@measure("Synchrony", _CORRELOGRAM)
def synchrony(results: Results) -> Measured:
    values = _correlogram(results)
    return Measured(float(values[_LAGS_MS == 0][0]), curve=(_LAGS_MS, values))


@measure("Lag (ms)", _CORRELOGRAM)
def lag(results: Results, **when: Any) -> Measured:
    values = _correlogram(results, **when)
    return Measured(analysis.lag_ms(_LAGS_MS, values), curve=(_LAGS_MS, values))


@measure("Synchrony of inhibitory events", ("Lag (ms)", "Synchrony"))
def cluster_synchrony(results: Results) -> Measured:
    """Over the pairs of a synapse near the first cell's soma and one near the second's."""
    triggers, near = Triggers(results.folder), results.synapses.query(f"distance_um <= {NEAR_UM}")
    trains = [
        [triggers.times_ms("inhibitory", row) for row in near.index[near.mitral == cell]]
        for cell in (0, 1)
    ]
    duration = results.summary["duration_ms"]
    pairs = [analysis.correlogram(a, b, duration, _LAGS_MS) for a, b in itertools.product(*trains)]
    if not pairs:
        return Measured(math.nan)
    values = np.mean(pairs, axis=0)
    return Measured(float(values[_LAGS_MS == 0][0]), curve=(_LAGS_MS, values))


def _chosen_spikes(results: Results, ms: Span | None, which: dict[str, Any]) -> Any:
    spikes = results.spikes
    return choose(results, **which)[spikes.cell] & spikes.time_ms.between(*window(results, ms))


def _histogram(results: Results, chosen: Any) -> tuple[Floats, Floats]:
    counts, edges = np.histogram(np.nan_to_num(_in_sniff(results)[0][chosen], nan=-1), 25, (0, 250))
    return edges[:-1] + 5, counts / max(counts.sum(), 1)


_IN_SNIFF = ("Time since the sniff began (ms)", "Share of spikes")


@measure("Time since the sniff began (ms)", _IN_SNIFF)
def times_in_sniff(results: Results, ms: Span | None = None, **which: Any) -> Measured:
    chosen = _chosen_spikes(results, ms, which)
    return mean_of(_in_sniff(results)[0][chosen], _histogram(results, chosen))


@measure("Locking to the sniffs (vector strength)", _IN_SNIFF)
def locking(results: Results, ms: Span, **which: Any) -> Measured:
    since, length = _in_sniff(results)
    chosen = _chosen_spikes(results, ms, which) & ~np.isnan(length)
    turns, cells = np.exp(2j * np.pi * (since / length)[chosen]), results.spikes.cell[chosen]
    strengths = [abs(turns[cells == cell].mean()) for cell in np.unique(cells)]
    return mean_of(strengths, _histogram(results, chosen))


@measure("First spike (ms)")
def first_spikes(results: Results) -> Measured:
    """Of each mitral cell; nan if one stays silent."""
    firsts = results.spikes.groupby("cell").time_ms.min().reindex(np.flatnonzero(choose(results)))
    return Measured(float(firsts.mean(skipna=False)), firsts)
