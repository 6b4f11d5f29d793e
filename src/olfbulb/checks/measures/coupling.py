"""Measures of cells that gap junctions join. Each gives a series, which no summary could hold."""

import numpy as np

from olfbulb.analysis.existing import train_ms
from olfbulb.checks.capabilities import RunsExperiments
from olfbulb.measures.registry import Measured, measure
from olfbulb.results import StoredRun


@measure("Coupling ratio", needs=RunsExperiments)
def coupling_ratios(results: StoredRun) -> Measured:
    """For each junction, how far the `post` soma has moved by the end, over the `pre` one."""
    somata = results.voltages.xs("soma", axis=1, level="site")
    moved = somata.iloc[-1] - somata.iloc[0]
    ratios = moved[results.junctions.post].to_numpy() / moved[results.junctions.pre].to_numpy()
    return Measured(ratios.tolist())


@measure("Lag of the second cell (ms)", ("Spike", "Lag of the second cell (ms)"), RunsExperiments)
def spike_lags(results: StoredRun, spikes: list[int]) -> Measured:
    """The lags at these spikes, counted from 1; nan where either cell has fewer."""
    first, second = train_ms(results, 0), train_ms(results, 1)
    count = min(len(first), len(second))
    lags = second[:count] - first[:count]
    chosen = [float(lags[spike - 1]) if spike <= count else np.nan for spike in spikes]
    return Measured(chosen, curve=(np.arange(1, count + 1), lags))


@measure("Spikes of each cell", needs=RunsExperiments)
def pair_spike_counts(results: StoredRun) -> Measured:
    return Measured([float(len(train_ms(results, cell))) for cell in (0, 1)])
