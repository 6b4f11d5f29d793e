"""Measures of synaptic weights."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.analysis.trains import MAX_BINS, columns
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.randomness import stream

# What counts as a cluster; docs/bulb.md gives the definition in words.
NEAR_UM, FAR_UM, BIN_UM = 100, 300, 20
LEAST_WEIGHT, LEAST_CONTRAST, PATCH_WEIGHT = 0.1, 3, 0.5
SHUFFLES, SIGNIFICANCE = 200, 0.05


def binned_mean(places: list[ArrayLike], weights: ArrayLike, edges: list[Floats]) -> Floats:
    """The mean weight in each bin of one or more coordinates; nan where there is no synapse."""
    sample = np.column_stack(places)
    totals, _ = np.histogramdd(sample, edges, weights=weights)
    counts, _ = np.histogramdd(sample, edges)
    return np.asarray(np.where(counts > 0, totals / np.maximum(counts, 1), np.nan))


def weight_profile(
    distance_um: ArrayLike, weights: ArrayLike, bin_um: float = BIN_UM
) -> tuple[Floats, Floats]:
    """The bins' edges from 0, and the mean weight in each; nan where there is no synapse."""
    distance, weight = columns(distance_um=distance_um, weights=weights)
    if not bin_um > 0 or (distance < 0).any() or distance.max(initial=0) > bin_um * MAX_BINS:
        raise InputError(f"distances should lie from 0 up, in {MAX_BINS:,} bins of bin_um at most")
    edges = bin_um * np.arange(distance.max(initial=0) // bin_um + 2)
    return edges, binned_mean([distance], weight, [edges])


def cluster(distance_um: ArrayLike, weights: ArrayLike) -> dict[str, Any] | None:
    """Whether strong weights gather near the soma; None without both near and far synapses.

    The width is where the mean, in bins, first falls to half its peak.
    """
    distance, weight = columns(distance_um=distance_um, weights=weights)
    inside, outside = distance <= NEAR_UM, distance > FAR_UM
    if not inside.any() or not outside.any():
        return None
    near, far = float(weight[inside].mean()), float(weight[outside].mean())
    random, count = stream(0, "shuffles"), int(inside.sum())
    shuffled = [random.choice(weight, count, replace=False).mean() for _ in range(SHUFFLES)]
    chance = float(np.mean(np.array(shuffled) >= near * (1 - 1e-9)))
    found = near > LEAST_WEIGHT and near >= LEAST_CONTRAST * far and chance < SIGNIFICANCE
    edges, means = weight_profile(distance, weight)
    peak = int(np.nanargmax(means))
    fallen = peak + np.flatnonzero(means[peak:] <= means[peak] / 2)
    return {
        "pattern": "cluster" if found else "patches" if weight.max() > PATCH_WEIGHT else "none",
        "near": near,
        "far": far,
        "near_um": NEAR_UM,
        "far_um": FAR_UM,
        "shuffles_as_high": chance,
        "width_um": float(edges[fallen[0]]) if found and len(fallen) else None,
    }


def beats_shuffles(weights: Floats, statistic: Callable[[Floats], Any]) -> bool:
    """Whether the statistic is higher than for 95 % of the weights' shuffles."""
    random, own = stream(0, "shuffles"), statistic(weights)
    chance = [statistic(random.permutation(weights)) for _ in range(SHUFFLES)]
    return bool(np.mean(np.array(chance) >= own * (1 - 1e-9)) < SIGNIFICANCE)


def count_columns(x_um: Floats, weights: Floats, somata_um: Floats) -> int:
    """How many separate columns the weights along a line form at the somata."""
    somata = np.sort(somata_um)
    near = np.abs(x_um[:, None] - somata) <= NEAR_UM
    if not near.any() or not beats_shuffles(weights, lambda w: w[near.any(axis=1)].mean()):
        return 0
    own = somata[weights @ near > LEAST_WEIGHT * near.sum(axis=0)]
    edges = BIN_UM * np.arange(x_um.max() // BIN_UM + 2, dtype=float)
    weak_um = (edges[:-1] + BIN_UM / 2)[binned_mean([x_um], weights, [edges]) < LEAST_WEIGHT]
    gaps = sum(bool(((weak_um > a) & (weak_um < b)).any()) for a, b in pairwise(own))
    return min(len(own), 1) + gaps
