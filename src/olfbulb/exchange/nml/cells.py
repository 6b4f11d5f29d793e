"""A cell: a segment between each two 3D points, and a segment group for each section."""

import re
from typing import Any

import neuroml

from olfbulb.anatomy.cable import segment_at, segment_centre
from olfbulb.errors import InputError
from olfbulb.exchange.nml.channels import channel_id, ion_of
from olfbulb.exchange.nml.documents import described_by, quantity
from olfbulb.exchange.nml.ids import ALL, AXONS, DENDRITES, LEAK_ID, SOMATA, Ids
from olfbulb.forms.explicit import SPINE, Explicit, Kind, Section
from olfbulb.forms.membranes import ION_DEFAULTS, Current, Currents, currents_of
from olfbulb.forms.points_3d import Points, edge_at
from olfbulb.mechanisms.calcium import CALCIUM_POOL, RISE
from olfbulb.readers.nml.document import SPINES, TUFT_INPUTS, UNBRANCHED
from olfbulb.schema.cells import CALCIUM, TUFT, Membrane

_CELL_IDS = {"mitral": "nifext_120", "granule": "nifext_123"}  # in NeuroLex
_PART_IDS = {SOMATA: "sao1044911821", DENDRITES: "sao1211023249"}
_PART_IDS |= {AXONS: "GO:0030424", SPINES: "sao1145756102"}
_AXON = re.compile(r"axon|hillock|initial_?seg|(?<![a-z])(ais|iseg)(?![a-z])", re.IGNORECASE)
_SPINE_PARTS = (f"{SPINE}_neck", f"{SPINE}_head")
_DIGITS = 7  # of a coordinate in µm


class Segments:
    """A look-up of the segment, and the fraction along it, of a place in a section."""

    def __init__(self) -> None:
        self._sections: dict[str, tuple[int, int, Points | None]] = {}

    def add(self, section: Section, first: int) -> None:
        bent = section.points if len(section.points) > 2 else None
        self._sections[section.name] = first, section.rule["geom"]["nseg"], bent

    def at(self, name: str, loc: float) -> tuple[int, float]:
        first, nseg, points = self._sections[name]
        if 0 < loc < 1 and nseg > 1:  # on a border, rounding would choose the compartment
            loc = float(segment_centre(segment_at(loc, nseg), nseg))
        edge, fraction = edge_at(points, loc) if points else (0, loc)
        return first + edge, round(fraction, 9)


def population_id(kind: Kind, ids: Ids) -> str:
    return ids.of("population", kind.name, kind.cells[0])


class CellWriter:
    """A maker of NeuroML cells, which keeps their currents for the channel files."""

    def __init__(self, explicit: Explicit, ids: Ids) -> None:
        self._explicit, self._experiment, self._ids = explicit, explicit.experiment, ids
        self._currents: dict[int, tuple[Membrane, Currents]] = {}  # held, so no id is used again
        self.channels: dict[str, Current] = {}
        self.pools: dict[str, Any] = {}

    def cell(self, kind: Kind) -> tuple[Any, Segments, list[str]]:
        """The NeuroML cell, its segments, and the files of its channels and pools."""
        sections, used = self._explicit.sections(kind), list[str]()
        morphology, segments = _morphology(sections, self._ids)
        usual, threshold = self._experiment.hParams.v_init, self._experiment.threshold_mv
        v_init, *others = {section.rule.get("vinit", usual) for section in sections}
        if others:
            raise InputError(
                f"vinit: the sections of {kind.population} cells start at different voltages, and "
                "a NeuroML cell has one. Give all of them the same"
            )
        properties = neuroml.BiophysicalProperties(
            id="biophysics",
            membrane_properties=neuroml.MembraneProperties(
                spike_threshes=[neuroml.SpikeThresh(quantity(threshold(kind.population), "mV"))],
                init_memb_potentials=[neuroml.InitMembPotential(quantity(v_init, "mV"))],
            ),
            intracellular_properties=neuroml.IntracellularProperties(),
        )
        for group, members in _groups(sections, morphology, self._ids).items():
            used += self._membrane(kind, group, members[0], properties)
        name = f"{population_id(kind, self._ids)}_cell"
        cell = neuroml.Cell(
            id=name,
            metaid=name,
            neuro_lex_id=_CELL_IDS.get(kind.population),
            annotation=described_by(name, self._experiment.sources or []),
            morphology=morphology,
            biophysical_properties=properties,
        )
        if shape := self._explicit.cell_of(kind).morphology:
            inputs = shape.tuft_inputs if shape.files else sum(s.region == TUFT for s in sections)
            cell.properties.append(neuroml.Property(TUFT_INPUTS, f"{inputs:g}"))
        return cell, segments, list(dict.fromkeys(used))

    def _membrane(self, kind: Kind, group: str, section: Section, properties: Any) -> list[str]:
        if (key := id(section.membrane)) not in self._currents:
            cell = self._explicit.cell_of(kind)
            self._currents[key] = (
                section.membrane,
                currents_of(section.membrane, cell, self._experiment),
            )
        currents, geom = self._currents[key][1], section.rule["geom"]
        for name in currents.mod_files:
            raise InputError(
                f"mod_files.{name}: NMODL cannot be written as NeuroML. Name a NeuroML channel "
                f"file to stand for it as mod_files.{name}.neuroml, define it under 'channels', "
                "leave it out, or use 'olfbulb export netpyne'"
            )
        densities = [(LEAK_ID, currents.leak, currents.leak_reversal_mv, "non_specific")]
        for current, density in currents.densities.items():
            name = channel_id(current, self._ids)
            self.channels[name] = current
            densities.append(
                (name, density, current.reversal_mv, ion_of(current, self._experiment))
            )
        properties.membrane_properties.channel_densities += [
            neuroml.ChannelDensity(
                id=self._ids.of("density", f"{name}_in_{group}", name),
                ion_channel=name,
                cond_density=quantity(density, "S_per_cm2"),
                erev=quantity(reversal, "mV"),
                segment_groups=group,
                ion=ion,
            )
            for name, density, reversal, ion in densities
        ]
        properties.membrane_properties.specific_capacitances.append(
            neuroml.SpecificCapacitance(quantity(geom["cm"], "uF_per_cm2"), group)
        )
        properties.intracellular_properties.resistivities.append(
            neuroml.Resistivity(quantity(geom["Ra"], "ohm_cm"), group)
        )
        files = [f"{name}.channel.nml" for name, *_ in densities]
        if CALCIUM_POOL in currents.calcium:
            start_mm = currents.calcium[CALCIUM_POOL]["start_mm"]
            species = neuroml.Species(
                id=CALCIUM,
                ion=CALCIUM,
                concentration_model=self._pool(kind, section),
                initial_concentration=quantity(start_mm, "mM"),
                initial_ext_concentration=quantity(ION_DEFAULTS[CALCIUM][2], "mM"),
                segment_groups=group,
            )
            properties.intracellular_properties.species.append(species)
            files.append(f"{species.concentration_model}.nml")
        return files

    def _pool(self, kind: Kind, section: Section) -> str:
        """Return the id of the section's concentration model, and keep that for its file."""
        pool, depth = section.membrane.calcium, section.membrane.calcium_depth_um
        if pool is None or depth is None:
            raise InputError(
                f"calcium.depth_share: the diameter varies along {section.region} in "
                f"{kind.population} cells, and a pool in NeuroML has one depth. Give depth_um "
                "instead, or use 'olfbulb export netpyne'"
            )
        name = self._ids.of("channel", "calcium_pool", (pool.decay_ms, pool.rest_mm, depth))
        self.pools[name] = neuroml.FixedFactorConcentrationModel(
            id=name,
            ion=CALCIUM,
            resting_conc=quantity(pool.rest_mm, "mM"),
            decay_constant=quantity(pool.decay_ms, "ms"),
            rho=quantity(100 * RISE / depth, "mol_per_m_per_A_per_s"),
        )
        return name


