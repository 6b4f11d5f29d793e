"""A cell: a segment between each two 3D points, and a segment group for each section."""

from typing import Any

import neuroml

from olfbulb.anatomy.cable import segment_at, segment_centre
from olfbulb.errors import InputError
from olfbulb.exchange.nml.channels import LEAK_ID, channel_id, ion_of
from olfbulb.exchange.nml.documents import described_by, quantity
from olfbulb.forms.explicit import SPINE, Explicit, Kind, Section
from olfbulb.forms.membranes import Current, Currents, currents_of
from olfbulb.forms.points_3d import Points, edge_at
from olfbulb.readers.nml.document import SPINES, TUFT_INPUTS, UNBRANCHED
from olfbulb.schema.cells import SOMA, TUFT

_CELL_IDS = {"mitral": "nifext_120", "granule": "nifext_123"}  # in NeuroLex
_PART_IDS = {"soma_group": "sao1044911821", "dendrite_group": "sao1211023249"}
_PART_IDS |= {"axon_group": "GO:0030424", SPINES: "sao1145756102"}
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


class CellWriter:
    """A maker of NeuroML cells, which keeps their currents for the channel files."""

    def __init__(self, explicit: Explicit) -> None:
        self._explicit, self._experiment = explicit, explicit.experiment
        self._currents: dict[int, Currents] = {}
        self.channels: dict[str, Current] = {}

    def cell(self, kind: Kind) -> tuple[Any, Segments, list[str]]:
        """The NeuroML cell, its segments, and the ids of its channels."""
        sections, used = self._explicit.sections(kind), [LEAK_ID]
        morphology, segments = _morphology(sections)
        v_init = sections[0].rule.get("vinit", self._experiment.hParams.v_init)
        properties = neuroml.BiophysicalProperties(
            id="biophysics",
            membrane_properties=neuroml.MembraneProperties(
                spike_threshes=[
                    neuroml.SpikeThresh(quantity(self._experiment.defaultThreshold, "mV"))
                ],
                init_memb_potentials=[neuroml.InitMembPotential(quantity(v_init, "mV"))],
            ),
            intracellular_properties=neuroml.IntracellularProperties(),
        )
        for group, members in _groups(sections, morphology).items():
            used += self._membrane(kind, group, members[0], properties)
        cell = neuroml.Cell(
            id=f"{kind.name}_cell",
            metaid=f"{kind.name}_cell",
            neuro_lex_id=_CELL_IDS.get(kind.population),
            annotation=described_by(f"{kind.name}_cell", self._experiment.sources or []),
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
            self._currents[key] = currents_of(section.membrane, cell, self._experiment)
        currents, geom = self._currents[key], section.rule["geom"]
        for name in currents.mod_files:
            raise InputError(
                f"mod_files.{name}: NMODL cannot be written as NeuroML. Define it under "
                "'channels', leave it out, or use 'olfbulb export netpyne'"
            )
        densities = [(LEAK_ID, currents.leak, currents.leak_reversal_mv, "non_specific")]
        for current, density in currents.densities.items():
            name = channel_id(current)
            self.channels[name] = current
            densities.append(
                (name, density, current.reversal_mv, ion_of(current, self._experiment))
            )
        properties.membrane_properties.channel_densities += [
            neuroml.ChannelDensity(
                id=f"{name}_in_{group}",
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
        return [name for name, *_ in densities]


def _point(point: tuple[float, ...]) -> Any:
    return neuroml.Point3DWithDiam(*(round(value, _DIGITS) + 0.0 for value in point))


def _morphology(sections: list[Section]) -> tuple[Any, Segments]:
    morphology, segments = neuroml.Morphology(id="morphology"), Segments()
    for section in sections:
        first, parent = len(morphology.segments), None
        if topol := section.rule.get("topol"):
            parent = neuroml.SegmentParent(*segments.at(topol["parentSec"], topol["parentX"]))
        segments.add(section, first)
        for number, point in enumerate(section.points[1:], first):
            start = _point(section.points[0]) if number == first else None
            name = f"{section.name}_{number - first}" if len(section.points) > 2 else section.name
            morphology.segments.append(
                neuroml.Segment(number, name, parent=parent, proximal=start, distal=_point(point))
            )
            parent = neuroml.SegmentParent(number)
        divisions = neuroml.Property("numberInternalDivisions", str(section.rule["geom"]["nseg"]))
        morphology.segment_groups.append(
            neuroml.SegmentGroup(
                id=section.name,
                neuro_lex_id=UNBRANCHED,
                properties=[divisions] if section.rule["geom"]["nseg"] > 1 else None,
                members=[neuroml.Member(n) for n in range(first, len(morphology.segments))],
            )
        )
    return morphology, segments


def _groups(sections: list[Section], morphology: Any) -> dict[str, list[Section]]:
    """Add the groups of several sections, and return those that share a membrane."""
    by_membrane: dict[int, list[Section]] = {}
    parts: dict[str, list[str]] = {}
    part_of: dict[str, str] = {}
    for section in sections:
        by_membrane.setdefault(id(section.membrane), []).append(section)
        topol = section.rule.get("topol")
        if not topol:
            part = "soma_group"
        elif topol["parentSec"] == SOMA:  # a model's axon leaves its soma at 0
            part = "axon_group" if topol["parentX"] == 0 else "dendrite_group"
        else:
            part = part_of[topol["parentSec"]]
        part_of[section.name] = part
        is_spine = section.region != section.name and section.region.startswith(f"{SPINE}_")
        for name in ("all", part, *[SPINES] * is_spine):
            parts.setdefault(name, []).append(section.name)
    shared: dict[str, list[Section]] = {}
    for members in by_membrane.values():
        name = f"{members[0].region}_membrane"
        shared[f"{name}_{len(shared)}" if name in shared else name] = members
    parts |= {name: [section.name for section in members] for name, members in shared.items()}
    for name, included in parts.items():
        if name in part_of:
            raise InputError(f"the section '{name}' has a name that NeuroML needs: rename it")
        includes = [neuroml.Include(each) for each in included]
        morphology.segment_groups.append(
            neuroml.SegmentGroup(id=name, neuro_lex_id=_PART_IDS.get(name), includes=includes)
        )
    return shared
