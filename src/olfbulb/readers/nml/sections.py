"""A NeuroML morphology as unbranched sections."""

import heapq
import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from olfbulb.errors import caseless
from olfbulb.readers.nml.document import (
    UNBRANCHED,
    attribute,
    child,
    free_name,
    only,
    properties,
    quantity,
    refuse,
    warn,
)
from olfbulb.schema.cells import APICAL, LATERAL, SOMA, TUFT

Point = list[float]  # x, y, z and diameter
_Span = tuple[Point, Point, float, float]  # a segment's ends, and how far along its cable they are
_MAX_NESTING = 100
_DIVISIONS = "numberInternalDivisions"


@dataclass(eq=False)
class Cable:
    element: Any  # its group, or its one segment
    nseg: float
    name: str = ""
    segments: list[str] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    length: float = 0
    parent: "Cable | None" = None
    parent_um: float = 0  # how far along its parent it starts

    @property
    def parent_x(self) -> float:
        assert self.parent
        return round(self.parent_um / self.parent.length, 6) if self.parent.length else 0.5

    @property
    def geom(self) -> dict[str, Any]:
        diameter = self.points[-1][3]
        if not self.length:  # a sphere, as a cylinder of its area
            return {"L": diameter, "diam": diameter, "nseg": self.nseg}
        if len(self.points) == 2 and self.points[0][3] == diameter:
            return {"L": round(self.length, 6), "diam": diameter, "nseg": self.nseg}
        return {"pt3d": self.points, "nseg": self.nseg}

    @property
    def cylinder(self) -> tuple[float, float]:
        """The length and diameter of a cylinder with the same area."""
        if "L" in (geom := self.geom):
            return geom["L"], geom["diam"]
        slants = (
            math.hypot(math.dist(a[:3], b[:3]), (a[3] - b[3]) / 2) * (a[3] + b[3]) / 2
            for a, b in pairwise(self.points)
        )
        return self.length, sum(slants) / self.length


def _point(element: Any) -> Point:
    point = [quantity(element, key) for key in ("x", "y", "z", "diameter")]
    if point[3] <= 0:
        raise refuse(element, "the diameter should be above 0")
    return point


def _divisions(group: Any) -> float:
    """How many compartments the section has. As in jNeuroML, an annotation has the last word."""
    counts = [quantity(each, "value") for each in properties(group, _DIVISIONS)] or [1]
    if len(set(counts)) > 1:
        warn(group, f"has several values of {_DIVISIONS}; {counts[-1]:g} is taken")
    return counts[-1]


