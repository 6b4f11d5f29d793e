"""What the file formats give, as sheets of text or as variables, and the limits on their size."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError
from olfbulb.schema.numbers import may_mark_thousands

BYTES_PER_CELL = 20  # so that the limit on cells gives the one on a file's size
MAX_UNPACKED_BYTES = 100_000_000  # of an xlsx or npz file
MAX_CELLS = 1_000_000  # of a sheet or an array
UNCOMPUTED = "=(no value)"  # stands for a formula whose result the workbook does not hold
_QUOTES = "'\"\u2018\u2019\u201c\u201d"
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")

Rows = dict[int, list[str]]  # by their number in the file, without empty ones


@dataclass(frozen=True)
class Sheet:
    name: str
    place: str  # for messages
    rows: Rows
    separator: str = ""  # of a text file
    comments: dict[int, str] = field(default_factory=dict)  # by line


@dataclass(frozen=True)
class Unreadable:
    """A variable of a MATLAB or NumPy file that cannot be used."""

    reason: str


Variables = dict[str, Any]  # by name, an array or Unreadable


def too_many_cells(limit: int = MAX_CELLS) -> str:
    return f"has more than the limit of {limit:,} cells"


def text_rows(rows: Iterable[Iterable[Any]], place: Path | str, limit: int = MAX_CELLS) -> Rows:
    """Return the rows that are not empty, as text."""
    kept, count, widest = {}, 0, 0
    for number, row in enumerate(rows, 1):
        cells = list(map(cell_text, row))
        count += max(len(cells), 1)
        if any(cells):
            kept[number], widest = cells, max(widest, len(cells))
        if max(count, widest * len(kept)) > limit:
            raise InputError(f"{place}: {too_many_cells(limit)}")
    return kept


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        text = str(int(value) if value.is_integer() else value)
        return f"{text}0" if may_mark_thousands(".", text) else text  # a stored 1.125 is no 1125
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    text = "" if value is None else unicodedata.normalize("NFC", _CONTROL.sub(" ", str(value)))
    return " ".join(text.split()).strip(_QUOTES + " ")
