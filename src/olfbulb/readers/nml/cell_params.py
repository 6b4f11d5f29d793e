"""A NeuroML cell as entries of `cellParams` and `channels`."""

import warnings
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from olfbulb.errors import caseless
from olfbulb.readers.nml.channels import gates_of, recognised
from olfbulb.readers.nml.document import (
    SPINES,
    TUFT_INPUTS,
    Document,
    child,
    free_name,
    only,
    properties,
    quantity,
    refuse,
    warn,
)
from olfbulb.readers.nml.sections import Cable, Morphology
from olfbulb.schema.cells import DENDRITES, LEAK, SOMA

_IONS = ("na", "k")


def read_cell(
    path: Path, channels: Mapping[str, Any], shaped: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The cell, and those of its channels that are not among the experiment's `channels`.

    If `shaped`, the file is the cell's morphology, with a membrane for each region.
    """
    document = Document(path)
    cell = document.cell()
    morphology = Morphology(document.part(cell, "morphology"))
    membranes = _Membranes(document, morphology, channels)
    membranes.read(document.part(cell, "biophysicalProperties"))
    if spines := morphology.in_group(SPINES):
        warnings.warn(
            f"{path}: its {len(spines)} sections of spines are left out; the wiring makes its own",
            stacklevel=2,
        )
    regions = morphology.regions() if shaped else {}
    secs = {}
    for cable in (c for c in morphology.cables if c not in spines and c not in regions):
        section = secs[cable.name] = membranes.of(cable)
        section["geom"] |= {} if shaped and not cable.parent else cable.geom
        if cable.parent in regions or cable.parent in spines:
            raise refuse(cable.element, "starts on a dendrite or spine, and is not in its group")
        if cable.parent:
            section["topol"] = {"parentSec": cable.parent.name, "parentX": cable.parent_x}
    if not shaped:
        return {"secs": secs}, membranes.channels
    shape: dict[str, Any] = {"files": [str(path.resolve())]}
    if inputs := properties(cell, TUFT_INPUTS):
        shape["tuft_inputs"] = quantity(inputs[-1], "value")
    for region in DENDRITES:
        members = [cable for cable in regions if regions[cable] == region] or morphology.cables[:1]
        secs[region] = membranes.of(members[0])
        for cable in (cable for cable in members if membranes.of(cable) != secs[region]):
            raise refuse(
                cable.element,
                f"its membrane differs from that of '{members[0].name}'. In a 3D model, all of "
                f"the {region} has one, as has the {SOMA}",
            )
    return {"secs": secs, "morphology": shape}, membranes.channels


class _Membranes:
    def __init__(
        self, document: Document, morphology: Morphology, known: Mapping[str, Any]
    ) -> None:
        self._document, self._morphology = document, morphology
        self._known, self._taken = known, {LEAK, *(caseless(name) for name in known)}
        self._names: dict[tuple[str, str | float], tuple[str, dict[str, float]]] = {}
        self.channels: dict[str, Any] = {}
        self._geom: dict[Cable, dict[str, float]] = defaultdict(dict)
        # Each density, in S/cm², by its channel; the leaks apart, with their reversals.
        self._densities: dict[Cable, dict[str, dict[str, float]]] = defaultdict(dict)
        self._leaks: dict[Cable, list[tuple[float, float]]] = defaultdict(list)
        self._ions: dict[Cable, dict[str, float]] = defaultdict(dict)
        self._placed: dict[tuple[str, Cable], Any] = {}  # the last density of a channel there

    def read(self, biophysics: Any) -> None:
        only(biophysics, "membraneProperties", "intracellularProperties")
        membrane = child(biophysics, "membraneProperties")
        only(membrane, "channelDensity", "specificCapacitance", "spikeThresh", "initMembPotential")
        only(inside := child(biophysics, "intracellularProperties"), "resistivity")
        for key, unit, elements in (
            ("cm", "uF_per_cm2", membrane.findall("specificCapacitance")),
            ("Ra", "ohm_cm", inside.findall("resistivity")),
        ):
            for element in elements:
                value = quantity(element, "value", unit)
                for cable in self._morphology.cables_in(element):
                    self._geom[cable][key] = value
        for density in membrane.findall("channelDensity"):
            self._add(density)

    def _add(self, density: Any) -> None:
        only(density)
        channel = self._document.find(density, "ionChannel")
        cables = self._morphology.cables_in(density)
        size = quantity(density, "condDensity", "S_per_cm2")
        reversal = quantity(density, "erev", "mV")
        self._warn_of_overlap(density, channel.get("id"), cables)
        if not (gates := gates_of(self._document, channel)):
            for cable in cables:
                self._leaks[cable].append((size, reversal))
            return
        # A section has one reversal for each ion. A channel with another keeps its own.
        ion = density.get("ion")
        shares = ion in _IONS and all(self._ions[c].get(ion, reversal) == reversal for c in cables)
        key = channel.get("id"), ion if shares else reversal
        if key not in self._names:
            own = {"ion" if shares else "reversal_mv": key[1], "gates": gates}
            self._names[key] = recognised(key[0], own, self._known) or (self._new(channel, own), {})
        name, parameters = self._names[key]
        for cable in cables:
            values = self._densities[cable].setdefault(name, {"gbar": 0, **parameters})
            if any(values[parameter] != value for parameter, value in parameters.items()):
                raise refuse(density, f"is a second form of '{name}' in the section '{cable.name}'")
            values["gbar"] += size
            self._ions[cable] |= {ion: reversal} if shares else {}

    def _warn_of_overlap(self, density: Any, channel: str, cables: list[Cable]) -> None:
        if shared := [cable for cable in cables if (channel, cable) in self._placed]:
            warn(
                density,
                f"overlaps '{self._placed[channel, shared[0]].get('id')}', another density of "
                f"'{channel}', in {len(shared)} section(s) such as '{shared[0].name}'. olfbulb "
                "adds the two, but jNeuroML keeps only the later one",
            )
        self._placed |= {(channel, cable): density for cable in cables}

    def _new(self, channel: Any, own: dict[str, Any]) -> str:
        name = free_name(channel.get("id"), self._taken)
        if name != channel.get("id"):
            warn(channel, f"is called '{name}' in the experiment")
        self._taken.add(caseless(name))
        self.channels[name] = own
        return name

    def of(self, cable: Cable) -> dict[str, Any]:
        for key, tag in (("cm", "specificCapacitance"), ("Ra", "resistivity")):
            if key not in self._geom[cable]:
                raise refuse(cable.element, f"has no {tag}")
        leaks = self._leaks[cable]
        total = sum(size for size, _ in leaks)
        reversal = sum(size / total * e for size, e in leaks) if total else 0
        mechs = self._densities[cable]
        return {
            "geom": dict(self._geom[cable]),
            "ions": {ion: {"e": e} for ion, e in self._ions[cable].items()},
            "mechs": {LEAK: {"g": total, "e": reversal}, **mechs},
        }
