"""Measures of the glomerular layer, and of the shapes of any population in a bulb."""

import numpy as np

from olfbulb.anatomy.tree import FROM_SOMA
from olfbulb.checks.capabilities import RespondsToOdors, WiresNetworks
from olfbulb.checks.claims import Run
from olfbulb.circuit import Layout
from olfbulb.measures.registry import Measured, mean, measure
from olfbulb.schema.cells import APICAL, LATERAL

_MEASURED_ODORS = Run(experiment="migliore2014/full", data=["realgloms.txt", "input-odors.txt"])


@measure("Glomeruli that an odor drives", needs=RespondsToOdors)
def driven_glomeruli(model: RespondsToOdors) -> Measured:
    counts = np.count_nonzero(model.respond(_MEASURED_ODORS), axis=1)
    return Measured(mean(counts), counts)


@measure("Correlation between two odors", needs=RespondsToOdors)
def odor_correlation(model: RespondsToOdors) -> Measured:
    """Pearson's, over the glomeruli; the mean of all pairs."""
    table = np.asarray(np.corrcoef(model.respond(_MEASURED_ODORS)))
    return Measured(mean(table[np.triu_indices(len(table), 1)]))


@measure("Lateral and apical dendrite (µm), and stems", needs=WiresNetworks)
def mean_shape(layout: Layout, population: str) -> Measured:
    rows = [
        (
            tree.lengths_um[tree.of(LATERAL)].sum(),
            tree.lengths_um[tree.of(APICAL)].sum(),
            sum(tree.branches[index].parent == FROM_SOMA for index in tree.of(LATERAL)),
        )
        for tree in layout.bodies[population].trees
    ]
    return Measured(np.mean(rows, axis=0).tolist())


@measure("Lateral dendrite (µm)", needs=WiresNetworks)
def lateral_length(layout: Layout, population: str) -> Measured:
    lengths = [tree.lengths_um[tree.of(LATERAL)].sum() for tree in layout.bodies[population].trees]
    return Measured(mean(lengths), lengths)
