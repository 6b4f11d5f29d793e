"""Fitting a recipe's soma and lateral dendrites to reconstructions."""

import math
import warnings
from collections import defaultdict
from typing import Any

import numpy as np
from scipy.optimize import brentq, lsq_linear
from scipy.stats import CensoredData, norm

from olfbulb.anatomy.measures import daughters, orders, tips, upright_axis
from olfbulb.anatomy.tree import FROM_SOMA, Branch, Tree
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.schema.cells import LATERAL
from olfbulb.schema.recipe import MAX_BRANCHES_AT_ONCE

Samples = dict[str, list[Any]]
_MOST_SOMATA = 50
_HEADING_STEPS = 3  # a branch's direction is taken over this many steps, to see through the noise


def fit_recipe(trees: list[Tree], step_um: float) -> dict[str, Any]:
    """The keys of a recipe that the cells give evidence for."""
    trees = [tree for tree in trees if tree.lengths_um[tree.of(LATERAL)].sum() > 0]
    if not trees:
        raise InputError("none of the cells has a lateral dendrite (SWC type 3) to fit")
    seen: Samples = defaultdict(list)
    for tree in trees:
        _sample_lengths(tree, seen)
        _sample_angles(tree, step_um, seen)
    stems = np.minimum(seen["stems"], MAX_BRANCHES_AT_ONCE)
    surplus = stems.mean() - stems.min()
    order, forks = np.array(seen["order"]), np.array(seen["forks"], dtype=bool)
    # Growth rounds lengths down, by half a step on average.
    lengths = np.array(seen["length"]) + step_um / 2
    recipe = {
        "step_um": step_um,
        "soma": {"cylinders_um": [list(tree.soma_um) for tree in trees[:_MOST_SOMATA]]},
        "stems": {
            "fewest": int(stems.min()),
            # The whole part of an exponential draw has the mean 1 / (exp(1 / extra) - 1).
            "extra": 1 / math.log1p(1 / surplus) if surplus else 0,
            "most": int(stems.max()),
            "from_normal_deg": np.mean(seen["lean"]) if seen["lean"] else None,
        },
        "fork_probability": np.trim_zeros(np.bincount(order, forks) / np.bincount(order), "b"),
        "branch_um": [
            _exponential(lengths[rows])
            for rows in (forks & (order == 0), forks & (order > 0))
            if rows.any()
        ]
        or None,
        "path_um": _paths(np.array(seen["tip"]), step_um),
        "fork_angle_rad": _exponential(np.array(seen["fork"])) if seen["fork"] else None,
        "wander_theta_rad": _wander(seen["theta"]),
        "wander_phi_rad": _wander(seen["phi"]),
        "diameter": _diameter(np.array(seen["diameter"])),
    }
    if lacking := [key for key, value in recipe.items() if value is None]:
        warnings.warn(f"the cells say nothing of {', '.join(lacking)}: not fitted", stacklevel=2)
    return dict(_rounded(recipe))


def _sample_lengths(tree: Tree, seen: Samples) -> None:
    laterals = tree.of(LATERAL)
    order = orders(tree)
    seen["stems"].append(int(np.sum(order == 0)))
    seen["order"] += order.tolist()
    seen["forks"] += (daughters(tree)[laterals] > 1).tolist()
    seen["length"] += tree.lengths_um[laterals].tolist()
    ends = tips(tree)
    seen["tip"] += zip(tree.starts_um[ends], tree.lengths_um[ends], strict=True)
    for index in laterals:
        # Evenly along the dendrite, however densely it was traced.
        along = np.arange(0.5, tree.lengths_um[index], 5.0)
        diameters = tree.branches[index].at(along)[:, 3]
        seen["diameter"] += zip(tree.starts_um[index] + along, diameters, strict=True)


