"""The field at `recordLFP`, or its proxy, summed within the simulator as the run goes."""

import math
from typing import Any, NamedTuple

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Floats, Groups, Ints, middles
from olfbulb.engine.costs import pauses_every_ms
from olfbulb.engine.netpyne_cell import Cell
from olfbulb.engine.network import Network
from olfbulb.forms.line_sources import compartment_lines, transfer_megohm
from olfbulb.forms.recordings import field_cells, field_columns
from olfbulb.mechanisms.optional import FIELD, LANES
from olfbulb.schema.cells import SOMA

_NO_JUNCTION = -1


class _Links(NamedTuple):
    """The paths of current within one cell, and from it through gap junctions."""

    nodes: Ints  # rows of two, as NEURON numbers them within a block
    weights: Floats  # by link and electrode: the mV there for 1 mV from the first node to the other
    junction: Ints  # the row of each link in the circuit's junctions, if it is one


class _Block(NamedTuple):
    """What one kernel reads. It has only their addresses, so these must stay alive."""

    ends: Any
    pairs: Any
    weights: Any
    junction: Ints


class Field:
    """This rank's share of the field. Make it before NEURON is initialised; `weigh` after."""

    def __init__(self, network: Network, groups: list[list[Cell]]) -> None:
        self._network, self._groups = network, groups
        self._experiment, self._circuit = network.form.experiment, network.form.circuit
        self._kernels = [getattr(h, FIELD)(cells[0].at(SOMA, 0.5)) for cells in groups]
        self._electrodes = np.array(self._experiment.electrodes)
        self._counted = field_cells(self._experiment, self._circuit)
        self._junctions_of = Groups(self._circuit.junctions.pre)
        self._columns = len(field_columns(self._experiment))
        self._bundles = math.ceil(self._columns / LANES)
        sample_ms = self._experiment.dt * self._experiment.steps_per_sample
        self._sides = 2 if self._experiment.hParams.secondorder else 1  # steps that make a sample
        rows = (int(min(pauses_every_ms(self._experiment)) / sample_ms) + 2) * self._sides
        self._samples = np.zeros((rows, self._bundles * LANES))
        self._blocks: list[_Block] = []

    def weigh(self) -> None:
        """Tell each kernel its cells' links, now that NEURON has put its nodes in order."""
        experiment, is_field = self._experiment, len(self._electrodes) > 0
        for kernel, group in zip(self._kernels, self._groups, strict=True):
            if not (cells := [cell for cell in group if self._counted[cell.gid]]):
                continue
            block = self._packed(self._links(cells) if is_field else self._somata(cells))
            self._blocks.append(block)
            kernel.ends_at, kernel.pairs_at = block.ends.ctypes.data, block.pairs.ctypes.data
            kernel.weights_at = block.weights.ctypes.data
            kernel.samples_at, kernel.rows = self._samples.ctypes.data, len(self._samples)
            kernel.cells, kernel.links, kernel.bundles = len(cells), len(block.pairs), self._bundles
            kernel.step_ms, kernel.every = experiment.dt, experiment.steps_per_sample
            kernel.relative = is_field
            kernel.back = bool(experiment.hParams.secondorder)

    def _somata(self, cells: list[Cell]) -> list[_Links]:
        """Return links for the mean of somata, negative as the kernel subtracts the second node."""
        weight, none = np.array([[-1 / self._counted.sum()]]), np.array([_NO_JUNCTION])
        return [_Links(np.full((1, 2), c.at(SOMA, 0.5).node_index()), weight, none) for c in cells]

    def _links(self, cells: list[Cell]) -> list[_Links]:
        """Return the cells' links. A current along one moves a source from end to end."""
        paths = [self._paths(cell) for cell in cells]
        transfer = np.zeros((max(max(lines) for lines, _ in paths) + 1, self._columns))
        for cell, (lines, _) in zip(cells, paths, strict=True):
            starts, ends = compartment_lines(self._network.form, cell.gid)
            own = transfer_megohm(starts, ends, self._electrodes)
            transfer[list(lines)] = own[list(lines.values())]
        links = []
        for _, rows in paths:
            table = np.array(rows).reshape(-1, 4)
            nodes, conductance_us = table[:, :2].astype(np.int64), table[:, 2:3]
            weights = conductance_us * (transfer[nodes[:, 1]] - transfer[nodes[:, 0]])
            kept = weights.any(axis=1)
            links.append(_Links(nodes[kept], weights[kept], table[kept, 3].astype(np.int64)))
        return links

    def _paths(self, cell: Cell) -> tuple[dict[int, int], list[tuple[int, int, float, int]]]:
        """Each node's compartment; and each link's nodes, µS and junction.

        The node at a section's end has no membrane, and counts with the compartment beside it.
        """
        lines: dict[int, int] = {}
        links, first = [], 0
        for section in (sec["hObj"] for sec in cell.secs.values()):
            segments, last = list(section.allseg()), first + section.nseg - 1
            own = [first, *range(first, last + 1), last]
            if section.orientation():
                segments.reverse()
                own.reverse()
            nodes = [segment.node_index() for segment in segments]
            lines.setdefault(nodes[0], own[0])  # it is the parent's, if there is a parent
            lines.update(zip(nodes[1:], own[1:], strict=True))
            links += [
                (parent, node, 1 / segment.ri(), _NO_JUNCTION)
                for parent, node, segment in zip(nodes, nodes[1:], segments[1:], strict=False)
            ]
            first = last + 1
        table = self._circuit.junctions
        for row in self._junctions_of[cell.gid].tolist():
            if self._counted[table.post[row]]:
                pre, post = self._network.junctions.nodes(row)
                links.append((pre, post, table.weight[row], row))
        return lines, links

    def _packed(self, links: list[_Links]) -> _Block:
        nodes, weights, junction = map(np.concatenate, zip(*links, strict=True))
        padded = np.zeros((len(nodes), self._bundles * LANES), dtype=np.float32)
        padded[:, : self._columns] = weights
        by_bundle = padded.reshape(len(nodes), self._bundles, LANES).swapaxes(0, 1)
        ends = np.cumsum([len(each.nodes) for each in links], dtype=np.int32)
        return _Block(ends, nodes.astype(np.int32), np.ascontiguousarray(by_bundle), junction)

    def cut(self, cells: Ints) -> None:
        """Take these cells out of the proxy's mean, and their junctions out of the field."""
        if not len(self._electrodes):
            left = self._counted & ~np.isin(np.arange(len(self._counted)), cells)
            groups = ([c.gid for c in group if self._counted[c.gid]] for group in self._groups)
            for block, gids in zip(self._blocks, filter(None, groups), strict=True):
                block.weights[0, :, 0] = left[gids] / -left.sum() if left.any() else np.nan
        closed = np.flatnonzero(self._circuit.junctions.touching(cells))
        for block in self._blocks:
            block.weights[:, np.isin(block.junction, closed)] = 0

    def take(self, sampled: Ints, first_step: int, last_step: int) -> Any:
        """Return the field at the `sampled` steps' ends, as this stretch has it."""
        every = self._experiment.steps_per_sample
        steps = np.clip([sampled, sampled + self._sides - 1], first_step, last_step)
        rows = (steps // every * min(self._sides, every) + steps % every) % len(self._samples)
        total = self._samples[rows, : self._columns]
        self._samples[:] = 0
        if total.size:
            sums = h.Vector(total.ravel())
            sim.pc.allreduce(sums, 1)  # in any order, as the samples add up exactly
            total = np.array(sums.as_numpy()).reshape(total.shape)
        if not len(self._electrodes) and last_step == 0:  # no step has run yet; a field is 0 then
            total[:] = self._initial_mv()
        return middles(*total)

    def _initial_mv(self) -> float:
        experiment, default = self._experiment, self._experiment.hParams.v_init
        cells = map(experiment.cell, self._circuit.cells.population[self._counted])
        own = [cell.start_mv(cell.secs[SOMA]) for cell in cells]
        return float(np.mean([default if each is None else each for each in own]))
