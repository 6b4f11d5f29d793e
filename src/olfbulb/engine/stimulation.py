"""Delivering sniffs, background input, NetStims, currents, clamps and light."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from neuron import h

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.input_sites import Input, Site
from olfbulb.circuit.switching import is_one_step, switch_steps
from olfbulb.engine.electrodes import Shapes, VoltageClamps
from olfbulb.engine.netpyne_cell import Cell
from olfbulb.engine.network import Network
from olfbulb.mechanisms.optional import SHAPED, switch_of
from olfbulb.schema.stimuli import CurrentStep, Light, NetStim, Shaped, Source, VoltageClamp

_SITE = 2**32  # a point process is known by its cell plus this many times its site


class Stimulation:
    """This rank's inputs, by entry of stimTargetParams and then by point process."""

    def __init__(self, network: Network) -> None:
        self._network, self._experiment = network, network.form.experiment
        circuit, labels = network.form.circuit, self._experiment.stimTargetParams
        self.synapses: dict[str, dict[int, Any]] = {label: {} for label in labels}
        self.switches: dict[str, dict[int, Any]] = {label: {} for label in labels}
        # Those that last, as a user's synapse can keep a state in its connection.
        self.netcons: dict[str, dict[int, Any]] = {label: {} for label in labels}
        self._by_synMech: dict[str, list[Any]] = defaultdict(list)
        self._clamps: list[tuple[int, Any]] = []
        # By target and cell, all that passes a current without a synapse.
        self.electrodes: dict[tuple[str, int], list[Any]] = defaultdict(list)
        self._voltage_clamps = VoltageClamps(self._experiment)
        self._shapes = Shapes(self._experiment, circuit.cells)
        self._served = network.is_local(np.arange(len(circuit.cells)))
        for label in labels:
            drawn = Input(self._experiment, circuit.cells, circuit.trees, label)
            for gid in drawn.cells[self._served[drawn.cells]].tolist():
                for number, site in enumerate(drawn.sites(gid)):
                    key = gid + number * _SITE
                    self._place(label, key, network.cell(gid), site, drawn.source(gid))

    def synapses_of(self, synMech: str) -> list[Any]:
        return self._by_synMech[synMech]

    def _place(self, label: str, key: int, cell: Cell, site: Site, source: Source) -> None:
        target, segment = self._experiment.stimTargetParams[label], cell.at(site.sec, site.loc)
        if isinstance(source, CurrentStep) and is_one_step(self._experiment, target):
            clamp = h.IClamp(segment)
            clamp.delay, clamp.dur, clamp.amp = source.start_ms or 0, source.dur, source.amp
            self._clamps.append((cell.gid, clamp))
            self.electrodes[label, cell.gid].append(clamp)
        elif isinstance(source, VoltageClamp):
            made = self._voltage_clamps.add(cell.gid, segment, source, target)
            self.electrodes[label, cell.gid] += made
        elif isinstance(source, CurrentStep | Light | Shaped):
            if isinstance(source, Shaped):
                name, values = SHAPED, self._shapes.values(source, label, cell.gid, key // _SITE)
            else:
                name, values = switch_of(source)
            switch = self.switches[label][key] = getattr(h, name)(segment)
            for variable, value in values.items():
                setattr(switch, variable, value)
            self.netcons[label][key] = h.NetCon(None, switch)
            self.electrodes[label, cell.gid].append(switch)
        else:
            synapse: dict[str, Any] = {}
            given = self._network.params.synMechParams[site.synMech]
            cell.addSynMechNEURONObj(synapse, site.synMech, given, cell.secs[site.sec], site.loc)
            self._by_synMech[site.synMech].append(synapse["hObj"])
            self.synapses[label][key] = synapse["hObj"]
            if isinstance(source, NetStim):
                netcon = self.netcons[label][key] = h.NetCon(None, synapse["hObj"])
                netcon.weight[0] = site.weight

    def leave_out(self, cells: Ints) -> None:
        """Give these cells no input from now on."""
        self._served[cells] = False
        switches = [
            (key % _SITE, each) for own in self.switches.values() for key, each in own.items()
        ]
        for cell, process in (*self._clamps, *switches):
            if not self._served[cell]:
                process.amp = 0

    @contextlib.contextmanager
    def during(self, start_ms: int, end_ms: int) -> Iterator[None]:
        """Queue the events of one stretch, and keep their connections until it is over."""
        self._voltage_clamps.plug(start_ms, self._served)
        due = [*self._spikes(start_ms, end_ms), *self._switchings(start_ms, end_ms)]
        for netcon, step in due:
            netcon.event(max(step * self._experiment.dt, h.t))
        yield

    def _within(self, steps: Floats, start_ms: int, end_ms: int) -> Ints:
        """Return the events in a stretch; by step, so that its end cannot move one."""
        ends = np.round(np.array([start_ms, end_ms]) / self._experiment.dt)
        return np.arange(*np.searchsorted(steps, ends))

    def _spikes(self, start_ms: int, end_ms: int) -> Iterator[tuple[Any, float]]:
        for label, events in self._network.form.circuit.events.items():
            steps = np.round(events.time_ms / self._experiment.dt)
            rows = self._within(steps, start_ms, end_ms)
            for row in rows[self._served[events.cell[rows]]].tolist():
                key = events.cell[row] + events.site[row] * _SITE
                netcon = self.netcons[label].get(key)
                if netcon is None:  # each event has its own size, and so its own connection
                    netcon = h.NetCon(None, self.synapses[label][key])
                    netcon.weight[0] = events.peak_ns[row] / 1000
                yield netcon, steps[row]

    def _switchings(self, start_ms: int, end_ms: int) -> Iterator[tuple[Any, float]]:
        for label, target in self._experiment.stimTargetParams.items():
            if self.switches[label]:
                steps = switch_steps(self._experiment, target)
                for step in steps[self._within(steps, start_ms, end_ms)].tolist():
                    yield from ((netcon, step) for netcon in self.netcons[label].values())
