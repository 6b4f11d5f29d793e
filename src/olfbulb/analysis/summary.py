"""The figures that sum a run up."""

from typing import Any

import numpy as np

from olfbulb.analysis.block import block_counts
from olfbulb.analysis.existing import (
    cell_rates_hz,
    cells_after,
    cells_at,
    distance_to_nearest_um,
    in_glomeruli,
    sizes,
    summarised,
    synapses_at,
)
from olfbulb.analysis.weights import cluster
from olfbulb.arrays import Flags, as_number, mean
from olfbulb.results import StoredRun
from olfbulb.results.reader import weights_at
from olfbulb.schema import Spec
from olfbulb.schema.network import GLOMERULAR, HALVES
from olfbulb.schema.odors import NO_ODOR
from olfbulb.schema.populations import FIRST_NAMES
from olfbulb.schema.protocol import Period

SETTLED_SHARE = 0.4  # rates are taken over this last part of the last odor


def most_driven(results: StoredRun, exists: Flags) -> Flags:
    """Return which of the cells that exist get the strongest input; none without an odor."""
    level = np.where(exists, results.cells.input, 0)
    return np.asarray((level == level.max()) & (level > 0))


def groups(results: StoredRun, exists: Flags, circumference_um: float | None) -> dict[str, Flags]:
    """Return the cells that exist, by role. Near and far are thirds, by distance from the odor."""
    cells, level = results.cells, results.cells.input.to_numpy()
    found = {name: (cells.population == name).to_numpy() & exists for name in summarised(results)}
    strongest = most_driven(results, exists)
    driven = dict.fromkeys([FIRST_NAMES[0], *in_glomeruli(results)])
    away = distance_to_nearest_um(results, strongest, circumference_um)
    for name in driven:
        undriven = found[name] & (level == 0)
        near, far = np.zeros((2, len(cells)), dtype=bool)
        if strongest.any() and (third := undriven.sum() // 3):
            order = np.flatnonzero(undriven)[np.argsort(away[undriven], kind="stable")]
            near[order[:third]], far[order[-third:]] = True, True
        found[f"{name}_strongest"] = found[name] & strongest
        found |= {
            f"{name}_undriven": undriven,
            f"{name}_undriven_near": near,
            f"{name}_undriven_far": far,
        }
    return found


def outcome(results: StoredRun, last: Period, circumference_um: float | None) -> dict[str, Any]:
    """Mean rates late in the `last` odor, and final mean weights. None is for an empty group."""
    unsettled_ms = (last.end_ms - last.start_ms) * (1 - SETTLED_SHARE)
    window = round(last.start_ms + unsettled_ms, 6), last.end_ms
    rates = cell_rates_hz(results, *window)
    members = groups(results, cells_after(results, window[0]), circumference_um)
    ablated = ~cells_at(results)
    return {
        "spikes": len(results.spikes),
        **({"ablated_cells": sizes(results, ablated)} if ablated.any() else {}),
        "rates_window_ms": list(window),
        "rates_hz": {name: as_number(mean(rates[chosen])) for name, chosen in members.items()},
        **block_counts(results, last.end_ms),
        "initial_mean_weights": mean_weights(results, 0),
        "mean_weights": mean_weights(results, -1),
    }


def mean_weights(results: StoredRun, snapshot: int) -> dict[str, float | None]:
    """Return each half's mean then, over the synapses that are left at the end."""
    kept = synapses_at(results)
    return {half: as_number(mean(weights_at(results, half, snapshot)[kept])) for half in HALVES}


def cluster_on_driven(results: StoredRun, experiment: Spec) -> dict[str, Any] | None:
    """Return the cluster of inhibition on the driven cells, each measured from its own soma."""
    synapses = results.synapses[synapses_at(results)]
    driven = synapses[results.cells.input.to_numpy()[synapses.mitral] > 0]
    found = cluster(driven.distance_um, driven.inhibitory_weight)
    if found is None:
        return None
    return found | {"too_early": found["pattern"] != "cluster" and learned_too_briefly(experiment)}


def learned_too_briefly(experiment: Spec) -> bool | None:
    """Return whether the weights had too little time to learn for a lack of clusters to count.

    Under the published rule a spike moves a synapse by one state, if it comes soon enough after
    the last. At that pace, the time has to be enough to cross half of the learning curve.
    Another rule's pace is not known, which gives None.
    """
    if experiment.weights_from:
        return False
    learning = [p for p in experiment.timeline if p.plasticity and p.odor != NO_ODOR]
    lateral = [rule for rule in experiment.rules.values() if rule.connFunc != GLOMERULAR]
    curves = [experiment.synapse(rule, "inhibitory").learning for rule in lateral]
    if learning and not all(curve.is_published for curve in curves):
        return None
    needed_ms = max(curve.half * max(curve.values.values(), default=0) for curve in curves)
    return sum(period.end_ms - period.start_ms for period in learning) < needed_ms
