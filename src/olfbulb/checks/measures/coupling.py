"""Measures of cells that gap junctions join. Each gives a series, which no summary could hold."""

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.checks.capabilities import RunsExperiments
from olfbulb.measures.registry import Measured, measure
from olfbulb.results import StoredRun


def _trains(results: StoredRun) -> list[Floats]:
    """Those of the first two cells."""
    return [results.spikes.time_ms[results.spikes.cell == cell].to_numpy() for cell in (0, 1)]


@measure("Coupling ratio", needs=RunsExperiments)
def coupling_ratios(results: StoredRun) -> Measured:
    """For each junction, how far the `post` soma has moved by the end, over the `pre` one."""
    somata = results.voltages.xs("soma", axis=1, level="site")
    moved = somata.iloc[-1] - somata.iloc[0]
    ratios = moved[results.junctions.post].to_numpy() / moved[results.junctions.pre].to_numpy()
    return Measured(ratios.tolist())


@measure("Lag of the second cell (ms)", ("Spike", "Lag of the second cell (ms)"), RunsExperiments)
def spike_lags(results: StoredRun, spikes: list[int]) -> Measured:
    """At these spikes, counted from 1; nan where either cell has fewer."""
    first, second = _trains(results)
    count = min(len(first), len(second))
    lags = second[:count] - first[:count]
    chosen = [float(lags[spike - 1]) if spike <= count else np.nan for spike in spikes]
    return Measured(chosen, curve=(np.arange(1, count + 1), lags))


@measure("Spikes of each cell", needs=RunsExperiments)
def pair_spike_counts(results: StoredRun) -> Measured:
    return Measured([float(len(train)) for train in _trains(results)])
