"""Figures of trials: PSTHs, the correlation between odors, and decoding."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from olfbulb.analysis.existing import cells_at, in_glomeruli, present, principal
from olfbulb.analysis.trials import decoded, design_of, odor_responses_hz, trial_counts
from olfbulb.arrays import Floats
from olfbulb.report.style import DRIVEN, MUTED, SERIES, WIDTH_INCHES, literal, panels, sentence_case
from olfbulb.results import StoredRun

MOST_ODORS = len(SERIES)  # as curves, and cell by cell
_BINS, _WINDOWS = 25, 10  # in a trial
_MOST_LABELS, _LONGEST_LABEL = 60, 24
_SINCE_ONSET = "Time since the odor began (ms)"


def _odors(results: StoredRun) -> list[str]:
    """Return the odors that had a whole trial, in the experiment's order."""
    had = set(results.trials.odor)
    return [odor for odor in design_of(results).odors if odor in had] if had else []


def _label(odor: str) -> str:
    return literal(odor if len(odor) <= _LONGEST_LABEL else f"{odor[: _LONGEST_LABEL - 1]}…")


def _name_ticks(axis: Any, odors: list[str], **style: Any) -> None:
    shown = range(0, len(odors), -(-len(odors) // _MOST_LABELS))
    size = 9 if len(odors) <= 20 else 6
    axis.set_ticks(shown, [_label(odors[each]) for each in shown], size=size, **style)


def _psths_hz(results: StoredRun, population: str, odors: list[str]) -> tuple[Floats, Floats]:
    """Return the bins' edges, and the mean rate by odor, existing cell and bin."""
    design = design_of(results)
    width = design.duration / _BINS
    before = min(int(design.rest_ms / width), _BINS)
    start = max(-before * width, -design.rest_ms)
    spikes = trial_counts(results, population, width, (start, design.duration))
    means = np.stack([spikes[results.trials.odor == odor].mean(axis=0) for odor in odors])
    exists = cells_at(results)[results.cells.population == population]
    return np.arange(-before, _BINS + 1, dtype=np.float64) * width, means[:, exists] * 1000 / width


def _left(results: StoredRun, names: list[str]) -> list[str]:
    """Return those of the populations that have cells at the end."""
    return [name for name in names if cells_at(results)[results.cells.population == name].any()]


def psths(results: StoredRun) -> Figure | None:
    """Each population's mean rate around the odor's onset, by odor."""
    if not (odors := _odors(results)) or not (names := _left(results, present(results))):
        return None
    are_few = len(odors) <= MOST_ODORS
    height = 3.4 if are_few else 2.5 + 0.09 * min(len(odors), _MOST_LABELS)
    figure, axes = panels(height, 1, len(names), sharey=not are_few)
    for axis, name in zip(axes, names, strict=True):
        edges, by_cell = _psths_hz(results, name, odors)
        rates = by_cell.mean(axis=1)
        if are_few:
            curves = [
                axis.stairs(row, edges, color=colour, baseline=None, linewidth=1.3)
                for row, colour in zip(rates, SERIES, strict=False)
            ]
            axis.set(ylabel="Mean rate (Hz)", ylim=(0, None))
        else:
            span = (edges[0], edges[-1], len(odors) - 0.5, -0.5)
            image = axis.imshow(rates, extent=span, aspect="auto", vmin=0, interpolation="none")
            figure.colorbar(image, ax=axis, label="Mean rate (Hz)", location="bottom")
            _name_ticks(axis.yaxis, odors)
        axis.axvline(0, color=MUTED, linewidth=0.8)
        axis.set(title=f"{sentence_case(name)} cells", xlabel=_SINCE_ONSET)
    if are_few:
        labels = list(map(_label, odors))
        figure.legend(curves, labels, loc="outside upper center", ncols=MOST_ODORS, frameon=False)
    return figure


def cell_psths(results: StoredRun) -> Figure | None:
    """The PSTH of each cell of the first population in glomeruli, for the first odors."""
    odors, name = _odors(results)[:MOST_ODORS], principal(results)
    if not odors or not _left(results, [name]):
        return None
    edges, rates = _psths_hz(results, name, odors)
    figure, axes = panels(3.8, 1, len(odors), sharey=True)
    span = (edges[0], edges[-1], -0.5, rates.shape[1] - 0.5)
    scale = {"vmin": 0, "vmax": rates.max() or 1, "cmap": "Greys"}
    for axis, odor, own in zip(axes, odors, rates, strict=True):
        image = axis.imshow(own, extent=span, aspect="auto", origin="lower", **scale)
        axis.set_title(_label(odor), size=10)
    axes[0].set_ylabel(f"{sentence_case(name)} cell")
    axes[0].yaxis.get_major_locator().set_params(integer=True)
    figure.supxlabel(_SINCE_ONSET, size="medium")
    figure.colorbar(image, ax=axes, label="Rate (Hz)")
    return figure


def odor_correlations(results: StoredRun) -> Figure | None:
    """Pearson's r between the odors' mean responses, over the cells of each population."""
    odors, names = _odors(results), _left(results, in_glomeruli(results))
    if len(odors) < 2 or not names:
        return None
    height = min(4 + len(odors) / 10, 1 + 0.8 * WIDTH_INCHES / len(names))
    figure, axes = panels(height, 1, len(names), sharey=True)
    for axis, name in zip(axes, names, strict=True):
        r = odor_responses_hz(results, name).loc[odors].T.corr().to_numpy()
        image = axis.imshow(r, vmin=-1, vmax=1, cmap="RdBu_r")
        if len(odors) * len(names) <= 12:
            for (row, column), value in np.ndenumerate(r):
                text = "" if np.isnan(value) else f"{value:z.2f}"
                colour = "white" if abs(value) > 0.6 else "black"
                axis.text(column, row, text, ha="center", va="center", size=8, color=colour)
        _name_ticks(axis.xaxis, odors, rotation=45, ha="right", rotation_mode="anchor")
        _name_ticks(axis.yaxis, odors)
        axis.set(title=f"{sentence_case(name)} cells", facecolor="0.8")
    figure.colorbar(image, ax=axes, label="Correlation")
    figure.set_layout_engine("compressed")
    return figure


def decoding(results: StoredRun) -> Figure | None:
    """How often the odor is told right, beside its shuffled control and over time."""
    if not (names := list(results.summary.get("decoding", {}))):
        return None
    design = design_of(results)
    ends = design.duration * np.arange(1, _WINDOWS + 1) / _WINDOWS
    figure, axes = panels(0.7 + 2.8 * len(names), len(names), 2)
    for name, (left, right) in zip(names, axes.reshape(-1, 2), strict=True):
        whole = decoded(results, name)
        assert whole
        values, often = np.unique(np.round(100 * whole.shuffled, 6), return_counts=True)
        left.vlines(values, 0, often, color=MUTED, linewidth=3, label="shuffled")
        left.yaxis.get_major_locator().set_params(integer=True)
        left.axvline(100 * whole.accuracy, color=DRIVEN, linewidth=2, label="as presented")
        left.set(title=f"{sentence_case(name)} cells, whole trials", xlim=(-2, 102))
        left.set(xlabel="Told right (%)", ylabel="Shuffles", ylim=(0, None))
        early = [decoded(results, name, (0, end), shuffles=0) for end in ends]
        shares = [100 * each.accuracy if each else np.nan for each in early]
        right.plot(ends, shares, "o-", color=DRIVEN)
        right.axhline(100 / len(design.odors), color=MUTED, linestyle="--", label="chance")
        right.set(title="From the spikes up to a time", xlabel=_SINCE_ONSET, xlim=(0, None))
        right.set(ylabel="Told right (%)", ylim=(0, 104))
    marks = [each for axis in axes.flat[:2] for each in axis.get_legend_handles_labels()[0]]
    figure.legend(handles=marks, loc="outside upper center", ncols=3, frameon=False)
    return figure
