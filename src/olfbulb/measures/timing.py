"""Measures of when cells fire, against one another and against the sniffs."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from olfbulb import analysis
from olfbulb.analysis.existing import cells_at, end_together_ms, synapses_at
from olfbulb.analysis.weights import NEAR_UM
from olfbulb.arrays import Floats, Ints, mean
from olfbulb.errors import InputError
from olfbulb.measures.choosing import Span, choose, window
from olfbulb.measures.registry import Measured, histogram, mean_of, measure
from olfbulb.randomness import stream
from olfbulb.results import StoredRun
from olfbulb.results.reader import Triggers

_LAGS_MS = np.arange(-15, 15.1, 0.5)  # within half of the interval between two spikes
_CORRELOGRAM = ("Lag of the second cell (ms)", "Synchrony")
_IN_SNIFF = ("Time since the sniff began (ms)", "Share of spikes")
_SNIFF_BINS = 25, (0, 250)  # their number, and the ms that they cover
_LEAST_PEAK = 1.25  # over a correlogram's mean; within a paper's "about" of that, it is flat


def _in_sniff(results: StoredRun) -> tuple[Floats, Floats]:
    """For each spike, the time since its sniff began, and that sniff's length; else nan."""
    edges = np.concatenate([[np.nan], results.sniffs.time_ms, [np.nan]])
    which = np.searchsorted(edges[1:-1], results.spikes.time_ms)
    return results.spikes.time_ms.to_numpy() - edges[which], edges[which + 1] - edges[which]


def _correlogram(
    results: StoredRun, cells: Sequence[int], ms: Span | None, in_sniff_ms: Span = (-np.inf, np.inf)
) -> Floats:
    if len(cells) != 2 or not all(0 <= cell < len(results.cells) for cell in cells):
        raise InputError(f"'cells' should be two of the run's cells, and not {cells}")
    since, (start, end) = np.nan_to_num(_in_sniff(results)[0]), window(results, ms)
    if start < end and (end := end_together_ms(results, cells, end)) <= start:
        return np.full(len(_LAGS_MS), np.nan)
    spikes = results.spikes[(since >= in_sniff_ms[0]) & (since < in_sniff_ms[1])]
    spikes = spikes[spikes.time_ms.between(start, end)]
    first, second = (spikes.time_ms[spikes.cell == cell] - start for cell in cells)
    return analysis.correlogram(first, second, end - start, _LAGS_MS)


@measure("Synchrony", _CORRELOGRAM)
def synchrony(
    results: StoredRun, cells: Sequence[int] = (0, 1), ms: Span | None = None
) -> Measured:
    """How many more of two cells' spikes coincide than chance would have it."""
    values = _correlogram(results, cells, ms)
    return Measured(float(values[_LAGS_MS == 0][0]), curve=(_LAGS_MS, values))


@measure("Lag (ms)", _CORRELOGRAM)
def lag(
    results: StoredRun,
    cells: Sequence[int] = (0, 1),
    ms: Span | None = None,
    in_sniff_ms: Span = (-np.inf, np.inf),
) -> Measured:
    """Where the correlogram peaks; 0 if it is flat, as its highest point is then noise."""
    values = _correlogram(results, cells, ms, in_sniff_ms)
    if np.isnan(values).all():
        return Measured(math.nan)
    height = float(values.max() / values.mean())
    found = 0.0 if height < _LEAST_PEAK else analysis.lag_ms(_LAGS_MS, values)
    return Measured(found, curve=(_LAGS_MS, values), details={"peak over mean": height})


@measure("Synchrony of inhibitory events", ("Lag (ms)", "Synchrony"))
def cluster_synchrony(results: StoredRun, shifted: bool = False) -> Measured:
    """The mean synchrony of a synapse near the first cell's soma with one near the second's.

    As a control, the second cell's events are `shifted` around the run by a random time.
    """
    triggers = Triggers(results.folder)
    near = results.synapses[synapses_at(results)].query(f"distance_um <= {NEAR_UM}")
    trains = [
        [triggers.times_ms("inhibitory", row) for row in near.index[near.mitral == cell]]
        for cell in (0, 1)
    ]
    duration = results.summary["duration_ms"]
    if shifted:
        shift = stream(results.summary["seed"], "control").uniform(0, duration)
        trains[1] = [(train + shift) % duration for train in trains[1]]
    pairs = [analysis.correlogram(a, b, duration, _LAGS_MS) for a, b in itertools.product(*trains)]
    if not pairs:
        return Measured(math.nan)
    values = np.mean(pairs, axis=0)
    return Measured(float(values[_LAGS_MS == 0][0]), curve=(_LAGS_MS, values))


def _sniffed_spikes(results: StoredRun, ms: Span | None, which: dict[str, Any]) -> tuple[Any, Ints]:
    """A table of spikes within whole sniffs (cell, since_ms, sniff_ms), and the chosen cells."""
    since, length = _in_sniff(results)
    spikes = results.spikes.assign(since_ms=since, sniff_ms=length)
    chosen = choose(results, during=ms, **which)
    inside = spikes.time_ms.between(*window(results, ms)) & spikes.sniff_ms.notna()
    return spikes[chosen[spikes.cell] & inside], np.flatnonzero(chosen)


@measure("Time since the sniff began (ms)", _IN_SNIFF)
def times_in_sniff(results: StoredRun, ms: Span | None = None, **which: Any) -> Measured:
    """The mean over cells of each one's mean time in the sniff; nan if one is silent."""
    spikes, cells = _sniffed_spikes(results, ms, which)
    by_cell = [mean(spikes.since_ms[spikes.cell == cell]) for cell in cells]
    return mean_of(by_cell, histogram(spikes.since_ms, *_SNIFF_BINS))


@measure("Locking to the sniffs (vector strength)", _IN_SNIFF)
def locking(results: StoredRun, ms: Span, **which: Any) -> Measured:
    """The mean over cells of each one's vector strength; nan if one is silent."""
    spikes, cells = _sniffed_spikes(results, ms, which)
    angle = 2 * np.pi * spikes.since_ms / spikes.sniff_ms
    angles = [angle[spikes.cell == cell] for cell in cells]
    strengths = [math.hypot(mean(np.cos(own)), mean(np.sin(own))) for own in angles]
    return mean_of(strengths, histogram(spikes.since_ms, *_SNIFF_BINS))


@measure("First spike (ms)")
def first_spikes(results: StoredRun) -> Measured:
    """The mean time of the mitral cells' first spikes; nan if one stays silent."""
    firsts = results.spikes.groupby("cell").time_ms.min().reindex(np.flatnonzero(choose(results)))
    firsts = firsts[firsts.notna() | cells_at(results)[firsts.index]]  # ablated before it fired
    return Measured(float(firsts.mean(skipna=False)), firsts)
