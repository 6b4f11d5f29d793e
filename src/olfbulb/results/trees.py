"""The cells' shapes as datasets of results.h5, and back."""

from collections.abc import Callable
from typing import Any

import numpy as np

from olfbulb.anatomy.tree import Branch, Tree
from olfbulb.arrays import Groups


def tree_datasets(trees: dict[int, Tree]) -> dict[str, Any]:
    if not trees:
        return {}
    branches = [(cell, branch) for cell, tree in trees.items() for branch in tree.branches]
    points = np.concatenate([np.empty((0, 4)), *(branch.points for _, branch in branches)])
    somata = np.array([[*tree.centre_um, *tree.soma_um] for tree in trees.values()])
    return {
        "somata/cell": np.array(list(trees)),
        "somata/centre_um": somata[:, :3],
        "somata/length_um": somata[:, 3],
        "somata/diameter_um": somata[:, 4],
        "branches/cell": np.array([cell for cell, _ in branches], dtype=np.int64),
        "branches/section": np.array([branch.region for _, branch in branches], dtype=object),
        "branches/parent": np.array([branch.parent for _, branch in branches], dtype=np.int64),
        "branches/points": np.array([len(b.points) for _, b in branches], dtype=np.int64),
        "points/position_um": points[:, :3],
        "points/diameter_um": points[:, 3],
    }


def read_trees(read: Callable[[str], Any]) -> dict[int, Tree]:
    points = np.column_stack([read("points/position_um"), read("points/diameter_um")])
    pieces = np.split(points, np.cumsum(read("branches/points")))
    regions, parents = read("branches/section"), read("branches/parent").tolist()
    rows = Groups(read("branches/cell"))
    somata = (read(f"somata/{name}") for name in ("cell", "centre_um", "length_um", "diameter_um"))
    return {
        int(cell): Tree(
            centre,
            (float(length), float(diameter)),
            tuple(Branch(regions[row], parents[row], pieces[row]) for row in rows[cell]),
        )
        for cell, centre, length, diameter in zip(*somata, strict=True)
    }
