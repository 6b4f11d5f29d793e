"""Sharing cells among ranks, and among blocks that fit a processor's cache."""

import heapq

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.forms import Form


def cell_costs(form: Form) -> Floats:
    """The time that each cell takes, in compartments."""
    costs = form.compartments.astype(float)
    for side in form.sides.values():
        _, firsts = np.unique(side.process, return_index=True)
        costs += 0.3 * np.bincount(side.cell[firsts], minlength=len(costs))
    return costs


def longest_first(costs: Floats, bins: int) -> Ints:
    """The bin of each item: from the costliest down, each goes where the load is least."""
    loads = [(0.0, index) for index in range(bins)]
    chosen = np.empty(len(costs), dtype=np.int64)
    for item in np.argsort(-costs, kind="stable").tolist():
        load, chosen[item] = loads[0]
        heapq.heapreplace(loads, (load + float(costs[item]), int(chosen[item])))
    return chosen
