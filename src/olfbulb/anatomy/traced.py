"""From the points of a tracing to a cell's soma, dendrites and tuft."""

import math
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from olfbulb.anatomy.tree import FROM_SOMA, Branch, Tree
from olfbulb.anatomy.tuft import check_tuft, mark_last_fork, mark_tuft, mark_tuft_from
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.readers.tracings.points import APICAL_TYPE, AXON_TYPE, BASAL_TYPE, SOMA_TYPE, Point
from olfbulb.schema.cells import APICAL, LATERAL

PLAUSIBLE_RADIUS_UM = (0.16, 10)  # of the median dendrite
PLAUSIBLE_PATH_UM = (10, 10_000)  # to the farthest tip
THINNEST_RADIUS_UM = 0.05
_REGIONS = {BASAL_TYPE: LATERAL, APICAL_TYPE: APICAL}


class Rules(NamedTuple):
    """How a tracing is read."""

    asks: bool = True  # where the tuft is in doubt
    may_be_ragged: bool = False  # the rows of an SWC file
    stems_start_on_soma: bool = True  # on its end, if it has several points
    mends_axon: bool = True  # where a dendrite hangs on it
    finds_bushes: bool = True  # or else the tuft is all beyond the last fork


ASKING, ANY_TUFT = Rules(), Rules(asks=False)


def tree_of(points: list[Point], path: Path, tuft_from_um: float | None, rules: Rules) -> Tree:
    """Return the soma and dendrites. An axon is left out, and branches of no length are kept."""
    if rules.mends_axon:
        _mend_axon_between_dendrites(points, path)
        points = _start_dendrites_on_axon(points, path)
    if rules.stems_start_on_soma:
        points = _start_stems_on_ends_of_soma(points)
    _label(points, path)
    centre, soma = _soma_or_start(points, path)
    if tuft_from_um is not None:
        points = mark_tuft_from(points, tuft_from_um, path)
    elif not rules.finds_bushes:
        mark_last_fork(points)
    else:
        points = mark_tuft(points)
        if rules.asks:
            check_tuft(points, path)
    return Tree(centre, soma, _branches(points))


def _soma_or_start(points: list[Point], path: Path) -> tuple[Floats, tuple[float, float]]:
    """Return the soma's centre and size. Without one, the first dendrite's start, and 0."""
    if soma := [point for point in points if point.kind == SOMA_TYPE]:
        return _soma(soma, path)
    start = next((point for point in points if point.region), points[0])
    return np.array(start.place[:3]), (0, 0)


def _soma(points: list[Point], path: Path) -> tuple[Floats, tuple[float, float]]:
    """The centre, and a cylinder of equal area, from a sphere, an outline or a stack of cones."""
    table = np.array([point.place for point in points])
    centre = table[:, :3].mean(axis=0)
    edges = [(p.place, p.parent.place) for p in points if p.parent and p.parent.kind == SOMA_TYPE]
    lengths = [math.dist(a[:3], b[:3]) for a, b in edges]
    length, width = sum(lengths), float(table[:, 3].max())
    if _is_outline(points):
        length = width = 2 * float(np.linalg.norm(table[:, :3] - centre, axis=1).mean())
    elif length < 1e-3:
        length = width
    else:
        slants = (
            math.hypot(h, (a[3] - b[3]) / 2) * (a[3] + b[3]) / 2
            for h, (a, b) in zip(lengths, edges, strict=True)
        )
        width = sum(slants) / length
    if width <= 0:
        raise InputError(f"{points[0].where(path)}: the soma's radius should be above 0")
    return centre, (length, width)


def _ends(soma: list[Point]) -> list[Point]:
    """Return the points of a soma that are joined to just one other."""
    return [
        point
        for point in soma
        if sum(other.kind == SOMA_TYPE for other in point.children) + bool(point.parent) == 1
    ]


def _is_outline(soma: list[Point]) -> bool:
    """Return whether the points run round the soma, as opposed to along its axis."""
    ends = _ends(soma)
    length = sum(p.distance_um(p.parent) for p in soma if p.parent and p.parent.kind == SOMA_TYPE)
    return len(soma) > 3 and len(ends) == 2 and ends[0].distance_um(ends[1]) < length / 2


def _start_stems_on_ends_of_soma(points: list[Point]) -> list[Point]:
    """Return the points, with a copy of each end of a stack of cones at which a dendrite starts.

    As in NEURON's Import3D, the way from there is cable, with the dendrite's diameter.
    """
    soma = [point for point in points if point.kind == SOMA_TYPE]
    ends = set() if _is_outline(soma) else set(_ends(soma))
    ordered = []
    for point in points:
        end, is_dendrite = point.parent, point.kind not in (SOMA_TYPE, AXON_TYPE)
        if is_dendrite and end and end in ends and point.distance_um(end):
            ordered.append(_insert_before(point, end, [*end.place[:3], point.place[3]]))
        ordered.append(point)
    return ordered


def _insert_before(point: Point, parent: Point, place: list[float]) -> Point:
    """Return a new point of this one's kind, between it and its parent."""
    start = Point(point.line, point.kind, place, parent, [point])
    parent.children[parent.children.index(point)] = point.parent = start
    return start


