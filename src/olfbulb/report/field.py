"""The figure of `recordLFP`: traces, spectra, and a spectrogram aligned to the sniffs."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from olfbulb.analysis.rhythms import sniff_spectrogram, spectrum
from olfbulb.forms.recordings import PROXY
from olfbulb.report.style import MUTED, WIDTH_INCHES
from olfbulb.results import StoredRun
from olfbulb.results.reader import shared_sniffs_ms

MOST_ELECTRODES = 8
TRACE_MS = 1000
LOWEST_HZ, HIGHEST_HZ = 15, 150
_SLOW_STEP_MS = 1  # the spectrogram needs no finer samples
CAPTION = (
    f"Above, the last {TRACE_MS:,} ms at up to {MOST_ELECTRODES} electrodes, with sniffs in grey. "
    "Below, the whole run's spectra, and the power after a sniff at the electrode with the "
    "largest signal. A peak alone shows no synchrony: cells that are not coupled give one too, at "
    "their firing rate. Single spikes show as upright streaks."
)


def lfp(results: StoredRun) -> Figure | None:
    """The field potential or its proxy."""
    if len(results.lfp.dropna()) < 2 or results.lfp.empty:
        return None
    is_proxy = PROXY in results.lfp
    unit, table = ("mV", results.lfp.dropna()) if is_proxy else ("µV", 1000 * results.lfp)
    count = min(table.shape[1], MOST_ELECTRODES)
    shown = table.iloc[:, np.linspace(0, table.shape[1] - 1, count).round().astype(int)]
    colours = colormaps["viridis"](np.linspace(0, 0.8, count))
    heights = [0.9 + 0.55 * count, 3]
    figure = Figure(figsize=(WIDTH_INCHES, sum(heights)), layout="constrained")
    rows = figure.add_gridspec(2, 1, height_ratios=heights)
    above, below = figure.add_subfigure(rows[0, 0]), figure.add_subfigure(rows[1, 0])
    traces = above.subplots(count, sharex=True, squeeze=False).ravel()
    spectra, by_sniff = below.subplots(1, 2)
    sniffs_ms = shared_sniffs_ms(results)
    for axis, name, colour in zip(traces, shown, colours, strict=True):
        _trace(axis, shown[name], sniffs_ms, colour)
        axis.set_ylabel(unit if is_proxy else f"{name.rpartition('_')[2]}: {unit}", fontsize=9)
        _spectrum(spectra, shown[name], colour)
    title = "Mean somatic voltage: a proxy, and no field" if is_proxy else "Field, by electrode"
    traces[0].set_title(title, loc="left", fontsize=9)
    traces[-1].set_xlabel("Time (s)")
    spectra.set(xlabel="Frequency (Hz)", ylabel=f"Power ({unit}²/Hz)", xlim=(0, HIGHEST_HZ))
    _spectrogram(by_sniff, table[table.std().idxmax()], sniffs_ms, unit)
    for axis in (*traces, spectra):
        axis.spines[["top", "right"]].set_visible(False)
    return figure


def _step_ms(signal: pd.Series) -> float:
    return float(signal.index[1] - signal.index[0])


def _trace(axis: Any, signal: pd.Series, sniffs_ms: Any, colour: Any) -> None:
    last = signal[signal.index >= signal.index[-1] - TRACE_MS]
    for sniff in sniffs_ms[sniffs_ms >= last.index[0]]:
        axis.axvline(sniff / 1000, color=MUTED, linewidth=0.6)
    axis.plot(last.index / 1000, last, color=colour, linewidth=0.7)
    axis.margins(x=0)


def _spectrum(axis: Any, signal: pd.Series, colour: Any) -> None:
    frequencies_hz, power = spectrum(signal, _step_ms(signal))
    kept = (frequencies_hz > 0) & (frequencies_hz <= HIGHEST_HZ) & (power > 0)
    if kept.any():
        axis.semilogy(frequencies_hz[kept], power[kept], color=colour, linewidth=1)


def _sniff_length_ms(sniffs_ms: Any, end_ms: float) -> float:
    """The usual interval between sniffs; or after a lone one, the rest of the run."""
    if not len(sniffs_ms):
        return 0
    usual_ms = np.median(np.diff(sniffs_ms)) if len(sniffs_ms) > 1 else TRACE_MS
    return float(min(TRACE_MS, usual_ms, end_ms - sniffs_ms[0]))


def _spectrogram(axis: Any, signal: pd.Series, sniffs_ms: Any, unit: str) -> None:
    """Draw the power after a sniff, from the signal's means over about a millisecond."""
    merged = max(1, round(_SLOW_STEP_MS / _step_ms(signal)))
    step_ms = merged * _step_ms(signal)
    slow = signal.to_numpy()[: len(signal) // merged * merged].reshape(-1, merged).mean(axis=1)
    frequencies_hz = np.arange(LOWEST_HZ, min(HIGHEST_HZ, 400 / step_ms), 2.5)
    length_ms = _sniff_length_ms(sniffs_ms, (len(slow) - 1) * step_ms)
    if length_ms < 2 * step_ms or len(frequencies_hz) < 2:
        why = "too few samples" if len(sniffs_ms) else "no sniff that all glomeruli share"
        axis.text(0.5, 0.5, f"No spectrogram: {why}", ha="center", color=MUTED)
        axis.set_axis_off()
        return
    power = sniff_spectrogram(slow, step_ms, sniffs_ms, length_ms, frequencies_hz)
    mesh = axis.pcolormesh(np.arange(power.shape[1]) * step_ms, frequencies_hz, power, cmap="magma")
    axis.figure.colorbar(mesh, ax=axis, label=f"Power ({unit}²)")
    axis.set(xlabel="Time since the sniff (ms)", ylabel="Frequency (Hz)")
    axis.set_title(str(signal.name).replace("_", " ").capitalize(), loc="left", fontsize=9)
