"""What every form has: NetPyNE's parameters, a rule for each cell, and the synapses' places."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from olfbulb.anatomy.cable import segment_at, segment_centre
from olfbulb.arrays import Flags, Floats, Groups, Ints, number_rows
from olfbulb.circuit import Circuit
from olfbulb.circuit.layout import compartments, radial_dendrites
from olfbulb.circuit.states import peaks_ns
from olfbulb.circuit.variation import Variation, variation_of
from olfbulb.circuit.wiring import AT_SOMA
from olfbulb.forms.dendrite_places import dendrite_places
from olfbulb.forms.membranes import shaped_sections
from olfbulb.forms.own_mechanisms import own_files, own_globals
from olfbulb.forms.projections import Mechanism, Projection, Side, ordinary_projections, under_drugs
from olfbulb.mechanisms.calcium import calcium_files
from olfbulb.mechanisms.channels import channel_files, mechanism_name
from olfbulb.mechanisms.instruments import DETECTOR, instrument_files, trigger_values
from olfbulb.mechanisms.optional import electrical_files, switch_files
from olfbulb.mechanisms.release import half_process, ordinary_processes, release_files
from olfbulb.mechanisms.synapses import PointProcess, phantom_files
from olfbulb.schema import Spec
from olfbulb.schema.cells import Cell, Membrane
from olfbulb.schema.network import HALVES, Rule
from olfbulb.schema.synapses import AmpaNmda, Gaba, OwnHalf, Plastic


class GateVariables(NamedTuple):
    mechanism: str
    variables: list[tuple[str, int | None]]  # each with its index, if it is in an array
    lag: bool  # whether they move only at the start of the next step


class Whole(NamedTuple):
    """What the form of a part of a circuit has to know of the whole."""

    spine: Ints  # the number of each of the part's synapses' spines
    synapses: Ints  # how many each rule has, with its phantoms


class Form(ABC):
    """A circuit as NetPyNE builds it. Each rank makes only the rules of its own cells."""

    coreneuron: bool
    shares_inhibition: bool

    def __init__(self, experiment: Spec, circuit: Circuit, whole: Whole | None = None) -> None:
        self.experiment, self.circuit, self._given = experiment, circuit, whole
        self.rules = list(experiment.rules.values())

    def of_part(self, part: Circuit, rows: Ints) -> Self:
        """Return the form of a part that has these `rows` of the spines, for its cells' rules."""
        return type(self)(self.experiment, part, self.whole._replace(spine=self._spine[rows]))

    def with_values_of(self, experiment: Spec) -> Self:
        return type(self)(experiment, self.circuit, self.whole)

    @abstractmethod
    def section(self, membrane: Membrane, cell: Cell) -> dict[str, Any]:
        """The membrane as an entry of NetPyNE's `secs`."""

    @abstractmethod
    def _published(self, rule: int, synapse: AmpaNmda | Gaba) -> PointProcess:
        """Return the point process of a half with the published receptors, which spikes open."""

    def point_process(self, rule: int, half: str) -> PointProcess:
        if other := half_process(self.experiment, rule, half):
            return other
        synapse = self.experiment.synapse(self.rules[rule], half)
        assert not isinstance(synapse, OwnHalf)
        return self._published(rule, synapse)

    @abstractmethod
    def mod_files(self) -> dict[str, str]:
        """All the NMODL that the form needs, by file name."""

    def tables(self) -> dict[str, Floats]:
        """The arrays that mechanisms read, by the global variable that takes each one's address."""
        return {}

    def folds(self, rule: Rule) -> bool:
        return False

    def _common_files(self, channels: list[str]) -> dict[str, str]:
        experiment = self.experiment
        files = instrument_files(experiment) | phantom_files() | switch_files(experiment)
        files |= (
            electrical_files(experiment) | calcium_files(experiment) | release_files(experiment)
        )
        return files | channel_files(experiment, channels) | own_files(experiment, self.coreneuron)

    @cached_property
    def cell_types(self) -> dict[str, dict[str, Any]]:
        """NetPyNE's `cellParams`: the cells without their spines."""
        return {
            label: {"secs": {name: self.section(sec, cell) for name, sec in cell.secs.items()}}
            for label, cell in self.experiment.cellParams.items()
        }

    def net_params(self) -> dict[str, Any]:
        experiment, cells = self.experiment, self.circuit.cells
        populations = {
            name: {"cellType": experiment.popParams[name].rule, "numCells": size}
            for name, size in cells.sizes.items()
            if size
        }
        inputs = {k: v for k, v in experiment.synMechParams.items() if not isinstance(v, Plastic)}
        return {
            "defaultThreshold": experiment.defaultThreshold,
            "cellParams": self.cell_types,
            "popParams": populations,
            "synMechParams": {label: synapse.model_dump() for label, synapse in inputs.items()},
        }

    def sim_config(self) -> dict[str, Any]:
        values = self.experiment.hParams.model_dump(exclude_none=True)
        values |= {f"{key}_{DETECTOR}": v for key, v in trigger_values(self.experiment).items()}
        values |= own_globals(self.experiment)
        values |= self.synapse_globals()
        return {
            "duration": self.experiment.duration,
            "dt": self.experiment.dt,
            "hParams": values,
            "coreneuron": self.coreneuron,
            "cache_efficient": True,
            "timing": False,
            "createPyStruct": False,
            # 3D points are single precision: moved with its cell, a length would vary with place.
            "pt3dRelativeToCellLocation": False,
        }

    def synapse_globals(self) -> dict[str, float]:
        """The values of the synapses that learn, as NEURON names them."""
        values: dict[str, float] = {}
        for index in range(len(self.rules)):
            for half in HALVES:
                values |= self.point_process(index, half).globals
        for process in ordinary_processes(self.experiment).values():
            values |= process.globals
        return values

    def gate_variables(self, gid: int, region: str, channel: str) -> GateVariables:
        """Where a channel keeps its gates, in one of a cell's sections."""
        gates = self.experiment.channels[channel].gates
        return GateVariables(
            mechanism_name(channel, self.experiment.channels),
            [(f"{gate}_gate", None) for gate in gates],
            False,
        )

    def cell_rule(self, gid: int) -> dict[str, Any]:
        """The sections of one cell, with its spines."""
        own, rows = self.variation(gid), self.spines_of[gid]
        secs, real = self._bare_sections(gid, own), rows[self.has_sections[rows]]
        parts = self._varied_spine_parts(own) if own and len(real) else self._spine_parts
        for row in real.tolist():
            rule = self.circuit.spines.rule[row]
            neck, head = (f"spine{self._spine[row]}.{part}" for part in ("neck", "head"))
            on_dendrite = {"parentSec": self.rules[rule].spine.sec, "parentX": self.spine_loc[row]}
            secs[neck] = {**parts[rule][0], "topol": {**on_dendrite, "childX": 0}}
            on_neck = {"parentSec": neck, "parentX": 1, "childX": 0}
            secs[head] = {**parts[rule][1], "topol": on_neck}
        return {"secs": secs}

    def variation(self, gid: int) -> Variation:
        return variation_of(self.experiment, self.circuit.cells, gid)

    def _bare_sections(self, gid: int, own: Variation) -> dict[str, Any]:
        population = self.experiment.popParams[self.circuit.cells.population[gid]]
        secs = dict(self.cell_types[population.rule]["secs"])
        if own:
            cell = own.cell(self.experiment.cellParams[population.rule])
            secs = {name: self.section(sec, cell) for name, sec in cell.secs.items()}
        if morphology := self.experiment.cellParams[population.rule].morphology:
            secs = shaped_sections(secs, self.circuit.trees[gid], morphology.segment_um)
        if population.radial:
            length, nseg = (column[gid].item() for column in self._radial)
            section = secs[population.radial.sec]
            geom = {**section["geom"], "L": length, "nseg": nseg}
            secs[population.radial.sec] = {**section, "geom": geom}
        return secs

    @cached_property
    def _radial(self) -> tuple[Floats, Ints]:
        return radial_dendrites(self.experiment, self.circuit.cells)

    @cached_property
    def spines_of(self) -> Groups:
        return Groups(self.circuit.spines.spine_cell)

    @cached_property
    def compartments(self) -> Ints:
        """The number of each cell's compartments in this form."""
        cells = self.circuit.cells
        counts = compartments(self.experiment, cells, self.circuit.trees)
        _, firsts = np.unique(self._spine, return_index=True)
        spiny = self.circuit.spines.spine_cell[firsts[self.has_sections[firsts]]]
        return counts + 2 * np.bincount(spiny, minlength=len(cells))

    @cached_property
    def sides(self) -> dict[str, Side]:
        """The places of the synapses, by the half that each receives."""
        dendrites = self._dendrite_side()
        first_gid = max(len(self.circuit.cells), int(dendrites.gid.max(initial=0)) + 1)
        return {"excitatory": self._spine_side(first_gid), "inhibitory": dendrites}

    @cached_property
    def projections(self) -> dict[str, Projection]:
        """The two halves of all reciprocal rules by their names, and then the ordinary rules."""
        halves = {half: self._half(half) for half in HALVES}
        return halves | ordinary_projections(self.experiment, self.circuit)

    def _half(self, half: str) -> Projection:
        circuit, states = self.circuit, self.circuit.states[half]
        table = circuit.spines if half == "excitatory" else circuit.synapses
        pre, rule = table.dendrite_cell if half == "excitatory" else table.spine_cell, table.rule
        drugged = {
            changes: peaks_ns(changed, circuit.cells, half, table) / 1000
            for changes, changed in under_drugs(self.experiment).items()
        }
        delays = np.array([each.half(half).delay for each in self.rules])
        mechanisms = []
        for index, each in enumerate(self.rules):
            synapse, process = self.experiment.synapse(each, half), self.point_process(index, half)
            values = synapse.values if isinstance(synapse, OwnHalf) else {}  # ours are globals
            mechanisms.append(Mechanism(each.half(half).synMech, process.name, values))
        source, target, weight = self.sources[half], self.sides[half], states.peak_ns / 1000
        ends = np.arange(len(table)), pre, source, target
        return Projection(*ends, mechanisms, rule, weight, drugged, delays[rule], states)

    @cached_property
    def sources(self) -> dict[str, Ints]:
        """The gid that triggers each synapse, by half. A phantom has a generator of its own."""
        spines, count = self.sides["excitatory"].gid, len(self.circuit.synapses)
        generators = spines.max(initial=0) + 1 + np.arange(len(spines) - count)

        def triggers(half: str, of: Side) -> Ints:
            return np.where(self.from_soma(half), of.cell[:count], of.gid[:count])

        of_dendrites = triggers("excitatory", self.sides["inhibitory"])
        of_spines = triggers("inhibitory", self.sides["excitatory"])
        return {"excitatory": np.concatenate([of_dendrites, generators]), "inhibitory": of_spines}

    def from_soma(self, half: str) -> Flags:
        """Return for each real synapse whether the presynaptic soma triggers this half."""
        flags = self._by_rule([rule.half(half).from_soma for rule in self.rules], bool)
        return np.asarray(flags[: len(self.circuit.synapses)])

    def _by_rule(self, values: list[Any], dtype: type) -> Any:
        return np.array(values, dtype=dtype)[self.circuit.spines.rule]

    @cached_property
    def _folded(self) -> Flags:
        return np.asarray(self._by_rule([self.folds(rule) for rule in self.rules], bool))

    @cached_property
    def has_sections(self) -> Flags:
        """Whether each synapse has a real spine: one that is neither folded nor left out."""
        stated = self._by_rule([bool(rule.spine.parts) for rule in self.rules], bool)
        return np.asarray(stated & ~self._folded)

    @cached_property
    def whole(self) -> Whole:
        if self._given:
            return self._given
        synapses = self.circuit.spines
        shared = self._by_rule([rule.spine.shared for rule in self.rules], bool)
        own = np.where(shared, 0, np.arange(len(synapses)))
        spine = number_rows(synapses.rule, synapses.spine_cell, own)
        return Whole(spine, np.bincount(synapses.rule, minlength=len(self.rules)))

    @property
    def _spine(self) -> Ints:
        """The number of each synapse's spine."""
        return self.whole.spine

    @cached_property
    def spine_loc(self) -> Floats:
        """The centre of the segment that each synapse's spine stands on."""
        synapses = self.circuit.spines
        loc = np.empty(len(synapses))
        for index, rule in enumerate(self.rules):
            rows = synapses.rule == index
            nseg = self.experiment.cell(rule.spine_pop).secs[rule.spine.sec].geom.nseg
            loc[rows] = segment_centre(segment_at(synapses.spine_loc[rows], nseg), nseg)
        return loc

    @cached_property
    def _spine_parts(self) -> list[list[dict[str, Any]]]:
        return self._varied_spine_parts(Variation())

    def _varied_spine_parts(self, own: Variation) -> list[list[dict[str, Any]]]:
        return [
            [
                self.section(own.membrane(part), own.cell(self.experiment.cell(rule.spine_pop)))
                for part in rule.spine.parts.values()
            ]
            for rule in self.rules
        ]

    def _spine_side(self, first_gid: int) -> Side:
        synapses, folded, real = self.circuit.spines, self._folded, self.has_sections
        sec = self._by_rule([rule.spine.sec for rule in self.rules], object)
        sec[real] = [f"spine{spine}.head" for spine in self._spine[real].tolist()]
        loc = np.where(real, 0.5, self.spine_loc)
        process = np.arange(len(synapses))
        return Side(synapses.spine_cell, sec, loc, first_gid + self._spine, process, folded)

    def _dendrite_side(self) -> Side:
        synapses = self.circuit.synapses
        sec, loc, place = dendrite_places(self.experiment, self.circuit)
        # The soma's spikes are already sent, as the cell's.
        gid = np.where(
            synapses.side == AT_SOMA, synapses.dendrite_cell, len(self.circuit.cells) + place
        )
        process = np.arange(len(synapses))
        if self.shares_inhibition:
            halves = [self.experiment.synapse(rule, "inhibitory") for rule in self.rules]
            apart = [isinstance(each, OwnHalf) or bool(each.release) for each in halves]
            own = np.where(np.array(apart)[synapses.rule], process, place) if any(apart) else place
            process = number_rows(synapses.rule, own)
        return Side(
            synapses.dendrite_cell, sec, loc, gid, process, np.zeros(len(synapses), dtype=bool)
        )
