"""The same circuit for CoreNEURON: fused channels, shared inhibitory synapses and folded spines."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from olfbulb.anatomy.cable import segment_areas_um2, segment_at
from olfbulb.arrays import Floats
from olfbulb.circuit.variation import Variation
from olfbulb.forms.folding import neck_megohm
from olfbulb.forms.form import Form, GateVariables
from olfbulb.forms.membranes import Currents, currents_of, netpyne_section, plain_channel
from olfbulb.mechanisms import synapses
from olfbulb.mechanisms.calcium import Feeders
from olfbulb.mechanisms.fused import FusedMechanisms, Fusion, Kinetics
from olfbulb.schema.cells import CALCIUM, LEAK, Cell, Membrane
from olfbulb.schema.hodgkin_huxley import REVERSALS_MV
from olfbulb.schema.mod_usage import ions_of, mods_in
from olfbulb.schema.network import Rule
from olfbulb.schema.synapses import AmpaNmda, Gaba

POOL_FROM = 1.5  # spines to a segment, on average; with fewer, a pool saves no time

Reversals = dict[Kinetics, float]  # of the channels that are fused, in their order


_Home = tuple[str, str]  # a population, and its section that bears spines


def _home(rule: Rule) -> _Home:
    return rule.spine_pop, rule.spine.sec


@dataclass(frozen=True)
class _Spines:
    """What each folded spine of one rule adds to its segment, per unit of the segment's area."""

    cm: Floats
    densities: dict[str, Floats]
    pulls: dict[int, Floats]  # by channel: density times how far its reversal is from the segment's


