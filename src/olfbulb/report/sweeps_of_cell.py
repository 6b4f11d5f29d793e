"""The figure of `olfbulb cell`: a family of sweeps, beside what each step gave."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from olfbulb.report.style import MUTED, WIDTH_INCHES, legend_beside, literal

_MOST_LABELS = 12
_CHARGING_MS = 1  # after a voltage step, for which the capacitance's current may leave the plot


def cell_figure(measured: dict[str, Any], title: str) -> Figure:
    is_clamped = "currents" in measured
    table = measured["currents" if is_clamped else "traces"].sort_index(axis=1, ascending=False)
    steps, unit = table.columns.to_numpy(), "mV" if is_clamped else "nA"
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(steps)))[::-1]
    # Trains of spikes would hide one another, so each has a row.
    rows = len(steps) if not is_clamped and len(steps) <= _MOST_LABELS else 1
    figure = Figure(figsize=(WIDTH_INCHES, max(3.6, 0.6 + 0.8 * rows)), layout="constrained")
    grid = figure.add_gridspec(1, min(len(steps), 2), width_ratios=[3, 1][: len(steps)])
    axes = grid[0].subgridspec(rows, 1).subplots(sharex=True, sharey=True, squeeze=False)[:, 0]
    for place, (step, colour) in enumerate(zip(steps, colours, strict=True)):
        style = {"label": f"{step:g} {unit}", "color": colour, "linewidth": 0.8}
        axes[place % rows].plot(table.iloc[:, place], **style)
    axes[0].set_title(literal(title), loc="left", fontsize=10)
    axes[rows // 2].set_ylabel("Clamp current (nA)" if is_clamped else "Soma (mV)")
    axes[-1].set(xlabel="Time (ms)", xlim=(0, table.index[-1]))
    if is_clamped:
        axes[0].set_ylim(_without_charging(measured["currents"], measured["traces"]))
    for axis in axes if (is_clamped or "steps" in measured) and len(steps) <= _MOST_LABELS else ():
        legend_beside(axis, fontsize=8)
    if len(steps) > 1:
        _relation(figure.add_subplot(grid[1]), measured, colours[::-1])
    for axis in figure.axes:
        axis.spines[["top", "right"]].set_visible(False)
    return figure


def _relation(axis: Any, measured: dict[str, Any], colours: Any) -> None:
    """Draw the rate over the current, or the current over the voltage."""
    if "clamps" in measured:
        points = [(each["clamp_mv"], each["end_na"]) for each in measured["clamps"]]
        axis.set(xlabel="Step to (mV)", ylabel="Current at its end (nA)")
    else:
        seconds = measured["traces"].index[-1] / 1000
        points = [(each["step_na"], len(each["spikes_ms"]) / seconds) for each in measured["steps"]]
        axis.set(xlabel="Step (nA)", ylabel="Mean rate (Hz)")
    steps, values = np.transpose(sorted(points))
    axis.plot(steps, values, color=MUTED, linewidth=0.8)
    axis.scatter(steps, values, c=colours, zorder=3)


def _without_charging(currents: Any, voltages: Any) -> tuple[float, float]:
    """Return limits for all but the first currents that flow the way of their step."""
    direction = np.sign(voltages.iloc[-1] - voltages.iloc[0]).to_numpy()
    early = (currents.index < min(_CHARGING_MS, currents.index[-1] / 2))[:, None]
    values = currents.to_numpy()
    kept = values[~(early & ((values - values[0]) * direction > 0))]
    margin = 0.08 * np.ptp(kept) or 0.01
    return kept.min() - margin, kept.max() + margin
