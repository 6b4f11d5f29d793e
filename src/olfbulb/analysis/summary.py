"""The figures that sum a run up."""

from typing import Any

import numpy as np

from olfbulb.analysis.activity import rates_hz
from olfbulb.analysis.populations import in_glomeruli, summarised
from olfbulb.analysis.weights import cluster
from olfbulb.arrays import Flags, Floats
from olfbulb.circuit.wiring import distance_um
from olfbulb.results import Results
from olfbulb.results.reader import somata_above_threshold
from olfbulb.schema import Experiment
from olfbulb.schema.network import HALVES
from olfbulb.schema.odors import NO_ODOR
from olfbulb.schema.populations import FIRST_NAMES
from olfbulb.schema.protocol import Period

SETTLED_SHARE = 0.4  # rates are taken over this last part of the last odor
BLOCK_AFTER_MS = 20


def late_window_ms(start: float, end: float) -> tuple[float, float]:
    return round(start + (end - start) * (1 - SETTLED_SHARE), 6), end


def distance_to_strongest_um(results: Results, circumference_um: float | None) -> Floats:
    """From each cell to the nearest of the most strongly driven; inf without an odor."""
    x, level = results.cells[["x_um", "y_um", "z_um"]].to_numpy(), results.cells.input.to_numpy()
    away = np.full(len(x), np.inf)
    for origin in x[(level == level.max()) & (level > 0)]:
        away = np.minimum(away, distance_um(x, origin, circumference_um))
    return away


def groups(results: Results, circumference_um: float | None) -> dict[str, Flags]:
    """Cells by their role. Near and far are thirds, by distance from the most strongly driven."""
    cells, level = results.cells, results.cells.input.to_numpy()
    found = {name: (cells.population == name).to_numpy() for name in summarised(results)}
    driven = dict.fromkeys([FIRST_NAMES[0], *in_glomeruli(results)])
    away = distance_to_strongest_um(results, circumference_um)
    for name in driven:
        undriven = found[name] & (level == 0)
        near, far = np.zeros((2, len(cells)), dtype=bool)
        if level.any() and (third := undriven.sum() // 3):
            order = np.flatnonzero(undriven)[np.argsort(away[undriven], kind="stable")]
            near[order[:third]], far[order[-third:]] = True, True
        found[f"{name}_strongest"] = found[name] & (level == level.max()) & (level > 0)
        found |= {
            f"{name}_undriven": undriven,
            f"{name}_undriven_near": near,
            f"{name}_undriven_far": far,
        }
    return found


def _mean(values: Floats) -> float | None:
    return float(f"{values.mean():.5g}") if len(values) else None


def outcome(results: Results, last: Period, circumference_um: float | None) -> dict[str, Any]:
    """Mean rates late in the `last` odor, and final mean weights. None is for an empty group."""
    spikes, window = results.spikes, late_window_ms(last.start_ms, last.end_ms)
    rates = rates_hz(spikes.cell, spikes.time_ms, len(results.cells), *window)
    members = groups(results, circumference_um)
    return {
        "spikes": len(spikes),
        "rates_window_ms": list(window),
        "rates_hz": {name: _mean(rates[chosen]) for name, chosen in members.items()},
        "blocked_cells": blocked_cells(results, last.end_ms),
        "mean_weights": {h: _mean(results.synapses[f"{h}_weight"].to_numpy()) for h in HALVES},
    }


def blocked_cells(results: Results, time_ms: int) -> dict[str, int] | None:
    """By population, the cells in depolarisation block at that time; None if it is not recorded.

    Their soma is above the spike threshold, and has not crossed it for far longer than a spike.
    """
    above = somata_above_threshold(results.folder, time_ms)
    if above is None:
        return None
    spikes = results.spikes
    above[spikes.cell[spikes.time_ms.between(time_ms - BLOCK_AFTER_MS, time_ms)]] = False
    return {
        name: int(above[results.cells.population == name].sum()) for name in summarised(results)
    }


def cluster_on_driven(results: Results, experiment: Experiment) -> dict[str, Any] | None:
    """Of inhibition along the driven cells' dendrites, each measured from its own soma."""
    synapses = results.synapses
    driven = synapses[results.cells.input.to_numpy()[synapses.mitral] > 0]
    found = cluster(driven.distance_um, driven.inhibitory_weight)
    if found is None:
        return None
    return found | {"too_early": found["pattern"] != "cluster" and learned_too_briefly(experiment)}


def learned_too_briefly(experiment: Experiment) -> bool:
    """Whether the weights had too little time to learn for a lack of clusters to mean anything.

    A spike moves a synapse by one state, if it comes within `depress_up_to_ms` of the last. At that
    pace, the time has to be enough to cross half of the learning curve.
    """
    if experiment.weights_from:
        return False
    learning = [p for p in experiment.timeline if p.plasticity and p.odor != NO_ODOR]
    curves = [experiment.synapse(r, "inhibitory").learning for r in experiment.rules.values()]
    needed_ms = max(curve.half * curve.depress_up_to_ms for curve in curves)
    return sum(period.end_ms - period.start_ms for period in learning) < needed_ms
