"""Measures of what a network learned."""

import math
from typing import Any

import numpy as np

from olfbulb.analysis import weights as analysis
from olfbulb.analysis.existing import cells_at, synapses_at
from olfbulb.arrays import Floats, mean
from olfbulb.measures.choosing import (
    STRONG,
    Span,
    away_um,
    choose,
    on_driven_cells,
    profile,
    window,
)
from olfbulb.measures.registry import Measured, mean_of, measure
from olfbulb.results import StoredRun

RING_BIN_UM = 50
_ALONG = ("Distance from the mitral soma (µm)", "Mean inhibitory weight")
_ACROSS = ("Position (µm)", "Mean inhibitory weight")


def _driven(results: StoredRun, at_ms: float | None = None) -> Any:
    return results.synapses[on_driven_cells(results, at_ms)]


def _weights(results: StoredRun, half: str, at_ms: float | None) -> Any:
    """Each synapse's weight, at a time when they were recorded; or else at the end."""
    if at_ms is None:
        return results.synapses[f"{half}_weight"]
    return results.weights(half).loc[at_ms]


def _along(results: StoredRun, at_ms: float | None = None) -> tuple[Floats, Floats]:
    own = _driven(results, at_ms)
    return own.distance_um.to_numpy(), _weights(results, "inhibitory", at_ms).to_numpy()[own.index]


def _across(results: StoredRun) -> tuple[Floats, Floats]:
    own = _driven(results)
    return results.cells.x_um.to_numpy()[own.granule], own.inhibitory_weight.to_numpy()


@measure("Inhibitory weight within 100 µm over that beyond 300 µm", _ALONG)
def contrast(results: StoredRun, at_ms: float | None = None) -> Measured:
    distance, weights = _along(results, at_ms)
    near = mean(weights[distance <= analysis.NEAR_UM])
    far = mean(weights[distance > analysis.FAR_UM])
    curve = profile(distance, weights, analysis.BIN_UM)
    return Measured(near / far, curve=curve, details={"near": near, "far": far})


@measure("Has the claimed pattern (1) or not (0)", _ALONG)
def pattern(results: StoredRun, name: str, at_ms: float | None = None) -> Measured:
    """1 if `analysis.cluster` finds the pattern of that name: "cluster", "patches" or "none"."""
    found = analysis.cluster(*_along(results, at_ms))
    if found is None:
        return Measured(math.nan)
    ratio = contrast(results, at_ms)
    details = {**ratio.details, "ratio": found["near"] / found["far"]}
    return Measured(float(found["pattern"] == name), curve=ratio.curve, details=details)


@measure("Share of the driven cells with a cluster", (_ALONG[0], "Share of weights above 0.5"))
def cells_with_cluster(results: StoredRun) -> Measured:
    """The share of the driven cells whose own synapses show a cluster.

    A mean over all cells could hide a few clusters.
    """
    own = _driven(results)
    found = [
        analysis.cluster(synapses.distance_um, synapses.inhibitory_weight)
        for _, synapses in own.groupby("mitral")
    ]
    # A cell without both near and far synapses has no cluster to show.
    has_cluster = [each is not None and each["pattern"] == "cluster" for each in found]
    distance, weights = _along(results)
    is_strong = (weights > analysis.PATCH_WEIGHT).astype(float)
    return Measured(
        mean(has_cluster),
        curve=profile(distance, is_strong, analysis.BIN_UM),
        details={"share of weights above 0.5": mean(is_strong)},
    )


@measure("Column width (µm)", _ALONG)
def column_width(results: StoredRun) -> Measured:
    """Where the mean first falls to half its peak; the dendrite's end if it never does."""
    centres, means = curve = profile(*_along(results), analysis.BIN_UM)
    if not np.nanmax(means, initial=0) > analysis.LEAST_WEIGHT:
        return Measured(math.nan, curve=curve)
    peak = int(np.nanargmax(means))
    fallen = [*centres[peak:][means[peak:] <= means[peak] / 2], centres[-1] + analysis.BIN_UM]
    return Measured(float(fallen[0] - analysis.BIN_UM / 2), curve=curve)


