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
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats, Ints
from olfbulb.engine.bulk import Objects
from olfbulb.engine.cells import Cell, Population
from olfbulb.forms import Form
from olfbulb.forms.form import Side
from olfbulb.mechanisms.instruments import DETECTOR
from olfbulb.mechanisms.synapses import CONNECTION, PHANTOM, PHANTOM_MODULUS
from olfbulb.randomness import stream
from olfbulb.schema.cells import SOMA
from olfbulb.schema.network import HALVES


@dataclass
class Connections:
    """This rank's share of one half of the synapses."""

    rows: Ints
    sources: Ints
    processes: dict[int, Any]
    netcons: Objects

    def read(self, field: str) -> Floats:
        return self.netcons.read("weight", CONNECTION.index(field))

    def write(self, field: str, values: ArrayLike) -> None:
        self.netcons.write("weight", values, CONNECTION.index(field))


class Network(sim.Network):
    def __init__(self, form: Form, ranks: Ints) -> None:
        super().__init__()
        self.form, self.ranks = form, ranks
        self.connections: dict[str, Connections] = {}
        self.detectors: dict[int, Any] = {}
        self._learning = True
        # Looked up once: NEURON searches a long list for each name.
        self._claim, self._attach = sim.pc.set_gid2node, sim.pc.cell
        self._netcon, self._detector = h.NetCon, getattr(h, DETECTOR)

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
        self.detectors[gid] = self._detector(segment)
        self._send_as(gid, self.detectors[gid])

    def connectCells(self) -> None:
        sides = self.form.sides
        rows = {half: np.flatnonzero(self.is_local(sides[half].cell)) for half in HALVES}
        # Every source first: NEURON refuses a gid that it already knows as another rank's.
        processes = {half: self._place(half, sides[half], rows[half]) for half in HALVES}
        self._place_phantoms(rows["excitatory"])
        for half in HALVES:
            self.connections[half] = self._connect(half, rows[half], processes[half])

    def set_states(self, states: dict[str, Ints]) -> None:
        """By half, for all the synapses."""
        self.set_learning(True)
        for half, connections in self.connections.items():
            connections.write("p", states[half][connections.rows])

    def set_learning(self, on: bool) -> None:
        """A state is frozen by bounds that close on it."""
        for half, connections in self.connections.items() if on != self._learning else ():
            states = self.form.circuit.states[half]
            for name, bounds in (("lowest", states.lowest), ("highest", states.highest)):
                values = bounds[connections.rows] if on else connections.read("p")
                connections.write(name, values)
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
                self._send_as(gid, processes[process])
            elif gid not in self.detectors:
                self.detect(gid, segment)
        return processes

    def _place_phantoms(self, rows: Ints) -> None:
        """A generator for each, which is kept with the detectors as one more source of spikes."""
        form, spines = self.form, self.form.circuit.spines
        seeds = stream(form.experiment.seed, "phantoms").integers(1, PHANTOM_MODULUS, len(spines))
        columns = (spines.rule, spines.granule, form.sources["excitatory"], seeds)
        for rule, cell, gid, seed in _rows(rows[rows >= len(form.circuit.synapses)], *columns):
            generator = self.detectors[gid] = getattr(h, PHANTOM)(self.cell(cell).at(SOMA, 0.5))
            generator.seed, generator.mean_interval = seed, 1000 / form.rules[rule].phantoms.rate_hz
            self._send_as(gid, generator)

    def _connect(self, half: str, rows: Ints, processes: dict[int, Any]) -> Connections:
        form, connect = self.form, sim.pc.gid_connect
        # CoreNEURON looks every source up again after each pause, which is quicker in this order.
        rows = rows[np.argsort(form.sources[half][rows], kind="stable")]
        ends = _rows(rows, form.sources[half], form.sides[half].process)
        netcons = Objects(connect(source, processes[process]) for source, process in ends)
        delays = np.array([rule.half(half).delay for rule in form.rules])
        netcons.write("delay", delays[form.circuit.spines.rule[rows]])
        connections = Connections(rows, form.sources[half][rows], processes, netcons)
        states = form.circuit.states[half]
        connections.write("peak", states.peak_ns[rows] / 1000)
        connections.write("p", states.initial[rows])
        connections.write("lowest", states.lowest[rows])
        connections.write("highest", states.highest[rows])
        return connections

    def _send_as(self, gid: int, process: Any) -> None:
        self._claim(gid, sim.rank)
        self._attach(gid, self._netcon(process, None))


def _rows(rows: Ints, *columns: Any) -> Iterator[tuple[Any, ...]]:
    """Rows as Python values, a few at a time, as those take far more memory than arrays."""
    for part in np.array_split(rows, len(rows) // 10_000 + 1):
        yield from zip(*(column[part].tolist() for column in columns), strict=True)
