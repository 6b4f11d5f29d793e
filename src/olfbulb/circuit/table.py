"""The base of the circuit's tables: dataclasses whose fields are columns of one length."""

from dataclasses import dataclass, fields
from typing import Any, Self, TypeVar

import numpy as np

from olfbulb.arrays import Flags, Floats, Ints, Labels

_DTYPES: dict[Any, type] = {Ints: np.int64, Floats: float, Labels: object}
T = TypeVar("T")


def taken(table: T, rows: Ints | Flags) -> T:
    """Return these rows of a dataclass whose fields are all columns."""
    return type(table)(*(column[rows] for column in vars(table).values()))


@dataclass(frozen=True)
class Table:
    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Return the rows of all parts in turn. Without any, the columns still have their types."""
        empty: list[Any] = [np.empty(0, dtype=_DTYPES[field.type]) for field in fields(cls)]
        columns = zip(empty, *(vars(part).values() for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))
