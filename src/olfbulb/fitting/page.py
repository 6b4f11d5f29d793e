"""The report of a fit: fitted against measured, the values, and the course of the search."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from olfbulb.fitting.fit_file import Fit
from olfbulb.fitting.optimiser import History
from olfbulb.fitting.ranking import WORST_Z, by_study
from olfbulb.fitting.recordings import TOLERANCES
from olfbulb.fitting.tasks import Outcome
from olfbulb.report.html import embedded_png, render
from olfbulb.report.style import DRIVEN, MUTED, UNDRIVEN, legend_beside, literal, panel_grid, panels
from olfbulb.schema.studies import FEATURES

_MOST_SWEEPS = 36  # in the figure


def page(fit: Fit, outcome: Outcome, history: History, summary: dict[str, Any]) -> str:
    figures = {
        "Sweeps": sweeps(fit, outcome) if fit.evidence.sweeps else None,
        "Studies": studies(fit, outcome) if fit.evidence.studies else None,
        "The search": course(history),
    }
    return render(
        "cell_fit.html.j2",
        fit=summary,
        pictures={title: embedded_png(figure) for title, figure in figures.items() if figure},
        labels=FEATURES | {name: each.label for name, each in TOLERANCES.items()},
    )


def sweeps(fit: Fit, outcome: Outcome) -> Figure:
    shown = list(fit.evidence.sweeps.items())[:_MOST_SWEEPS]
    figure, axes = panel_grid(len(shown), 2.2, 0.6)
    for axis, (name, sweep) in zip(axes, shown, strict=True):
        axis.plot(*outcome.before.traces[name], color=UNDRIVEN, lw=0.4, alpha=0.4, label="Before")
        axis.plot(sweep.time_ms, sweep.v_mv, color="black", lw=0.6, label="Recorded")
        axis.plot(*outcome.after.traces[name], color=DRIVEN, lw=0.6, label="Fitted")
        axis.set_title(literal(name) + (" (left out)" if name in fit.left_out else ""), size=10)
    figure.supxlabel("Time (ms)", size=10)
    figure.supylabel("Voltage (mV)", size=10)
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper right", ncols=3, frameon=False)
    return figure


def studies(fit: Fit, outcome: Outcome) -> Figure:
    before, after = (by_study(fit.evidence.studies, each.values) for each in outcome[1:])
    figure, (axis,) = panels(1 + 0.19 * len(after))
    rows, left_out = np.arange(len(after)), after.study.isin(fit.left_out).to_numpy()
    axis.axvspan(-1, 1, color=MUTED, alpha=0.15, lw=0)
    axis.plot(before.z.clip(-WORST_Z, WORST_Z), rows, "|", color=UNDRIVEN, label="Before")
    z = after.z.clip(-WORST_Z, WORST_Z)
    axis.plot(z[~left_out], rows[~left_out], "o", color=DRIVEN, label="Fitted")
    if left_out.any():
        axis.plot(z[left_out], rows[left_out], "o", color=DRIVEN, mfc="none", label="Left out")
    names = [f"{FEATURES[row.feature]}, {literal(row.study)}" for row in after.itertuples()]
    axis.set_yticks(rows, names, size=8)
    axis.set(xlabel=f"SDs from the study's mean, cut at {WORST_Z}", ylim=(len(rows), -1))
    legend_beside(axis)
    return figure


def course(history: History) -> Figure:
    figure, (axis,) = panels(2.6)
    distances, generations = np.array(history.distances), 1 + np.arange(len(history.distances))
    axis.plot(generations, np.median(distances, axis=1), color=MUTED, label="Median")
    least = np.minimum.accumulate(distances.min(axis=1))
    axis.plot(generations, least, color=DRIVEN, label="Least so far")
    axis.set(xlabel="Generation", ylabel="Distance", ylim=(0, None))
    legend_beside(axis)
    return figure
