"""Measures of the spikes that travel along lateral dendrites."""

import math
from typing import Any

import numpy as np
import pandas as pd

from olfbulb.analysis.existing import cells_after, synapses_at
from olfbulb.analysis.weights import FAR_UM
from olfbulb.arrays import Flags, Floats, mean
from olfbulb.errors import InputError
from olfbulb.measures.choosing import Span, choose, on_driven_cells, profile, window
from olfbulb.measures.firing import rates_in
from olfbulb.measures.registry import Measured, measure
from olfbulb.results import StoredRun
from olfbulb.results.reader import Triggers, dendritic_spikes, read_dataset
from olfbulb.schema.learning import PUBLISHED_KEYS, published_change
from olfbulb.schema.network import GLOMERULAR


def _dendritic_counts(results: StoredRun, ms: Span | None) -> Floats:
    times = read_dataset(results.folder, "weights/time_ms")
    rows = np.minimum(np.searchsorted(times, window(results, ms)), len(times) - 1)
    return np.asarray(dendritic_spikes(results, *rows))


@measure("Spikes that get there", ("Distance from the soma (µm)", "Spikes that get there"))
def propagated(
    results: StoredRun, to_um: float, ms: Span | None = None, share: bool = False
) -> Measured:
    """The spikes that reach `to_um` in the first cell; or their `share` of the nearest place's."""
    own = (results.synapses.mitral == 0).to_numpy()
    if not own.any() or not cells_after(results, window(results, ms)[0])[0]:
        return Measured(math.nan)
    distance = results.synapses.distance_um.to_numpy()[own]
    counts = _dendritic_counts(results, ms)[own]
    if share:
        counts = counts / (counts[np.argmin(distance)] or math.nan)
    return Measured(float(counts[np.argmin(np.abs(distance - to_um))]), curve=(distance, counts))


def _far(results: StoredRun, at_ms: float | None = None) -> Flags:
    """The driven cells' far synapses. Those of a silent cell would only dilute a mean."""
    far = results.synapses.distance_um.to_numpy() > FAR_UM
    return np.asarray(on_driven_cells(results, at_ms) & far, dtype=bool)


@measure("Excitatory weight beyond 300 µm", ("Distance from the soma (µm)", "Spikes a second"))
def far_excitation(results: StoredRun, ms: Span) -> Measured:
    """The driven cells' final mean weight, with the rate at which spikes get there in `ms`."""
    synapses, (start, end) = results.synapses, window(results, ms)
    distance = synapses.distance_um.to_numpy()
    arriving = _dendritic_counts(results, ms) * 1000 / (end - start)
    far, somatic = _far(results), rates_in(results, ms)[synapses.mitral]
    details = {"Hz there": mean(arriving[far]), "Hz at the somata": mean(somatic[far])}
    weight, kept = mean(synapses.excitatory_weight[far]), synapses_at(results)
    return Measured(weight, curve=profile(distance[kept], arriving[kept], 50), details=details)


def _published_limits_ms(results: StoredRun) -> tuple[float, float]:
    experiment = results.spec
    lateral = [each for each in experiment.rules.values() if each.connFunc != GLOMERULAR]
    rules = [experiment.synapse(each, "excitatory").learning for each in lateral]
    limits = {(rule.potentiate_under_ms, rule.depress_up_to_ms) for rule in rules}
    if len(limits) != 1 or any(rule.change != published_change() for rule in rules):
        raise InputError(
            "far_intervals needs the published learning rule, with the same intervals at every "
            "excitatory synapse"
        )
    raising, lowering = (rules[0].values[key] for key in PUBLISHED_KEYS)
    return raising, lowering


