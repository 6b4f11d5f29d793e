"""Sharing cells among ranks, and among blocks that fit a processor's cache."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.engine.costs import COSTS
from olfbulb.forms import Form
from olfbulb.forms.share import Share, shares

BLOCK_COMPARTMENTS = 2100  # counted with their synapses; for 512 kB of L2 cache to a thread
_CELLS_AT_ONCE = 8
_FEW_CELLS = 4  # in a full block; such large cells would overflow the cache before there were eight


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


def most_ranks(form: Form) -> int:
    """Return the ranks beyond which a run is no faster, as one has only the costliest cell."""
    costs = cell_costs(form)
    together = _by_leader(costs, form.circuit.junctions.leaders(len(costs)))
    return math.ceil(round(float(together.sum() / together.max()), 6))


def dealt(form: Form, size: int, multisend: bool = False) -> Iterator[Share]:
    """Yield the share of each of `size` ranks."""
    costs = cell_costs(form)
    for share in shares(form, costs, cell_ranks(form, costs, size), size):
        yield replace(share, multisend=multisend and size > 1)


def share_of(form: Form, cells: Ints | slice = slice(None)) -> Share:
    """Return the share of a rank that has these cells."""
    ranks = np.ones(len(form.circuit.cells), dtype=np.int64)
    ranks[cells] = 0
    return next(shares(form, cell_costs(form), ranks, 1))


def blocks(costs: Floats, leaders: Ints) -> list[Ints]:
    """Runs of neighbouring items, of at least one block's cost each. Each goes with its leader.

    A block of small cells goes on to a multiple of the number that the solver takes at once.
    """
    block = np.empty(len(costs), dtype=np.int64)
    current, load, count = 0, 0.0, 0
    for item, cost in enumerate(_by_leader(costs, leaders).tolist()):
        if load >= BLOCK_COMPARTMENTS and (count % _CELLS_AT_ONCE == 0 or count <= _FEW_CELLS):
            current, load, count = current + 1, 0.0, 0
        block[item] = current
        load, count = load + cost, count + 1
    block = block[leaders]
    order = np.argsort(block, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(block[order])) + 1)


def _by_leader(costs: Floats, leaders: Ints) -> Floats:
    return np.bincount(leaders, costs, len(costs)).astype(float)


def evenness(loads: list[float] | list[float | None]) -> float | None:
    """The mean load over the greatest; 1 is perfect. None if a load is unknown."""
    known = [load for load in loads if load is not None]
    return round(sum(known) / len(known) / max(known), 4) if len(known) == len(loads) else None
