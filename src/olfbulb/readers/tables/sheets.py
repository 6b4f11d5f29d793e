"""What the file formats give, as sheets of text or as variables, and the limits on their size."""

import re
import unicodedata
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError
from olfbulb.readers.tables.numbers import StoredNumber

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000  # of an xlsx, npz or mat file
MAX_CELLS = 1_000_000  # in all the sheets that are read, empty ones within them too
UNCOMPUTED = "=(no value)"  # stands for a formula whose result the workbook does not hold
_QUOTES = "'\"\u2018\u2019\u201c\u201d"
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")

Rows = Iterable[Iterable[Any]]


@dataclass(frozen=True)
class Sheet:
    name: str | None  # None for a text file
    place: str  # for messages
    rows: dict[int, list[str]]  # by their number in the file; without empty ones
    commented_header: int = 0  # the line of a header that is a comment, as numpy.savetxt's is


@dataclass(frozen=True)
class Unreadable:
    """A variable of a MATLAB or NumPy file that is not loaded."""

    reason: str
    may_be_table: bool = False


OVERSIZED = Unreadable(f"has more than the limit of {MAX_CELLS:,} cells", may_be_table=True)
Variables = dict[str, Any]  # by name, an array or Unreadable


class Budget:
    """Turns a file's rows into text, until they pass the limit of cells."""

    def __init__(self, place: Path | str) -> None:
        self._place, self._left = place, MAX_CELLS

    def rows(self, rows: Rows) -> dict[int, list[str]]:
        kept, widest = {}, 0
        for number, row in enumerate(rows, 1):
            cells = list(map(cell_text, row))
            self._left -= max(len(cells), 1)
            if any(cells):
                kept[number], widest = cells, max(widest, len(cells))
            if self._left < 0 or widest * len(kept) > MAX_CELLS:
                raise too_many_cells(self._place)
        return kept


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        return StoredNumber(int(value) if value.is_integer() else value)
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    text = "" if value is None else unicodedata.normalize("NFC", _CONTROL.sub(" ", str(value)))
    return " ".join(text.split()).strip(_QUOTES + " ")


def too_many_cells(place: Path | str) -> InputError:
    return InputError(f"{place}: has more than the limit of {MAX_CELLS:,} cells")


def too_large_unpacked(path: Path) -> InputError:
    return InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")


def check_unpacked_size(archive: zipfile.ZipFile, path: Path) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise too_large_unpacked(path)
    # With the other methods, zipfile unpacks a part whole, whatever size it states.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise InputError(f"{path}: is not compressed as Excel and NumPy do it; save it again")
