"""Measures of synaptic weights."""

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats


def binned_mean(places: list[ArrayLike], weights: ArrayLike, edges: list[Floats]) -> Floats:
    """The mean weight in each bin of one or more coordinates; nan where there is no synapse."""
    sample = np.column_stack(places)
    totals, _ = np.histogramdd(sample, edges, weights=weights)
    counts, _ = np.histogramdd(sample, edges)
    return np.asarray(np.where(counts > 0, totals / np.maximum(counts, 1), np.nan))
