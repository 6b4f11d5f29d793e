"""3D points for every section of a cell, about its soma. They change no length and no diameter."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from olfbulb.anatomy.space import GOLDEN_ANGLE, Vector
from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats
from olfbulb.circuit import Cells
from olfbulb.schema import Spec
from olfbulb.schema.cells import SOMA

UP = Vector(0, 1, 0)
_LEAN = math.radians(20)

Points = list[tuple[float, float, float, float]]  # x, y, z and diameter


def along_um(points: Points) -> Floats:
    """The way to each point from the first."""
    edges = [math.dist(a[:3], b[:3]) for a, b in pairwise(points)]
    return np.cumsum([0, *edges])


def edge_at(points: Points, loc: float) -> tuple[int, float]:
    """The edge between two points that holds the place `loc`, and how far along it that is."""
    if len(points) == 2:
        return 0, loc
    along = along_um(points)
    way = loc * along[-1]
    edge = min(int(np.searchsorted(along, way, side="right")), len(points) - 1) - 1
    return edge, min(1.0, float((way - along[edge]) / (along[edge + 1] - along[edge])))


def stand(
    secs: dict[str, Any], up: Vector, sideways: dict[str, float], tree: Tree | None
) -> dict[str, Points]:
    """Return each section's points, parents first. `sideways` has ±1 for those along x."""
    grown = dict(zip(tree.names, tree.branches, strict=True)) if tree else {}
    soma = _from(Vector(0, 0, 0), up, secs[SOMA]["geom"], up)
    placed = {SOMA: _moved(soma, _at(soma, 0.5)[0] * -1)}
    siblings: dict[str, list[float]] = {}  # where each section's children start
    for name in _parents_first(secs):
        if tree and name in grown:
            placed[name] = _distinct((grown[name].points - [*tree.centre_um, 0]).tolist())
            continue
        parent, loc = secs[name]["topol"]["parentSec"], secs[name]["topol"]["parentX"]
        start, heading = _at(placed[parent], loc)
        earlier = siblings.setdefault(parent, [])
        azimuth = len(earlier) * GOLDEN_ANGLE  # no two branches then cover one another
        if name in sideways:
            heading = Vector(sideways[name], 0, 0)
        elif 0 < loc < 1:
            gently = parent != SOMA and "." not in name  # a spine has a dot, and sticks out
            heading = heading.tilted(_LEAN if gently else math.pi / 2, azimuth)
        else:
            heading = (heading * (1 if loc else -1)).tilted(_LEAN * (loc in earlier), azimuth)
        earlier.append(loc)
        placed[name] = _from(start, heading, secs[name]["geom"], up)
    return placed


def _parents_first(secs: dict[str, Any]) -> list[str]:
    """Return the sections but for the soma, parents first and otherwise in their order."""
    ordered = {SOMA: None}
    for name in secs:
        chain = []
        while name not in ordered:
            chain.append(name)
            name = secs[name]["topol"]["parentSec"]
        ordered |= dict.fromkeys(reversed(chain))
    return list(ordered)[1:]


def _at(points: Points, loc: float) -> tuple[Vector, Vector]:
    """The place, and the way that the section runs there."""
    edge, part = edge_at(points, loc)
    start, end = Vector(*points[edge][:3]), Vector(*points[edge + 1][:3])
    return start + (end - start) * part, (end - start).unit()


def _from(start: Vector, heading: Vector, geom: dict[str, Any], up: Vector) -> Points:
    if "pt3d" not in geom:
        end = start + heading * geom["L"]
        return [(p.x, p.y, p.z, geom["diam"]) for p in (start, end)]
    # Its own points keep their shape, and turn with the cell.
    first, axis = Vector(*geom["pt3d"][0][:3]), up.sideways(UP)
    angle = math.acos(max(-1, min(1, up.y)))
    turned = [
        [*(start + (Vector(*point[:3]) - first).turned(axis, angle)), point[3]]
        for point in geom["pt3d"]
    ]
    return _distinct(turned)


def _moved(points: Points, shift: Vector) -> Points:
    return [(x + shift.x, y + shift.y, z + shift.z, diameter) for x, y, z, diameter in points]


def _distinct(rows: list[list[float]]) -> Points:
    """Return the points without repeated places, which NeuroML would take for spheres."""
    kept = [(x, y, z, diameter) for x, y, z, diameter in rows[:1]]
    for x, y, z, diameter in rows[1:]:
        if math.dist(kept[-1][:3], (x, y, z)) > 1e-5:
            kept.append((x, y, z, diameter))
    return kept


def way_up(experiment: Spec, cells: Cells, gid: int) -> Vector:
    """The way to the surface. On a line or ring that is +y."""
    population = experiment.popParams[cells.population[gid]]
    if not (population.in_bulb and (bulb := experiment.bulb)):
        return UP
    place = Vector(*cells.positions_um[gid].tolist())
    return (place - Vector(*bulb.centre_um)).unit()
