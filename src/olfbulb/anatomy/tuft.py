"""Finding the tuft among the apical points of a tracing. No format has a type for it."""

from pathlib import Path

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.tracings.points import Point
from olfbulb.schema.cells import APICAL, TUFT

SHORTEST_APICAL_UM = 50  # a shorter one is a stump, without a tuft
_NEAR_UM = (50, 100)  # how close neighbouring tips are: in a small cell, and a glomerulus at most
_FULL_WEIGHT_UM = 400  # a tip counts for more the farther out it is, up to this path
_MOST_NEIGHBOURS = 500  # of more tips, an even sample tells where they crowd
_DEEPEST_UM = 300  # from a tuft's start to its tips; up to 214 in 13 published cells
_LONGEST_INNER_UM = 100  # from one of its forks to the next; up to 72 in those cells
_ROUNDING_UM = 0.1  # so that a fork's path, as `measure` prints it, names that fork


def mark_tuft(points: list[Point]) -> list[Point]:
    """Mark as tuft all beyond the first fork of each bush in which the apical tips crowd.

    Return the points, with any that had to be added.
    """
    apical = [point for point in points if point.region == APICAL]
    tips = [point for point in apical if not _onward(point)]
    if max((tip.path_um for tip in tips), default=0) < SHORTEST_APICAL_UM:
        return points
    near_um = float(np.clip(np.median([tip.path_um for tip in tips]) / 3, *_NEAR_UM))
    if bases := _bases_of_bushes(apical, _crowded(tips, near_um), near_um):
        _mark_beyond(bases, points)
    else:
        points = _with_point_near_end(points, max(tips, key=lambda tip: tip.path_um))
        mark_last_fork(points)
    return points


def check_tuft(points: list[Point], path: Path) -> None:
    """Ask where the tuft starts, unless what was found is one bush at the dendrite's end."""
    tuft = [point for point in points if point.region == TUFT]
    if not tuft:
        return
    start_um = min(point.parent.path_um for point in tuft if point.parent)
    end_um = max(point.path_um for point in tuft)
    ways = {
        point: sum(child.region in (APICAL, TUFT) for child in point.children)
        for point in points
        if point.region in (APICAL, TUFT)
    }
    tips, forks = [p for p in ways if not ways[p]], [p for p in ways if ways[p] > 1]
    inside = sum(tip.region == TUFT for tip in tips)
    trunk_ends = [fork for fork in forks if _stretch_um(fork, ways) > _LONGEST_INNER_UM]
    if inside < len(tips) / 2:
        doubt = f"has only {inside} of the {len(tips)} apical tips"
    elif end_um - start_um > _DEEPEST_UM or any(fork.region == TUFT for fork in trunk_ends):
        doubt = f"reaches to {end_um:.0f} µm, and so may hold side branches of the trunk"
    elif any(fork.path_um > end_um for fork in forks):
        doubt = "is not where the apical dendrite ends"
    else:
        return
    ends = ", ".join(f"{um:.1f}" for um in sorted({fork.path_um for fork in trunk_ends})[-5:])
    raise InputError(
        f"{path}: where does the tuft start? The bush from {start_um:.1f} µm on {doubt}. Give the "
        "path from the soma with --tuft-from, or morphology.tuft_from_um"
        + (f". Long unbranched stretches end at {ends} µm" if ends else "")
    )


def _stretch_um(fork: Point, ways: dict[Point, int]) -> float:
    """Return the way to a fork from the fork before it, or from the dendrite's start."""
    point = fork
    while point.parent and point.parent in ways and (point is fork or ways[point] == 1):
        point = point.parent
    return fork.path_um - point.path_um


def _onward(point: Point) -> list[Point]:
    return [child for child in point.children if child.region == APICAL]