def _mend_axon_between_dendrites(points: list[Point], path: Path) -> None:
    """Mark as dendrite any axon between dendrites, as the one beyond would be cut off."""
    on_dendrite: set[Point] = set()
    for point in points:
        if point.kind in _REGIONS or (point.kind != SOMA_TYPE and point.parent in on_dendrite):
            on_dendrite.add(point)
    leads_to: dict[Point, int] = {}  # the type of a dendrite beyond
    mended = []
    for point in reversed(points):
        if point.kind == AXON_TYPE and point in on_dendrite and point in leads_to:
            point.kind = leads_to[point]
            mended.append(point)
        if point.parent and (point.kind in _REGIONS or point in leads_to):
            leads_to[point.parent] = point.kind if point.kind in _REGIONS else leads_to[point]
    if mended:
        warnings.warn(
            f"{mended[-1].where(path)}: is marked as axon, but lies between dendrites; "
            f"{len(mended)} such point(s) are taken as dendrite",
            stacklevel=2,
        )


def _start_dendrites_on_axon(points: list[Point], path: Path) -> list[Point]:
    """The points, with a copy of each point of the axon at which a dendrite starts."""
    axon: set[Point] = set()
    starts, ordered = [], []
    for point in points:
        parent = point.parent
        if point.kind in _REGIONS and parent and parent in axon:
            start = _insert_before(point, parent, list(parent.place))
            starts.append(start)
            ordered.append(start)
        elif point.kind == AXON_TYPE or (point.kind != SOMA_TYPE and parent in axon):
            axon.add(point)
        ordered.append(point)
    if starts:
        warnings.warn(
            f"{starts[0].where(path)}: a dendrite starts on the axon; {len(starts)} such "
            "dendrite(s) are kept whole and joined to the soma, since the axon is left out",
            stacklevel=2,
        )
    return ordered


def _label(points: list[Point], path: Path) -> None:
    """Give each point of a dendrite its region, and its path from the soma."""
    guessed = []
    for point in points:
        if point.kind in (SOMA_TYPE, AXON_TYPE):
            continue
        # Other types, such as some programs' marks for forks and tips, go on as their parent.
        parent = point.parent
        point.region = _REGIONS.get(point.kind, parent.region if parent else None)
        if not point.region and (not parent or parent.kind == SOMA_TYPE):
            point.region = LATERAL
            guessed.append(point)
        if parent and parent.region:
            point.path_um = parent.path_um + point.distance_um(parent)
    if guessed:
        warnings.warn(
            f"{guessed[0].where(path)}: type {guessed[0].kind} is no kind of dendrite; "
            f"{len(guessed)} such stem(s) are taken as lateral",
            stacklevel=2,
        )
    _check_sizes([point for point in points if point.region], path)


def _check_sizes(points: list[Point], path: Path) -> None:
    radii = np.array([point.place[3] for point in points]) / 2
    low, high = PLAUSIBLE_RADIUS_UM
    if len(radii) and not low <= (median := np.median(radii)) <= high:
        warnings.warn(
            f"{path}: the dendrites' median radius is {median:g} µm, which is implausible: "
            "the radii may not have been traced, and then a simulation of this cell means little",
            stacklevel=2,
        )
    farthest = max((point.path_um for point in points), default=0)
    if farthest and not PLAUSIBLE_PATH_UM[0] <= farthest <= PLAUSIBLE_PATH_UM[1]:
        warnings.warn(
            f"{path}: its longest dendrite is {farthest:.4g} µm; are the coordinates in µm?",
            stacklevel=2,
        )
    if thin := [point for point in points if point.place[3] <= 0]:
        first = min(thin, key=lambda point: point.line or 0)
        warnings.warn(
            f"{first.where(path)}: the radius is not above 0; "
            f"{len(thin)} such point(s) get {THINNEST_RADIUS_UM} µm",
            stacklevel=2,
        )
        for point in thin:
            point.place[3] = 2 * THINNEST_RADIUS_UM


def _branches(points: list[Point]) -> tuple[Branch, ...]:
    """Return the branches. Each ends where the dendrite forks or changes its region."""
    chains: list[tuple[str, int, list[list[float]]]] = []
    chain_of: dict[Point, int] = {}
    onward = {point: sum(bool(child.region) for child in point.children) for point in points}
    for point in points:
        if not point.region:
            continue
        parent = point.parent
        if not parent or not parent.region:
            # The way from the middle of the soma to a stem's first point is no cable.
            chain_of[point] = len(chains)
            chains.append((point.region, FROM_SOMA, []))
        elif parent.region == point.region and onward[parent] == 1:
            chain_of[point] = chain_of[parent]
        else:
            chain_of[point] = len(chains)
            start = [parent.place] if parent.place[:3] != point.place[:3] else []
            chains.append((point.region, chain_of[parent], start))
        chains[chain_of[point]][2].append(point.place)
    return tuple(Branch(region, parent, np.array(rows)) for region, parent, rows in chains)
