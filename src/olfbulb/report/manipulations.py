"""Manipulations as bars along the time axis of a raster."""

import html
import textwrap
from itertools import cycle
from typing import Any

from olfbulb.report.style import literal

_COLOURS = ("#56B4E9", "#E69F00", "#CC79A7", "#555555")
_LONGEST_LABEL = 70


def _label(done: dict[str, Any]) -> str:
    return textwrap.shorten(done["does"], _LONGEST_LABEL, placeholder=" …")


def draw_manipulations(axis: Any, manipulations: list[dict[str, Any]]) -> None:
    """Draw a row for each, on an axis in seconds. The edge keeps a brief one visible."""
    for row, (done, colour) in enumerate(zip(manipulations, cycle(_COLOURS))):
        spans = [(start / 1000, (end - start) / 1000) for start, end in done["spans_ms"]]
        axis.broken_barh(spans, (row + 0.6, 0.35), facecolor=colour, edgecolor=colour)
        place = axis.get_yaxis_transform()
        axis.text(0.003, row + 0.55, literal(_label(done)), transform=place, va="bottom", size=8)
    axis.set(yticks=[], ylim=(len(manipulations), 0))


def manipulation_traces(manipulations: list[dict[str, Any]], axis: str) -> list[dict[str, Any]]:
    """A row for each as a Plotly trace, in ms, with its label in the legend."""
    traces = []
    for row, (done, colour) in enumerate(zip(manipulations, cycle(_COLOURS))):
        times = [time for span in done["spans_ms"] for time in (*span, None)]
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": html.escape(_label(done), quote=False),
                "x": times,
                "y": [-row] * len(times),
                "yaxis": axis,
                "line": {"color": colour, "width": 8},
                "marker": {"symbol": "line-ns-open", "size": 8, "color": colour},
                "hovertemplate": "%{x:.1f} ms",
            }
        )
    return traces