class FastForm(Form):
    coreneuron = True
    shares_inhibition = True

    def _currents(self, membrane: Membrane, cell: Cell) -> Currents:
        return currents_of(membrane, cell, self.experiment)

    def _own_ions(self, membrane: Membrane) -> set[str]:
        """The ions that mod files, hh or a pool use here. Their channels have to stay unfused."""
        ions = ions_of(mods_in(membrane, self.experiment).values())
        if any(map(self.experiment.uses_stock_hh, membrane.mechs)):
            ions.update(REVERSALS_MV)
        return ions | {CALCIUM} if membrane.calcium else ions

    def _fused(self, membrane: Membrane, cell: Cell) -> Reversals:
        channels, apart = self.experiment.channels, self._own_ions(membrane)
        currents = sorted(self._currents(membrane, cell).densities)
        return {
            each.kinetics: each.reversal_mv
            for each in currents
            if channels[each.channel].ion not in apart and not channels[each.channel].reads_calcium
        }

    @cached_property
    def _feeders(self) -> Feeders:
        """The channels that feed a pool and read only the voltage.

        Where membranes have mod files there are none, as `forms.resting` needs plain mechanisms.
        """
        experiment, channels = self.experiment, self.experiment.channels
        if any(mods_in(membrane, experiment) for _, membrane, _ in experiment.membranes()):
            return Feeders(experiment, [])
        feeding = {
            n for n, each in channels.items() if each.ion == CALCIUM and not each.reads_calcium
        }
        kinetics = [
            current.kinetics
            for _, membrane, cell in experiment.membranes()
            if membrane.calcium
            for current in self._currents(membrane, cell).densities
            if current.channel in feeding
        ]
        return Feeders(experiment, kinetics)

    def folds(self, rule: Rule) -> bool:
        return self.experiment.can_fold(rule)

    def _pools(self, index: int) -> bool:
        """Whether the weak spines of this rule are summed by segment.

        Never with a first-order step, whose results stay as they always were, digit for digit.
        """
        rule = self.rules[index]
        nseg = self.experiment.cell(rule.spine_pop).secs[rule.spine.sec].geom.nseg
        segments = self.circuit.cells.sizes[rule.spine_pop] * nseg
        if self.experiment.synapse(rule, "inhibitory").presynaptic:  # it follows each head
            return False
        dense = self.whole.synapses[index] > POOL_FROM * segments
        return bool(self.experiment.hParams.secondorder and self.folds(rule) and dense)

    @cached_property
    def _pooling(self) -> list[bool]:
        return [self._pools(index) for index in range(len(self.rules))]

    @cached_property
    def _folding(self) -> dict[_Home, Reversals]:
        """The channels of each section that takes in spines, together with the spines' own."""
        merged: dict[_Home, Reversals] = {}
        for rule in filter(self.folds, self.rules):
            cell, home = self.experiment.cell(rule.spine_pop), _home(rule)
            for membrane in self.experiment.folded_together(rule):
                merged[home] = self._fused(membrane, cell) | merged.get(home, {})
        return {home: dict(sorted(reversals.items())) for home, reversals in merged.items()}

    @cached_property
    def _mechanisms(self) -> FusedMechanisms:
        fused = [self._fused(membrane, cell) for _, membrane, cell in self.experiment.membranes()]
        return FusedMechanisms(self.experiment, map(tuple, [*fused, *self._folding.values()]))

    def tables(self) -> dict[str, Floats]:
        return self._mechanisms.tables() | self._feeders.tables()

    def _densities(self, currents: Currents, fusion: Fusion) -> dict[str, float]:
        """The parameters of a fused mechanism that add up by area."""
        values = {"g_leak": currents.leak, "drive_leak": currents.leak * currents.leak_reversal_mv}
        own = {current.kinetics: density for current, density in currents.densities.items()}
        return values | {f"gbar{i}": own.get(each, 0.0) for i, each in enumerate(fusion)}

    def _mechs(self, reversals: Reversals, values: dict[str, Any]) -> dict[str, Any]:
        if reversals:
            name, first_row = self._mechanisms.entry(tuple(reversals))
            fixed = {f"e{i}": reversal for i, reversal in enumerate(reversals.values())}
            return {name: {"first_row": first_row} | fixed | values}
        leak = np.asarray(values["g_leak"])
        reversal = np.asarray(values["drive_leak"]) / np.where(leak > 0, leak, 1)
        return {LEAK: {"g": leak.tolist(), "e": reversal.tolist()}}

    def section(self, membrane: Membrane, cell: Cell) -> dict[str, Any]:
        currents, fused = self._currents(membrane, cell), self._fused(membrane, cell)
        mechs = self._mechs(fused, self._densities(currents, tuple(fused)))
        mechs |= currents.other_mechs
        ions = self._own_ions(membrane)
        for current, density in currents.densities.items():
            if current.kinetics in fused:
                continue
            if current.channel in self._feeders.channels:
                mechs |= self._feeders.entry(current.kinetics, gbar=density, e=current.reversal_mv)
            else:
                mechs |= plain_channel(current, density, self.experiment)
            if ion := self.experiment.channels[current.channel].ion:
                ions.add(ion)
        return netpyne_section(membrane, mechs, ions, cell.start_mv(membrane))

    @cached_property
    def _per_spine(self) -> dict[int, _Spines]:
        folded = [index for index, rule in enumerate(self.rules) if self.folds(rule)]
        return {index: self._one_spine(self.rules[index], Variation()) for index in folded}

    def _one_spine(self, rule: Rule, own: Variation) -> _Spines:
        cell, reversals = own.cell(self.experiment.cell(rule.spine_pop)), self._folding[_home(rule)]
        segments = segment_areas_um2(cell.secs[rule.spine.sec].geom)
        cm, densities, pulls = np.zeros_like(segments), dict[str, Floats](), dict[int, Floats]()
        for part in map(own.membrane, rule.spine.parts.values()):
            share = segment_areas_um2(part.geom).sum() / segments
            currents = self._currents(part, cell)
            cm += share * part.geom.cm
            for key, value in self._densities(currents, tuple(reversals)).items():
                densities[key] = densities.get(key, 0) + share * value
            for current, density in currents.densities.items():
                if pull := density * (current.reversal_mv - reversals[current.kinetics]):
                    channel = list(reversals).index(current.kinetics)
                    pulls[channel] = pulls.get(channel, 0) + share * pull
        return _Spines(cm, densities, pulls)

    @cached_property
    def _bare(self) -> dict[_Home, dict[str, float]]:
        """The fused densities of each section that takes in spines, before it does."""
        return {home: self._before_spines(home, Variation()) for home in self._folding}

    def _before_spines(self, home: _Home, own: Variation) -> dict[str, float]:
        cell = own.cell(self.experiment.cell(home[0]))
        return self._densities(self._currents(cell.secs[home[1]], cell), tuple(self._folding[home]))

    def _homes(self, gid: int) -> list[_Home]:
        """The sections of this cell that have taken in spines."""
        population, has_spines = self.circuit.cells.population[gid], len(self.spines_of[gid]) > 0
        return [home for home in self._folding if home[0] == population and has_spines]

    def cell_rule(self, gid: int) -> dict[str, Any]:
        secs = super().cell_rule(gid)["secs"]
        for home in self._homes(gid):
            secs[home[1]] = self._with_spines(home, secs[home[1]], gid)
        return {"secs": secs}

    def gate_variables(self, gid: int, region: str, channel: str) -> GateVariables:
        population = self.circuit.cells.population[gid]
        cell, home = self.experiment.cell(population), (population, region)
        own = self._fused(cell.secs[region], cell)
        if not (kinetics := next((each for each in own if each.channel == channel), None)):
            return super().gate_variables(gid, region, channel)
        fusion = tuple(self._folding[home] if home in self._homes(gid) else own)
        places = self._mechanisms.gates(fusion, kinetics)
        return GateVariables(self._mechanisms.entry(fusion)[0], [("x", i) for i in places], True)

    def _with_spines(self, home: _Home, section: dict[str, Any], gid: int) -> dict[str, Any]:
        """The section with its spines' membranes, which make its values differ by segment."""
        table, reversals, nseg = self.circuit.spines, self._folding[home], section["geom"]["nseg"]
        cm = np.full(nseg, section["geom"]["cm"])
        own, rows = self.variation(gid), self.spines_of[gid]
        bare = self._before_spines(home, own) if own else self._bare[home]
        values = {key: np.full(nseg, value) for key, value in bare.items()}
        pulls, pools = dict[int, Floats](), dict[str, Any]()
        for index, spine in self._per_spine.items():
            if _home(self.rules[index]) != home:
                continue
            if own:
                spine = self._one_spine(self.rules[index], own)
            segments = segment_at(table.spine_loc[rows[table.rule[rows] == index]], nseg)
            counts = np.bincount(segments, minlength=nseg)
            cm += counts * spine.cm
            for key, value in values.items():
                value += counts * spine.densities[key]
            for channel, pull in spine.pulls.items():
                pulls[channel] = pulls.get(channel, 0) + counts * pull
            if self._pooling[index]:
                pools[synapses.pool_name(index)] = {}
        for channel, pull in pulls.items():
            density = values[f"gbar{channel}"]
            shift = pull / np.where(density > 0, density, 1)
            values[f"e{channel}"] = list(reversals.values())[channel] + shift
        mechs = self._mechs(reversals, {key: value.tolist() for key, value in values.items()})
        return {**section, "geom": {**section["geom"], "cm": cm.tolist()}, "mechs": mechs | pools}

    def _published(self, rule: int, synapse: AmpaNmda | Gaba) -> synapses.PointProcess:
        experiment, spine = self.experiment, self.rules[rule].spine
        if isinstance(synapse, Gaba):
            return synapses.shared_inhibitory(rule, synapse, experiment)
        if not self.folds(self.rules[rule]):
            return synapses.excitatory(rule, synapse, experiment)
        neck = neck_megohm(spine)
        return synapses.folded_spine(rule, synapse, experiment, neck, self._pooling[rule])

    def mod_files(self) -> dict[str, str]:
        experiment = self.experiment
        unfused = {
            current.channel
            for _, membrane, cell in experiment.membranes()
            for current in self._currents(membrane, cell).densities
            if current.kinetics not in self._fused(membrane, cell)
        }
        files = self._common_files(sorted(unfused.difference(self._feeders.channels)))
        files |= synapses.kernel_files() | self._mechanisms.files() | self._feeders.files()
        # Every kind of spine, so that one library serves any step and any wiring.
        spines = (synapses.EXCITATORY, synapses.FOLDED_SPINE, synapses.POOLED_SPINE)
        for template in (*spines, synapses.SHARED_INHIBITORY):
            files |= synapses.synapse_files(template, experiment)
        return files
