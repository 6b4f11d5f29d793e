"""Measures of what the glomerular layer makes of the measured odors."""

import numpy as np

from olfbulb.arrays import mean
from olfbulb.checks.capabilities import RespondsToOdors
from olfbulb.checks.claims import Run
from olfbulb.measures.registry import Measured, measure

_MEASURED_ODORS = Run(experiment="migliore2014/full", data=["realgloms.txt", "input-odors.txt"])


@measure("Glomeruli that an odor drives", needs=RespondsToOdors)
def driven_glomeruli(model: RespondsToOdors) -> Measured:
    counts = np.count_nonzero(model.respond(_MEASURED_ODORS), axis=1)
    return Measured(mean(counts), counts)


@measure("Correlation between two odors", needs=RespondsToOdors)
def odor_correlation(model: RespondsToOdors) -> Measured:
    """The mean over all pairs of odors of Pearson's r across the glomeruli."""
    table = np.asarray(np.corrcoef(model.respond(_MEASURED_ODORS)))
    return Measured(mean(table[np.triu_indices(len(table), 1)]))
