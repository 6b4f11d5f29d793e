"""A run's populations, and the cells and synapses that exist at a time.

An ablated cell counts only until its ablation. Every summary, measure and figure takes its cells,
synapses and rates from here.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.analysis.activity import rates_hz
from olfbulb.arrays import Flags, Floats, Ints
from olfbulb.circuit.wiring import ON_TUFT, distance_um
from olfbulb.results import StoredRun
from olfbulb.results.reader import read_dataset
from olfbulb.schema.populations import FIRST_NAMES, in_numbering_order


def cells_after(results: StoredRun, start_ms: float) -> Flags:
    """Return whether each cell exists in a span of time that starts then, if only for a part."""
    return np.asarray(results.ablated_ms > start_ms)


def cells_at(results: StoredRun, time_ms: float | None = None) -> Flags:
    """Return whether each cell has existed up to that time, or else to the end.

    What is recorded at the border of two phases belongs to the first.
    """
    until_ms = np.inf if time_ms is None else time_ms
    return cells_after(results, 0) & (results.ablated_ms >= until_ms)


def synapses_at(results: StoredRun, time_ms: float | None = None) -> Flags:
    """Return whether both cells of each reciprocal synapse have existed up to that time.

    Those on tufts never count, as what is said of weights is about the lateral dendrites.
    """
    exists, synapses = cells_at(results, time_ms), results.synapses
    lateral = read_dataset(results.folder, "synapses/side") != ON_TUFT
    return np.asarray(exists[synapses.mitral] & exists[synapses.granule] & lateral)


def end_together_ms(results: StoredRun, cells: ArrayLike, end_ms: float) -> float:
    """Return `end_ms`, or the earlier time at which the first of these cells is ablated."""
    return min(end_ms, float(results.ablated_ms[np.asarray(cells)].min()))


def time_lived_ms(results: StoredRun, start_ms: float, end_ms: float) -> Floats:
    """Return for how much of that span each cell exists."""
    return np.asarray(np.clip(results.ablated_ms, start_ms, end_ms) - start_ms)


def cell_rates_hz(results: StoredRun, start_ms: float, end_ms: float) -> Floats:
    """Return each cell's rate while it exists in that span; nan if it does not."""
    spikes = results.spikes
    rates = rates_hz(spikes.cell, spikes.time_ms, len(results.cells), start_ms, end_ms)
    share = time_lived_ms(results, start_ms, end_ms) / (end_ms - start_ms)
    return np.asarray(rates / np.where(share > 0, share, np.nan))


def rate_over_time_hz(results: StoredRun, chosen: Flags, edges_ms: Floats) -> Floats:
    """Return the mean rate in each bin of those chosen cells that exist then; nan if none does."""
    times = results.spikes.time_ms[chosen[results.spikes.cell]]
    lived = np.array([time_lived_ms(results, *span)[chosen].sum() for span in pairwise(edges_ms)])
    return np.asarray(np.histogram(times, edges_ms)[0] * 1000 / np.where(lived > 0, lived, np.nan))


def spikes_among(results: StoredRun, chosen: Flags) -> tuple[Ints, Floats, int]:
    """Return the chosen cells' spikes, with those cells counted from 0, and their number."""
    own = results.spikes[chosen[results.spikes.cell]]
    return (np.cumsum(chosen) - 1)[own.cell], own.time_ms.to_numpy(), int(chosen.sum())


def sizes(results: StoredRun, exists: Flags) -> dict[str, int]:
    """Return how many of these cells each population has."""
    population = results.cells.population
    return {name: int(exists[population == name].sum()) for name in present(results)}


def present(results: StoredRun) -> list[str]:
    """Return the populations that have cells, in the order of their numbers."""
    return list(dict.fromkeys(results.cells.population))


def in_glomeruli(results: StoredRun) -> list[str]:
    """Return the populations whose cells belong to glomeruli, so that an odor can drive them."""
    cells = results.cells
    return list(dict.fromkeys(cells.population[cells.glomerulus.notna()]))


def principal(results: StoredRun) -> str:
    """Return the population that a measure is about by default: the first in glomeruli, if any."""
    return (in_glomeruli(results) or present(results))[0]


def summarised(results: StoredRun) -> list[str]:
    """Return the populations that a summary has keys for: all, and two even without cells."""
    return in_numbering_order(dict.fromkeys([*FIRST_NAMES, *present(results)]))


def train_ms(results: StoredRun, cell: int) -> Floats:
    """Return the times of one cell's somatic spikes."""
    return np.asarray(results.spikes.time_ms[results.spikes.cell == cell])


def positions_um(results: StoredRun) -> Floats:
    return np.asarray(results.cells[["x_um", "y_um", "z_um"]])


def distance_to_nearest_um(
    results: StoredRun, origins: Flags, circumference_um: float | None
) -> Floats:
    """Return each cell's distance to the nearest of `origins`; inf if there is none."""
    places, away = positions_um(results), np.full(len(results.cells), np.inf)
    for origin in places[origins]:
        away = np.minimum(away, distance_um(places, origin, circumference_um))
    return away
