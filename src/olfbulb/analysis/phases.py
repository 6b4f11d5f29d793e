"""What happened in each phase of a protocol."""

import math
from typing import Any

import numpy as np

from olfbulb.analysis.block import block_counts
from olfbulb.analysis.coding import half_time_ms, sparseness_by_sniff
from olfbulb.analysis.existing import (
    cell_rates_hz,
    cells_after,
    principal,
    spikes_among,
    summarised,
)
from olfbulb.arrays import Flags, Floats, as_number, mean
from olfbulb.results import StoredRun
from olfbulb.results.reader import shared_sniffs_ms
from olfbulb.schema.odors import NO_ODOR


def before_trials(results: StoredRun) -> Any:
    """Return the table of phases without the rests and trials that follow them."""
    return results.phases[: len(results.spec.phases or []) if "trials" in results.summary else None]


def compared(results: StoredRun) -> Any:
    """The phases with an odor: those of them that have a name, or else all."""
    phases = before_trials(results)
    with_odor = phases[phases.odor != NO_ODOR]
    named = with_odor[with_odor["name"] != ""]
    return named if len(named) else with_odor


def _members(results: StoredRun, phase: Any, population: str) -> Flags:
    """Return a population's cells in that phase. Cells are ablated only as a phase begins."""
    exists = cells_after(results, phase.start_ms)
    return np.asarray((results.cells.population == population) & exists)


def sparseness_over_time(results: StoredRun, phase: Any, population: str) -> tuple[Floats, Floats]:
    """Each sniff's time since the phase began, and the sparseness from it to the next.

    The last sniff is cut short by the end of the phase, and is left out.
    """
    onsets = shared_sniffs_ms(results)
    onsets = onsets[(onsets >= phase.start_ms) & (onsets < phase.end_ms)]
    if len(onsets) < 2:
        return np.empty(0), np.empty(0)
    spikes = spikes_among(results, _members(results, phase, population))
    values = sparseness_by_sniff(*spikes, onsets[:-1], onsets[-1])
    return onsets[:-1] - phase.start_ms, values


def phase_outcomes(results: StoredRun) -> list[dict[str, Any]]:
    phases = before_trials(results)
    outcomes = phases.to_dict("records")
    for outcome, phase in zip(outcomes, phases.itertuples(), strict=True):
        every_rate = cell_rates_hz(results, phase.start_ms, phase.end_ms)
        for population in summarised(results):
            rates = every_rate[_members(results, phase, population)]
            outcome[f"{population}_hz"] = as_number(mean(rates))
        time, values = sparseness_over_time(results, phase, principal(results))
        first, last = values[[0, -1]] if len(values) else (math.nan, math.nan)
        outcome |= {"first_sparseness": as_number(first), "last_sparseness": as_number(last)}
        rests = phase.odor == NO_ODOR
        outcome["half_time_ms"] = None if rests else as_number(half_time_ms(time, values))
        outcome |= block_counts(results, phase.end_ms)
    return list(outcomes)
