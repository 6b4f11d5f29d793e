"""Cells, in the keys of NetPyNE's `cellParams`."""

import math
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from olfbulb.spec.fields import (
    Block,
    Fraction,
    Mistake,
    Name,
    Number,
    Positive,
    Voltage,
    Whole,
    pick,
)

SOMA = "soma"
LEAK = "pas"
MAX_SEGMENTS = 10_000


class Geometry(Block):
    L: Positive | None = None
    diam: Positive | None = None
    pt3d: list[tuple[Number, Number, Number, Positive]] | None = None
    nseg: Annotated[Whole, Field(ge=1, le=MAX_SEGMENTS)] = 1
    Ra: Positive
    cm: Positive

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.pt3d is None:
            if self.L is None or self.diam is None:
                raise Mistake("needs 'L' and 'diam', or 'pt3d'")
        elif self.L is not None or self.diam is not None:
            raise Mistake(
                "this section's shape is in 'pt3d': change that, or set it to null",
                "diam" if self.L is None else "L",
            )
        elif self.length == 0:
            raise Mistake("needs two different points at least", "pt3d")
        return self

    @property
    def outline(self) -> list[tuple[float, float]]:
        """Distance along the section and diameter, at each point that defines its shape."""
        if self.L is not None and self.diam is not None:
            return [(0.0, self.diam), (self.L, self.diam)]
        points = self.pt3d or []
        outline = [(0.0, point[3]) for point in points[:1]]
        for start, end in pairwise(points):
            outline.append((outline[-1][0] + math.dist(start[:3], end[:3]), end[3]))
        return outline

    @property
    def length(self) -> float:
        return max((distance for distance, _ in self.outline), default=0.0)


class Ion(Block):
    e: Voltage


class Membrane(Block):
    """A piece of cable and what is in its membrane."""

    geom: Geometry
    ions: dict[Name, Ion] = Field(default_factory=dict)
    mechs: dict[Name, dict[Name, Number]] = Field(default_factory=dict)


class Topology(Block):
    parentSec: str
    parentX: Fraction = 1
    childX: Annotated[Number, Field(ge=0, le=0)] = 0


class Section(Membrane):
    topol: Topology | None = None
    branches: Annotated[Whole, Field(ge=1, le=10_000)] = 1


class Cell(Block):
    rest_mv: Voltage | None = None
    secs: dict[Name, Section]

    @model_validator(mode="after")
    def _is_a_tree(self) -> Self:
        if SOMA not in self.secs or self.secs[SOMA].topol:
            raise Mistake(f"needs a section '{SOMA}' without 'topol', as its root", "secs")
        parents = {}
        for name, section in self.secs.items():
            if section.topol:
                path = ("secs", name, "topol", "parentSec")
                section.topol.parentSec = pick("section", section.topol.parentSec, self.secs, *path)
                parents[name] = section.topol.parentSec
            elif name != SOMA:
                raise Mistake("needs 'topol', to say where it joins the cell", "secs", name)
        for name, ancestor in parents.items():
            for _ in parents:
                ancestor = parents.get(ancestor, SOMA)
            if ancestor != SOMA:
                raise Mistake("its parents form a loop", "secs", name, "topol")
        return self

    @property
    def compartments(self) -> int:
        return sum(section.geom.nseg for section in self.secs.values())
