"""The rows of an SWC file, checked and linked into a tree."""

import warnings
from collections import defaultdict
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.tracings.points import (
    APICAL_TYPE,
    AXON_TYPE,
    BASAL_TYPE,
    MAX_UM,
    SOMA_TYPE,
    Point,
    outward,
)
from olfbulb.readers.tracings.swc_rows import swc_rows


def swc_points(path: Path, text: str, may_be_ragged: bool = False) -> list[Point]:
    """Return the points from the soma outward, each after its parent; with no soma, every piece."""
    points = _linked(path, swc_rows(path, text, may_be_ragged))
    _refuse_cycles(points, path)
    somata = [point for point in points if point.kind == SOMA_TYPE]
    if not somata:
        return [point for root in points if not root.parent for point in outward(root)]
    root = next((point for point in somata if not point.parent), somata[0])
    _turn_towards(root, points)
    for other in points:
        if not other.parent and other is not root:
            _check_loose(outward(other), path)
    return outward(root)


def _linked(path: Path, rows: dict[int, list[float]]) -> list[Point]:
    by_id: dict[float, Point] = {}
    parents = {}
    for line, (number, kind, x, y, z, radius, parent) in rows.items():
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
    for point, parent in parents.items():
        if parent in by_id:
            point.parent = by_id[parent]
            point.parent.children.append(point)
        elif parent > 0:
            raise InputError(
                f"{path}, line {point.line}: its parent, {parent:.0f}, is not in the file"
            )
    return list(parents)


def _turn_towards(root: Point, points: list[Point]) -> None:
    """Some tracings start at a tip, so the links are followed both ways."""
    neighbours: dict[Point, list[Point]] = defaultdict(list)
    for point in points:
        if point.parent:
            neighbours[point].append(point.parent)
            neighbours[point.parent].append(point)
    root.parent = None
    ordered = [root]
    for point in ordered:
        point.children = [other for other in neighbours[point] if other is not point.parent]
        for child in point.children:
            child.parent = point
        ordered += point.children


def _check_loose(piece: list[Point], path: Path) -> None:
    """A piece that is not joined to the soma is left out, unless the cell would miss it."""
    kinds = {point.kind for point in piece}
    loose = f"{piece[0].where(path)}: starts a piece that is not joined to the soma"
    if kinds & {SOMA_TYPE, BASAL_TYPE, APICAL_TYPE}:
        raise InputError(f"{loose}: give it a parent, or take it out")
    if AXON_TYPE not in kinds:
        warnings.warn(f"{loose}; it is no kind of dendrite, and is left out", stacklevel=2)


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
