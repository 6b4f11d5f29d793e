"""A NetPyNE network whose synapses are triggered by their own compartments.

NetPyNE ignores `preSec` and `preLoc`, and would fire every synapse from the soma. Here each
presynaptic place gets a gid of its own, and connections are made from arrays.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Ints
from olfbulb.engine.cells import Cell, Population
from olfbulb.forms import Form
from olfbulb.forms.form import Side
from olfbulb.mechanisms.synapses import CONNECTION
from olfbulb.spec.network import HALVES

_PEAK, _STATE, _LOWEST, _HIGHEST = map(CONNECTION.index, ("peak", "p", "lowest", "highest"))


@dataclass
class Connections:
    """This rank's share of one half of the synapses."""

    rows: Ints
    processes: dict[int, Any]
    netcons: list[Any]

    def read(self, field: str) -> Ints:
        index = CONNECTION.index(field)
        values = (netcon.weight[index] for netcon in self.netcons)
        return np.fromiter(values, float, len(self.netcons)).astype(np.int64)


class Network(sim.Network):
    def __init__(self, form: Form, ranks: Ints) -> None:
        super().__init__()
        self.form, self.ranks = form, ranks
        self.connections: dict[str, Connections] = {}

    def is_local(self, gids: Any) -> Any:
        return self.ranks[gids] == sim.rank

    def cell(self, gid: int) -> Cell:
        cell: Cell = self.cells[self.gid2lid[gid]]
        return cell

    def createPops(self) -> Any:
        population = self.form.circuit.cells.population
        for label, tags in self.params.popParams.items():
            self.pops[label] = Population(label, tags, self.ranks[population == label])
        return self.pops

    def connectCells(self) -> None:
        # Every source first: NEURON refuses a gid that it already knows as another rank's.
        for half, side in self.form.sides.items():
            rows = np.flatnonzero(self.is_local(side.cell))
            self.connections[half] = Connections(rows, self._place(half, side, rows), [])
        for half, opposite in zip(HALVES, reversed(HALVES), strict=True):
            self._connect(half, self.form.sides[opposite].gid)

    def _place(self, half: str, side: Side, rows: Ints) -> dict[int, Any]:
        """Make the point processes and spike detectors of one side."""
        form, pc = self.form, sim.pc
        kinds = [getattr(h, form.point_process(i, half).name) for i in range(len(form.rules))]
        threshold, cell_count = form.experiment.defaultThreshold, len(self.ranks)
        columns = (form.circuit.synapses.rule, *vars(side).values())
        processes: dict[int, Any] = {}
        announced = set()
        for rule, cell, sec, loc, gid, process, detects in zip(
            *(column[rows].tolist() for column in columns), strict=True
        ):
            if process in processes:
                continue
            segment = self.cell(cell).at(sec, loc)
            processes[process] = kinds[rule](segment)
            if gid >= cell_count and gid not in announced:
                announced.add(gid)
                if detects:
                    detector = h.NetCon(processes[process], None)
                else:
                    detector = h.NetCon(segment._ref_v, None, sec=segment.sec)
                    detector.threshold = threshold
                pc.set_gid2node(gid, sim.rank)
                pc.cell(gid, detector)
        return processes

    def _connect(self, half: str, sources: Ints) -> None:
        form, connections, connect = self.form, self.connections[half], sim.pc.gid_connect
        peaks_us = [form.experiment.synapse(rule, half).peak_ns / 1000 for rule in form.rules]
        delays = [rule.half(half).delay for rule in form.rules]
        states = form.circuit.states[half]
        columns = (form.circuit.synapses.rule, sources, form.sides[half].process)
        columns += (states.initial, states.lowest, states.highest)
        for rule, source, process, state, lowest, highest in zip(
            *(column[connections.rows].tolist() for column in columns), strict=True
        ):
            netcon = connect(source, connections.processes[process])
            netcon.delay = delays[rule]
            weight = netcon.weight
            weight[_PEAK], weight[_STATE] = peaks_us[rule], state
            weight[_LOWEST], weight[_HIGHEST] = lowest, highest
            connections.netcons.append(netcon)
