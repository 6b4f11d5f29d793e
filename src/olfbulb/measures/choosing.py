"""The cells and the time that a measure is about."""

from collections.abc import Sequence

import numpy as np

from olfbulb.analysis.existing import (
    cells_after,
    distance_to_nearest_um,
    present,
    principal,
    summarised,
    synapses_at,
)
from olfbulb.analysis.weights import binned_mean
from olfbulb.arrays import Flags, Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.odors import levels_of
from olfbulb.results import StoredRun

MITRAL, GRANULE = "mitral", "granule"  # the populations that the papers' claims are about

STRONG = 3  # Yu et al. 2013 call the levels from here up strong
Span = Sequence[float]


def away_um(results: StoredRun, origins: Flags) -> Floats:
    """The distance from each cell of a finished run to the nearest of `origins`."""
    return distance_to_nearest_um(results, origins, results.summary["circumference_um"])


def _levels(results: StoredRun, odor: str | None) -> Floats:
    """Each cell's input in the run; or else its level in a named odor, given to it or not."""
    cells = results.cells
    if odor is None:
        return np.asarray(cells.input, dtype=float)
    by_glomerulus = levels_of(results.spec, odor)
    levels, has_one = np.zeros(len(cells)), cells.glomerulus.notna().to_numpy()
    levels[has_one] = by_glomerulus[cells.glomerulus[has_one].to_numpy(dtype=int)]
    return levels


def population_of(results: StoredRun, name: str | None) -> str:
    """The population of that name; by default the first that belongs to glomeruli."""
    if name is None:
        return principal(results)
    if known := same_name(name, summarised(results)):
        return known
    raise InputError(unknown("population", name, present(results)))


def choose(
    results: StoredRun,
    population: str | None = None,
    level: Span = (0, np.inf),
    from_strong_um: Span | None = None,
    numbers: Span = (0, np.inf),
    odor: str | None = None,
    *,
    during: Span | None = None,
) -> Flags:
    """The cells that exist `during` a time or the run, and lie in all these ranges; ends count."""
    cells, levels = results.cells, _levels(results, odor)
    chosen = (cells.population == population_of(results, population)) & cells.cell.between(*numbers)
    exists = cells_after(results, window(results, during)[0])
    chosen &= exists
    chosen &= (level[0] <= levels) & (levels <= level[1])
    if from_strong_um:
        away = away_um(results, (levels >= STRONG) & exists)
        chosen &= (from_strong_um[0] <= away) & (away <= from_strong_um[1])
    return np.asarray(chosen, dtype=bool)


def on_driven_cells(results: StoredRun, at_ms: float | None = None) -> Flags:
    """The synapses that exist at that time, or at the end, and whose mitral cell gets any input."""
    driven = results.cells.input.to_numpy()[results.synapses.mitral] > 0
    return np.asarray(driven & synapses_at(results, at_ms))


def window(results: StoredRun, ms: Span | None) -> tuple[float, float]:
    """The start and the end. A negative start counts from the end, and None is the whole run."""
    end = results.summary["duration_ms"]
    if ms is None:
        return 0, end
    if ms[0] < 0:
        return max(0, end + ms[0]), end
    return ms[0], ms[1]


def profile(x: Floats, values: Floats, width: float) -> tuple[Floats, Floats]:
    """The centres of bins from 0, and the mean in each."""
    edges = width * np.arange(np.max(x, initial=0) // width + 2)
    return edges[:-1] + width / 2, binned_mean([x], values, [edges])
