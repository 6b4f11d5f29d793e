"""Figures of the input and of what the cells did."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from olfbulb.analysis.existing import cell_rates_hz, cells_after, in_glomeruli, present, principal
from olfbulb.analysis.summary import most_driven
from olfbulb.arrays import Floats
from olfbulb.circuit.wiring import offset_um
from olfbulb.measures.choosing import away_um
from olfbulb.report.manipulations import draw_manipulations
from olfbulb.report.style import (
    DRIVEN,
    MUTED,
    SERIES,
    UNDRIVEN,
    cell_colours,
    legend_beside,
    literal,
    panels,
    sentence_case,
)
from olfbulb.results import StoredRun

MOST_TRACES = 8
SURROUND_BINS = 5


def _lay_out(results: StoredRun, axis: Any) -> Floats:
    """Where to draw each cell along `axis`. A ring is cut open opposite its driven cells.

    The cells of a bulb go by number.
    """
    x, level = results.cells.x_um.to_numpy(), results.cells.input.to_numpy()
    ring = results.summary["circumference_um"]
    if results.summary["in_bulb"]:
        axis.set_major_locator(MaxNLocator(integer=True))
        axis.set_major_formatter("{x:.0f}")  # whole, where Matplotlib would take out an offset
        return np.arange(len(x), dtype=float)
    if ring and level.any():
        centre = np.angle(np.sum(level * np.exp(2j * np.pi * x / ring))) / (2 * np.pi) * ring
        x = centre + offset_um(x, centre, ring)
        axis.set_major_formatter(lambda value, _: f"{value % ring:.0f}")
    margin = max(np.ptp(x) * 0.02, 10)
    axis.axes.set(**{f"{axis.axis_name}lim": (x.min() - margin, x.max() + margin)})
    return np.asarray(x)


def _place(results: StoredRun) -> str:
    return "number" if results.summary["in_bulb"] else "position (µm)"


def surround(results: StoredRun) -> Figure | None:
    """The rate of undriven cells against their distance from the odor, early and late."""
    cells, (start, end) = results.cells, results.summary["rates_window_ms"]
    name, exists = principal(results), cells_after(results, start)
    away = away_um(results, most_driven(results, exists))
    own = (cells.population == name) & exists
    undriven = np.flatnonzero(own & (cells.input == 0) & np.isfinite(away))
    if len(undriven) < 3 * SURROUND_BINS:
        return None
    bins = np.array_split(undriven[np.argsort(away[undriven], kind="stable")], SURROUND_BINS)
    figure, (axis,) = panels(3.4)
    onset = results.phases.start_ms[results.phases.end_ms >= end].iloc[0]
    for window, colour in (((onset, onset + end - start), MUTED), ((start, end), UNDRIVEN)):
        rates = cell_rates_hz(results, *window)
        axis.errorbar(
            [away[members].mean() for members in bins],
            [rates[members].mean() for members in bins],
            [rates[members].std(ddof=1) / np.sqrt(len(members)) for members in bins],
            fmt="o-",
            color=colour,
            capsize=3,
            label=f"{window[0] / 1000:g} to {window[1] / 1000:g} s",
        )
    axis.set(
        xlabel="Distance from the nearest of the most strongly driven cells (µm)",
        ylabel=f"Undriven {name} cells (Hz)",
        xlim=(0, None),
        ylim=(0, None),
    )
    axis.legend(frameon=False, loc="lower right")
    return figure


def input_and_rates(results: StoredRun) -> Figure | None:
    """The odor, and each cell's rate late in the run, against position."""
    cells, rates = results.cells, cell_rates_hz(results, *results.summary["rates_window_ms"])
    colours, rows = cell_colours(cells), []
    for name in present(results):
        members = (cells.population == name).to_numpy() & ~np.isnan(rates)
        if not members.any():
            continue
        driven = members & (cells.input.to_numpy() > 0)
        if name not in in_glomeruli(results):
            rows.append(
                (members, members, rates, colours[members][0], f"{sentence_case(name)}\ncells (Hz)")
            )
            continue
        if name == principal(results):
            rows.append((driven, members, cells.input.to_numpy(), DRIVEN, "Odor input\n(level)"))
        rows.append((driven, members, rates, DRIVEN, f"Driven {name}\ncells (Hz)"))
        rows.append((members & ~driven, members, rates, UNDRIVEN, f"Undriven {name}\ncells (Hz)"))
    rows = [row for row in rows if row[0].any()]
    if not rows:
        return None
    in_bulb = results.summary["in_bulb"]
    figure, axes = panels(0.6 + 1.5 * len(rows), len(rows), sharex=not in_bulb)
    for axis, (shown, crowd, values, colour, label) in zip(axes, rows, strict=True):
        x = _lay_out(results, axis.xaxis)
        width = float(np.clip(450 / crowd.sum(), 0.3, 5))
        axis.vlines(x[shown], 0, values[shown], color=colour, linewidth=width)
        axis.plot(x[shown], values[shown], "o", color=colour, markersize=width, clip_on=False)
        axis.set(ylabel=label, ylim=(0, None))
    axes[-1].set_xlabel(f"Cell {_place(results)}")
    figure.align_ylabels()
    return figure


