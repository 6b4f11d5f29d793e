"""Spikes as two arrays, `cell` and `time_ms`: checking them, and counting them in bins."""

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats, Ints
from olfbulb.errors import InputError

MAX_BINS = 200_000_000  # over all cells


def numbers(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} should be numbers") from None
    if array.ndim != 1 or not np.isfinite(array).all():
        raise InputError(f"{name} should be one row of finite numbers")
    return array


def columns(**named: ArrayLike) -> list[Floats]:
    """The values as arrays, which have to be equally long."""
    arrays = [numbers(name, values) for name, values in named.items()]
    if len(set(map(len, arrays))) > 1:
        raise InputError(f"{' and '.join(named)} should be equally long")
    return arrays


def spikes_of(cell: ArrayLike, time_ms: ArrayLike, cells: int) -> tuple[Ints, Floats]:
    """The spikes of the first `cells` cells. Mitral cells come first, so this can pick them."""
    who, when = columns(cell=cell, time_ms=time_ms)
    if np.ndim(cells):
        raise InputError("cells should be how many to take, from 0; for others, filter the spikes")
    if (who < 0).any() or (who % 1).any():
        raise InputError("cell should be whole numbers from 0")
    return who[who < cells].astype(np.int64), when[who < cells]


def strays(trains: list[Floats], duration_ms: float) -> str | None:
    """Return a sentence on any spikes outside a duration, which may be in seconds by mistake."""
    times = np.concatenate(trains)
    # A spike of a run's last step can be past its end by the rounding of the steps' sum.
    if count := np.count_nonzero((times < 0) | (times > duration_ms * (1 + 1e-6))):
        return (
            f"{count:,} of {len(times):,} spikes lie outside 0 to duration_ms ({duration_ms:g}): "
            f"they run from {times.min():g} to {times.max():g} ms"
        )
    return None


def bin_edges(start_ms: float, end_ms: float, bin_ms: float, rows: int = 1) -> Floats:
    """The edges of the whole bins that fit from `start_ms` to `end_ms`."""
    if not 0 < bin_ms <= end_ms - start_ms:
        raise InputError(f"a bin of {bin_ms:g} ms does not fit from {start_ms:g} to {end_ms:g} ms")
    if (count := (end_ms - start_ms) / bin_ms + 1e-9) * max(rows, 1) > MAX_BINS:
        raise InputError(f"that needs more than the limit of {MAX_BINS:,} bins")
    return start_ms + bin_ms * np.arange(int(count) + 1.0)


def counts(cell: ArrayLike, time_ms: ArrayLike, cells: int, edges: Floats) -> Ints:
    """The number of spikes by cell and bin.

    A spike is stamped at the end of its step, so a bin holds its own end.
    """
    who, when = spikes_of(cell, time_ms, cells)
    bins, which = len(edges) - 1, np.searchsorted(edges, when) - 1
    inside = (which >= 0) & (which < bins)
    return np.bincount(who[inside] * bins + which[inside], minlength=cells * bins).reshape(
        cells, bins
    )


def sniff_edges(sniffs_ms: ArrayLike, end_ms: float) -> Floats:
    """The sniffs' onsets and then `end_ms`: each sniff lasts until the next."""
    onsets = numbers("sniffs_ms", sniffs_ms)
    if (np.diff(edges := np.append(onsets, end_ms)) <= 0).any():
        raise InputError("sniffs_ms should rise, and all come before end_ms")
    return edges