class Morphology:
    """A cell's sections, parents first. A segment in no unbranched group is one, as in jNeuroML."""

    def __init__(self, element: Any) -> None:
        only(element, "segment", "segmentGroup")
        self._segments = self._by_id(element, "segment")
        self._groups = self._by_id(element, "segmentGroup")
        self._members: dict[str, set[str]] = {}
        self._cable_of: dict[str, Cable] = {}
        for name, group in self._groups.items():
            if group.get("neuroLexId") == UNBRANCHED:
                cable = Cable(group, _divisions(group))
                for segment in self.members(group, name):
                    if self._cable_of.setdefault(segment, cable) is not cable:
                        raise refuse(group, f"its segment {segment} is in another section too")
        self._warn_of_unused_divisions()
        self.cables = self._joined(element)

    def _warn_of_unused_divisions(self) -> None:
        unused = [
            each
            for each in (*self._groups.values(), *self._segments.values())
            if each.get("neuroLexId") != UNBRANCHED and properties(each, _DIVISIONS)
        ]
        if unused:
            warn(
                unused[0],
                f"{_DIVISIONS} has no effect here ({len(unused)} such place(s)): it is for a "
                f'segmentGroup that is one section, with neuroLexId="{UNBRANCHED}"',
            )

    @staticmethod
    def _by_id(element: Any, tag: str) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for each in element.findall(tag):
            if found.setdefault(attribute(each, "id"), each) is not each:
                raise refuse(each, "this id comes twice")
        return found

    def members(self, user: Any, name: str, depth: int = 0) -> set[str]:
        if name not in self._groups:
            if name == "all":
                return set(self._segments)
            raise refuse(user, f"there is no segment group '{name[:80]}'")
        if name not in self._members:
            only(group := self._groups[name], "member", "include", "inhomogeneousParameter")
            if depth > _MAX_NESTING:
                raise refuse(group, "includes itself")
            found = {attribute(member, "segment") for member in group.findall("member")}
            for missing in sorted(found.difference(self._segments)):
                raise refuse(group, f"there is no segment {missing[:80]}")
            for each in group.findall("include"):
                found |= self.members(each, attribute(each, "segmentGroup"), depth + 1)
            self._members[name] = found
        return self._members[name]

    def cables_in(self, user: Any) -> list[Cable]:
        """The sections that a density, a capacitance or a resistivity is for."""
        if (one := user.get("segment")) is not None and one not in self._segments:
            raise refuse(user, f"there is no segment {one[:80]}")
        members = {one} if one else self.members(user, user.get("segmentGroup", "all"))
        cables = list({self._cable_of[segment]: None for segment in sorted(members)})
        for cable in (cable for cable in cables if not members.issuperset(cable.segments)):
            raise refuse(user, f"covers only a part of the section '{cable.name}'")
        return cables

    def _joined(self, element: Any) -> list[Cable]:
        children: dict[str | None, list[tuple[int, str]]] = {}
        for number, (name, segment) in enumerate(self._segments.items()):
            link = segment.find("parent")
            parent = None if link is None else attribute(link, "segment")
            children.setdefault(parent, []).append((number, name))
        if len(ready := children.get(None, [])) != 1:
            raise refuse(element, f"should have one segment without a parent, and has {len(ready)}")
        cables: list[Cable] = []
        spans: dict[str, _Span] = {}
        taken: set[str] = set()
        while ready:  # in the file's order, as far as parents come first there
            _, name = heapq.heappop(ready)
            for each in children.get(name, []):
                heapq.heappush(ready, each)
            segment = self._segments[name]
            cable = self._cable_of.setdefault(name, Cable(segment, 1))
            if not cable.segments:
                own = cable.element.get("name") or attribute(cable.element, "id")
                cable.name = free_name(own if cables else SOMA, taken)
                taken.add(caseless(cable.name))
                cables.append(cable)
            self._extend(cable, name, spans)
        for name in sorted(self._segments.keys() - spans.keys()):
            raise refuse(self._segments[name], "is not joined to the root segment")
        return cables

    def _extend(self, cable: Cable, name: str, spans: dict[str, _Span]) -> None:
        segment = self._segments[name]
        link, proximal = segment.find("parent"), segment.find("proximal")
        start = _point(child(segment, "proximal")) if link is None or proximal is not None else None
        if link is not None:
            parent = attribute(link, "segment")
            part = quantity(link, "fractionAlong") if link.get("fractionAlong") else 1
            first, last, begins, ends = spans[parent]
            between = [a + (b - a) * part for a, b in zip(first, last, strict=True)]
            start = start or (last if part == 1 else between)
            if not cable.segments:
                cable.parent = self._cable_of[parent]
                cable.parent_um = begins + (ends - begins) * part
            elif parent != cable.segments[-1] or part != 1:
                raise refuse(cable.element, f"is marked unbranched, but branches at segment {name}")
        assert start
        end = _point(child(segment, "distal"))
        for point in (start, end):
            if [point] != cable.points[-1:]:
                cable.length += math.dist(point[:3], (cable.points or [point])[-1][:3])
                cable.points.append(point)
        spans[name] = start, end, cable.length - math.dist(start[:3], end[:3]), cable.length
        cable.segments.append(name)

    def in_group(self, name: str) -> set[Cable]:
        segments = self.members(None, name) if name in self._groups else set()
        return {self._cable_of[segment] for segment in segments}

    def regions(self) -> dict[Cable, str]:
        """Each dendrite's region, by its groups' names; lateral where those tell nothing."""
        if "dendrite_group" not in self._groups:
            raise refuse(self.cables[0].element, "in a 3D model, a cell needs a 'dendrite_group'")
        regions = dict.fromkeys(self.in_group("dendrite_group") - {self.cables[0]}, LATERAL)
        for region, words in ((APICAL, ("apic", "priden", "primary")), (TUFT, ("tuft",))):
            for name in self._groups:
                if any(word in caseless(name) for word in words):
                    regions |= dict.fromkeys(self.in_group(name) & regions.keys(), region)
        return {cable: regions[cable] for cable in self.cables if cable in regions}