@measure("Columns", _ACROSS, version=2)
def columns(results: StoredRun) -> Measured:
    """The number of columns at the driven somata of a line, which may have no far synapses.

    A soma has one if the mean within 100 µm is above 0.1, and if near the somata the weights beat
    their shuffles. Two are one unless the mean falls under 0.1 between them.
    """
    x, weights = _across(results)
    if not synapses_at(results).any() and len(results.synapses):
        return Measured(math.nan)
    somata = results.cells.x_um[(results.cells.input > 0) & cells_at(results)]
    return Measured(
        analysis.count_columns(x, weights, somata.to_numpy()),
        curve=profile(x, weights, analysis.BIN_UM),
        details={f"µm at soma {cell}": place for cell, place in somata.items()},
    )


@measure("Inhibitory weight", _ALONG)
def weight_between(results: StoredRun, um: tuple[float, float], extreme: str) -> Measured:
    """The "min" or "max" weight of the driven cells' synapses at those distances."""
    distance, weights = _along(results)
    inside = weights[(distance >= um[0]) & (distance <= um[1])]
    value = getattr(inside, extreme)() if len(inside) else math.nan
    return Measured(float(value), curve=profile(distance, weights, analysis.BIN_UM))


@measure("Final over greatest mean weight", ("Time (ms)", "Mean inhibitory weight"))
def far_weight_kept(results: StoredRun, beyond_um: float) -> Measured:
    own = _driven(results)
    far = own.index[own.distance_um > beyond_um]
    means = results.weights("inhibitory").loc[:, far].mean(axis=1)
    return Measured(float(means.iloc[-1] / means.max()), curve=(means.index, means))


@measure("Change of the mean weight, as a share", ("Time (ms)", "Mean inhibitory weight"))
def weight_drift(results: StoredRun, ms: Span) -> Measured:
    """The change of the mean inhibitory weight over `ms`, as a share of that at its end."""
    start, end = window(results, ms)
    means = results.weights("inhibitory").loc[:, synapses_at(results, end)].mean(axis=1)
    before, after = means.loc[[start, end]]
    return Measured(abs(after - before) / after, curve=(means.index, means))


@measure("Mean weight", ("Mitral cell's position (µm)", "Mean weight"))
def weight(
    results: StoredRun, half: str, at_ms: float | None = None, pool: bool = False, **which: Any
) -> Measured:
    """The mean of the chosen mitral cells' mean weights. With `pool`, the single ones too."""
    exists, kept = cells_at(results, at_ms), synapses_at(results, at_ms)
    weights = _weights(results, half, at_ms).to_numpy()[kept]
    owner, cells = results.synapses.mitral.to_numpy()[kept], len(results.cells)
    # A cell whose partners are all ablated has no weights to count.
    exists[np.setdiff1d(results.synapses.mitral, owner)] = False
    chosen = choose(results, **which) & exists
    counts = np.bincount(owner, minlength=cells)
    means = np.bincount(owner, weights, cells) / np.where(counts > 0, counts, np.nan)
    mitral = choose(results) & exists
    curve = profile(results.cells.x_um.to_numpy()[mitral], means[mitral], RING_BIN_UM)
    return mean_of(means[chosen], curve)._replace(pooled=weights[chosen[owner]] if pool else ())


@measure("Mean inhibitory weight on weakly driven cells")
def inhibition_of_weak_cells(results: StoredRun) -> Measured:
    """Their mean weight, with the share of the driven cells that are strongly driven as `x`."""
    level = results.cells.input[(results.cells.input > 0) & cells_at(results)]
    weak = weight(results, "inhibitory", level=(1e-9, STRONG - 1e-9))
    return Measured(weak.value, x=float(np.mean(level >= STRONG)))


@measure("1 if the bins vary more than shuffles do", _ACROSS)
def clustered_on_ring(results: StoredRun) -> Measured:
    x, weights = _across(results)
    if not len(x):
        return Measured(math.nan)
    uneven = analysis.beats_shuffles(weights, lambda w: np.nanvar(profile(x, w, RING_BIN_UM)[1]))
    return Measured(float(uneven), curve=profile(x, weights, RING_BIN_UM))


@measure("From the strongest bin to a strongly driven soma (µm)", _ACROSS)
def strongest_cluster_offset(results: StoredRun) -> Measured:
    centres, means = curve = profile(*_across(results), RING_BIN_UM)
    nearest = np.argmin(np.abs(results.cells.x_um - centres[np.nanargmax(means)]))
    away = away_um(results, (results.cells.input.to_numpy() >= STRONG) & cells_at(results))
    return Measured(float(away[nearest]), curve=curve)
