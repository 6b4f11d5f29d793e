"""Measures of how much cells fire."""

import math
from typing import Any

import numpy as np

from olfbulb import analysis
from olfbulb.analysis.block import cells_in_block, somata_in_block
from olfbulb.analysis.existing import (
    cell_rates_hz,
    cells_at,
    end_together_ms,
    positions_um,
    rate_over_time_hz,
    synapses_at,
    time_lived_ms,
    train_ms,
)
from olfbulb.arrays import Flags, Floats, mean
from olfbulb.circuit.wiring import distance_um, offset_um
from olfbulb.errors import InputError
from olfbulb.measures.choosing import GRANULE, STRONG, Span, choose, profile, window
from olfbulb.measures.registry import Measured, histogram, mean_of, measure
from olfbulb.results import StoredRun

_BY_PLACE = ("Position (µm)", "Rate (Hz)")
_NEIGHBOURHOOD_UM = 500  # about a soma, in which an area counts as busy or quiet


def rates_in(results: StoredRun, ms: Span | None) -> Floats:
    """The rate of each cell within `ms`, in Hz; nan for one that does not exist then."""
    return cell_rates_hz(results, *window(results, ms))


def _mean_rate(results: StoredRun, ms: Span | None, chosen: Flags, curve: Any = None) -> Measured:
    """Return the chosen cells' spikes over the time for which they exist in `ms`."""
    lived = time_lived_ms(results, *window(results, ms))[chosen]
    return _weighted(rates_in(results, ms)[chosen], lived)._replace(curve=curve)


def _weighted(values: Floats, weights: Floats) -> Measured:
    """Return the weighted mean of the values that have any weight, with them as the sample."""
    values, weights = values[weights > 0], weights[weights > 0]
    return Measured(float(np.average(values, weights=weights)) if len(values) else math.nan, values)


def _by_place(results: StoredRun, rates: Floats, which: dict[str, Any]) -> Any:
    """The population's rates around a ring. Driven cells are left out if none is chosen."""
    if results.summary["circumference_um"] is None:
        return None
    level = (0, 0) if tuple(which.get("level", ())) == (0, 0) else (0, np.inf)
    shown = choose(results, which.get("population"), level) & ~np.isnan(rates)
    return profile(results.cells.x_um.to_numpy()[shown], rates[shown], 100)


@measure("Rate (Hz)", _BY_PLACE)
def rate(results: StoredRun, ms: Span | None = None, **which: Any) -> Measured:
    curve = _by_place(results, rates_in(results, ms), which)
    return _mean_rate(results, ms, choose(results, during=ms, **which), curve)


@measure("Rate of undriven mitral cells (Hz)", _BY_PLACE)
def rate_around(results: StoredRun, centre_um: float, um: Span, ms: Span) -> Measured:
    away = np.abs(offset_um(results.cells.x_um, centre_um, results.summary["circumference_um"]))
    chosen = choose(results, level=(0, 0)) & (away > um[0]) & (away <= um[1])
    return _mean_rate(
        results, ms, chosen, _by_place(results, rates_in(results, ms), {"level": (0, 0)})
    )


def intervals_of(results: StoredRun, ms: Span | None, which: dict[str, Any]) -> Any:
    """A table of the chosen cells' intervals: cell, interval_ms."""
    spikes = results.spikes[choose(results, during=ms, **which)[results.spikes.cell]]
    spikes = spikes[spikes.time_ms.between(*window(results, ms))]
    table = spikes.assign(interval_ms=spikes.groupby("cell").time_ms.diff())
    return table[table.interval_ms.notna()]  # no interval ends at a cell's first spike


def _instantaneous(
    results: StoredRun, ms: Span | None, which: dict[str, Any], how: str
) -> Measured:
    """Each cell's "max" or "mean" of 1 / interval. A cell without an interval has 0."""
    table = intervals_of(results, ms, which)
    by_cell = (1000 / table.interval_ms).groupby(table.cell).agg(how)
    cells = np.flatnonzero(choose(results, during=ms, **which))
    return mean_of(by_cell.reindex(cells, fill_value=0.0))


@measure("Highest rate between two spikes (Hz)")
def peak_rate(results: StoredRun, fastest: bool = False, **which: Any) -> Measured:
    """The mean of the cells' highest rates, or that of the `fastest` cell."""
    peaks = _instantaneous(results, None, which, "max")
    if fastest and np.size(peaks.sample):
        return peaks._replace(value=float(np.max(peaks.sample)))
    return peaks


@measure("Mean of 1 / interval (Hz)")
def instantaneous_rate(results: StoredRun, ms: Span, **which: Any) -> Measured:
    return _instantaneous(results, ms, which, "mean")


@measure("Interval (ms)", ("Interval (ms)", "Share"))
def intervals(results: StoredRun, between_ms: Span, ms: Span, **which: Any) -> Measured:
    gaps = intervals_of(results, ms, which).interval_ms
    gaps = gaps[gaps.between(*between_ms, inclusive="left")]
    curve = histogram(gaps, 15, (between_ms[0], between_ms[1]))
    return Measured(mean(gaps), curve=curve, pooled=gaps)


@measure("Spikes a sniff")
def spikes_per_sniff(results: StoredRun) -> Measured:
    counts = np.bincount(results.spikes.cell, minlength=len(results.cells))
    chosen = choose(results)
    sniffs = np.searchsorted(np.sort(results.sniffs.time_ms), results.ablated_ms[chosen])
    return _weighted(counts[chosen] / np.maximum(sniffs, 1), sniffs.astype(float))


