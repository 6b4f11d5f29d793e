"""Values of synapses, spread along the dendrites that they are on."""

import numpy as np

from olfbulb.arrays import Floats, Groups, Ints
from olfbulb.circuit import Layout
from olfbulb.schema.cells import LATERAL

NO_SYNAPSE = -1


def along_laterals(layout: Layout, cells: Ints) -> tuple[Floats, Ints]:
    """The points of these cells' lateral dendrites, and the nearest synapse on each one's branch.

    A row of nan follows each branch, so that they can be drawn as one line.
    """
    synapses, points, nearest = layout.synapses, [np.empty((0, 3))], [np.empty(0, dtype=np.int64)]
    rows_of = Groups(synapses.dendrite_cell)
    for cell in cells.tolist():
        tree, own = layout.trees[cell], rows_of[cell]
        for index in tree.of(LATERAL).tolist():
            branch, rows = tree.branches[index], own[synapses.branch[own] == index]
            way = tree.starts_um[index] + branch.along_um
            closest = np.full(len(way), NO_SYNAPSE)
            if len(rows):
                closest = rows[np.abs(way[:, None] - synapses.distance_um[rows]).argmin(axis=1)]
            points += [branch.points[:, :3], np.full((1, 3), np.nan)]
            nearest += [closest, np.array([NO_SYNAPSE])]
    return np.concatenate(points), np.concatenate(nearest)


def at_points(values: Floats, nearest: Ints) -> Floats:
    """0 where a branch has no synapse."""
    return np.asarray(np.append(values, 0)[nearest])
