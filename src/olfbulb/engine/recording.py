"""Collecting spikes, voltages and weights from all ranks, a stretch of time at once."""

from typing import Any

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Floats, Ints, at_borders
from olfbulb.engine.bulk import Objects
from olfbulb.engine.field import Field
from olfbulb.engine.network import Network
from olfbulb.engine.probes import Probes
from olfbulb.engine.release_sites import ReleaseSites
from olfbulb.engine.stimulation import Stimulation
from olfbulb.engine.tapes import Tapes
from olfbulb.forms.recordings import recorded, records_events
from olfbulb.results.samples import FIELD, VARIABLES, VOLTAGES, with_joint

_DATASETS = {"voltages": VOLTAGES, "variables": VARIABLES}


class Recorder:
    def __init__(self, network: Network, stimulation: Stimulation, field: Field | None) -> None:
        self._network, self._field = network, field
        self._experiment = network.form.experiment
        self._times, self._gids = h.Vector(), h.Vector()
        sim.pc.spike_record(-1, self._times, self._gids)
        # The gids and times of the spikes, dendritic ones too, that may still be on their way.
        self.recent: tuple[Ints, Floats] = (np.empty(0, dtype=np.int64), np.empty(0))
        self._cells = np.array([cell.gid for cell in network.cells], dtype=np.int64)
        self._somata = Objects(network.detectors[gid] for gid in self._cells.tolist())
        self._tapes = Tapes(bool(self._experiment.hParams.secondorder))
        probes = Probes(network, stimulation, self._tapes)
        self._release_sites = ReleaseSites(network)
        self._sites = recorded(self._experiment, network.form.circuit)
        self._readers = {
            (group, column): probes.add(site)
            for group, sites in self._sites.items()
            for column, site in enumerate(sites)
            if network.is_local(site.cell)
        }
        delays = [each.delay_ms.max(initial=0) for each in network.form.projections.values()]
        self._longest_delay_ms = float(max(delays))

    def forget(self) -> None:
        self._times.resize(0)
        self._gids.resize(0)
        self._tapes.rewind()

    def take(self, first_step: int, last_step: int, weights: bool) -> dict[str, Any] | None:
        """The rows that these steps add to the results, on rank 0; None on the others."""
        experiment = self._experiment
        borders = np.arange(first_step - 1, last_step + 1)
        kept = borders % experiment.steps_per_sample == 0
        kept[0] &= self._tapes.second_order and first_step > 0  # it completes the last sample
        sources, times = self._gids.as_numpy(), self._times.as_numpy()
        self._keep_recent(sources, times)
        cells = len(self._network.ranks)
        events = records_events(experiment, self._network.form.circuit)
        wanted = (sources < cells) | events
        local = {
            "steps": np.round(times[wanted] / experiment.dt),
            "gids": sources[wanted].astype(np.int64),
            "traces": {
                key: at_borders(*read(len(borders) - 1))[kept]
                for key, read in self._readers.items()
            },
            "depolarised": self._cells[self._somata.read("above") > 0],
            "weights": {
                half: (connections.rows, connections.read("p"), connections.read("spikes"))
                for half, connections in self._network.learning.items()
                if weights
            },
        }
        now_ms = self._ms(last_step)
        ends_phase = weights and any(now_ms == period.end_ms for period in experiment.timeline)
        if ends_phase:
            local["blocked"] = self._release_sites.blocked_cells(now_ms)
        self.forget()
        lfp = self._field.take(borders[kept], first_step, last_step) if self._field else None
        ranks = sim.pc.py_gather(local, 0)
        if sim.rank:
            return None
        spiked, gids = (np.concatenate([rank[key] for rank in ranks]) for key in ("steps", "gids"))
        order = np.lexsort((gids, spiked))
        somatic = order[gids[order] < cells]
        tables = {
            group: np.empty((kept.sum(), len(sites)), dtype=np.float32)
            for group, sites in self._sites.items()
        }
        for rank in ranks:
            for (group, column), values in rank["traces"].items():
                tables[group][:, column] = values
        piece = {
            "spikes/cell": gids[somatic],
            "spikes/time_ms": self._ms(spiked[somatic]),
            "voltages/time_ms": self._ms(borders[1:][kept[1:]]),
        }
        sampled = {_DATASETS[group]: table for group, table in tables.items()}
        for name, rows in (sampled | ({} if lfp is None else {FIELD: lfp})).items():
            piece |= with_joint(name, rows, kept[0])
        if events:
            piece["events/source"] = gids[order].astype(np.int32)
            piece["events/time_ms"] = self._ms(spiked[order])
        if weights:
            piece |= self._weights(ranks, last_step) | self._depolarised(ranks, last_step)
        if ends_phase:
            blocked = np.isin(np.arange(cells), np.concatenate([rank["blocked"] for rank in ranks]))
            piece |= {"blocked/time_ms": np.array([now_ms]), "blocked/release": blocked[None]}
        return piece

    def _keep_recent(self, gids: Floats, times: Floats) -> None:
        since = h.t - self._longest_delay_ms - 2 * h.dt
        old, new = self.recent[1] > since, times > since
        self.recent = (
            np.concatenate([self.recent[0][old], gids[new].astype(np.int64)]),
            np.concatenate([self.recent[1][old], times[new]]),
        )

    def _ms(self, steps: Any) -> Any:
        return np.round(steps * self._experiment.dt, 9)

    def _depolarised(self, ranks: list[dict[str, Any]], step: int) -> dict[str, Any]:
        """Which somata are above the spike threshold at this step."""
        above = np.zeros((1, len(self._network.ranks)), dtype=bool)
        above[0, np.concatenate([rank["depolarised"] for rank in ranks])] = True
        return {"depolarised/time_ms": self._ms(np.array([step])), "depolarised/soma": above}

    def _weights(self, ranks: list[dict[str, Any]], step: int) -> dict[str, Any]:
        snapshot = {"weights/time_ms": self._ms(np.array([step]))}
        form = self._network.form
        count = len(form.circuit.synapses)
        for half in self._network.learning:
            shape = (1, len(form.sources[half]))
            states, spikes = np.empty(shape, np.int16), np.empty(shape, np.int32)
            for rank in ranks:
                rows, states_there, spikes_there = rank["weights"][half]
                states[0, rows], spikes[0, rows] = states_there, spikes_there
            for name, values in (("state", states), ("spikes", spikes)):
                snapshot[f"weights/{half}_{name}"] = values[:, :count]
                if shape[1] > count:
                    snapshot[f"weights/phantom_{name}"] = values[:, count:]
        return snapshot
