"""The same circuit for CoreNEURON: fused channels, shared mitral synapses and folded spines."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from olfbulb.anatomy.cable import axial_resistance_megohm, segment_areas_um2, segment_at
from olfbulb.arrays import Floats
from olfbulb.forms.form import Form
from olfbulb.forms.membranes import Currents, currents_of, netpyne_section, plain_channel
from olfbulb.mechanisms import synapses
from olfbulb.mechanisms.fused import Current, fused_files
from olfbulb.spec.cells import LEAK, Cell, Membrane
from olfbulb.spec.network import GRANULE, Rule
from olfbulb.spec.synapses import Gaba

Fusion = tuple[Current, ...]


@dataclass(frozen=True)
class _Spines:
    """What each folded spine of one rule adds to its segment, per unit of the segment's area."""

    cm: Floats
    values: dict[str, Floats]


class FastForm(Form):
    coreneuron = True
    shares_inhibition = True

    def _currents(self, membrane: Membrane, cell: Cell) -> Currents:
        return currents_of(membrane, cell, self.experiment)

    def _own_ions(self, membrane: Membrane) -> set[str]:
        """The ions that the user's mod files use here. Their channels have to stay unfused."""
        mods = self.experiment.mod_files
        return {ion for name in membrane.mechs if name in mods for ion in mods[name].ions}

    def _fusion(self, membrane: Membrane, cell: Cell) -> Fusion:
        channels, apart = self.experiment.channels, self._own_ions(membrane)
        densities = self._currents(membrane, cell).densities
        return tuple(sorted(c for c in densities if channels[c.channel].ion not in apart))

    def folds(self, rule: Rule) -> bool:
        """Only what is fused can be folded; a user's mod file keeps the spines real."""
        dendrite = self.experiment.cell(GRANULE).secs[rule.spine.sec]
        used = {name for part in (dendrite, *rule.spine.parts.values()) for name in part.mechs}
        return rule.spine.fold and not used & self.experiment.mod_files.keys()

    @cached_property
    def _folding(self) -> dict[str, Fusion]:
        """For each granule section that takes in spines, its currents together with theirs."""
        merged: dict[str, set[Current]] = {}
        for rule in filter(self.folds, self.rules):
            cell = self.experiment.cell(GRANULE)
            for membrane in (cell.secs[rule.spine.sec], *rule.spine.parts.values()):
                merged.setdefault(rule.spine.sec, set()).update(self._fusion(membrane, cell))
        return {name: tuple(sorted(currents)) for name, currents in merged.items()}

    @cached_property
    def _names(self) -> dict[Fusion, str]:
        """A mechanism for each different set of currents."""
        fusions = {
            self._fusion(membrane, cell) for _, membrane, cell in self.experiment.membranes()
        }
        fusions |= set(self._folding.values())
        return {fusion: f"fused_{i}" for i, fusion in enumerate(sorted(fusions - {()}))}

    def _values(self, currents: Currents, fusion: Fusion) -> dict[str, float]:
        """The parameters of a fused mechanism. Each is a density, so they add up by area."""
        values = {"g_leak": currents.leak, "drive_leak": currents.leak * currents.leak_reversal_mv}
        return values | {f"gbar{i}": currents.densities.get(c, 0.0) for i, c in enumerate(fusion)}

    def _mechs(self, fusion: Fusion, values: dict[str, Any]) -> dict[str, Any]:
        if fusion:
            return {self._names[fusion]: values}
        leak = np.asarray(values["g_leak"])
        reversal = np.asarray(values["drive_leak"]) / np.where(leak > 0, leak, 1)
        return {LEAK: {"g": leak.tolist(), "e": reversal.tolist()}}

    def section(self, membrane: Membrane, cell: Cell) -> dict[str, Any]:
        currents, fusion = self._currents(membrane, cell), self._fusion(membrane, cell)
        mechs = self._mechs(fusion, self._values(currents, fusion)) | currents.mod_files
        for current, density in currents.densities.items():
            if current not in fusion:
                mechs |= plain_channel(current, density)
        return netpyne_section(membrane, mechs, self._own_ions(membrane))

    @cached_property
    def _per_spine(self) -> dict[int, _Spines]:
        added = {}
        for index, rule in enumerate(self.rules):
            if self.folds(rule):
                cell, fusion = self.experiment.cell(GRANULE), self._folding[rule.spine.sec]
                segments = segment_areas_um2(cell.secs[rule.spine.sec].geom)
                cm, values = np.zeros_like(segments), dict[str, Floats]()
                for part in rule.spine.parts.values():
                    share = segment_areas_um2(part.geom).sum() / segments
                    cm += share * part.geom.cm
                    for key, value in self._values(self._currents(part, cell), fusion).items():
                        values[key] = values.get(key, 0) + share * value
                added[index] = _Spines(cm, values)
        return added

    @cached_property
    def _bare(self) -> dict[str, dict[str, float]]:
        """The fused values of each section that takes in spines, before it does."""
        return {
            name: self._values(self._currents(cell.secs[name], cell), fusion)
            for name, fusion in self._folding.items()
            for cell in [self.experiment.cell(GRANULE)]
        }

    def cell_rule(self, gid: int) -> dict[str, Any]:
        """A folded spine's membrane joins its segment's, so densities differ by segment."""
        secs = super().cell_rule(gid)["secs"]
        rows, table = self.synapses_of_granule[gid], self.circuit.spines
        for name, fusion in self._folding.items() if len(rows) else ():
            geom = secs[name]["geom"]
            cm = np.full(geom["nseg"], geom["cm"])
            values = {key: np.full(len(cm), value) for key, value in self._bare[name].items()}
            for index, spine in self._per_spine.items():
                if self.rules[index].spine.sec == name:
                    segments = segment_at(table.spine_loc[rows[table.rule[rows] == index]], len(cm))
                    counts = np.bincount(segments, minlength=len(cm))
                    cm += counts * spine.cm
                    for key, value in values.items():
                        value += counts * spine.values[key]
            mechs = self._mechs(fusion, {key: value.tolist() for key, value in values.items()})
            secs[name] = {**secs[name], "geom": {**geom, "cm": cm.tolist()}, "mechs": mechs}
        return {"secs": secs}

    def point_process(self, rule: int, half: str) -> synapses.PointProcess:
        experiment, spine = self.experiment, self.rules[rule].spine
        synapse = experiment.synapse(self.rules[rule], half)
        if isinstance(synapse, Gaba):
            return synapses.shared_inhibitory(rule, synapse, experiment.dt)
        if not self.folds(self.rules[rule]):
            return synapses.excitatory(rule, synapse)
        # The synapse is in the middle of the head.
        neck = (
            axial_resistance_megohm(spine.neck.geom) + axial_resistance_megohm(spine.head.geom) / 2
        )
        return synapses.folded_spine(
            rule, synapse, experiment.dt, neck, experiment.defaultThreshold
        )

    def mod_files(self) -> dict[str, str]:
        experiment = self.experiment
        unfused = {
            current.channel
            for _, membrane, cell in experiment.membranes()
            for current in self._currents(membrane, cell).densities
            if current not in self._fusion(membrane, cell)
        }
        files = self._common_files(sorted(unfused)) | synapses.kernel_files()
        for fusion, name in self._names.items():
            files |= fused_files(name, fusion, experiment)
        for template in (synapses.EXCITATORY, synapses.FOLDED_SPINE, synapses.SHARED_INHIBITORY):
            files |= synapses.synapse_files(template, len(self.rules))
        return files
