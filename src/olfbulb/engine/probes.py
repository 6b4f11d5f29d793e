"""Recording one variable at one place, whichever form the cell is in."""

from collections.abc import Callable
from typing import Any

import numpy as np
from neuron import h

from olfbulb.arrays import Floats
from olfbulb.circuit.recorded import Trace
from olfbulb.engine.network import Network
from olfbulb.engine.stimulation import Stimulation
from olfbulb.forms.membranes import Current, currents_of
from olfbulb.schema.mod_usage import ions_of, mods_in

Reader = Callable[[], Floats]


class Probes:
    """Each records at every step: CoreNEURON cannot record at an interval."""

    def __init__(self, network: Network, stimulation: Stimulation) -> None:
        self._network, self._stimulation = network, stimulation
        self._form, self._experiment = network.form, network.form.experiment
        self._vectors: list[Any] = []

    def forget(self) -> None:
        for vector in self._vectors:
            vector.resize(0)

    def add(self, trace: Trace) -> Reader:
        """Start to record. The result gives the values since they were last forgotten."""
        site = self._experiment.recordTraces[trace.label]
        segment = self._network.cell(trace.cell).at(trace.sec, trace.loc)
        if site.is_voltage:
            return self._record(segment, "v")
        # A section's ends have no membrane, so they stand for the compartments there.
        inside = segment.sec(min(max(trace.loc, 1e-6), 1 - 1e-6))
        assert site.var
        if site.synMech:
            return self._of_synapses(segment, site.synMech, site.var)
        cell = self._experiment.cell(self._form.circuit.cells.population[trace.cell])
        membrane = cell.secs[site.sec]
        currents = currents_of(membrane, cell, self._experiment)
        if site.mech in self._experiment.channels:
            (current,) = (each for each in currents.densities if each.channel == site.mech)
            gates = self._gates(trace, inside, current)
            if site.var in gates:
                return gates[site.var]
            return self._conductance(current, currents.densities[current], gates)
        if site.mech:
            return self._record(getattr(inside, site.mech), site.var)
        ion = site.var.removeprefix("i")
        carriers = [
            each
            for each in currents.densities
            if self._experiment.channels[each.channel].ion == ion
        ]
        if (
            not carriers
            or currents.stock
            or ion in ions_of(mods_in(membrane, self._experiment).values())
        ):
            return self._record(inside, site.var)
        # The fast form has no ions, so the current is worked out from the gates in both forms.
        v = self._record(inside, "v")
        parts = [
            self._conductance(each, currents.densities[each], self._gates(trace, inside, each))
            for each in carriers
        ]
        return lambda: np.asarray(sum(part() for part in parts) * (v() - carriers[0].reversal_mv))

    def _record(self, holder: Any, name: str, index: int | None = None) -> Reader:
        pointer = getattr(holder, f"_ref_{name}")
        vector = h.Vector().record(pointer if index is None else pointer[index])
        self._vectors.append(vector)
        return lambda: np.array(vector)

    def _of_synapses(self, segment: Any, synMech: str, variable: str) -> Reader:
        """The sum over those of this synMech on the segment; nan if there is none."""
        experiment, groups = self._experiment, list[Any]()
        for label, target in experiment.stimTargetParams.items():
            if target.synMech == synMech:
                groups += self._stimulation.synapses[label].values()
        for connections in self._network.connections.values():
            projection, rows = connections.projection, connections.rows
            own = np.array([each.synMech == synMech for each in projection.mechanisms], dtype=bool)
            keys = np.unique(projection.target.process[rows[own[projection.mechanism[rows]]]])
            groups += [connections.processes[key] for key in keys.tolist()]
        parts = [self._record(each, variable) for each in groups if each.get_segment() == segment]
        if not parts:
            v = self._record(segment, "v")
            return lambda: np.full(len(v()), np.nan)
        return lambda: np.asarray(sum(part() for part in parts))

    def _gates(self, trace: Trace, segment: Any, current: Current) -> dict[str, Reader]:
        experiment, channel = self._experiment, self._experiment.channels[current.channel]
        region = experiment.recordTraces[trace.label].sec
        kept = self._form.gate_variables(trace.cell, region, current.channel)
        holder = getattr(segment, kept.mechanism)
        gates = dict(
            zip(
                channel.gates, (self._record(holder, *each) for each in kept.variables), strict=True
            )
        )
        if not kept.lag:
            return gates
        v = self._record(segment, "v")

        def moved_on(name: str) -> Reader:
            def read() -> Floats:
                inf, tau = channel.rates(v(), experiment.hParams.celsius, dict(current.parameters))[
                    name
                ]
                return np.asarray(inf + (gates[name]() - inf) * np.exp(-experiment.dt / tau))

            return read

        return {name: moved_on(name) for name in gates}

    def _conductance(self, current: Current, density: float, gates: dict[str, Reader]) -> Reader:
        powers = self._experiment.channels[current.channel].gates
        return lambda: (
            density
            * np.prod([read() ** powers[name].power for name, read in gates.items()], axis=0)
        )
