"""Recording one variable at one place, whichever form the cell is in."""

from typing import Any

import numpy as np
from neuron import h

from olfbulb.arrays import Floats
from olfbulb.circuit.recorded import Trace, sites_of
from olfbulb.circuit.switching import switch_steps
from olfbulb.circuit.variation import varied_cell
from olfbulb.engine.network import Network
from olfbulb.engine.stimulation import Stimulation
from olfbulb.engine.synapse_probes import SynapseProbes
from olfbulb.engine.tapes import Reader, Tapes, latest_period, summed
from olfbulb.forms.membranes import Current, currents_of
from olfbulb.mechanisms import optional
from olfbulb.schema.cells import LEAK
from olfbulb.schema.mod_usage import ions_of, mods_in
from olfbulb.schema.recording import CURRENT


class Probes:
    def __init__(self, network: Network, stimulation: Stimulation, tapes: Tapes) -> None:
        self._network, self._stimulation, self._tapes = network, stimulation, tapes
        self._form, self._experiment = network.form, network.form.experiment
        self._sites = sites_of(self._experiment)
        self._synapses = SynapseProbes(network, stimulation, tapes)

    def add(self, trace: Trace) -> Reader:
        """Start to record, and return the trace's reader."""
        site, tapes = self._sites[trace.label], self._tapes
        segment = self._network.cell(trace.cell).at(trace.sec, trace.loc)
        if site.is_voltage:
            return tapes.voltage(segment)
        # A section's ends have no membrane, so they stand for the compartments there.
        inside = segment.sec(min(max(trace.loc, 1e-6), 1 - 1e-6))
        assert site.var
        if site.stim:
            electrodes = self._stimulation.electrodes[site.stim, trace.cell]
            parts = [self._of_electrode(each, site.stim, site.var) for each in electrodes]
            return summed(parts) if parts else lambda steps: np.zeros((2, steps))
        if site.synMech:
            return self._synapses.add(site, trace.cell, segment)
        cell = varied_cell(self._experiment, self._form.circuit.cells, trace.cell)
        membrane = cell.secs[site.sec]
        currents = currents_of(membrane, cell, self._experiment.with_block(None))
        of_mod_files = ions_of(mods_in(membrane, self._experiment).values())
        if site.mech == LEAK:
            return self._driven(
                lambda steps: np.array(currents.leak), inside, currents.leak_reversal_mv
            )
        if site.mech in self._experiment.channels:
            (current,) = (each for each in currents.densities if each.channel == site.mech)
            gates = self._gates(trace, inside, current)
            if site.var in gates:
                return gates[site.var]
            g = self._conductance(current, currents.densities[current], gates)
            if site.var != CURRENT:
                return g
            if (ion := self._experiment.channels[site.mech].ion) not in of_mod_files:
                return self._driven(g, inside, current.reversal_mv)
            v, reversal = tapes.voltage(inside), tapes.computed(inside, f"e{ion}")  # which may move
            return lambda steps: g(steps) * (v(steps) - reversal(steps))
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
        if not carriers or currents.stock or ion in of_mod_files:
            return tapes.computed(inside, site.var)
        # The fast form has no ions, so the current is worked out from the gates in both forms.
        parts = []
        for each in carriers:
            g = self._conductance(each, currents.densities[each], self._gates(trace, inside, each))
            parts.append(self._driven(g, inside, each.reversal_mv))
        return summed(parts)

    def _of_electrode(self, process: Any, label: str, variable: str) -> Reader:
        if not process.hname().startswith(optional.CURRENT):
            return self._tapes.computed(process, variable)
        # NEURON and CoreNEURON order its variables differently, and checkpoints hold them so.
        experiment = self._experiment
        switched = switch_steps(experiment, experiment.stimTargetParams[label])

        def ends(steps: int) -> Floats:
            made = round(h.t / experiment.dt) + np.arange(-steps - 1, 0)
            amps = process.amp * (np.searchsorted(switched, made, side="right") % 2)
            return np.stack([amps[:-1], amps[1:]])

        return self._tapes.as_used(ends, lambda both: both[1])

    def _driven(self, g: Reader, segment: Any, reversal_mv: float) -> Reader:
        """Return the reader of the current through this conductance."""
        v = self._tapes.voltage(segment)
        return lambda steps: g(steps) * (v(steps) - reversal_mv)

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
            * (1 - dict(latest_period(self._experiment).block).get(current.channel, 0))
            * np.prod([read(steps) ** powers[name].power for name, read in gates.items()], axis=0)
        )