def about_empty_raster(results: StoredRun, population: str) -> str:
    """Return why a population's raster is empty, or nothing if it has spikes."""
    members = (results.cells.population == population).to_numpy()
    if members[results.spikes.cell].any():
        return ""
    if cells_after(results, 0)[members].any():
        return f"No {population} cell fired"
    return f"Every {population} cell is ablated"


def rasters(results: StoredRun) -> Figure:
    """Every somatic spike, at its cell's position, under the sniffs and the manipulations."""
    cells, spikes = results.cells, results.spikes
    names, done = present(results), results.summary["manipulations"]
    heights = [0.3] + [0.3 * len(done)] * bool(done) + [3.2] * len(names)
    figure, axes = panels(sum(heights) + 0.6, len(heights), sharex=True, height_ratios=heights)
    axes[0].vlines(results.sniffs.time_ms / 1000, 0, 1, color=MUTED, linewidth=1)
    axes[0].set_ylabel("Sniffs", rotation=0, ha="right", va="center")
    axes[0].set_yticks([])
    colours = cell_colours(cells)
    if done:
        draw_manipulations(axes[1], done)
    for axis, name in zip(axes[-len(names) :], names, strict=True):
        members, x = (cells.population == name).to_numpy(), _lay_out(results, axis.yaxis)
        size = float(np.clip(260 / members.sum(), 0.8, 14))
        for colour in np.unique(colours[members]):
            own = spikes[(members & (colours == colour))[spikes.cell]]
            # Paler where many cells share a row of pixels, so that shade still shows rate.
            style = {"alpha": min(1, 1000 / members.sum()), "markeredgewidth": min(size, 0.9)}
            axis.plot(own.time_ms / 1000, x[own.cell], "|", color=colour, markersize=size, **style)
        if not results.summary["in_bulb"] and 0 < np.ptp(x[members]) < np.ptp(x) / 5:
            axis.set_ylim(x[members].min() - 1, x[members].max() + 1)
        if results.summary["in_bulb"]:
            axis.set_ylim(x[members][0] - 0.5, x[members][-1] + 0.5)
        axis.set_ylabel(f"{sentence_case(name)} cell {_place(results)}")
        if note := about_empty_raster(results, name):
            axis.text(0.5, 0.5, literal(note), transform=axis.transAxes, ha="center", va="center")
    axes[-1].set(xlabel="Time (s)", xlim=(0, results.summary["duration_ms"] / 1000))
    return figure


def voltages(results: StoredRun) -> Figure | None:
    """The first few recorded voltages, over the run's first and last second."""
    table, cells = results.voltages.iloc[:, :MOST_TRACES], results.cells
    if table.empty:
        return None
    end = results.summary["duration_ms"]
    windows = [(0, 1000), (end - 1000, end)] if end > 2000 else [(0, end)]
    count, colours = table.shape[1], cell_colours(cells)
    figure, axes = panels(0.6 + 1.25 * count, count, len(windows), sharex="col", sharey=True)
    axes = axes.reshape(count, -1)
    for row, (cell, site) in zip(axes, table.columns, strict=True):
        for axis, (start, stop) in zip(row, windows, strict=True):
            trace = table[cell, site].loc[start:stop]
            axis.plot(trace.index / 1000, trace, color=colours[cell], linewidth=0.7)
            axis.set_xlim(start / 1000, stop / 1000)
        facts = cells.loc[cell]
        level = f", input {facts.input:g}" if facts.population in in_glomeruli(results) else ""
        place = "" if results.summary["in_bulb"] else f" at {facts.x_um:.0f} µm"
        title = f"Cell {cell} ({facts.population}{place}{level}): {site}"
        if np.isfinite(ablated_ms := results.ablated_ms[cell]):
            title += f"; ablated at {ablated_ms / 1000:g} s"
        row[0].set_title(title, loc="left", fontsize=9)
        row[0].set_ylabel("mV")
    for axis in axes[-1]:
        axis.set_xlabel("Time (s)")
    return figure


def variables(results: StoredRun) -> Figure | None:
    """The recorded variables that are no voltages, each with its first few cells."""
    table = results.traces.drop(columns=results.voltages.columns)
    labels = list(dict.fromkeys(table.columns.get_level_values("site")))[:MOST_TRACES]
    if not labels:
        return None
    figure, axes = panels(0.6 + 1.4 * len(labels), len(labels), sharex=True)
    for axis, label in zip(axes, labels, strict=True):
        # At 0, a clamp passes all that its resistance allows.
        own = table.xs(label, axis=1, level="site").iloc[1:]
        for cell, colour in zip(own.columns, SERIES, strict=False):
            axis.plot(
                own.index / 1000, own[cell], color=colour, linewidth=0.7, label=f"cell {cell}"
            )
        axis.set_title(literal(label), loc="left", fontsize=9)
        legend_beside(axis, fontsize=8)
    axes[-1].set(xlabel="Time (s)", xlim=(0, results.summary["duration_ms"] / 1000))
    return figure
