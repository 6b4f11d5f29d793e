"""From an SWC file to a cell's soma, dendrites and tuft."""

import math
import os
import warnings
from pathlib import Path

import numpy as np

from olfbulb.anatomy.swc_points import (
    APICAL_TYPE,
    AXON_TYPE,
    BASAL_TYPE,
    SOMA_TYPE,
    Point,
    read_points,
)
from olfbulb.anatomy.tree import FROM_SOMA, Branch, Tree
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.spec.cells import APICAL, LATERAL, TUFT

MAX_FILES = 10_000
PLAUSIBLE_RADIUS_UM = (0.16, 10)  # of the median dendrite
PLAUSIBLE_PATH_UM = (10, 10_000)  # to the farthest tip
THINNEST_RADIUS_UM = 0.05
SHORTEST_APICAL_UM = 50  # a shorter one is a stump, without a tuft


def swc_files(names: list[str]) -> list[Path]:
    """The files named, with each folder's SWC files in order of name."""
    found = []
    for path in map(Path, names):
        if not os.path.isdir(path):
            found.append(path)
        elif inside := sorted(path.glob("[!.]*.[sS][wW][cC]")):
            found += inside
        else:
            raise InputError(f"{path}: holds no SWC file")
    if len(found) > MAX_FILES:
        raise InputError(f"{len(found):,} SWC files are more than the limit of {MAX_FILES:,}")
    return found


def read_swc(path: Path) -> Tree:
    """The soma and dendrites. An axon is left out, and branches of no length are kept."""
    points = read_points(path)
    centre, soma = _soma([point for point in points if point.kind == SOMA_TYPE], path)
    _label(points, path)
    _check_sizes([point for point in points if point.region], path)
    _find_tuft(points)
    return Tree(centre, soma, _branches(points))


def _soma(points: list[Point], path: Path) -> tuple[Floats, tuple[float, float]]:
    """The centre, and a cylinder of equal area, from a sphere, an outline or a stack of cones."""
    table = np.array([point.place for point in points])
    centre = table[:, :3].mean(axis=0)
    edges = [(p.place, p.parent.place) for p in points if p.parent and p.parent.kind == SOMA_TYPE]
    lengths = [math.dist(a[:3], b[:3]) for a, b in edges]
    length, width = sum(lengths), float(table[:, 3].max())
    ends = [
        p.place[:3]
        for p in points
        if sum(q.kind == SOMA_TYPE for q in p.children) + bool(p.parent) == 1
    ]
    if len(points) > 3 and len(ends) == 2 and math.dist(*ends) < length / 2:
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
        raise InputError(f"{path}, line {points[0].line}: the soma's radius should be above 0")
    return centre, (length, width)


def _label(points: list[Point], path: Path) -> None:
    """Give each point of a dendrite its region, and its path from the soma."""
    guessed = []
    for point in points:
        if point.kind in (SOMA_TYPE, AXON_TYPE) or not (parent := point.parent):
            continue
        # Other types, such as some programs' marks for forks and tips, go on as their parent.
        point.region = {BASAL_TYPE: LATERAL, APICAL_TYPE: APICAL}.get(point.kind, parent.region)
        if not point.region and parent.kind == SOMA_TYPE:
            point.region = LATERAL
            guessed.append(point)
        if parent.region:
            point.path_um = parent.path_um + math.dist(point.place[:3], parent.place[:3])
    if guessed:
        warnings.warn(
            f"{path}, line {guessed[0].line}: type {guessed[0].kind} is no kind of dendrite; "
            f"{len(guessed)} such stem(s) are taken as lateral",
            stacklevel=2,
        )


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
        warnings.warn(
            f"{path}, line {min(point.line for point in thin)}: the radius is not above 0; "
            f"{len(thin)} such point(s) get {THINNEST_RADIUS_UM} µm",
            stacklevel=2,
        )
        for point in thin:
            point.place[3] = 2 * THINNEST_RADIUS_UM


def _find_tuft(points: list[Point]) -> None:
    """SWC has no type for it. It starts at the first fork in the apical dendrite's last third,
    or else is the last tenth."""
    tip = max((p for p in points if p.region == APICAL), key=lambda p: p.path_um, default=None)
    if tip is None or tip.path_um < SHORTEST_APICAL_UM:
        return
    trunk = [tip]
    while (parent := trunk[-1].parent) and parent.region == APICAL:
        trunk.append(parent)
    forks = [
        point
        for point in trunk
        if point.path_um >= tip.path_um * 2 / 3
        and sum(child.region == APICAL for child in point.children) > 1
    ]
    root = (
        forks[-1]
        if forks
        else next((p for p in trunk if p.path_um <= 0.9 * tip.path_um), trunk[-1])
    )
    for point in points:
        if (
            point.region == APICAL
            and point.parent
            and (point.parent is root or point.parent.region == TUFT)
        ):
            point.region = TUFT


def _branches(points: list[Point]) -> tuple[Branch, ...]:
    """A branch ends where the dendrite forks or changes its region."""
    chains: list[tuple[str, int, list[list[float]]]] = []
    chain_of: dict[Point, int] = {}
    onward = {point: sum(bool(child.region) for child in point.children) for point in points}
    for point in points:
        if not point.region or not (parent := point.parent):
            continue
        if parent.region == point.region and onward[parent] == 1:
            chain_of[point] = chain_of[parent]
        else:
            # As in NEURON, the way from the soma to a stem's first point is no cable.
            chain_of[point] = len(chains)
            start = [parent.place] if parent.region and parent.place[:3] != point.place[:3] else []
            chains.append((point.region, chain_of.get(parent, FROM_SOMA), start))
        chains[chain_of[point]][2].append(point.place)
    return tuple(Branch(region, parent, np.array(rows)) for region, parent, rows in chains)
