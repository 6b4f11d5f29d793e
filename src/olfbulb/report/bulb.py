"""Figures of a three-dimensional bulb."""

from dataclasses import dataclass
from itertools import cycle, pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch
from matplotlib.patheffects import withStroke

from olfbulb.analysis.existing import cells_at, synapses_at
from olfbulb.anatomy.layers import glomeruli_um, height_um
from olfbulb.anatomy.space import Vector
from olfbulb.arrays import Floats, Groups, Ints
from olfbulb.circuit import Layout
from olfbulb.measures.firing import rates_in
from olfbulb.report.style import (
    MUTED,
    SERIES,
    WEIGHT_MAP,
    WITHOUT_GLOMERULI,
    legend_beside,
    panels,
    sentence_case,
)
from olfbulb.results import StoredRun
from olfbulb.results.reader import dendritic_spikes, load_layout, read_dataset
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.cells import LATERAL
from olfbulb.schema.network import Rule

MOST_CELLS, MOST_SOMATA = 15, 4000  # more would hide one another
NO_SYNAPSE = -1
_BACKGROUND = "#C8C8C8"  # on which both ends of a colour scale show
_LAYERS = ("glomerular layer", "plexiform layer", "mitral layer", "granule layer")


@dataclass(frozen=True)
class Scene:
    """The bulb as all its figures see it, from above the middle of its glomeruli."""

    results: StoredRun
    bulb: Bulb
    rules: list[Rule]
    layout: Layout
    shown: Ints  # the cells whose shapes are drawn
    on_grid: Ints  # the cells in the granule layer
    frame: Floats  # two directions across the view, and one towards the viewer

    @property
    def drive(self) -> Floats:
        """Each glomerulus's level."""
        return np.asarray(self.results.cells.groupby("glomerulus").input.first())

    def flat(self, points: Floats) -> Floats:
        return np.asarray((points[..., :3] - self.bulb.centre_um) @ self.frame[:2].T)


