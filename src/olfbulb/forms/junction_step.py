"""The step that gap junctions need in an export.

Other tools take a junction's far voltage from the last step. That adds a false capacitance, of the
step times the conductance, to the cell at each end.
"""

import math
from itertools import pairwise

import numpy as np

from olfbulb.errors import InputError
from olfbulb.forms.explicit import Explicit, Section

FALSE_SHARE = 0.01  # of a cell's capacitance
SHORTEST_MS = 0.0005
_DIVISORS = (1, 2, 4, 5, 10, 20, 25, 50, 100, 200)  # the step stays a short decimal


def junction_step_ms(explicit: Explicit) -> float:
    """Return the experiment's step, or a part of it that keeps each false capacitance small."""
    table, dt = explicit.circuit.junctions, explicit.experiment.dt
    summed_us = np.bincount(
        np.append(table.pre, table.post), np.tile(table.weight, 2), len(explicit.circuit.cells)
    )
    needs = []
    for kind in explicit.kinds:
        cell = max(kind.cells, key=lambda gid: summed_us[gid])
        if summed_us[cell]:
            capacitance_nf = sum(map(_capacitance_nf, explicit.sections(kind)))
            needs.append((FALSE_SHARE * capacitance_nf / summed_us[cell], cell))
    longest_ms, cell = min(needs, default=(dt, 0))
    if dt <= longest_ms:
        return dt
    for step_ms in (round(dt / divisor, 12) for divisor in _DIVISORS):
        if SHORTEST_MS <= step_ms <= longest_ms:
            return step_ms
    rules = ", ".join(np.unique(table.rule[table.touching(np.array([cell]))]))
    raise InputError(
        f"connParams: the gap junctions of {rules} cannot be exported: with {summed_us[cell]:.3g} "
        f"µS on cell {cell}, other tools need a step under {longest_ms:.2g} ms. Weaken them, or "
        "give a dt that short"
    )


def _capacitance_nf(section: Section) -> float:
    area_um2 = sum(
        math.pi * (a[3] + b[3]) / 2 * math.hypot(math.dist(a[:3], b[:3]), (a[3] - b[3]) / 2)
        for a, b in pairwise(section.points)
    )
    return float(1e-5 * section.rule["geom"]["cm"] * area_um2)