def _point(point: tuple[float, ...]) -> Any:
    return neuroml.Point3DWithDiam(*(round(value, _DIGITS) + 0.0 for value in point))


def _morphology(sections: list[Section], ids: Ids) -> tuple[Any, Segments]:
    morphology, segments = neuroml.Morphology(id="morphology"), Segments()
    for section in sections:
        first, parent = len(morphology.segments), None
        if topol := section.rule.get("topol"):
            parent = neuroml.SegmentParent(*segments.at(topol["parentSec"], topol["parentX"]))
        segments.add(section, first)
        own = ids.of("section", section.name)
        for number, point in enumerate(section.points[1:], first):
            start = _point(section.points[0]) if number == first else None
            name = f"{own}_{number - first}" if len(section.points) > 2 else own
            morphology.segments.append(
                neuroml.Segment(number, name, parent=parent, proximal=start, distal=_point(point))
            )
            parent = neuroml.SegmentParent(number)
        divisions = neuroml.Property("numberInternalDivisions", str(section.rule["geom"]["nseg"]))
        morphology.segment_groups.append(
            neuroml.SegmentGroup(
                id=own,
                neuro_lex_id=UNBRANCHED,
                properties=[divisions] if section.rule["geom"]["nseg"] > 1 else None,
                members=[neuroml.Member(n) for n in range(first, len(morphology.segments))],
            )
        )
    return morphology, segments


def _groups(sections: list[Section], morphology: Any, ids: Ids) -> dict[str, list[Section]]:
    """Add the groups of several sections, and return those that share a membrane."""
    by_membrane: dict[int, list[Section]] = {}
    parts: dict[str, list[str]] = {}
    part_of: dict[str, str] = {}
    for section in sections:
        by_membrane.setdefault(id(section.membrane), []).append(section)
        # A model does not say what is axon: its names tell, and what grows on one is one too.
        if not (topol := section.rule.get("topol")):
            part = SOMATA
        elif "dend" in section.name.lower():
            part = DENDRITES
        else:
            is_axon = _AXON.search(section.name) or part_of[topol["parentSec"]] == AXONS
            part = AXONS if is_axon else DENDRITES
        part_of[section.name] = part
        is_spine = section.region != section.name and section.region in _SPINE_PARTS
        for name in (ALL, part, *[SPINES] * is_spine):
            parts.setdefault(name, []).append(section.name)
    shared: dict[str, list[Section]] = {}
    for members in by_membrane.values():
        # The spines of two rules have the same regions, and two membranes.
        region = members[0].region
        earlier = sum(others[0].region == region for others in shared.values())
        shared[ids.of("group", f"{region}_membrane", earlier)] = members
    parts |= {name: [section.name for section in members] for name, members in shared.items()}
    for name, included in parts.items():
        includes = [neuroml.Include(ids.of("section", each)) for each in included]
        morphology.segment_groups.append(
            neuroml.SegmentGroup(id=name, neuro_lex_id=_PART_IDS.get(name), includes=includes)
        )
    return shared