def scene_of(results: StoredRun) -> Scene:
    experiment = results.spec
    layout, cells = load_layout(results.folder, experiment), results.cells
    bulb, rules = experiment.bulb, list(experiment.rules.values())
    assert bulb
    in_bulb = cells.population.map(lambda name: experiment.popParams[name].in_bulb)
    in_bulb &= cells_at(results)
    shaped = np.flatnonzero(in_bulb & cells.glomerulus.notna())
    # From the most to the least driven, so that a few cells show the whole range.
    ranked = shaped[np.argsort(-cells.input.to_numpy()[shaped], kind="stable")]
    kinds = cells.population.to_numpy()[ranked]
    names = list(dict.fromkeys(cells.population[shaped]))
    most = max(MOST_CELLS // max(len(names), 1), 1)  # each population gets its share
    shown = np.concatenate([ranked[:0], *(_evenly(ranked[kinds == name], most) for name in names)])
    on_grid = np.flatnonzero(in_bulb & cells.glomerulus.isna())
    middle = Vector(*(glomeruli_um(bulb).mean(axis=0) - bulb.centre_um).tolist())
    is_all_around = abs(middle) < min(bulb.semi_axes_um.granule_bottom) / 2
    up = Vector(0, 0, 1) if is_all_around else middle.unit()
    across = up.tilted(np.pi / 2, 0)
    frame = np.array([[*across], [*up.cross(across)], [*up]])
    return Scene(results, bulb, rules, layout, shown, on_grid, frame)


def _evenly(cells: Ints, most: int) -> Ints:
    places = np.linspace(0, len(cells) - 1, min(most, len(cells)))
    return np.asarray(cells[places.round().astype(int)])


def _mean_heights(bulb: Bulb) -> Floats:
    """The mean height of each surface above the inner mitral one."""
    axes = bulb.semi_axes_um
    return np.array([np.mean(surface) - np.mean(axes.mitral_inner) for _, surface in axes])


def _from_the_side(scene: Scene, points: Floats) -> Floats:
    """The points with the layers laid flat: each keeps its share of the way through its layer."""
    bulb, levels = scene.bulb, _mean_heights(scene.bulb)
    above = [height_um(bulb, axes, points[:, :3]) for _, axes in bulb.semi_axes_um]
    height = levels[0] + above[0]
    for upper, lower in pairwise(range(len(levels))):
        share = above[lower] / (above[lower] - above[upper])
        inside = levels[lower] + share * (levels[upper] - levels[lower])
        height = np.where(above[upper] < 0, inside, height)
    x, _, z = ((points[:, :3] - bulb.centre_um) @ scene.frame.T).T
    return np.column_stack([np.arctan2(x, z) * np.mean(bulb.semi_axes_um.mitral_outer), height])


def cells_in_layers(scene: Scene) -> Figure:
    """Shaped cells, their glomeruli and the somata on the grid, from above and from the side."""
    figure, (top, side) = panels(10.5, 2, height_ratios=[3, 2])
    bulb, layout, levels = scene.bulb, scene.layout, _mean_heights(scene.bulb)
    somata = scene.on_grid[:: len(scene.on_grid) // MOST_SOMATA + 1]
    population = scene.results.cells.population.to_numpy()
    shaped, on_grid = (list(dict.fromkeys(population[each])) for each in (scene.shown, somata))
    colours = dict(zip(shaped, cycle(SERIES))) | dict(zip(on_grid, cycle(WITHOUT_GLOMERULI)))
    centres, drive = glomeruli_um(bulb), scene.drive
    shade = colormaps["Greys"](0.1 + 0.6 * drive / (drive.max() or 1))
    for axis, view in ((top, scene.flat), (side, lambda points: _from_the_side(scene, points))):
        for name in on_grid:
            places = view(layout.positions_um[somata[population[somata] == name]])
            axis.plot(*places.T, ".", color=colours[name], markersize=1.5, alpha=0.4, zorder=0)
        for centre, colour in zip(view(centres), shade, strict=True):
            disc = Circle(centre, bulb.glomeruli.radius_um, facecolor=colour, edgecolor=MUTED)
            axis.add_patch(disc).set_alpha(0.6)
        for number, cell in enumerate(scene.shown.tolist()):
            tree, colour = layout.trees[cell], SERIES[number % len(SERIES)]
            if len(shaped) > 1:  # the colour then tells the population, and not the cell
                colour = colours[population[cell]]
            lines = [_unbroken(view(branch.points)) for branch in tree.branches]
            axis.add_collection(LineCollection(lines, colors=colour, linewidths=0.7))
            axis.plot(*view(tree.centre_um[None]).T, "o", color=colour, markersize=4)
        axis.set(aspect="equal", xlabel="µm")
    for level in levels[1:]:
        side.axhline(level, color=MUTED, linewidth=0.6, linestyle="--")
    for name, (upper, lower) in zip(_LAYERS, pairwise(levels), strict=True):
        side.text(
            1.01, (upper + lower) / 2, name, va="center", transform=side.get_yaxis_transform()
        )
    if len(shaped) > 1 or len(on_grid) > 1:
        named = [*shaped, *on_grid] if len(shaped) > 1 else on_grid
        keys = [Patch(color=colours[name], label=name) for name in named]
        legend_beside(top, handles=keys)
    top.set(title="From above", ylabel="µm")
    side.set(title="From the side, with the layers laid flat", ylabel="Height (µm)")
    return figure


def _unbroken(points: Floats) -> Floats:
    """The points with a gap where their line jumps, as it passes behind the bulb."""
    jumps = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 500) + 1
    return np.insert(points, jumps, np.nan, axis=0)


def coloured_dendrites(scene: Scene) -> Figure | None:
    """The laterals from above, by each synapse's inhibitory weight and its segment's rate.

    Each population has a row.
    """
    results, synapses = scene.results, scene.layout.synapses
    rows = np.flatnonzero(np.isin(synapses.dendrite_cell, scene.shown) & synapses_at(results))
    if not len(rows):
        return None
    rates, window = dendritic_rates_hz(results)
    pieces, population = scene.flat(_pieces(scene, rows)), results.cells.population.to_numpy()
    owners = population[synapses.dendrite_cell[rows]]
    names = list(dict.fromkeys(owners))
    figure, axes = panels(1.2 + 4.6 * len(names), len(names), 2, sharex=True, sharey=True)
    views: list[tuple[Any, ...]] = [
        (results.synapses.inhibitory_weight.to_numpy()[rows], WEIGHT_MAP, 1, "Inhibitory weight"),
        (rates[rows], "plasma", max(rates[rows].max(), 1), f"Rate from {window} (Hz)"),
    ]
    for name, pair in zip(names, axes.reshape(-1, 2), strict=True):
        own = np.flatnonzero(owners == name)
        somata = scene.flat(scene.layout.positions_um[scene.shown[population[scene.shown] == name]])
        for axis, (values, colours, most, label) in zip(pair, views, strict=True):
            order = own[np.argsort(values[own], kind="stable")]  # the highest on top
            lines = LineCollection(list(pieces[order]), cmap=colours, norm=Normalize(0, most))
            widths = 0.8 + 1.4 * values[order] / most
            lines.set(array=values[order], linewidth=widths, capstyle="round")
            axis.add_collection(lines)
            axis.plot(*somata.T, "o", color="black", markerfacecolor="white", markersize=4)
            axis.set(aspect="equal", xlabel="µm", facecolor=_BACKGROUND)
            if name == names[0]:
                figure.colorbar(lines, ax=axis, label=label, location="top", shrink=0.8)
        pair[0].set_ylabel(f"{sentence_case(name)} cells (µm)" if len(names) > 1 else "µm")
    return figure


def granule_layer(scene: Scene) -> Figure | None:
    """Every cell on the grid from above, by its strongest inhibitory synapse and by its rate."""
    results, cells = scene.results, scene.on_grid
    synapses = results.synapses[synapses_at(results)]
    if synapses.empty or not len(cells):
        return None
    strongest = synapses.groupby("granule").inhibitory_weight.max()
    start, end = results.summary["rates_window_ms"]
    rates = rates_in(results, (start, end))[cells]
    window = f"{start / 1000:g} to {end / 1000:g} s"
    views: list[tuple[Any, ...]] = [
        (strongest.reindex(cells).to_numpy(), WEIGHT_MAP, 1, "Strongest inhibitory weight"),
        (rates, "plasma", max(rates.max(), 1), f"Rate from {window} (Hz)"),
    ]
    figure, axes = panels(5.8, 1, 2, sharex=True, sharey=True)
    places = scene.flat(scene.layout.positions_um[cells])
    size = float(np.clip(30_000 / len(cells), 1, 12))  # in points², so that few are hidden
    rings = len(scene.drive)
    width = 1.4 if rings <= MOST_CELLS else min(0.7, 100 / rings)  # many would hide the cells
    edge = withStroke(linewidth=2 * width, foreground="black")
    for axis, (values, colours, most, label) in zip(axes, views, strict=True):
        order = np.argsort(values, kind="stable")  # the highest on top
        dots = axis.scatter(
            *places[order].T, size, values[order], cmap=colours, vmin=0, vmax=most, linewidths=0
        )
        dots.set_rasterized(True)
        for centre in scene.flat(glomeruli_um(scene.bulb)):
            ring = Circle(centre, scene.bulb.glomeruli.radius_um, fill=False, edgecolor="white")
            ring.set(linewidth=width, path_effects=[edge])
            axis.add_patch(ring)
        axis.set(aspect="equal", xlabel="µm", facecolor=_BACKGROUND)
        figure.colorbar(dots, ax=axis, label=label, location="top", shrink=0.8)
    axes[0].set_ylabel("µm")
    return figure


def _pieces(scene: Scene, rows: Ints) -> Floats:
    """The two ends of the stretch of dendrite that each synapse stands for."""
    synapses, ends = scene.layout.synapses, np.empty((len(rows), 2, 3))
    spacings = np.array([rule.um_per_synapse or 0 for rule in scene.rules])[synapses.rule[rows]]
    of_cell = Groups(synapses.dendrite_cell[rows])
    for cell in scene.shown.tolist():
        tree, own = scene.layout.trees[cell], of_cell[cell]
        for branch in np.unique(synapses.branch[rows[own]]).tolist():
            here = own[synapses.branch[rows[own]] == branch]
            along = synapses.distance_um[rows[here]] - tree.starts_um[branch]
            for end, shift in enumerate((-spacings[here] / 2, spacings[here] / 2)):
                ends[here, end] = tree.branches[branch].at(along + shift)[:, :3]
    return ends


def dendritic_rates_hz(results: StoredRun) -> tuple[Floats, str]:
    """Each synapse's rate from the last snapshot before the late window, and that time in words."""
    times = read_dataset(results.folder, "weights/time_ms")
    first = int(np.searchsorted(times, results.summary["rates_window_ms"][0], side="right")) - 1
    window = f"{times[first] / 1000:g} to {times[-1] / 1000:g} s"
    return dendritic_spikes(results, first, -1) * 1000 / (times[-1] - times[first]), window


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
    """The value of each point's nearest synapse; 0 where its branch has none."""
    return np.asarray(np.append(values, 0)[nearest])
