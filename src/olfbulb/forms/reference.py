"""The literal model: a mechanism per channel, real spines, and a point process per half synapse."""

from typing import Any

from olfbulb.forms.form import Form
from olfbulb.forms.membranes import currents_of, netpyne_section, plain_channel
from olfbulb.mechanisms import synapses
from olfbulb.schema.cells import LEAK, Cell, Membrane
from olfbulb.schema.synapses import AmpaNmda, Gaba


class ReferenceForm(Form):
    coreneuron = False
    shares_inhibition = False

    def section(self, membrane: Membrane, cell: Cell) -> dict[str, Any]:
        currents = currents_of(membrane, cell, self.experiment)
        mechs = {LEAK: {"g": currents.leak, "e": currents.leak_reversal_mv}}
        mechs |= currents.other_mechs
        for current, density in currents.densities.items():
            mechs |= plain_channel(current, density, self.experiment)
        return netpyne_section(membrane, mechs, set(membrane.ions), cell.start_mv(membrane))

    def _published(self, rule: int, synapse: AmpaNmda | Gaba) -> synapses.PointProcess:
        if isinstance(synapse, Gaba):
            return synapses.inhibitory(rule, synapse, self.experiment)
        return synapses.excitatory(rule, synapse, self.experiment)

    def mod_files(self) -> dict[str, str]:
        files = self._common_files(list(self.experiment.channels))
        for template in (synapses.EXCITATORY, synapses.INHIBITORY):
            files |= synapses.synapse_files(template, self.experiment)
        return files
