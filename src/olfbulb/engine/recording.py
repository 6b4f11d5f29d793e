"""Collecting this rank's spikes, voltages and weights, a stretch of time at once."""

from typing import Any

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Floats, Ints, at_borders
from olfbulb.circuit.wiring import NO_CELL
from olfbulb.engine.bulk import Objects
from olfbulb.engine.field import Field
from olfbulb.engine.network import Network
from olfbulb.engine.probes import Probes
from olfbulb.engine.release_sites import ReleaseSites
from olfbulb.engine.stimulation import Stimulation
from olfbulb.engine.tapes import Tapes
from olfbulb.results.pieces import ORDINARY_STATES, at_columns
from olfbulb.results.samples import FIELD, VARIABLES, VOLTAGES, with_joint
from olfbulb.schema.network import HALVES

_DATASETS = {"voltages": VOLTAGES, "variables": VARIABLES}


class Recorder:
    def __init__(self, network: Network, stimulation: Stimulation, field: Field | None) -> None:
        self._network, self._field = network, field
        self._experiment = network.form.experiment
        self._times, self._gids = h.Vector(), h.Vector()
        sim.pc.spike_record(-1, self._times, self._gids)
        # The gids and times of the spikes, dendritic ones too, that may still be on their way.
        self.recent: tuple[Ints, Floats] = (np.empty(0, dtype=np.int64), np.empty(0))
        self._share, self._cells = network.share, network.share.cells
        self._somata = Objects(network.detectors[gid] for gid in self._cells.tolist())
        self._tapes = Tapes(bool(self._experiment.hParams.secondorder))
        probes = Probes(network, stimulation, self._tapes)
        self._release_sites = ReleaseSites(network)
        self._readers = {
            group: [probes.add(site) for site in sites.values()]
            for group, sites in self._share.traces.items()
        }

    @property
    def dendritic_ms(self) -> float:
        """How long before a pause the spikes of dendrites and spines have to be noted."""
        share = self._share
        return np.inf if share.records_events else share.longest_delay_ms + 3 * self._experiment.dt

    def forget(self) -> None:
        self._times.resize(0)
        self._gids.resize(0)
        self._tapes.rewind()

    def take(
        self, first_step: int, last_step: int, weights: bool
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the head of the piece that these steps make, and this rank's part of it."""
        experiment = self._experiment
        borders = np.arange(first_step - 1, last_step + 1)
        kept = borders % experiment.steps_per_sample == 0
        kept[0] &= self._tapes.second_order and first_step > 0  # it completes the last sample
        head, part = {"voltages/time_ms": self._ms(borders[1:][kept[1:]])}, self._spikes()
        for group, readers in self._readers.items():
            table = np.empty((kept.sum(), len(readers)), dtype=np.float32)
            for column, read in enumerate(readers):
                table[:, column] = at_borders(*read(len(borders) - 1))[kept]
            columns = np.array([*self._share.traces[group]], dtype=np.int64)
            part |= at_columns(columns, with_joint(_DATASETS[group], table, kept[0]))
        now_ms, flags = self._ms(last_step), {}
        ends_period = any(now_ms == period.end_ms for period in experiment.timeline)
        if weights:
            part |= self._weights()
            head["weights/time_ms"] = np.array([now_ms])
        if weights or ends_period:
            head["depolarised/time_ms"] = np.array([now_ms])
            flags["depolarised/soma"] = self._somata.read("above")[None] > 0
        if ends_period:
            head["blocked/time_ms"] = np.array([now_ms])
            blocked = self._release_sites.blocked_cells(now_ms)
            flags["blocked/release"] = np.isin(self._cells, blocked)[None]
        self.forget()
        if self._field:
            lfp = self._field.take(borders[kept], first_step, last_step)
            head |= with_joint(FIELD, lfp, kept[0])
        return head, part | at_columns(self._cells, flags)

    def _spikes(self) -> dict[str, Any]:
        sources, times = self._gids.as_numpy(), self._times.as_numpy()
        self._keep_recent(sources, times)
        somatic = sources < len(self._network.form.circuit.cells)
        wanted = somatic | self._share.records_events
        gids, steps = (
            sources[wanted].astype(np.int64),
            np.round(times[wanted] / self._experiment.dt),
        )
        order = np.lexsort((gids, steps))
        gids, times_ms, somatic = gids[order], self._ms(steps[order]), somatic[wanted][order]
        part = {"spikes/cell": gids[somatic], "spikes/time_ms": times_ms[somatic]}
        if self._share.records_events:
            part |= {"events/source": gids.astype(np.int32), "events/time_ms": times_ms}
        return part

    def _keep_recent(self, gids: Floats, times: Floats) -> None:
        since = h.t - self._share.longest_delay_ms - 2 * h.dt
        old, new = self.recent[1] > since, times > since
        self.recent = (
            np.concatenate([self.recent[0][old], gids[new].astype(np.int64)]),
            np.concatenate([self.recent[1][old], times[new]]),
        )

    def _ms(self, steps: Any) -> Any:
        return np.round(steps * self._experiment.dt, 9)

    def _weights(self) -> dict[str, Any]:
        part: dict[str, Any] = {}
        if ordinary := [each for each in self._network.learning.values() if each.projection.rule]:
            number = np.concatenate([each.projection.number[each.rows] for each in ordinary])
            states = np.concatenate([each.read("p") for each in ordinary]).astype(np.int16)
            part |= at_columns(number, {ORDINARY_STATES: states[None]})
        for half in HALVES:
            connections = self._network.connections[half]
            number, is_phantom = (
                connections.projection.number,
                connections.projection.pre == NO_CELL,
            )
            states, spikes = (
                np.empty((1, len(number)), np.int16),
                np.empty((1, len(number)), np.int32),
            )
            states[0, connections.rows] = connections.read("p")
            spikes[0, connections.rows] = connections.read("spikes")
            kinds = [(half, ~is_phantom, 0), ("phantom", is_phantom, self._share.real_synapses)]
            for kind, own, first in kinds[: 1 + int(is_phantom.any())]:
                tables = {"state": states[:, own], "spikes": spikes[:, own]}
                named = {f"weights/{kind}_{name}": rows for name, rows in tables.items()}
                part |= at_columns(number[own] - first, named)
        return part
