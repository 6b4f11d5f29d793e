"""What a phase does to a running network: frozen or earlier weights, drugs, ablation, renewal."""

import ctypes
import os
from collections.abc import Callable
from itertools import product

import numpy as np
from neuron import h

from olfbulb.arrays import Flags, Floats, Ints
from olfbulb.circuit.states import affected_cells
from olfbulb.engine.field import Field
from olfbulb.engine.network import Connections, Network
from olfbulb.engine.sections import change_mechs
from olfbulb.engine.stimulation import Stimulation
from olfbulb.forms import Form
from olfbulb.results.pieces import ORDINARY
from olfbulb.schema.drugs import during
from olfbulb.schema.network import HALVES
from olfbulb.schema.protocol import Period

_NEVER_MS = 1e300


class Manipulations:
    """Applies each phase. What a checkpoint lacks of that is set again on resuming."""

    def __init__(self, network: Network, stimulation: Stimulation, field: Field | None) -> None:
        self._network, self._stimulation, self._field = network, stimulation, field
        self._experiment, self._circuit = network.form.experiment, network.form.circuit
        self._period: Period | None = None
        self._dead: Ints = np.empty(0, dtype=np.int64)

    def enter(self, now_ms: int, states_at: Callable[[int], dict[str, Ints]]) -> None:
        """Make the network as it is in the stretch that starts now."""
        periods = self._experiment.timeline
        index = next(i for i, period in enumerate(periods) if now_ms < period.end_ms)
        period, before = periods[index], self._period
        if period == before:
            return
        self._period = period
        self._dead = affected_cells(self._experiment, self._circuit.cells, "ablate", 0, now_ms)
        if now_ms == period.start_ms:
            self._set_states(period, states_at)
            self._set_ordinary_weights(period, periods[index - 1] if index else None)
        if len(self._dead) or period.changes or (before and before.changes):
            self._set_synapses(period)
        self._set_block(dict(before.block) if before else self._experiment.block or {}, period)
        if len(self._dead):
            self._silence()
        if len(self._dead) or not period.plasticity or (before and not before.plasticity):
            self._set_learning(period.plasticity)

    def _touching(self, connections: Connections, cells: Ints) -> Flags:
        """Return for each of this rank's halves whether one of these cells is on either side."""
        projection = connections.projection
        touched = np.isin(projection.pre, cells) | np.isin(projection.target.cell, cells)
        return np.asarray(touched[connections.rows])

    def _set_states(self, period: Period, states_at: Callable[[int], dict[str, Ints]]) -> None:
        earlier = None if period.weights_at_ms is None else states_at(period.weights_at_ms)
        now = period.start_ms
        renewed = affected_cells(self._experiment, self._circuit.cells, "renew", now, now)
        for half, connections in self._network.learning.items():
            projection = connections.projection
            assert projection.states
            if earlier:
                states = earlier[ORDINARY if projection.rule else half]
                connections.write("p", states[projection.number[connections.rows]])
            if len(renewed):
                naive = projection.states.naive[connections.rows]
                chosen = self._touching(connections, renewed)
                connections.write("p", np.where(chosen, naive, connections.read("p")))

    def _set_learning(self, on: bool) -> None:
        # A state is frozen by bounds that close on it.
        for connections in self._network.learning.values():
            states, now = connections.projection.states, connections.read("p")
            assert states
            learns = ~self._touching(connections, self._dead) & on
            for name, bounds in (("lowest", states.lowest), ("highest", states.highest)):
                connections.write(name, np.where(learns, bounds[connections.rows], now))

    def _set_synapses(self, period: Period) -> None:
        _set_globals(self._network.form.with_values_of(during(self._experiment, period)))
        for connections in self._network.learning.values():
            peaks = _weights(connections, period)
            connections.write("peak", np.where(self._touching(connections, self._dead), 0, peaks))

    def _set_block(self, applied: dict[str, float], period: Period) -> None:
        """Give the membranes what a run with this period's block would have been built with."""
        if applied == (wanted := dict(period.block)):
            return
        unblocked = dict.fromkeys(applied | wanted, 0.0)
        old, new = (
            self._network.form.with_values_of(self._experiment.with_block(unblocked | shares))
            for shares in (applied, wanted)
        )
        for cell in self._network.cells:
            before = old.cell_rule(cell.gid)["secs"]
            for name, values in new.cell_rule(cell.gid)["secs"].items():
                change_mechs(cell.secs[name]["hObj"], before[name]["mechs"], values["mechs"])

    def _set_ordinary_weights(self, period: Period, before: Period | None) -> None:
        old = during(self._experiment, before) if before else self._experiment
        new = during(self._experiment, period)
        changed = {
            label for label, rule in new.connections.items() if rule != old.connections[label]
        }
        for connections in self._network.connections.values():
            if connections.projection.rule in changed:
                connections.write("peak", _weights(connections, period))

    def _silence(self) -> None:
        # An ablated cell gets no input, has no gap junctions, and none of its places spikes.
        network, dead = self._network, self._dead
        self._stimulation.leave_out(dead)
        network.junctions.cut(dead)
        if self._field:
            self._field.cut(dead)
        for cell in dead[network.is_local(dead)].tolist():
            network.detectors[cell].dead_until = _NEVER_MS
        for connections in network.connections.values():
            side = connections.projection.target
            onto_dead = np.isin(side.cell[connections.rows], dead)
            connections.write("peak", np.where(onto_dead, 0, connections.read("peak")))
            for row in connections.rows[onto_dead].tolist():
                own = connections.processes[side.process[row]]
                detector = own if side.detects[row] else network.detectors[side.gid[row]]
                detector.dead_until = _NEVER_MS


def _weights(connections: Connections, period: Period) -> Floats:
    projection = connections.projection
    return projection.drugged.get(period.changes, projection.weight)[connections.rows]


def _set_globals(form: Form) -> None:
    """Give the synapses that learn this form's values."""
    for name, value in form.synapse_globals().items():
        setattr(h, name, value)
    if not form.coreneuron:
        return
    library = ctypes.CDLL(os.environ["CORENEURONLIB"])
    for index, half in product(range(len(form.rules)), HALVES):
        process = form.point_process(index, half)
        for name, value in process.globals.items():
            library[f"set_global_{process.name}"](name.encode(), ctypes.c_double(value))