def _crowded(tips: list[Point], near_um: float) -> set[Point]:
    """The tips that have a neighbour, and at least a third of the greatest crowd around them."""
    places = np.array([tip.place[:3] for tip in tips])
    weights = np.minimum([tip.path_um for tip in tips], _FULL_WEIGHT_UM)
    crowds = np.zeros(len(tips))
    for index in range(0, len(tips), len(tips) // _MOST_NEIGHBOURS + 1):
        crowds += weights[index] * (np.linalg.norm(places - places[index], axis=1) <= near_um)
    chosen = (crowds > weights) & (crowds >= crowds.max() / 3)
    return {tips[index] for index in np.flatnonzero(chosen)}


def _bases_of_bushes(apical: list[Point], crowded: set[Point], near_um: float) -> set[Point]:
    """The forks that part crowded tips, and reach most of those without passing a trunk.

    A trunk is a stretch longer than `near_um` to the next such fork, or twice that to a tip.
    """
    beyond: dict[Point, int] = {}  # how many crowded tips there are
    # The next such fork or tip, and how many of the tips it reaches without a trunk.
    ahead = {tip: (tip, 1) for tip in crowded}
    bases = set()
    for point in reversed(apical):
        ways = [child for child in _onward(point) if beyond[child]]
        beyond[point] = sum(beyond[child] for child in ways) + (point in crowded)
        if len(ways) == 1:
            ahead[point] = ahead[ways[0]]
        elif len(ways) > 1:
            reached = 0
            for child in ways:
                end, tips = ahead[child]
                longest_um = 2 * near_um if end in crowded else near_um
                if end.path_um - point.path_um <= longest_um + _ROUNDING_UM:
                    reached += tips
            ahead[point] = point, reached
            if reached > beyond[point] / 2:
                bases.add(point)
    return bases


def _with_point_near_end(points: list[Point], tip: Point) -> list[Point]:
    """Return the points, with one at which the last tenth can start if strides are long."""
    point, start_um = tip, 0.9 * tip.path_um
    while point.parent and point.parent.path_um > start_um:
        point = point.parent
    if not point.parent or point.parent.path_um >= tip.path_um * 2 / 3:
        return points
    index = points.index(point)
    return [*points[:index], _split_edge(point.parent, point, start_um), *points[index:]]


def mark_last_fork(points: list[Point]) -> None:
    """Mark the tuft from the first fork in the longest path's last third, or its last tenth.

    Stored runs rely on this rule: it must not change.
    """
    tip = max((p for p in points if p.region == APICAL), key=lambda p: p.path_um, default=None)
    if tip is None or tip.path_um < SHORTEST_APICAL_UM:
        return
    trunk = [tip]
    while (parent := trunk[-1].parent) and parent.region == APICAL:
        trunk.append(parent)
    forks = [p for p in trunk if p.path_um >= tip.path_um * 2 / 3 and len(_onward(p)) > 1]
    last_tenth = next((p for p in trunk if p.path_um <= 0.9 * tip.path_um), trunk[-1])
    _mark_beyond({forks[-1] if forks else last_tenth}, points)


def _mark_beyond(bases: set[Point], points: list[Point]) -> None:
    for point in points:
        parent = point.parent
        if point.region == APICAL and parent and (parent in bases or parent.region == TUFT):
            point.region = TUFT


def mark_tuft_from(points: list[Point], start_um: float, path: Path) -> list[Point]:
    """Mark the apical dendrite past this path as tuft. Return the points, with any new."""
    farthest = max((point.path_um for point in points if point.region == APICAL), default=0)
    if not 0 <= start_um < farthest - _ROUNDING_UM:
        raise InputError(
            f"{path}: the tuft cannot start at {start_um:g} µm, "
            f"as the apical dendrite runs from 0 to {farthest:.1f} µm"
        )
    ordered = []
    for point in points:
        parent = point.parent
        if point.region == APICAL and parent and parent.region:
            if parent.path_um >= start_um - _ROUNDING_UM:
                point.region = TUFT
            elif point.path_um > start_um + _ROUNDING_UM:
                ordered.append(_split_edge(parent, point, start_um))
                point.region = TUFT
        ordered.append(point)
    return ordered


def _split_edge(parent: Point, child: Point, path_um: float) -> Point:
    """A new apical point between the two."""
    share = (path_um - parent.path_um) / (child.path_um - parent.path_um)
    place = [a + (b - a) * share for a, b in zip(parent.place, child.place, strict=True)]
    between = Point(child.line, child.kind, place, parent, [child], APICAL, path_um)
    parent.children[parent.children.index(child)] = child.parent = between
    return between
