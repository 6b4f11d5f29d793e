"""The figure of the measures that an experiment is about."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from olfbulb.measures.asked import own_measures
from olfbulb.report.style import UNDRIVEN, literal, panel_grid
from olfbulb.results import StoredRun

MOST_MEASURES = 9


def measures(results: StoredRun) -> Figure | None:
    """A panel for each measure that has a curve, with its value and the time that it covers."""
    if not results.summary.get("measures"):
        return None
    taken = [(each, each.take(results)) for each in own_measures(results.spec)]
    shown = [
        (asked, measured.value, measured.curve)
        for asked, measured in taken
        if measured.curve
        and asked.measure.axes
        and np.isfinite(np.asarray(measured.curve[1], float)).any()
    ][:MOST_MEASURES]
    if not shown:
        return None
    figure, axes = panel_grid(len(shown), row_inches=2.8, margin_inches=0.4)
    for axis, (asked, value, curve) in zip(axes, shown, strict=True):
        across, up = asked.measure.axes or ("", "")
        axis.plot(*curve, ".-", color=UNDRIVEN, markersize=3)
        title = textwrap.fill(asked.title(results).told(value), 110 // min(len(shown), 3))
        axis.set(xlabel=across, ylabel=up)
        axis.set_title(literal(title), loc="left", fontsize=10)
    return figure
