"""The cells and the time that a measure is about."""

from collections.abc import Sequence

import numpy as np

from olfbulb.analysis.weights import binned_mean
from olfbulb.arrays import Flags, Floats
from olfbulb.checks.biology import MITRAL
from olfbulb.circuit.wiring import distance_um
from olfbulb.results import Results

STRONG = 3  # Yu et al. 2013 call the levels from here up strong
Span = Sequence[float]


def away_um(results: Results, origins: Flags) -> Floats:
    """From each cell to the nearest of `origins`."""
    places, ring = (
        results.cells[["x_um", "y_um", "z_um"]].to_numpy(),
        results.summary["circumference_um"],
    )
    distances = [distance_um(places, origin, ring) for origin in places[origins]]
    return np.asarray(np.min(distances, axis=0) if distances else np.full(len(places), np.inf))


def choose(
    results: Results,
    population: str = MITRAL,
    level: Span = (0, np.inf),
    from_strong_um: Span = (0, np.inf),
    glomerulus: int | None = None,
) -> Flags:
    cells = results.cells
    away = (
        away_um(results, cells.input.to_numpy() >= STRONG)
        if from_strong_um[0] or np.isfinite(from_strong_um[1])
        else 0
    )
    chosen = (cells.population == population) & cells.input.between(*level)
    chosen &= (from_strong_um[0] <= away) & (away <= from_strong_um[1])
    if glomerulus is not None:
        chosen &= (cells.glomerulus == glomerulus).fillna(False)
    return np.asarray(chosen, dtype=bool)


def window(results: Results, ms: Span | None) -> tuple[float, float]:
    """A negative start counts from the end. None is the whole run."""
    end = results.summary["duration_ms"]
    if ms is None:
        return 0, end
    return (max(0, end + ms[0]), end) if ms[0] < 0 else (ms[0], ms[1])


def profile(x: Floats, values: Floats, width: float) -> tuple[Floats, Floats]:
    """The centres of bins from 0, and the mean in each."""
    edges = width * np.arange(np.max(x, initial=0) // width + 2)
    return edges[:-1] + width / 2, binned_mean([x], values, [edges])
