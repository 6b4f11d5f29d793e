"""Figures of the input and of what the cells did."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from olfbulb.analysis.activity import rates_hz
from olfbulb.report.style import DRIVEN, GRANULE_CELLS, MUTED, UNDRIVEN, panels
from olfbulb.results import Results
from olfbulb.spec.network import GRANULE, MITRAL

MOST_TRACES = 8


def _colours(cells: Any) -> Any:
    mitral = np.where(cells.input > 0, DRIVEN, UNDRIVEN)
    return np.where(cells.population == MITRAL, mitral, GRANULE_CELLS)


def _extent(x: Any) -> tuple[float, float]:
    margin = max(np.ptp(x) * 0.02, 10)
    return x.min() - margin, x.max() + margin


def input_and_rates(results: Results) -> Figure:
    """The odor, and each cell's rate late in the run, against position."""
    cells, spikes = results.cells, results.spikes
    start, end = results.summary["rates_window_ms"]
    cells = cells.assign(rate=rates_hz(spikes.cell, spikes.time_ms, len(cells), start, end))
    mitral, granule = cells[cells.population == MITRAL], cells[cells.population == GRANULE]
    driven, undriven = mitral[mitral.input > 0], mitral[mitral.input == 0]
    rows = [
        (group, column, colour, label)
        for group, column, colour, label in (
            (driven, "input", DRIVEN, "Odor input\n(level)"),
            (driven, "rate", DRIVEN, "Driven mitral\ncells (Hz)"),
            (undriven, "rate", UNDRIVEN, "Undriven mitral\ncells (Hz)"),
            (granule, "rate", GRANULE_CELLS, "Granule\ncells (Hz)"),
        )
        if len(group)
    ]
    figure, axes = panels(0.6 + 1.5 * len(rows), len(rows), sharex=True)
    for axis, (group, column, colour, label) in zip(axes, rows, strict=True):
        crowd = np.sum(cells.population == group.population.iloc[0])
        width = float(np.clip(450 / crowd, 0.3, 5))
        axis.vlines(group.x_um, 0, group[column], color=colour, linewidth=width)
        axis.plot(group.x_um, group[column], "o", color=colour, markersize=width, clip_on=False)
        axis.set(ylabel=label, ylim=(0, None))
    axes[-1].set(xlabel="Position (µm)", xlim=_extent(cells.x_um))
    figure.align_ylabels()
    return figure


def rasters(results: Results) -> Figure:
    """Every somatic spike, at its cell's position, under the sniffs."""
    cells, spikes = results.cells, results.spikes
    present = [name for name in (MITRAL, GRANULE) if (cells.population == name).any()]
    heights = [0.3] + [3.2] * len(present)
    figure, axes = panels(sum(heights) + 0.6, len(heights), sharex=True, height_ratios=heights)
    axes[0].vlines(results.sniffs.time_ms / 1000, 0, 1, color=MUTED, linewidth=1)
    axes[0].set_ylabel("Sniffs", rotation=0, ha="right", va="center")
    axes[0].set_yticks([])
    x, colours = cells.x_um.to_numpy(), _colours(cells)
    for axis, name in zip(axes[1:], present, strict=True):
        members = (cells.population == name).to_numpy()
        size = float(np.clip(260 / members.sum(), 0.35, 14))
        for colour in np.unique(colours[members]):
            own = spikes[(colours == colour)[spikes.cell]]
            style = {"color": colour, "markersize": size, "markeredgewidth": min(size, 0.9)}
            axis.plot(own.time_ms / 1000, x[own.cell], "|", **style)
        axis.set(ylabel=f"{name.capitalize()} cell position (µm)", ylim=_extent(x))
    axes[-1].set(xlabel="Time (s)", xlim=(0, results.summary["duration_ms"] / 1000))
    return figure


def voltages(results: Results) -> Figure | None:
    """The first few recorded voltages, over the run's first and last second."""
    table, cells = results.voltages.iloc[:, :MOST_TRACES], results.cells
    if table.empty:
        return None
    end = results.summary["duration_ms"]
    windows = [(0, 1000), (end - 1000, end)] if end > 2000 else [(0, end)]
    count, colours = table.shape[1], _colours(cells)
    figure, axes = panels(0.6 + 1.25 * count, count, len(windows), sharex="col", sharey=True)
    axes = axes.reshape(count, -1)
    for row, (cell, site) in zip(axes, table.columns, strict=True):
        for axis, (start, stop) in zip(row, windows, strict=True):
            trace = table[cell, site].loc[start:stop]
            axis.plot(trace.index / 1000, trace, color=colours[cell], linewidth=0.7)
            axis.set_xlim(start / 1000, stop / 1000)
        facts = cells.loc[cell]
        level = f", input {facts.input:g}" if facts.population == MITRAL else ""
        title = f"Cell {cell} ({facts.population} at {facts.x_um:.0f} µm{level}): {site}"
        row[0].set_title(title, loc="left", fontsize=9)
        row[0].set_ylabel("mV")
    for axis in axes[-1]:
        axis.set_xlabel("Time (s)")
    return figure
