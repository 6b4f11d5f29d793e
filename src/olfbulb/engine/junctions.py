"""Gap junctions in NEURON. Joined cells share a block, whose kernel solves their currents."""

from typing import Any, NamedTuple

import numpy as np
from neuron import h

from olfbulb.arrays import Floats, Groups, Ints
from olfbulb.circuit.junctions import Junctions
from olfbulb.circuit.table import taken
from olfbulb.engine.netpyne_cell import Cell
from olfbulb.mechanisms.optional import WEBS
from olfbulb.schema.cells import SOMA


class _Block(NamedTuple):
    """One kernel and what it reads. It has only their addresses, so these must stay alive."""

    kernel: Any
    rows: Ints  # of the circuit's junctions, web by web
    ends: Any  # where each web's rows end
    pairs: Any
    weights_us: Floats


class Webs:
    """This rank's junctions. Make it before NEURON is initialised, and call `locate` after.

    They hold no state, so a checkpoint has nothing of them.
    """

    def __init__(self, table: Junctions, cell_count: int, groups: list[list[Cell]]) -> None:
        self._table = table
        self._blocks: list[_Block] = []
        self._cells = {cell.gid: cell for cells in groups for cell in cells}
        # Without the closed ones, which so do not even change how a web's sums are rounded.
        conducting = np.flatnonzero(table.weight)
        web = taken(table, conducting).leaders(cell_count)[table.pre[conducting]]
        led_by = Groups(web)
        leaders = set(web.tolist())
        for cells in groups:
            if webs := [conducting[led_by[cell.gid]] for cell in cells if cell.gid in leaders]:
                kernel, rows = getattr(h, WEBS)(cells[0].at(SOMA, 0.5)), np.concatenate(webs)
                ends = np.cumsum([len(each) for each in webs], dtype=np.int32)
                pairs = np.empty((len(rows), 2), dtype=np.int32)
                self._blocks.append(_Block(kernel, rows, ends, pairs, table.weight[rows]))

    def locate(self) -> None:
        """Tell each kernel its junctions, now that NEURON has put its nodes in order."""
        for kernel, rows, ends, pairs, weights_us in self._blocks:
            pairs[:] = [self.nodes(row) for row in rows.tolist()]
            kernel.ends_at, kernel.pairs_at = ends.ctypes.data, pairs.ctypes.data
            kernel.weights_at, kernel.web_count = weights_us.ctypes.data, len(ends)

    def nodes(self, row: int) -> tuple[int, int]:
        """Return the two ends of a junction, as NEURON numbers the nodes of their block."""
        table = self._table
        return (
            self._cells[table.pre[row]].at(table.preSec[row], table.preLoc[row]).node_index(),
            self._cells[table.post[row]].at(table.sec[row], table.loc[row]).node_index(),
        )

    def cut(self, cells: Ints) -> None:
        """Close every junction of these cells."""
        closed = self._table.touching(cells)
        for block in self._blocks:
            block.weights_us[closed[block.rows]] = 0