@measure("Gain of the excitatory state beyond 300 µm (steps a second)", ("Interval (ms)", "Share"))
def far_intervals(results: StoredRun, ms: Span) -> Measured:
    """What the published rule makes of the spikes that get there, were the state unbounded.

    Each interval that ends in `ms` counts as +1, −1 or 0.
    """
    (short_ms, long_ms), triggers = _published_limits_ms(results), Triggers(results.folder)
    start, end = window(results, ms)
    far = np.flatnonzero(_far(results, end))
    if not len(far):
        return Measured(math.nan)
    trains = (triggers.times_ms("excitatory", synapse) for synapse in far.tolist())
    gaps = np.concatenate([np.diff(t)[(start < t[1:]) & (t[1:] <= end)] for t in trains])
    per_second = 1000 / (end - start) / len(far)
    raising = per_second * np.sum(gaps < short_ms)
    lowering = per_second * np.sum(gaps <= long_ms) - raising
    details = {
        "intervals a second that raise it": raising,
        "that lower it": lowering,
        "that are too long to count": per_second * np.sum(gaps > long_ms),
        "final weight": mean(results.synapses.excitatory_weight.iloc[far]),
    }
    counts, edges = np.histogram(gaps, 50, (0, 500))
    histogram = (edges[1:] + edges[:-1]) / 2, counts / max(len(gaps), 1)
    return Measured(raising - lowering, curve=histogram, details=details)


def _with_counts(results: StoredRun, ms: Span) -> pd.DataFrame:
    """The synapses on the cells that exist in `ms`, with the `count` of spikes that got to each."""
    table = results.synapses[["mitral", "distance_um"]].assign(count=_dendritic_counts(results, ms))
    return table[cells_after(results, window(results, ms)[0])[table.mitral]]


def _contrasts(synapses: pd.DataFrame, um: Span) -> pd.Series:
    """For each cell with synapses at those distances, the most spikes there over the fewest."""
    by_cell = synapses[synapses.distance_um.between(*um)].groupby("mitral")["count"]
    return by_cell.max() / by_cell.min().clip(lower=1)


@measure("Busiest over quietest dendrite, at one distance")
def dendritic_contrast(results: StoredRun, um: Span, ms: Span) -> Measured:
    """The mitral cells' median of the most spikes at those distances over the fewest."""
    return Measured(float(_contrasts(_with_counts(results, ms), um).median()))


@measure(
    "Share of the cells whose dendrites differ somewhere",
    ("Distance from the soma (µm)", "Share of the cells whose dendrites differ there"),
)
def uneven_dendrites(results: StoredRun, ratio: float, ms: Span, **which: Any) -> Measured:
    """The share of cells whose dendrites' spikes differ by `ratio` or more at some distance.

    They are compared within 10 µm of each multiple of 100 µm.
    """
    synapses = _with_counts(results, ms)
    synapses = synapses[choose(results, **which)[synapses.mitral]]
    distances = np.arange(100, np.max(synapses.distance_um.to_numpy(), initial=0), 100)
    differ = [_contrasts(synapses, (um - 10, um + 10)) >= ratio for um in distances]
    if not differ:
        return Measured(math.nan)
    somewhere = pd.concat(differ).groupby("mitral").any()
    return Measured(mean(somewhere), curve=(distances, [mean(each) for each in differ]))


@measure(
    "Share of the somatic spikes that reach the far synapses",
    ("Distance from the soma (µm)", "Share that gets there"),
)
def reach(
    results: StoredRun, beyond_um: float = FAR_UM, ms: Span | None = None, **which: Any
) -> Measured:
    """The mean over the synapses of the chosen cells that fire."""
    (start, end), cell = window(results, ms), results.synapses.mitral.to_numpy()
    somatic = rates_in(results, ms)[cell] * (end - start) / 1000
    own = choose(results, during=ms, **which)[cell] & (somatic > 0)
    distance = results.synapses.distance_um.to_numpy()[own]
    share = _dendritic_counts(results, ms)[own] / somatic[own]
    return Measured(mean(share[distance > beyond_um]), curve=profile(distance, share, 50))
