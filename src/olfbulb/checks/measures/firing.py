"""Measures of how much cells and their dendrites fire."""

import math
from typing import Any

import numpy as np

from olfbulb import analysis
from olfbulb.arrays import Floats
from olfbulb.checks.biology import MITRAL
from olfbulb.checks.measures.choosing import Span, choose, profile, window
from olfbulb.checks.measures.registry import Measured, mean_of, measure
from olfbulb.circuit.wiring import offset_um
from olfbulb.results import Results
from olfbulb.results.reader import dendritic_spikes, read_dataset

_BY_PLACE = ("Position (µm)", "Rate (Hz)")


def _rates(results: Results, ms: Span | None) -> Floats:
    spikes = results.spikes
    return analysis.rates_hz(spikes.cell, spikes.time_ms, len(results.cells), *window(results, ms))


def _by_place(results: Results, rates: Floats, which: dict[str, Any]) -> Any:
    """Of the whole population, but for driven cells if none of them is chosen."""
    level = (0, 0) if tuple(which.get("level", ())) == (0, 0) else (0, np.inf)
    shown = choose(results, which.get("population", MITRAL), level)
    if results.summary["circumference_um"] is None:
        return None
    return profile(results.cells.x_um.to_numpy()[shown], rates[shown], 100)


@measure("Rate (Hz)", _BY_PLACE)
def rate(results: Results, ms: Span | None = None, **which: Any) -> Measured:
    rates = _rates(results, ms)
    return mean_of(rates[choose(results, **which)], _by_place(results, rates, which))


@measure("Rate of undriven mitral cells (Hz)", _BY_PLACE)
def rate_around(results: Results, centre_um: float, um: Span, ms: Span) -> Measured:
    away = np.abs(offset_um(results.cells.x_um, centre_um, results.summary["circumference_um"]))
    rates, undriven = _rates(results, ms), {"level": (0, 0)}
    chosen = choose(results, level=(0, 0)) & (away > um[0]) & (away <= um[1])
    return mean_of(rates[chosen], _by_place(results, rates, undriven))


def _intervals(results: Results, ms: Span | None, which: dict[str, Any]) -> Any:
    spikes = results.spikes[choose(results, **which)[results.spikes.cell]]
    spikes = spikes[spikes.time_ms.between(*window(results, ms))]
    return spikes.groupby("cell").time_ms.diff().dropna(), spikes.cell


@measure("Highest rate between two spikes (Hz)")
def peak_rate(results: Results, over_cells: str, **which: Any) -> Measured:
    """Each cell's; and the "max" or the "mean" of those. A cell without an interval has 0."""
    gaps, cell = _intervals(results, None, which)
    chosen = np.flatnonzero(choose(results, **which))
    peaks = (1000 / gaps.groupby(cell).min()).reindex(chosen, fill_value=0.0)
    return Measured(float(getattr(peaks, over_cells)()), peaks)


@measure("Interval (ms)", ("Interval (ms)", "Share"))
def intervals(results: Results, between_ms: Span, ms: Span, **which: Any) -> Measured:
    gaps, _ = _intervals(results, ms, which)
    gaps = gaps[gaps.between(*between_ms, inclusive="left")]
    counts, edges = np.histogram(gaps, 15, (between_ms[0], between_ms[1]))
    return mean_of(gaps, ((edges[1:] + edges[:-1]) / 2, counts / max(counts.sum(), 1)))


@measure("Spikes a sniff")
def spikes_per_sniff(results: Results) -> Measured:
    counts = np.bincount(results.spikes.cell, minlength=len(results.cells))
    return mean_of(counts[choose(results)] / len(results.sniffs))


@measure("Somatic spikes")
def spike_count(results: Results, cell: int) -> Measured:
    return Measured(int(np.sum(results.spikes.cell == cell)))


@measure("How much faster the first cell fires (%)")
def rate_difference(results: Results) -> Measured:
    first, second = _rates(results, None)[:2]
    return Measured(100 * (first / second - 1) if second else math.nan)


def _dendritic_counts(results: Results, ms: Span | None) -> Floats:
    times = read_dataset(results.folder, "weights/time_ms")
    rows = np.minimum(np.searchsorted(times, window(results, ms)), len(times) - 1)
    return np.asarray(dendritic_spikes(results, *rows))


@measure("Spikes that get there", ("Distance from the soma (µm)", "Spikes that get there"))
def propagated(
    results: Results, to_um: float, ms: Span | None = None, share: bool = False
) -> Measured:
    """Along the first cell's dendrite; with `share`, of those at its nearest synapse."""
    own = (results.synapses.mitral == 0).to_numpy()
    if not own.any():
        return Measured(math.nan)
    distance, counts = (
        results.synapses.distance_um.to_numpy()[own],
        _dendritic_counts(results, ms)[own],
    )
    counts = counts / (counts[np.argmin(distance)] or math.nan) if share else counts
    return Measured(float(counts[np.argmin(np.abs(distance - to_um))]), curve=(distance, counts))


@measure("Busiest over quietest dendrite, at one distance")
def dendritic_contrast(results: Results, um: Span, ms: Span) -> Measured:
    """The median over the mitral cells."""
    inside = results.synapses.distance_um.between(*um).to_numpy()
    counts = results.synapses[inside].assign(count=_dendritic_counts(results, ms)[inside])
    by_cell = counts.groupby("mitral")["count"]
    return Measured(float((by_cell.max() / by_cell.min().clip(lower=1)).median()))


@measure("Share of the pairs that change places")
def overtaken(results: Results, ms: float) -> Measured:
    """Of the pairs of mitral cells in which the more strongly driven one starts out faster."""
    mitral = choose(results)
    level, early, late = (
        values[mitral, None] - values[mitral]
        for values in (
            results.cells.input.to_numpy(),
            _rates(results, (0, ms)),
            _rates(results, (-ms,)),
        )
    )
    return Measured(mean_of(late[(level > 0) & (early > 0)] < 0).value)


@measure("Rate with the odor over that without (dB)", ("Concentration", "Rate (Hz)"))
def faint_odor_db(results: Results, **which: Any) -> Measured:
    """Over the phases with a concentration above 0, against the one with none."""
    phases, chosen = results.phases, choose(results, **which)
    rates = np.array(
        [_rates(results, p)[chosen] for p in phases[["start_ms", "end_ms"]].to_numpy()]
    )
    faint = (phases.concentration > 0).to_numpy()
    ratio = analysis.signal_to_noise_db(rates[faint].mean(axis=0), rates[~faint].mean(axis=0))
    return Measured(ratio, curve=(phases.concentration, rates.sum(axis=1) / max(chosen.sum(), 1)))


@measure("Greatest fall of the somatic voltage (mV)", ("Time (ms)", "Voltage (mV)"))
def somatic_ipsp(results: Results, cell: int) -> Measured:
    v = results.voltages[cell, "soma"]
    return Measured(float(v.iloc[0] - v.min()), curve=(v.index, v))


@measure("Input resistance (MΩ)", ("Input resistance (MΩ)", "Cells"))
def resistances(results: Results, onset_ms: float, amp_na: float, statistic: str) -> Measured:
    """The "mean" over the recorded cells, or the "mode" in bins of 5 MΩ."""
    v = results.voltages.astype(float)
    megohm = ((v.iloc[-1] - v.loc[onset_ms]) / amp_na).to_numpy()
    counts = np.bincount((np.maximum(megohm, 0) // 5).astype(int))
    centres = 5 * np.arange(len(counts)) + 2.5
    value = megohm.mean() if statistic == "mean" else centres[np.argmax(counts)]
    return Measured(float(value), megohm, (centres, counts))
