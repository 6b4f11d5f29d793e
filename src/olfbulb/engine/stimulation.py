"""Delivering sniffs, background input and current steps."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from neuron import h

from olfbulb.circuit.sites import input_sites
from olfbulb.engine.cells import Cell
from olfbulb.engine.network import Network
from olfbulb.schema.stimuli import CurrentStep

_SITE = 2**32  # a synapse is known by its cell plus this many times its site


class Stimulation:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._clamps: list[Any] = []
        self.synapses: dict[str, dict[int, Any]] = {}
        experiment, circuit = network.form.experiment, network.form.circuit
        for label, target in experiment.stimTargetParams.items():
            gids = circuit.cells.matching(target.conds)
            self.synapses[label] = {}
            for gid in gids[network.is_local(gids)].tolist():
                secs, _ = input_sites(experiment, target, circuit.trees.get(gid))
                for site, sec in enumerate(secs):
                    self._place(label, gid + site * _SITE, network.cell(gid), sec)

    def _place(self, label: str, key: int, cell: Cell, sec: str) -> None:
        experiment = self._network.form.experiment
        target = experiment.stimTargetParams[label]
        source = experiment.stimSourceParams[target.source]
        if isinstance(source, CurrentStep):
            clamp = h.IClamp(cell.at(sec, target.loc))
            clamp.delay, clamp.dur, clamp.amp = source.start_ms, source.dur, source.amp
            self._clamps.append(clamp)
        else:
            synapse: dict[str, Any] = {}
            values = self._network.params.synMechParams[target.synMech]
            cell.addSynMechNEURONObj(synapse, target.synMech, values, cell.secs[sec], target.loc)
            self.synapses[label][key] = synapse["hObj"]

    @contextlib.contextmanager
    def during(self, start_ms: int, end_ms: int) -> Iterator[None]:
        """Queue the events of one stretch. Each has its own size, and so its own connection."""
        form, netcons = self._network.form, []
        dt = form.experiment.dt
        for label, events in form.circuit.events.items():
            # By step, so that where a stretch ends cannot move an event.
            steps = np.round(events.time_ms / dt)
            rows = np.arange(*np.searchsorted(steps, np.round(np.array([start_ms, end_ms]) / dt)))
            for row in rows[self._network.is_local(events.cell[rows])].tolist():
                netcon = h.NetCon(
                    None, self.synapses[label][events.cell[row] + events.site[row] * _SITE]
                )
                netcon.weight[0] = events.peak_ns[row] / 1000
                netcons.append((netcon, max(steps[row] * dt, h.t)))
        for netcon, time in netcons:
            netcon.event(time)
        yield
