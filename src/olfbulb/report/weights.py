"""Figures of the weights that formed."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from olfbulb.analysis.existing import synapses_at
from olfbulb.analysis.weights import binned_mean
from olfbulb.arrays import Flags, Floats
from olfbulb.report.style import DRIVEN, UNDRIVEN, WEIGHT_MAP, panels, sentence_case
from olfbulb.results import StoredRun
from olfbulb.results.reader import read_dataset, weights_at
from olfbulb.schema.network import HALVES

_WEIGHTS_AT_ONCE = 2**22


def _edges(values: Any, most: int) -> Floats:
    """Bins centred on the values that occur, or `most` equal ones if there are more."""
    distinct = np.unique(np.round(values, 3))
    step = max(np.diff(distinct).min(initial=np.inf), np.ptp(distinct) / (most - 1))
    step = step if np.isfinite(step) else 1.0
    return np.asarray(distinct[0] + step * (np.arange(round(np.ptp(distinct) / step) + 2) - 0.5))


def partner_names(results: StoredRun) -> tuple[str, str]:
    """The populations with the dendrites of the reciprocal synapses, and those with the spines."""
    population, synapses = results.cells.population.to_numpy(), results.synapses
    synapses = synapses[synapses_at(results, 0)]
    dendrites, spines = (
        " or ".join(dict.fromkeys(population[np.unique(cells)]))
        for cells in (synapses.mitral, synapses.granule)
    )
    return dendrites, spines


def are_all_alike(results: StoredRun) -> bool:
    """Whether each half has one weight throughout, so that no figure of them would show a thing."""
    return not any(
        _has_changed(results, half) or results.synapses[f"{half}_weight"].nunique() > 1
        for half in HALVES
    )


def _blocks(results: StoredRun) -> list[slice]:
    """Return the snapshots a few at a time, as all of a large network's would fill the memory."""
    count = len(read_dataset(results.folder, "weights/time_ms"))
    step = max(1, _WEIGHTS_AT_ONCE // max(1, len(results.synapses)))
    return [slice(first, first + step) for first in range(0, count, step)]


def _has_changed(results: StoredRun, half: str) -> bool:
    read = partial(read_dataset, results.folder, f"weights/{half}_state")
    return any((read(rows) != read(0)).any() for rows in _blocks(results))


def map_edges(results: StoredRun) -> list[Floats]:
    """The bins' edges over the cells with dendrites, and over the places of those with spines."""
    cells = results.cells
    own = cells.cell[cells.population.isin(cells.population[results.synapses.mitral.unique()])]
    x = cells.x_um.to_numpy()[results.synapses.granule]
    return [np.arange(own.min(), own.max() + 2) - 0.5, _edges(x, 100)]


def weight_map(results: StoredRun, weights: Any, time_ms: float | None = None) -> Floats:
    """Return the mean in each bin over the synapses that exist at that time, or at the end."""
    kept = synapses_at(results, time_ms)
    synapses = results.synapses[kept]
    x = results.cells.x_um.to_numpy()[synapses.granule]
    return binned_mean([synapses.mitral, x], np.asarray(weights)[kept], map_edges(results))


def weight_maps(results: StoredRun) -> Figure | None:
    """Final weights, by the cell with the dendrite and the position of that with the spine."""
    synapses = results.synapses
    if synapses.empty or results.summary["in_bulb"]:
        return None
    edges = map_edges(results)
    with_dendrites, with_spines = map(sentence_case, partner_names(results))
    figure, axes = panels(2.4 if len(edges[0]) <= 10 else 4.6, 1, 2, sharey=True)
    colours = colormaps[WEIGHT_MAP].with_extremes(bad="#E4E4E4")
    scale = PowerNorm(0.5, 0, 1)  # inhibitory means are small
    for axis, half in zip(axes, HALVES, strict=True):
        means = weight_map(results, synapses[f"{half}_weight"])
        mesh = axis.pcolormesh(edges[1], edges[0], means, cmap=colours, norm=scale)
        axis.set(title=half.capitalize(), xlabel=f"{with_spines} cell position (µm)")
    axes[0].set_ylabel(f"{with_dendrites} cell")
    axes[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    figure.colorbar(mesh, ax=axes, label="Weight (square-root scale)")
    return figure


def _means(results: StoredRun, half: str, synapses: Flags) -> Floats:
    """Return their mean weight in each snapshot."""
    shares = synapses / synapses.sum()
    return np.concatenate([weights_at(results, half, rows) @ shares for rows in _blocks(results)])


def weight_profiles(results: StoredRun) -> Figure | None:
    """Mean weights along the lateral dendrite at the end, and over time."""
    synapses = results.synapses
    kept = synapses_at(results)
    if not kept.any():
        return None
    driven = results.cells.input.to_numpy()[synapses.mitral] > 0
    name, edges = partner_names(results)[0], _edges(synapses.distance_um, 50)
    centres = (edges[1:] + edges[:-1]) / 2
    times_s = read_dataset(results.folder, "weights/time_ms") / 1000
    changed = {half: _has_changed(results, half) for half in HALVES}
    figure, axes = panels(5.4, 2, 2) if any(changed.values()) else panels(2.9, 1, 2)
    for column, half in zip(axes.reshape(-1, 2).T, HALVES, strict=True):
        along = column[0]
        for group, colour, label in ((driven, DRIVEN, "driven"), (~driven, UNDRIVEN, "undriven")):
            rows = group & kept
            # Cells that share a spine have equal curves, and a solid one would hide the other.
            style = "o-" if label == "driven" else ".:"
            if rows.any():
                own = synapses[rows]
                means = binned_mean([own.distance_um], own[f"{half}_weight"], [edges])
                along.plot(centres, means, style, color=colour, label=f"{label} {name} cells")
            if rows.any() and changed[half]:
                column[1].plot(times_s, _means(results, half, rows), style, color=colour)
                column[1].set_xlabel("Time (s)")
        along.set(title=half.capitalize(), xlabel=f"Distance from the {name} soma (µm)")
        for axis in column:
            axis.set(ylabel="Mean weight", ylim=(0, axis.get_ylim()[1] * 1.05))
        if len(column) > 1 and not changed[half]:
            column[1].set_axis_off()
            note = "These weights stayed as they were"
            column[1].text(0.5, 0.5, note, ha="center", transform=column[1].transAxes)
    axes[0].legend(frameon=False)
    return figure
