"""The rows of an SWC file, checked and linked into a tree."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.spec.text import numeric_rows

MAX_BYTES = 20_000_000
MAX_UM = 1e6  # for any coordinate or radius
SOMA_TYPE, AXON_TYPE, BASAL_TYPE, APICAL_TYPE = 1, 2, 3, 4


@dataclass(eq=False, slots=True)
class Point:
    line: int
    kind: int
    place: list[float]  # x, y, z and diameter
    parent: "Point | None" = None
    children: list["Point"] = field(default_factory=list)
    region: str | None = None
    path_um: float = 0


def read_points(path: Path) -> list[Point]:
    """The points from the soma outward, each after its parent."""
    by_id: dict[float, Point] = {}
    parents = {}
    wanted = "id, type, x, y, z, radius and parent"
    for line, _, values in numeric_rows(path, 7, wanted, limit=MAX_BYTES):
        number, kind, x, y, z, radius, parent = values
        if any(value != round(value) for value in (number, kind, parent)):
            raise InputError(f"{path}, line {line}: id, type and parent should be whole numbers")
        if max(map(abs, (x, y, z, radius))) > MAX_UM:
            raise InputError(
                f"{path}, line {line}: lengths should be in µm, and under {MAX_UM:,.0f}"
            )
        if number in by_id:
            raise InputError(
                f"{path}, line {line}: line {by_id[number].line} has the id {number:.0f} too"
            )
        by_id[number] = point = Point(line, int(kind), [x, y, z, 2 * radius])
        parents[point] = parent
    neighbours: dict[Point, list[Point]] = defaultdict(list)
    for point, parent in parents.items():
        if parent in by_id:
            point.parent = by_id[parent]
            neighbours[point].append(point.parent)
            neighbours[point.parent].append(point)
        elif parent > 0:
            raise InputError(
                f"{path}, line {point.line}: its parent, {parent:.0f}, is not in the file"
            )
    _refuse_cycles(list(parents), path)
    somata = [point for point in parents if point.kind == SOMA_TYPE]
    if not somata:
        root = next(point for point in parents if not point.parent)
        raise InputError(
            f"{path}, line {root.line}: there is no soma: this root has type {root.kind}, "
            f"and no point has type {SOMA_TYPE}. Add a point of that type as the root"
        )
    # Some tracings start at a tip, so the links are followed both ways.
    ordered = [next((point for point in somata if not point.parent), somata[0])]
    ordered[0].parent = None
    for point in ordered:
        point.children = [other for other in neighbours[point] if other is not point.parent]
        for child in point.children:
            child.parent = point
        ordered += point.children
    reached = set(ordered)
    for point in parents:
        if point not in reached and not point.parent:
            raise InputError(
                f"{path}, line {point.line}: starts a piece that is not joined to the soma"
            )
    return ordered


def _refuse_cycles(points: list[Point], path: Path) -> None:
    reached_from: dict[Point, Point] = {}
    for start in points:
        point: Point | None = start
        while point and point not in reached_from:
            reached_from[point], point = start, point.parent
        if point and reached_from[point] is start and (point is not start or start.parent):
            raise InputError(
                f"{path}, line {point.line}: is its own ancestor: the parents form a cycle"
            )
