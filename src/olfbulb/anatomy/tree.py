"""A cell's shape, as a soma and unbranched pieces of dendrite."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from olfbulb.arrays import Floats, Ints

FROM_SOMA = -1


@dataclass(frozen=True)
class Branch:
    region: str  # the section whose membrane it has
    parent: int  # an earlier branch, at whose end it starts, or FROM_SOMA
    points: Floats  # rows of x, y, z and diameter

    @cached_property
    def along_um(self) -> Floats:
        """The way to each point from the first."""
        edges = np.linalg.norm(np.diff(self.points[:, :3], axis=0), axis=1)
        return np.concatenate([[0], np.cumsum(edges)])

    @property
    def length_um(self) -> float:
        return float(self.along_um[-1])

    def at(self, along_um: Floats) -> Floats:
        """The rows of x, y, z and diameter at these distances from the first point."""
        return np.column_stack([np.interp(along_um, self.along_um, c) for c in self.points.T])


@dataclass(frozen=True)
class Tree:
    centre_um: Floats
    soma_um: tuple[float, float]  # the length and diameter of a cylinder with the soma's area
    branches: tuple[Branch, ...]

    @cached_property
    def lengths_um(self) -> Floats:
        return np.array([branch.length_um for branch in self.branches])

    @cached_property
    def starts_um(self) -> Floats:
        """The path from the soma to each branch's first point."""
        starts = np.zeros(len(self.branches))
        for index, branch in enumerate(self.branches):
            if branch.parent != FROM_SOMA:
                starts[index] = starts[branch.parent] + self.lengths_um[branch.parent]
        return starts

    def of(self, region: str) -> Ints:
        """The numbers of one region's branches."""
        return np.flatnonzero([branch.region == region for branch in self.branches])

    @cached_property
    def names(self) -> list[str]:
        """Each branch's name as a section. No name that a user chooses has a dot."""
        counts: dict[str, int] = {}
        names = []
        for branch in self.branches:
            counts[branch.region] = counts.get(branch.region, -1) + 1
            names.append(branch_name(branch.region, counts[branch.region]))
        return names

    def segments(self, segment_um: float) -> Ints:
        """Return how many segments each branch needs for none to exceed `segment_um`."""
        return np.maximum(1, np.ceil(self.lengths_um / segment_um - 1e-3)).astype(np.int64)

    @property
    def has_soma(self) -> bool:
        return self.soma_um[1] > 0

    @property
    def soma_radius_um(self) -> float:
        """The radius of a sphere with the soma's area."""
        return math.sqrt(self.soma_um[0] * self.soma_um[1]) / 2

    def without_empty_branches(self) -> "Tree":
        """Return the tree without branches of no length, which NEURON cannot simulate."""
        kept: list[Branch] = []
        number = {FROM_SOMA: FROM_SOMA}
        for index, branch in enumerate(self.branches):
            number[index] = number[branch.parent]
            if branch.length_um > 1e-3:
                kept.append(replace(branch, parent=number[index]))
                number[index] = len(kept) - 1
        return replace(self, branches=tuple(kept))

    def moved(self, rotation: Floats, centre_um: Floats) -> "Tree":
        """Return the tree turned about its soma, and put with that at `centre_um`."""

        def move(points: Floats) -> Floats:
            xyz = (points[:, :3] - self.centre_um) @ rotation.T + centre_um
            return np.column_stack([xyz, points[:, 3]])

        branches = tuple(replace(branch, points=move(branch.points)) for branch in self.branches)
        return Tree(centre_um, self.soma_um, branches)


def branch_name(region: str, number: int) -> str:
    return f"{region}.{number}"
