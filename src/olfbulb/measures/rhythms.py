"""Measures of rhythms in the field potential and in the somatic voltages."""

import math
from collections.abc import Sequence

from olfbulb import analysis
from olfbulb.analysis.existing import end_together_ms
from olfbulb.measures.registry import Measured, measure
from olfbulb.results import StoredRun

_SHOWN_HZ = 150

Band = tuple[float, float]


def _step_ms(results: StoredRun) -> float:
    return float(results.voltages.index[1] - results.voltages.index[0])


@measure("Spectral peak (Hz)", ("Frequency (Hz)", "Power (mV²/Hz)"))
def field_peak(results: StoredRun, band_hz: Band = (15, 100), electrode: int = 0) -> Measured:
    """The strongest frequency in the band, at one electrode or in the proxy."""
    if results.lfp.empty:
        raise ValueError("the run has no recordLFP")
    signal, step_ms = results.lfp.iloc[:, electrode].dropna(), _step_ms(results)
    if len(signal) < 2:  # the proxy has no value without cells
        return Measured(math.nan)
    frequencies_hz, power = analysis.spectrum(signal, step_ms)
    shown = frequencies_hz <= _SHOWN_HZ
    peak = analysis.peak_hz(signal, step_ms, band_hz)
    return Measured(peak, curve=(frequencies_hz[shown], power[shown]))


@measure("Correlation of the two somata within the band")
def voltage_correlation(
    results: StoredRun, band_hz: Band = (25, 80), cells: Sequence[int] = (0, 1)
) -> Measured:
    """Pearson's r between the somata of two cells in `recordCells`, within the band."""
    if not (end := end_together_ms(results, cells, math.inf)):
        return Measured(math.nan)
    first, second = (results.voltages[cell, "soma"].loc[:end] for cell in cells)
    return Measured(analysis.band_correlation(first, second, _step_ms(results), band_hz))
