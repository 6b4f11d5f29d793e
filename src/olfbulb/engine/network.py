"""A NetPyNE network whose synapses are triggered by their own compartments.

NetPyNE ignores `preSec` and `preLoc`, and would fire every synapse from the soma. Here each
presynaptic place gets a gid of its own, and connections are made from arrays.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Floats, Ints
from olfbulb.engine.cells import Cell, Population
from olfbulb.forms import Form
from olfbulb.forms.form import Side
from olfbulb.mechanisms.instruments import DETECTOR
from olfbulb.mechanisms.synapses import CONNECTION, PHANTOM, PHANTOM_MODULUS
from olfbulb.randomness import stream
from olfbulb.spec.cells import SOMA
from olfbulb.spec.network import HALVES

_PEAK, _STATE, _LOWEST, _HIGHEST = map(CONNECTION.index, ("peak", "p", "lowest", "highest"))


@dataclass
class Connections:
    """This rank's share of one half of the synapses."""

    rows: Ints
    sources: Ints
    processes: dict[int, Any]
    netcons: list[Any]

    def read(self, field: str) -> Floats:
        index = CONNECTION.index(field)
        values = (netcon.weight[index] for netcon in self.netcons)
        return np.fromiter(values, float, len(self.netcons))

    def write(self, field: str, values: Any) -> None:
        index = CONNECTION.index(field)
        for netcon, value in zip(self.netcons, values, strict=True):
            netcon.weight[index] = value


class Network(sim.Network):
    def __init__(self, form: Form, ranks: Ints) -> None:
        super().__init__()
        self.form, self.ranks = form, ranks
        self.connections: dict[str, Connections] = {}
        self.detectors: dict[int, Any] = {}
        self._learning = True

    def is_local(self, gids: Any) -> Any:
        return self.ranks[gids] == sim.rank

    def sends(self, gid: int) -> bool:
        """Whether these spikes come from a place on this rank."""
        return bool(sim.pc.gid_exists(gid))

    def cell(self, gid: int) -> Cell:
        cell: Cell = self.cells[self.gid2lid[gid]]
        return cell

    def createPops(self) -> Any:
        population = self.form.circuit.cells.population
        for label, tags in self.params.popParams.items():
            self.pops[label] = Population(label, tags, self.ranks[population == label])
        return self.pops

    def detect(self, gid: int, segment: Any) -> None:
        """Send the spikes of `segment` as `gid`."""
        self.detectors[gid] = getattr(h, DETECTOR)(segment)
        _send_as(gid, self.detectors[gid])

    def connectCells(self) -> None:
        sides, sources = self.form.sides, self.form.sources
        # Every source first: NEURON refuses a gid that it already knows as another rank's.
        for half in HALVES:
            rows = np.flatnonzero(self.is_local(sides[half].cell))
            processes = self._place(half, sides[half], rows)
            self.connections[half] = Connections(rows, sources[half][rows], processes, [])
        self._place_phantoms()
        for half in HALVES:
            self._connect(half)

    def set_states(self, states: dict[str, Ints]) -> None:
        """By half, for all the synapses."""
        self.set_learning(True)
        for half, connections in self.connections.items():
            connections.write("p", states[half][connections.rows].tolist())

    def set_learning(self, on: bool) -> None:
        """A state is frozen by bounds that close on it."""
        for half, connections in self.connections.items() if on != self._learning else ():
            states = self.form.circuit.states[half]
            for name, bounds in (("lowest", states.lowest), ("highest", states.highest)):
                values = bounds[connections.rows] if on else connections.read("p")
                connections.write(name, values.tolist())
        self._learning = on

    def _place(self, half: str, side: Side, rows: Ints) -> dict[int, Any]:
        """Make the point processes and spike detectors of one side."""
        form = self.form
        kinds = [getattr(h, form.point_process(i, half).name) for i in range(len(form.rules))]
        _, firsts = np.unique(side.process[rows], return_index=True)
        columns = (side.cell, side.sec, side.loc, side.gid, side.process, side.detects)
        processes = {}
        for rule, cell, sec, loc, gid, process, detects in _rows(
            rows[firsts], form.circuit.spines.rule, *columns
        ):
            segment = self.cell(cell).at(sec, loc)
            processes[process] = kinds[rule](segment)
            if detects:
                _send_as(gid, processes[process])
            elif gid not in self.detectors:
                self.detect(gid, segment)
        return processes

    def _place_phantoms(self) -> None:
        """A generator for each, which is kept with the detectors as one more source of spikes."""
        form, rows = self.form, self.connections["excitatory"].rows
        spines = form.circuit.spines
        seeds = stream(form.experiment.seed, "phantoms").integers(1, PHANTOM_MODULUS, len(spines))
        columns = (spines.rule, spines.granule, form.sources["excitatory"], seeds)
        for rule, cell, gid, seed in _rows(rows[rows >= len(form.circuit.synapses)], *columns):
            generator = self.detectors[gid] = getattr(h, PHANTOM)(self.cell(cell).at(SOMA, 0.5))
            generator.seed, generator.mean_interval = seed, 1000 / form.rules[rule].phantoms.rate_hz
            _send_as(gid, generator)

    def _connect(self, half: str) -> None:
        form, connections, connect = self.form, self.connections[half], sim.pc.gid_connect
        delays = [rule.half(half).delay for rule in form.rules]
        states = form.circuit.states[half]
        columns: tuple[Any, ...] = (form.sides[half].process, states.peak_ns / 1000, states.initial)
        columns += (states.lowest, states.highest)
        table = _rows(connections.rows, form.circuit.spines.rule, *columns)
        for source, (rule, process, peak_us, state, lowest, highest) in zip(
            connections.sources, table, strict=True
        ):
            netcon = connect(int(source), connections.processes[process])
            netcon.delay = delays[rule]
            weight = netcon.weight
            weight[_PEAK], weight[_STATE] = peak_us, state
            weight[_LOWEST], weight[_HIGHEST] = lowest, highest
            connections.netcons.append(netcon)


def _send_as(gid: int, process: Any) -> None:
    sim.pc.set_gid2node(gid, sim.rank)
    sim.pc.cell(gid, h.NetCon(process, None))


def _rows(rows: Ints, *columns: Any) -> Iterator[tuple[Any, ...]]:
    """Rows as Python values, a few at a time, as those take far more memory than arrays."""
    for part in np.array_split(rows, len(rows) // 10_000 + 1):
        yield from zip(*(column[part].tolist() for column in columns), strict=True)
