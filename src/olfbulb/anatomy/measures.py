"""Measures of a cell's lateral dendrites and tuft."""

from typing import Any

import numpy as np

from olfbulb.anatomy.tree import FROM_SOMA, Tree
from olfbulb.arrays import Floats, Ints
from olfbulb.schema.cells import APICAL, LATERAL, TUFT

SHOLL_STEP_UM = 20


def daughters(tree: Tree) -> Ints:
    """Return for each branch how many lateral ones start at its end."""
    parents = np.array([tree.branches[index].parent for index in tree.of(LATERAL)], dtype=np.int64)
    return np.bincount(parents[parents != FROM_SOMA], minlength=len(tree.branches))


def orders(tree: Tree) -> Ints:
    """Return for each lateral branch the lateral forks between it and the soma."""
    order = np.zeros(len(tree.branches), dtype=np.int64)
    for index, branch in enumerate(tree.branches):
        if branch.parent != FROM_SOMA and tree.branches[branch.parent].region == LATERAL:
            order[index] = order[branch.parent] + 1
    return order[tree.of(LATERAL)]


def tips(tree: Tree) -> Ints:
    """The lateral branches from which no other starts."""
    laterals = tree.of(LATERAL)
    return np.asarray(laterals[daughters(tree)[laterals] == 0])


def tip_paths_um(tree: Tree) -> Floats:
    """The way along the dendrite from the soma to each lateral tip."""
    return np.asarray((tree.starts_um + tree.lengths_um)[tips(tree)])


def sholl(tree: Tree, step_um: float = SHOLL_STEP_UM) -> tuple[Floats, Ints]:
    """Radii around the soma, and how often the laterals cross the sphere of each."""
    away = [
        np.linalg.norm(tree.branches[index].points[:, :3] - tree.centre_um, axis=1)
        for index in tree.of(LATERAL)
    ]
    ends = np.concatenate([np.empty((0, 2)), *(np.column_stack([a[:-1], a[1:]]) for a in away)])
    near, far = np.sort(ends.min(axis=1)), np.sort(ends.max(axis=1))
    radii = step_um * np.arange(1, far.max(initial=0) // step_um + 1)
    return radii, np.searchsorted(near, radii) - np.searchsorted(far, radii)


def measure(tree: Tree) -> dict[str, Any]:
    laterals, paths, (radii, crossings) = tree.of(LATERAL), tip_paths_um(tree), sholl(tree)
    lengths = {
        name: float(tree.lengths_um[tree.of(name)].sum()) for name in (LATERAL, APICAL, TUFT)
    }
    return {
        "lateral_length_um": round(lengths[LATERAL], 2),
        "apical_length_um": round(lengths[APICAL] + lengths[TUFT], 2),
        "stems": sum(tree.branches[index].parent == FROM_SOMA for index in laterals),
        "tips": len(paths),
        "max_path_um": round(float(paths.max(initial=0)), 2),
        "mean_path_um": round(float(paths.mean()), 2) if len(paths) else 0.0,
        "branches_by_order": np.bincount(orders(tree)).tolist(),
        "sholl": crossings.tolist(),
        "sholl_radii_um": radii.tolist(),
    }


def measure_tuft(tree: Tree) -> dict[str, Any]:
    """Return measures of what is taken as the tuft, and so gets the odor input."""
    tree = tree.without_empty_branches()  # as it is simulated
    tuft, apical = tree.of(TUFT), np.union1d(tree.of(APICAL), tree.of(TUFT))
    ends = np.setdiff1d(apical, [tree.branches[index].parent for index in apical])
    return {
        "from_um": round(float(tree.starts_um[tuft].min()), 2) if len(tuft) else None,
        "branches": len(tuft),
        "length_um": round(float(tree.lengths_um[tuft].sum()), 2),
        "tips": len(np.intersect1d(ends, tuft)),
        "apical_tips": len(ends),
    }


def upright_axis(tree: Tree) -> Floats:
    """The normal of the plane that the laterals lie in.

    It points to the side of the apical dendrite, or else to that on which the stems start.
    """
    laterals = [tree.branches[index] for index in tree.of(LATERAL)]
    points = np.concatenate([tree.centre_um[None], *(branch.points[:, :3] for branch in laterals)])
    centred = points - points.mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred).eigenvectors[:, 0]
    guides = [tree.branches[index] for index in tree.of(TUFT)]
    guides = guides or [branch for branch in laterals if branch.parent == FROM_SOMA]
    rise = sum((branch.at(np.array([50.0]))[0, :3] - tree.centre_um) @ axis for branch in guides)
    return np.asarray(axis if rise >= 0 else -axis)
