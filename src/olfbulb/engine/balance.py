"""Sharing cells among ranks, and among blocks that fit a processor's cache."""

import heapq

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.engine.costs import COSTS
from olfbulb.forms import Form

BLOCK_COMPARTMENTS = 1800  # counted with their synapses; measured with 512 kB of L2 cache


def cell_costs(form: Form) -> Floats:
    """The time that each cell takes, in compartments."""
    costs, unit = form.compartments.astype(float), COSTS[form.experiment.form]
    for side in (each.target for each in form.projections.values()):
        _, firsts = np.unique(side.process, return_index=True)
        processes = np.bincount(side.cell[firsts], minlength=len(costs))
        costs += processes * unit.process_ns / unit.compartment_ns
    return costs


def longest_first(costs: Floats, bins: int) -> Ints:
    """The bin of each item: from the costliest down, each goes where the load is least."""
    loads = [(0.0, index) for index in range(bins)]
    chosen = np.empty(len(costs), dtype=np.int64)
    for item in np.argsort(-costs, kind="stable").tolist():
        load, chosen[item] = loads[0]
        heapq.heapreplace(loads, (load + float(costs[item]), int(chosen[item])))
    return chosen


def cell_ranks(form: Form, costs: Floats, size: int) -> Ints:
    """The rank of each cell. Those that gap junctions join stay together."""
    leaders = form.circuit.junctions.leaders(len(costs))
    return np.asarray(longest_first(_by_leader(costs, leaders), size)[leaders])


def blocks(costs: Floats, leaders: Ints) -> list[Ints]:
    """Runs of neighbouring items, of about one block's cost each. Each goes with its leader."""
    pooled = _by_leader(costs, leaders)
    block = ((np.cumsum(pooled) - pooled) // BLOCK_COMPARTMENTS)[leaders]
    order = np.argsort(block, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(block[order])) + 1)


def _by_leader(costs: Floats, leaders: Ints) -> Floats:
    return np.bincount(leaders, costs, len(costs)).astype(float)


def evenness(loads: list[float] | list[float | None]) -> float | None:
    """The mean load over the greatest; 1 is perfect. None if a load is unknown."""
    known = [load for load in loads if load is not None]
    return round(sum(known) / len(known) / max(known), 4) if len(known) == len(loads) else None
