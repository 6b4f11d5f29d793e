"""Figures of two runs side by side. Each run has one colour in all of them."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from olfbulb.analysis.existing import cell_rates_hz, present, rate_over_time_hz, spikes_among
from olfbulb.report.style import SERIES, literal, panels
from olfbulb.results import StoredRun

Runs = tuple[StoredRun, StoredRun]
RUN_NAMES = ("first", "second")
RUN_COLOURS = (SERIES[1], SERIES[0])
TIME_BINS = 50  # over the longer run
SHORTEST_BIN_MS = 20
_SHARED_AXES = {"rates_hz": "Mean rate (Hz)", "mean_weights": "Mean weight at the end"}


def outcome_bars(outcomes: pd.DataFrame) -> Figure | None:
    """Draw the rates, the weights and each measure as pairs of bars."""
    groups = {}
    for block, label in _SHARED_AXES.items():
        if len(rows := _within(outcomes, block)):
            groups[label] = rows
    measures = _within(outcomes, "measures")
    for name in measures.index:  # each has a unit of its own
        groups[name] = measures.loc[[name]]
    if not groups:
        return None
    sizes = [len(rows) + 0.4 for rows in groups.values()]
    height = 0.3 + 0.4 * sum(sizes) + 0.55 * len(groups)
    figure, axes = panels(height, len(groups), height_ratios=sizes)
    for axis, (label, rows) in zip(axes, groups.items(), strict=True):
        places = np.arange(len(rows))
        for name, colour, shift in zip(RUN_NAMES, RUN_COLOURS, (-0.2, 0.2), strict=True):
            bars = axis.barh(places + shift, rows[name], 0.4, color=colour, label=name)
            axis.bar_label(bars, fmt="%.3g", padding=3, fontsize="small")
        axis.set_yticks(places, [literal(name) for name in rows.index])
        axis.set_ylim(len(rows) - 0.3, -0.7)
        if label in _SHARED_AXES.values():
            axis.set_xlabel(label)
    _add_legend(figure)
    return figure


def _within(outcomes: pd.DataFrame, block: str) -> pd.DataFrame:
    """Return the rows of one block of outcomes, under their own names."""
    rows = outcomes[outcomes.index.str.startswith(f"{block}.")]
    return rows.set_axis(rows.index.str.removeprefix(f"{block}."))


def population_rates(runs: Runs) -> Figure:
    """Draw each population's mean rate over time, and its cells' rates over the whole run."""
    populations = _populations(runs)
    bin_ms = max(SHORTEST_BIN_MS, _longest_ms(runs) / TIME_BINS)
    figure, axes = panels(0.8 + 2 * len(populations), len(populations), 2, width_ratios=(3, 2))
    for population, (over_time, by_cell) in zip(populations, axes.reshape(-1, 2), strict=True):
        for results, name, colour in zip(runs, RUN_NAMES, RUN_COLOURS, strict=True):
            members = (results.cells.population == population).to_numpy()
            duration = results.summary["duration_ms"]
            edges = np.linspace(0, duration, math.ceil(duration / bin_ms) + 1)
            mean_hz = rate_over_time_hz(results, members, edges)
            over_time.stairs(mean_hz, edges, baseline=None, color=colour, label=name, lw=1.5)
            if count := members.sum():
                rates = cell_rates_hz(results, 0, duration)[members]
                marker, size = "o" if name == "first" else "x", np.clip(600 / count, 2, 6)
                by_cell.plot(rates, marker, color=colour, markersize=size, fillstyle="none")
        over_time.set(ylabel=f"{literal(population)} (Hz)", xlim=(0, _longest_ms(runs)))
        by_cell.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes[-2].set_xlabel("Time (ms)")
    axes[-1].set_xlabel("Cell, counted within its population")
    _add_legend(figure)
    return figure


def rasters(runs: Runs) -> Figure:
    """Draw the somatic spikes, with a row for each population and a column for each run."""
    populations = _populations(runs)
    figure, axes = panels(
        0.8 + 2 * len(populations), len(populations), 2, sharex=True, sharey="row"
    )
    for population, row in zip(populations, axes.reshape(-1, 2), strict=True):
        spikes = [spikes_among(run, np.asarray(run.cells.population == population)) for run in runs]
        most = max(count for _, _, count in spikes)
        for axis, (cell, time_ms, _), colour in zip(row, spikes, RUN_COLOURS, strict=True):
            axis.plot(time_ms, cell, "|", color=colour, markersize=np.clip(100 / most, 0.6, 12))
        row[0].set(ylabel=f"{literal(population)} cell", ylim=(-0.5, most - 0.5))
        row[0].yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    for top, bottom, name in zip(axes[:2], axes[-2:], RUN_NAMES, strict=True):
        top.set_title(name, fontsize="medium")
        bottom.set(xlabel="Time (ms)", xlim=(0, _longest_ms(runs)))
    return figure


def _add_legend(figure: Figure) -> None:
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper right", ncols=2, frameon=False)


def _populations(runs: Runs) -> list[str]:
    """Return the populations that either run has."""
    return list(dict.fromkeys(name for results in runs for name in present(results)))


def _longest_ms(runs: Runs) -> float:
    return float(max(results.summary["duration_ms"] for results in runs))
