"""Array types, the grouping of rows by a key, and means."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Labels = NDArray[np.object_]


class Groups:
    """The rows at which `keys` has each value, found once by sorting."""

    def __init__(self, keys: Ints) -> None:
        self._order = np.argsort(keys, kind="stable")
        self._sorted = keys[self._order]

    def __getitem__(self, key: int) -> Ints:
        return self._order[self._sorted.searchsorted(key) : self._sorted.searchsorted(key + 1)]


def number_rows(*columns: Ints) -> Ints:
    """A number from 0 for each row; equal rows, and only they, share one."""
    order = np.lexsort(columns[::-1])
    changes = np.zeros(len(order), dtype=np.int64)
    for column in columns:
        changes[1:] |= np.diff(column[order]) != 0
    numbers = np.empty_like(changes)
    numbers[order] = np.cumsum(changes)
    return numbers


def mean(values: ArrayLike) -> float:
    """The mean; nan if there is no value, or one is nan."""
    array = np.asarray(values, dtype=float)
    return float(array.mean()) if array.size else math.nan


def as_number(value: Any) -> float | None:
    """The value to five digits, or None for one that JSON and tables cannot hold."""
    return float(f"{value:.5g}") if math.isfinite(value) else None


def middles(first: Any, second: Any) -> Any:
    """Return the means in the stored precision, so that they are the same within a piece or not."""
    return (np.asarray(first, np.float32) + np.asarray(second, np.float32)) / 2


def at_borders(starts: Floats, ends: Floats) -> Any:
    """Return one value more than there are steps, from what each tells of its start and its end."""
    return middles(np.concatenate([starts[:1], ends]), np.concatenate([starts, ends[-1:]]))
