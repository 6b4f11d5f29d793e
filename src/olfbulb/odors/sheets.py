"""A spreadsheet or delimited text file as grids of text."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.spec.text import read_bytes, read_text

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000  # an xlsx file is a zip archive
MAX_CELLS = 1_000_000  # in all the sheets that are read, empty ones within them too
_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_QUOTES = "'\"\u2018\u2019\u201c\u201d"
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")

Rows = Iterable[Iterable[Any]]


@dataclass(frozen=True)
class Sheet:
    name: str | None  # None for a text file
    place: str  # for messages
    rows: dict[int, list[str]]  # by their number in the file; without empty ones


def read_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    """The sheet `wanted`, or else all. The file's contents decide its kind, not its name."""
    raw, budget = read_bytes(path, MAX_BYTES), _Budget(path)
    if not raw.startswith((_XLSX, _XLS)):
        if wanted:
            raise InputError(f"{path}: is a text file, and has no sheet '{wanted}'")
        return [Sheet(None, str(path), budget.grid(_delimited(path)))]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and other parts that hold no values
            sheets = _xlsx(raw, path) if raw.startswith(_XLSX) else _xls(raw)
            if wanted is not None:
                if not (name := same_name(wanted, sheets)):
                    raise InputError(f"{path}: {unknown('sheet', wanted, sheets)}")
                sheets = {name: sheets[name]}
            return [Sheet(n, f"{path}, sheet {n}", budget.grid(rows)) for n, rows in sheets.items()]
    except InputError:
        raise
    except Exception as error:  # the readers raise all kinds on a damaged file
        raise InputError(f"{path}: cannot be read as an Excel workbook: {error}") from None


class _Budget:
    def __init__(self, path: Path) -> None:
        self._path, self._left = path, MAX_CELLS

    def grid(self, rows: Rows) -> dict[int, list[str]]:
        grid, widest = {}, 0
        for number, row in enumerate(rows, 1):
            cells = list(map(_text, row))
            self._left -= max(len(cells), 1)
            if any(cells):
                grid[number], widest = cells, max(widest, len(cells))
            if self._left < 0 or widest * len(grid) > MAX_CELLS:
                raise InputError(f"{self._path}: has more than the limit of {MAX_CELLS:,} cells")
        return grid


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else unicodedata.normalize("NFC", _CONTROL.sub(" ", str(value)))
    return " ".join(text.split()).strip(_QUOTES + " ")


def _xlsx(raw: bytes, path: Path) -> dict[str, Rows]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path}: unpacks to more than {MAX_UNPACKED_BYTES:,} bytes")
    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
    return {sheet.title: sheet.iter_rows(values_only=True) for sheet in book.worksheets}


def _xls(raw: bytes) -> dict[str, Rows]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=raw, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Any:
        # xlrd gives these as numbers, which would pass for responses.
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(name: str) -> Iterator[list[Any]]:
        yield from ([value(cell) for cell in row] for row in book.sheet_by_name(name).get_rows())

    return {name: rows(name) for name in book.sheet_names()}


def _delimited(path: Path) -> Iterator[list[str]]:
    text = read_text(path, MAX_BYTES)
    if sum(map(text.count, "\t;,|\n")) > 2 * MAX_CELLS:  # before a huge row is split
        raise InputError(f"{path}: has more than the limit of {MAX_CELLS:,} cells")
    text = re.sub(r"(?m)^(#[ #].*|sep=.)$", "", text)
    separator = _separator([line for line in text.split("\n", 2000)[:2000] if line.strip()][:200])
    if separator == " ":
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None


def _separator(lines: list[str]) -> str:
    """The first that splits most lines. Commas come late, as they may be decimal."""
    lines = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines]
    share = Counter({mark: sum(mark in line for line in lines) for mark in "\t;|, "})
    for mark in "\t;|":
        if share[mark] and share[mark] >= min(len(lines) / 2, share[","]):
            return mark
    # In "a 0,5 0,25" every comma is within a number, and spaces are between the numbers.
    decimal = sum(bool(re.search(r"\d,\d+ +-?\d", line)) for line in lines)
    return "," if share[","] > 2 * decimal and 2 * share[","] >= share[" "] else " "
