"""Measures of how the ring represents its last odor, sniff by sniff."""

import math
from typing import Any

import numpy as np

from olfbulb import analysis
from olfbulb.analysis.phases import sparseness_over_time
from olfbulb.checks.biology import MITRAL
from olfbulb.checks.measures.registry import Measured, mean_of, measure
from olfbulb.config import resolve
from olfbulb.odors import responses
from olfbulb.results import Results
from olfbulb.results.folder import EXPERIMENT

_OVER_TIME = ("Time since the odor began (ms)", "Sparseness")
# No background input comes before this, so a sniff that opens a run draws a third of the spikes.
_START_UP_MS = 100


def _over_time(results: Results, population: str = MITRAL) -> Any:
    phase = results.phases.iloc[-1]
    time, values = sparseness_over_time(results, phase, population)
    under_way = phase.start_ms + time >= _START_UP_MS
    return time[under_way], values[under_way]


def _likeness(results: Results) -> float:
    """Pearson's r between the levels of the run's first odor and of its last."""
    experiment = resolve(results.folder / EXPERIMENT)
    first, last = (responses(experiment, experiment.timeline[index]) for index in (0, -1))
    return float(np.corrcoef(first, last)[0, 1]) if np.ptp(first) and np.ptp(last) else math.nan


@measure("Sparseness", _OVER_TIME)
def sparseness(results: Results, sniff: int, population: str = MITRAL) -> Measured:
    """In the first sniff (0) or the last whole one (-1)."""
    _, values = curve = _over_time(results, population)
    return Measured(float(values[sniff]), curve=curve, x=_likeness(results))


@measure("Last sparseness less the first", _OVER_TIME)
def sparseness_gained(results: Results) -> Measured:
    _, values = curve = _over_time(results)
    return Measured(float(values[-1] - values[0]), curve=curve)


@measure("Half-time (ms)", _OVER_TIME)
def half_time(results: Results) -> Measured:
    curve = _over_time(results)
    return Measured(analysis.half_time_ms(*curve), curve=curve, x=_likeness(results))


def _last_sniff(results: Results) -> tuple[float, float]:
    start, end = results.sniffs.time_ms.iloc[-2:]
    return start, end


def _spikes_between(results: Results, start: float, end: float) -> tuple[Any, Any]:
    """Their cells, and their times since `start`."""
    spikes = results.spikes[results.spikes.time_ms.between(start, end)]
    return spikes.cell, spikes.time_ms - start


@measure("Coherence in the last whole sniff")
def coherence(results: Results) -> Measured:
    spikes, cells = results.spikes, results.summary["mitral_cells"]
    return Measured(analysis.coherence(spikes.cell, spikes.time_ms, cells, *_last_sniff(results)))


@measure("Correlation with the answers to other odors")
def response_correlation(results: Results, against: list[Results]) -> Measured:
    """In the last whole sniff. The runs share their sniffs."""
    start, end = _last_sniff(results)
    own, *others = (
        _spikes_between(each, start, end)
        for each in (results, *against)
        if each is results or each.summary["odor"] != results.summary["odor"]
    )
    cells = results.summary["mitral_cells"]
    return mean_of(
        [analysis.response_correlation(own, each, cells, end - start) for each in others]
    )
