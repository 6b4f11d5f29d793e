"""Gap junctions in NEURON. Coupled cells share a block, so each side reads the other's voltage."""

from typing import Any

import numpy as np
from neuron import h

from olfbulb.arrays import Ints
from olfbulb.engine.cells import Cell
from olfbulb.forms import Form
from olfbulb.mechanisms.electrical import JUNCTION


class JunctionSides:
    """This rank's point processes. Row n of the circuit's junctions has those of 2n and 2n + 1."""

    def __init__(self, form: Form, cells: list[Cell]) -> None:
        self._table = table = form.circuit.junctions
        self.processes: dict[int, Any] = {}
        # A second-order step is stable for any conductance if it takes the other side's voltage
        # from the middle of the last step. With that of its end, a thin dendrite would ring.
        back = 0.5 if form.experiment.hParams.secondorder else 0
        local = {cell.gid: cell for cell in cells}
        for row in np.flatnonzero(np.isin(table.pre, list(local))).tolist():
            ends = (
                local[table.pre[row]].at(table.preSec[row], table.preLoc[row]),
                local[table.post[row]].at(table.sec[row], table.loc[row]),
            )
            for side, (own, other) in enumerate((ends, ends[::-1])):
                process = self.processes[2 * row + side] = getattr(h, JUNCTION)(own)
                process.weight, process.back = table.weight[row], back
                process._ref_vpeer = other._ref_v

    def cut(self, cells: Ints) -> None:
        """Close every junction of these cells."""
        closed = self._table.touching(cells)
        for key, process in self.processes.items():
            if closed[key // 2]:
                process.weight = 0
