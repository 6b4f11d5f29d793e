"""A NetPyNE network whose synapses are triggered by their own compartments.

NetPyNE ignores `preSec` and `preLoc`, and would fire every synapse from the soma. Here each
presynaptic place gets a gid of its own, and connections are made from arrays.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from netpyne import sim
from neuron import h
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.wiring import NO_CELL
from olfbulb.engine.bulk import Objects, Placed
from olfbulb.engine.junctions import Webs
from olfbulb.engine.netpyne_cell import Cell, Population
from olfbulb.forms.projections import Projection
from olfbulb.forms.share import Share
from olfbulb.mechanisms.instruments import DETECTOR
from olfbulb.mechanisms.synapses import CONNECTION, PHANTOM
from olfbulb.schema.cells import SOMA

# Arguments: the context, the rank, a gid and its source. From Python, each NetCon without a target
# would leave 96 bytes behind.
_SEND_AS = """proc olfbulb_send_as() {localobj nil
    $o1.set_gid2node($3, $2)
    $o1.cell($3, new NetCon($o4, nil))
}"""


@dataclass
class Connections:
    """This rank's share of one projection."""

    projection: Projection
    rows: Ints  # of the projection, in the order of the netcons
    sources: Ints
    processes: Placed
    netcons: Objects

    def read(self, field: str) -> Floats:
        return self.netcons.read("weight", CONNECTION.index(field))

    def write(self, field: str, values: ArrayLike) -> None:
        self.netcons.write("weight", values, CONNECTION.index(field))


class Network(sim.Network):
    junctions: Webs  # made once the cells are in their blocks

    def __init__(self, share: Share) -> None:
        super().__init__()
        self.share, self.form = share, share.form
        self.connections: dict[str, Connections] = {}
        self.detectors: dict[int, Any] = {}
        # Looked up once: NEURON searches a long list for each name.
        self._detector = getattr(h, DETECTOR)
        h(_SEND_AS)
        self._send_as = partial(h.olfbulb_send_as, sim.pc, sim.rank)

    def is_local(self, gids: Any) -> Any:
        return np.isin(gids, self.share.cells)

    def sends(self, gid: int) -> bool:
        """Whether these spikes come from a place on this rank."""
        return bool(sim.pc.gid_exists(gid))

    def cell(self, gid: int) -> Cell:
        cell: Cell = self.cells[self.gid2lid[gid]]
        return cell

    def createPops(self) -> Any:
        cells, own = self.form.circuit.cells, self.share.cells
        for label, tags in self.params.popParams.items():
            self.pops[label] = Population(label, tags, own[cells.population[own] == label])
        return self.pops

    def detect(self, gid: int, segment: Any) -> None:
        """Send the spikes of `segment` as `gid`."""
        self.detectors[gid] = self._detector(segment)
        self._send_as(gid, self.detectors[gid])

    def connectCells(self) -> None:
        projections = self.share.projections
        # Every source first: NEURON refuses a gid that it already knows as another rank's.
        processes = {name: self._place(each) for name, each in projections.items()}
        self._place_phantoms(projections["excitatory"])
        for name, each in projections.items():
            self.connections[name] = self._connect(each, processes[name])

    @property
    def learning(self) -> dict[str, Connections]:
        """The connections of the projections that learn."""
        return {name: each for name, each in self.connections.items() if each.projection.states}

    def _place(self, projection: Projection) -> Placed:
        numbers, firsts = np.unique(projection.target.process, return_index=True)
        return Placed(numbers, self._processes(projection, firsts))

    def _processes(self, projection: Projection, rows: Ints) -> Iterator[Any]:
        """Make the point processes of these rows, and the spike detectors of their places."""
        side, mechanisms = projection.target, projection.mechanisms
        kinds = [getattr(h, mechanism.name) for mechanism in mechanisms]
        columns = (projection.mechanism, side.cell, side.sec, side.loc, side.gid, side.detects)
        for kind, cell, sec, loc, gid, detects in _rows(rows, *columns):
            segment = self.cell(cell).at(sec, loc)
            process = kinds[kind](segment)
            for key, value in mechanisms[kind].values.items():
                setattr(process, key, value)
            if detects:
                self._send_as(gid, process)
            elif gid not in self.detectors:
                self.detect(gid, segment)
            yield process

    def _place_phantoms(self, projection: Projection) -> None:
        """Make each phantom's generator, and keep it with the detectors as a source of spikes."""
        form, seeds = self.form, self.share.phantom_seeds
        columns = (projection.mechanism, projection.target.cell, projection.source, seeds)
        for rule, cell, gid, seed in _rows(np.flatnonzero(projection.pre == NO_CELL), *columns):
            generator = self.detectors[gid] = getattr(h, PHANTOM)(self.cell(cell).at(SOMA, 0.5))
            generator.seed, generator.mean_interval = seed, 1000 / form.rules[rule].phantoms.rate_hz
            self._send_as(gid, generator)

    def _connect(self, projection: Projection, processes: Placed) -> Connections:
        connect = sim.pc.gid_connect
        # CoreNEURON looks every source up again after each pause, which is quicker in this order.
        rows = np.argsort(projection.source, kind="stable")
        ends = _rows(
            rows, projection.source, processes.numbers.searchsorted(projection.target.process)
        )
        netcons = Objects(connect(source, processes.objects[place]) for source, place in ends)
        connections = Connections(projection, rows, projection.source[rows], processes, netcons)
        connections.write("peak", projection.weight[rows])
        delays, dt = projection.delay_ms[rows], self.form.experiment.dt
        if states := projection.states:
            connections.write("p", states.initial[rows])
            connections.write("lowest", states.lowest[rows])
            connections.write("highest", states.highest[rows])
            if projection.rule:  # at the step at which it would arrive without learning
                delays = np.ceil(delays / dt - 0.5) * dt
        else:
            # NEURON delivers at the nearest step. Just after that step, it is certain which spikes
            # are still on their way at a pause, though these synapses keep no note of the last.
            delays = (np.ceil(delays / dt - 0.5) + 0.25) * dt
        netcons.write("delay", delays)
        return connections


def _rows(rows: Ints, *columns: Any) -> Iterator[tuple[Any, ...]]:
    """Rows as Python values, a few at a time, as those take far more memory than arrays."""
    for part in np.array_split(rows, len(rows) // 10_000 + 1):
        yield from zip(*(column[part].tolist() for column in columns), strict=True)
