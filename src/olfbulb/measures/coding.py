"""Measures of how the ring represents its last odor, sniff by sniff."""

import math
from pathlib import Path

import numpy as np

from olfbulb import analysis
from olfbulb.analysis.coding import cell_correlations
from olfbulb.analysis.existing import cells_at, spikes_among
from olfbulb.analysis.phases import sparseness_over_time
from olfbulb.arrays import Floats, mean
from olfbulb.config import resolve
from olfbulb.measures.choosing import choose, population_of
from olfbulb.measures.registry import Measured, mean_of, measure
from olfbulb.odors import responses
from olfbulb.results import StoredRun
from olfbulb.results.folder import EXPERIMENT

_OVER_TIME = ("Time since the odor began (ms)", "Sparseness")
# No background input comes before this, so a sniff that opens a run draws a third of the spikes.
_START_UP_MS = 100
_FINAL_SNIFFS = 5  # their mean is the level that the sparseness reaches


def _over_time(results: StoredRun, population: str | None = None) -> tuple[Floats, Floats]:
    phase = results.phases.iloc[-1]
    time, values = sparseness_over_time(results, phase, population_of(results, population))
    under_way = phase.start_ms + time >= _START_UP_MS
    return time[under_way], values[under_way]


def _likeness(results: StoredRun) -> float:
    """Pearson's r between the levels of the run's odor and of the one before; nan without one."""
    experiment = results.spec
    if not (experiment.weights_from and Path(experiment.weights_from).is_dir()):
        return math.nan  # only a run's folder holds its odor
    earlier = responses(resolve(Path(experiment.weights_from) / EXPERIMENT))
    new = responses(experiment)
    return float(np.corrcoef(earlier, new)[0, 1]) if np.ptp(earlier) and np.ptp(new) else math.nan


@measure("Sparseness", _OVER_TIME)
def sparseness(results: StoredRun, sniff: int = -1, population: str | None = None) -> Measured:
    """The sparseness in the first sniff (0) or the last whole one (-1)."""
    _, values = curve = _over_time(results, population)
    return Measured(float(values[sniff]), curve=curve, x=_likeness(results))


@measure("Last sparseness less the first", _OVER_TIME)
def sparseness_gained(results: StoredRun) -> Measured:
    _, values = curve = _over_time(results)
    return Measured(float(values[-1] - values[0]), curve=curve)


@measure("Half-time (ms)", _OVER_TIME)
def half_time(results: StoredRun) -> Measured:
    """The midpoint of the paper's fit.

    Where that fit has none, it is the first sniff that is halfway from the first value to the final
    level. An answer that is as sparse from the start has its half-time at the first sniff.
    """
    time, values = curve = _over_time(results)
    final = mean(values[-_FINAL_SNIFFS:])
    if not np.isfinite(values).all():
        found = math.nan
    elif final <= values[0]:
        found = float(time[0])
    else:
        found = analysis.half_time_ms(time, values)
        if math.isnan(found):
            found = float(time[np.argmax(values >= (values[0] + final) / 2)])
    return Measured(found, curve=curve, x=_likeness(results))


def _last_sniff(results: StoredRun) -> tuple[float, float]:
    start, end = results.sniffs.time_ms.iloc[-2:]
    return start, end


@measure("Coherence in the last whole sniff")
def coherence(results: StoredRun) -> Measured:
    start, end = _last_sniff(results)
    spikes = spikes_among(results, choose(results) & cells_at(results, end))
    return Measured(analysis.coherence(*spikes, start, end))


def _correlation(own: Measured, others: list[Measured]) -> Measured:
    """The mean correlation with the other runs, which have the same sniffs.

    The paper divides by the number of all cells, so one that is silent in either run counts as 0.
    """
    cells, sniff_ms = int(own.details["cells"]), own.details["sniff_ms"]
    correlations = []
    for other in others:
        assert own.spikes is not None
        assert other.spikes is not None
        # Ablated cells leave gaps in the numbers.
        rows = int(np.asarray(own.spikes[0]).max(initial=0)) + 1
        each = cell_correlations(own.spikes, other.spikes, rows, sniff_ms)
        correlations.append(float(each.sum()) / cells if cells else math.nan)
    return mean_of(correlations)


@measure("Correlation with the answers to other odors", compare=_correlation)
def response_correlation(results: StoredRun) -> Measured:
    """The mitral spikes of the last whole sniff, to be compared with those of other runs."""
    start, end = _last_sniff(results)
    chosen = choose(results) & cells_at(results, end)
    spikes = results.spikes[chosen[results.spikes.cell]]
    spikes = spikes[spikes.time_ms.between(start, end)]
    details = {"cells": int(chosen.sum()), "sniff_ms": end - start}
    return Measured(len(spikes), details=details, spikes=(spikes.cell, spikes.time_ms - start))
