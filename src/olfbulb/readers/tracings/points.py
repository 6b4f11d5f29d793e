"""The points of a tracing, as the readers of SWC, Neurolucida and HDF5 files give them."""

import math
from dataclasses import dataclass, field
from pathlib import Path

MAX_BYTES = 20_000_000  # of a file in any of these formats
MAX_UM = 1e6  # for any coordinate or radius
SOMA_TYPE, AXON_TYPE, BASAL_TYPE, APICAL_TYPE = 1, 2, 3, 4


@dataclass(eq=False, slots=True)
class Point:
    line: int | None  # MorphIO does not tell it
    kind: int
    place: list[float]  # x, y, z and diameter
    parent: "Point | None" = None
    children: list["Point"] = field(default_factory=list)
    region: str | None = None
    path_um: float = 0

    def distance_um(self, other: "Point") -> float:
        return math.dist(self.place[:3], other.place[:3])

    def where(self, path: Path) -> str:
        """The words by which a message names the point."""
        if self.line is None:
            x, y, z = self.place[:3]
            return f"{path}, at ({x:g}, {y:g}, {z:g})"
        return f"{path}, line {self.line}"


def outward(root: Point) -> list[Point]:
    """A point and all beyond it, each after its parent."""
    ordered = [root]
    for point in ordered:
        ordered += point.children
    return ordered
