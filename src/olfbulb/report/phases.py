"""Figures of a protocol."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from olfbulb.analysis.existing import cells_after, present, sizes
from olfbulb.analysis.phases import before_trials, compared, sparseness_over_time
from olfbulb.report.style import MUTED, SERIES, literal, panels, sentence_case
from olfbulb.report.words import FEWEST_FOR_SPARSENESS
from olfbulb.results import StoredRun
from olfbulb.results.reader import shared_sniffs_ms
from olfbulb.schema.glomerular_layer import SATURATION
from olfbulb.schema.odors import NO_ODOR

MOST_CURVES = len(SERIES)


def _label(phase: Any) -> str:
    strength = f" × {phase.concentration:g}" if phase.concentration not in (1, SATURATION) else ""
    return literal(phase.name or phase.odor + strength)


def sparseness(results: StoredRun) -> Figure | None:
    """The sparseness of each sniff, with the phases laid over one another."""
    phases = compared(results)
    if len(results.phases) < 2 or phases.empty or not len(shared_sniffs_ms(results)):
        return None
    first, last = (sizes(results, cells_after(results, phases.start_ms.iloc[i])) for i in (0, -1))
    shown = [name for name in present(results) if first[name] >= FEWEST_FOR_SPARSENESS]
    if not shown:
        return None
    spread = np.unique(np.linspace(0, len(phases) - 1, MOST_CURVES).round().astype(int))
    figure, axes = panels(3.8, 1, len(shown), sharex=True)
    for axis, population in zip(axes, shown, strict=True):
        lines = []
        for phase, colour in zip(phases.iloc[spread].itertuples(), SERIES, strict=False):
            time, values = sparseness_over_time(results, phase, population)
            lines += axis.plot(time / 1000, values, ".-", color=colour)
        left = f", of which {last[population]:,} are left" * (last[population] < first[population])
        axis.set(
            title=f"{first[population]:,} {population} cells{left}",
            xlabel="Time since the odor began (s)",
            ylabel="Sparseness",
        )
    labels = [_label(phase) for phase in phases.iloc[spread].itertuples()]
    figure.legend(lines, labels, loc="outside upper center", ncols=MOST_CURVES, frameon=False)
    return figure


def protocol(results: StoredRun) -> Figure | None:
    """The phases along the time axis, with each one's mean rates."""
    outcomes = results.summary.get("phases")
    if not outcomes:
        return None
    shown = present(results)
    heights = [1.5] + [1.4] * len(shown)
    figure, axes = panels(sum(heights) + 0.5, len(heights), sharex=True, height_ratios=heights)
    phases = before_trials(results)
    edges = np.append(0, phases.end_ms) / 1000
    for phase, start, end in zip(phases.itertuples(), edges, edges[1:], strict=False):
        if phase.odor != NO_ODOR:
            hatch = None if phase.plasticity else "//"
            axes[0].axvspan(start, end, facecolor="#F3D9C4", edgecolor="white", hatch=hatch)
        if (phase.odor != NO_ODOR or phase.name) and end - start > edges[-1] / 60:
            odor = [] if phase.odor == NO_ODOR else [_label(phase._replace(name=""))]
            text = "\n".join(dict.fromkeys([_label(phase), *odor]))
            axes[0].text(
                (start + end) / 2, 0.5, text, rotation=90, ha="center", va="center", size=8
            )
    if not phases.plasticity[phases.odor != NO_ODOR].all():
        axes[0].set_title("Hatched: the weights are frozen", loc="right", fontsize=8)
    axes[0].set(yticks=[], xlim=(0, edges[-1]))
    for axis, name in zip(axes[1:], shown, strict=True):
        rates = np.array([outcome[f"{name}_hz"] for outcome in outcomes], dtype=float)
        axis.stairs(np.nan_to_num(rates), edges, color=MUTED, fill=True)
        if len(gone := np.flatnonzero(np.isnan(rates))):
            place = {"transform": axis.get_xaxis_transform(), "ha": "center", "size": 8}
            axis.text((edges[gone[0]] + edges[-1]) / 2, 0.5, "all ablated", **place)
        axis.set_ylabel(f"{sentence_case(name)}\ncells (Hz)")
    axes[-1].set_xlabel("Time (s)")
    figure.align_ylabels()
    return figure