def _sample_angles(tree: Tree, step_um: float, seen: Samples) -> None:
    # Angles are taken against the plane in which the cell's laterals lie.
    normal = upright_axis(tree)
    sisters: dict[int, list[Floats]] = defaultdict(list)
    for branch in (tree.branches[index] for index in tree.of(LATERAL)):
        steps = _steps(branch, step_um)
        if not len(steps):
            continue
        heading = steps[:_HEADING_STEPS].sum(axis=0)
        if branch.parent == FROM_SOMA:
            seen["lean"].append(math.degrees(math.acos(np.clip(_unit(steps[0]) @ normal, -1, 1))))
        else:
            sisters[branch.parent].append(heading)
        theta, phi = _changes(steps[:-1], steps[1:], normal)
        seen["theta"] += theta.tolist()
        seen["phi"] += phi.tolist()
    for pair in (pair for pair in sisters.values() if len(pair) > 1):
        seen["fork"].append(abs(float(_changes(pair[0], pair[1], normal)[1])) / 2)


def _steps(branch: Branch, step_um: float) -> Floats:
    return np.diff(branch.at(np.arange(0, branch.length_um + 0.01, step_um))[:, :3], axis=0)


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))


def _changes(before: Floats, after: Floats, normal: Floats) -> tuple[Any, Any]:
    """How far `after` turns from `before`: towards the normal, and around it."""
    ahead, side = _unit(before), _unit(np.cross(normal, before))
    forward, sideways, up = (
        np.sum(after * a, axis=-1) for a in (ahead, side, np.cross(ahead, side))
    )
    return np.arctan2(up, np.hypot(forward, sideways)), np.arctan2(sideways, forward)


def _wander(changes: list[float]) -> dict[str, Any] | None:
    """Return the Laplace law of the noise in direction, from the changes between steps.

    Noise is not carried on, so a change is the difference of two Laplace draws.

    Its mean size is 1.5 times their scale.
    """
    if not changes:
        return None
    sizes = np.abs(changes)
    return {"scale": sizes.mean() / 1.5, "within": [-sizes.max(), sizes.max()]}


def _paths(ends: Floats, step_um: float) -> dict[str, Any]:
    """The most likely normal law, from where each last branch starts and how long it is.

    A branch takes one step even if it starts beyond its drawn end. So a short one shows only
    that the draw was no greater.
    """
    start, length = ends.T
    short = length < 1.99 * step_um
    paths = np.where(short, start + 2 * step_um, start + length + step_um / 2)
    if len(np.unique(paths[~short].round(3))) < 2:
        paths, short = start + length + step_um / 2, np.zeros_like(short)
    mean, sd = paths.mean(), paths.std()
    if short.any():
        mean, sd = norm.fit(CensoredData.left_censored(paths, short), loc=mean, scale=sd)
    low, high = 0 if short.any() else paths.min(), paths[~short].max()
    return {"mean": np.clip(mean, low, high), "sd": sd, "within": [low, high]}


def _exponential(values: Floats) -> dict[str, Any]:
    """The most likely law between the least and the greatest value."""
    low, width = values.min(), np.ptp(values)
    if width < 1e-9:
        return {"mean": 1, "within": [low, low]}
    share = (values.mean() - low) / width

    def excess(rate: float) -> float:
        return float(1 / rate - math.exp(-rate) / -math.expm1(-rate) - share)

    flattest = 0.01  # values that do not thin out are best met by an even spread
    rate = brentq(excess, flattest, 2 / share) if excess(flattest) > 0 else flattest
    return {"mean": width / rate, "within": [low, low + width]}


def _diameter(samples: Floats) -> dict[str, float] | None:
    """Return the taper of least squares, with its two linear terms solved for each decay."""
    if not len(samples):
        return None
    path, diameter = samples[:: len(samples) // 20_000 + 1].T
    fits = {
        decay: lsq_linear(
            np.column_stack([np.ones(len(path)), np.exp(-decay * path)]),
            diameter,
            bounds=([diameter.min() / 2, 0], np.inf),
        )
        for decay in np.geomspace(1e-4, 1e-1, 121)
    }
    decay = min(fits, key=lambda key: fits[key].cost)
    least, extra = fits[decay].x
    return {"least_um": least, "extra_um": extra, "decay_per_um": decay}


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | np.ndarray):
        return [_rounded(item) for item in value]
    return value if isinstance(value, int) else float(f"{value:.4g}")
