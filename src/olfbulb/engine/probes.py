"""Recording one variable at one place, whichever form the cell is in."""

from typing import Any

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.circuit.recorded import Trace
from olfbulb.circuit.variation import varied_cell
from olfbulb.engine.network import Network
from olfbulb.engine.stimulation import Stimulation
from olfbulb.engine.tapes import Reader, Tapes, summed
from olfbulb.forms.membranes import Current, currents_of
from olfbulb.schema.mod_usage import ions_of, mods_in


class Probes:
    def __init__(self, network: Network, stimulation: Stimulation, tapes: Tapes) -> None:
        self._network, self._stimulation, self._tapes = network, stimulation, tapes
        self._form, self._experiment = network.form, network.form.experiment

    def add(self, trace: Trace) -> Reader:
        """Start to record, and return the trace's reader."""
        site, tapes = self._experiment.recordTraces[trace.label], self._tapes
        segment = self._network.cell(trace.cell).at(trace.sec, trace.loc)
        if site.is_voltage:
            return tapes.voltage(segment)
        # A section's ends have no membrane, so they stand for the compartments there.
        inside = segment.sec(min(max(trace.loc, 1e-6), 1 - 1e-6))
        assert site.var
        if site.synMech:
            return self._of_synapses(segment, site.synMech, site.var)
        cell = varied_cell(self._experiment, self._form.circuit.cells, trace.cell)
        membrane = cell.secs[site.sec]
        currents = currents_of(membrane, cell, self._experiment)
        if site.mech in self._experiment.channels:
            (current,) = (each for each in currents.densities if each.channel == site.mech)
            gates = self._gates(trace, inside, current)
            if site.var in gates:
                return gates[site.var]
            return self._conductance(current, currents.densities[current], gates)
        if site.mech:
            return tapes.of_membrane(getattr(inside, site.mech), site.var)
        if site.var[-1] in "io" and hasattr(inside, f"{site.var[:-1]}_ion"):  # a concentration
            return tapes.at_ends(inside, site.var)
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
            return tapes.computed(inside, site.var)
        # The fast form has no ions, so the current is worked out from the gates in both forms.
        v = tapes.voltage(inside)
        parts = [
            self._conductance(each, currents.densities[each], self._gates(trace, inside, each))
            for each in carriers
        ]
        return lambda steps: np.sum(
            [g(steps) * (v(steps) - c.reversal_mv) for g, c in zip(parts, carriers, strict=True)], 0
        )

    def _of_synapses(self, segment: Any, synMech: str, variable: str) -> Reader:
        """The sum over those of this synMech on the segment; nan if there is none."""
        groups = list(self._stimulation.synapses_of(synMech))
        for connections in self._network.connections.values():
            projection, rows = connections.projection, connections.rows
            own = np.array([each.synMech == synMech for each in projection.mechanisms], dtype=bool)
            keys = np.unique(projection.target.process[rows[own[projection.mechanism[rows]]]])
            groups += [connections.processes[key] for key in keys.tolist()]
        here = [each for each in groups if each.get_segment() == segment]
        if not here:
            return lambda steps: np.full((2, steps), np.nan)
        return summed([self._tapes.of_synapse(each, variable) for each in here])

    def _gates(self, trace: Trace, segment: Any, current: Current) -> dict[str, Reader]:
        experiment, channel = self._experiment, self._experiment.channels[current.channel]
        region, tapes = experiment.recordTraces[trace.label].sec, self._tapes
        kept = self._form.gate_variables(trace.cell, region, current.channel)
        holder = getattr(segment, kept.mechanism)
        variables = dict(zip(channel.gates, kept.variables, strict=True))
        if not kept.lag:
            return {gate: tapes.of_membrane(holder, name) for gate, (name, _) in variables.items()}
        gates = {gate: tapes.computed(holder, *each) for gate, each in variables.items()}
        if tapes.second_order:
            return gates
        v = tapes.voltage(segment)

        def moved_on(name: str) -> Reader:
            def read(steps: int) -> Floats:
                celsius, parameters = experiment.hParams.celsius, dict(current.parameters)
                inf, tau = channel.rates(v(steps), celsius, parameters)[name]
                return np.asarray(inf + (gates[name](steps) - inf) * np.exp(-experiment.dt / tau))

            return read

        return {name: moved_on(name) for name in gates}

    def _conductance(self, current: Current, density: float, gates: dict[str, Reader]) -> Reader:
        powers = self._experiment.channels[current.channel].gates
        return lambda steps: (
            density
            * np.prod([read(steps) ** powers[name].power for name, read in gates.items()], axis=0)
        )