@measure("Somatic spikes")
def spike_count(results: StoredRun, cell: int) -> Measured:
    exists = cells_at(results, 0)[cell]
    return Measured(len(train_ms(results, cell)) if exists else math.nan)


@measure("How much faster the first cell fires (%)")
def rate_difference(results: StoredRun) -> Measured:
    end = end_together_ms(results, [0, 1], results.summary["duration_ms"])
    first, second = rates_in(results, (0, end))[:2] if end else (0, 0)
    return Measured(100 * (first / second - 1) if second else math.nan)


@measure("Share of a cell's rivals that overtake it")
def overtaken(results: StoredRun, first_ms: Span, later_ms: Span) -> Measured:
    """The mean share of a mitral cell's rivals that are faster than it in `later_ms`.

    Its rivals get less input, stand in a quieter area, and are slower in `first_ms`.
    """
    mitral = choose(results, during=first_ms) & choose(results, during=later_ms)
    level = results.cells.input.to_numpy()[mitral]
    places = positions_um(results)[mitral]
    around = [distance_um(places, place, None) <= _NEIGHBOURHOOD_UM for place in places]
    busy = np.array(around) @ level
    first, later = rates_in(results, first_ms)[mitral], rates_in(results, later_ms)[mitral]
    rivals = (level[:, None] > level) & (busy[:, None] > busy) & (first[:, None] > first)
    ahead = rivals & (later[:, None] < later)
    has_rivals = rivals.any(axis=1)
    return mean_of(ahead.sum(axis=1)[has_rivals] / rivals.sum(axis=1)[has_rivals])


@measure("Rate of the odor's cells over their undriven neighbours' (dB)")
def contrast_db(results: StoredRun, odor: str, numbers: Span) -> Measured:
    own, undriven = (
        _mean_rate(results, None, choose(results, level=level, numbers=numbers, odor=odor)).value
        for level in ((STRONG, np.inf), (0, 0))
    )
    if np.isnan([own, undriven]).any():
        return Measured(math.nan)
    return Measured(analysis.signal_to_noise_db([own], [undriven]))


@measure("Share of granule cells in depolarisation block", ("Time (ms)", "Granule rate (Hz)"))
def granule_block(results: StoredRun, ms: Span) -> Measured:
    """The share with a blocked soma as the last odor ends, and how the cells fired in `ms`."""
    granule, rates = choose(results, GRANULE, during=ms), rates_in(results, ms)
    details: dict[str, Any] = {
        "share that fires": mean(rates[granule] > 0),
        "granule Hz": _mean_rate(results, ms, granule).value,
        "mitral Hz": _mean_rate(results, ms, choose(results)).value,
        "inhibitory weight": mean(results.synapses.inhibitory_weight[synapses_at(results)]),
    }
    edges = np.linspace(*window(results, None), 31)
    over_time = edges[1:], rate_over_time_hz(results, choose(results, GRANULE), edges)
    end = results.summary["rates_window_ms"][1]
    blocked = _share(results, somata_in_block(results, end), choose(results, GRANULE), end)
    return Measured(blocked.value, curve=over_time, details=details)


@measure("Share of cells in depolarisation block")
def blocked_share(results: StoredRun, ms: Span | None = None, **which: Any) -> Measured:
    """The share in block as `ms` ends: in the soma, or where they trigger a synapse."""
    end = round(window(results, ms)[1])
    return _share(results, cells_in_block(results, end), choose(results, **which), end)


def _share(results: StoredRun, blocked: Flags | None, chosen: Flags, time_ms: float) -> Measured:
    if blocked is None:
        raise InputError(f"block is not recorded at {time_ms:g} ms, but as each phase ends")
    return mean_of(blocked[chosen & cells_at(results, time_ms)])


@measure("Greatest fall of the somatic voltage (mV)", ("Time (ms)", "Voltage (mV)"))
def somatic_ipsp(results: StoredRun, cell: int) -> Measured:
    if not cells_at(results, 0)[cell]:
        return Measured(math.nan)
    v = results.voltages[cell, "soma"].loc[: results.ablated_ms[cell]]
    return Measured(float(v.iloc[0] - v.min()), curve=(v.index, v))


@measure("Input resistance (MΩ)", ("Input resistance (MΩ)", "Cells"))
def resistances(results: StoredRun, onset_ms: float, amp_na: float, statistic: str) -> Measured:
    """The "mean" resistance of the recorded cells, or its "mode" in bins of 5 MΩ."""
    v = results.voltages.astype(float)
    v = v.loc[:, cells_at(results)[v.columns.get_level_values("cell")]]
    if v.empty:
        return Measured(math.nan)
    megohm = ((v.iloc[-1] - v.loc[onset_ms]) / amp_na).to_numpy()
    counts = np.bincount((np.maximum(megohm, 0) // 5).astype(int))
    centres = 5 * np.arange(len(counts)) + 2.5
    value = megohm.mean() if statistic == "mean" else centres[np.argmax(counts)]
    return Measured(float(value), megohm, (centres, counts), details={"median": np.median(megohm)})


@measure("Share of silent cells")
def silent_share(results: StoredRun, ms: Span | None = None, **which: Any) -> Measured:
    return mean_of(rates_in(results, ms)[choose(results, during=ms, **which)] == 0)
