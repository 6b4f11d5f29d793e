"""Measures of grown cells, and of the wiring between them."""

from typing import Any

import numpy as np

from olfbulb.anatomy import measures as morphometry
from olfbulb.anatomy.layers import height_um
from olfbulb.anatomy.tree import FROM_SOMA
from olfbulb.arrays import Floats, mean
from olfbulb.checks.capabilities import GrowsCells, WiresNetworks
from olfbulb.circuit import Layout
from olfbulb.measures.registry import Measured, histogram, measure
from olfbulb.schema.cells import APICAL, LATERAL

_WALL_UM = 0.01  # rounding, at a point that lies on a layer's surface


def _distribution(values: Any) -> Measured:
    return Measured(mean(values), curve=histogram(values, 20), pooled=np.round(values))


@measure("Length (µm)", ("Length (µm)", "Share of cells"), GrowsCells)
def dendrite_length(model: GrowsCells, cells: int, lateral_only: bool) -> Measured:
    trees, _ = model.grow(cells)
    return _distribution(
        [t.lengths_um[t.of(LATERAL) if lateral_only else ...].sum() for t in trees]
    )


@measure("Path to a tip (µm)", ("Path (µm)", "Share of tips"), GrowsCells)
def tip_path(model: GrowsCells, cells: int) -> Measured:
    return _distribution(np.concatenate([*map(morphometry.tip_paths_um, model.grow(cells)[0])]))


def _branches(model: GrowsCells, cells: int) -> tuple[Floats, ...]:
    """The order and length of each lateral branch, and whether it forks."""
    rows = [
        (morphometry.orders(t), t.lengths_um[own], morphometry.daughters(t)[own] > 0)
        for t in model.grow(cells)[0]
        for own in [t.of(LATERAL)]
    ]
    return tuple(map(np.concatenate, zip(*rows, strict=True)))


@measure("Branch between two forks (µm)", ("Length (µm)", "Share of branches"), GrowsCells)
def branch_length(model: GrowsCells, cells: int) -> Measured:
    order, length, forks = _branches(model, cells)
    return _distribution(length[(order > 0) & (forks > 0)])


@measure("Share that forks", ("Branch order", "Share that forks"), GrowsCells)
def fork_shares(model: GrowsCells, cells: int, orders: int) -> Measured:
    order, _, forks = _branches(model, cells)
    shares = [mean(forks[order == each]) for each in range(orders)]
    return Measured(shares, curve=(range(orders), shares))


@measure("Share of lateral dendrite within the layers", needs=GrowsCells)
def in_layer(model: GrowsCells, cells: int) -> Measured:
    """The share between the bottom of the mitral layer and the top of the plexiform layer."""
    trees, bulb = model.grow(cells)
    points = np.concatenate([t.branches[i].points[:, :3] for t in trees for i in t.of(LATERAL)])
    axes = bulb.semi_axes_um
    above, below = (
        height_um(bulb, each, points) for each in (axes.mitral_inner, axes.plexiform_top)
    )
    return Measured(float(np.mean((above > -_WALL_UM) & (below < _WALL_UM))))


@measure("Crossings", ("Radius (µm)", "Crossings"), GrowsCells)
def sholl_profile(model: GrowsCells, cells: int, step_um: float, radii: int) -> Measured:
    counts = [morphometry.sholl(tree, step_um)[1][:radii] for tree in model.grow(cells)[0]]
    means = np.mean([np.pad(each, (0, radii - len(each))) for each in counts], axis=0)
    return Measured(means.tolist(), curve=(step_um * np.arange(1, radii + 1), means))


@measure("Granule cells", ("Granule cells reached", "Share of mitral cells"), WiresNetworks)
def granule_cells_reached(layout: Layout) -> Measured:
    pairs = np.unique(
        np.column_stack([layout.synapses.dendrite_cell, layout.synapses.spine_cell]), axis=0
    )
    return _distribution(np.bincount(pairs[:, 0]))


@measure("Mitral cells, granule cells and synapses", needs=WiresNetworks)
def network_size(layout: Layout) -> Measured:
    mitral = len(layout.trees)
    return Measured([mitral, len(layout.positions_um) - mitral, len(layout.synapses)])


@measure("Lateral and apical dendrite (µm), and stems", needs=WiresNetworks)
def mean_shape(layout: Layout, population: str) -> Measured:
    rows = [
        (
            tree.lengths_um[tree.of(LATERAL)].sum(),
            tree.lengths_um[tree.of(APICAL)].sum(),
            sum(tree.branches[index].parent == FROM_SOMA for index in tree.of(LATERAL)),
        )
        for tree in layout.bodies[population].trees
    ]
    return Measured(np.mean(rows, axis=0).tolist())


@measure("Lateral dendrite (µm)", needs=WiresNetworks)
def lateral_length(layout: Layout, population: str) -> Measured:
    lengths = [tree.lengths_um[tree.of(LATERAL)].sum() for tree in layout.bodies[population].trees]
    return Measured(mean(lengths), lengths)
