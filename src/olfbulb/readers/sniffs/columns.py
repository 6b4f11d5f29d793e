"""The columns of numbers in a file of sniff times or of a breathing trace, with their headings."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.numbers import is_number, no_words
from olfbulb.readers.sniffs import headings
from olfbulb.readers.tables.formats import read_file
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import listed
from olfbulb.readers.tables.outline import outline
from olfbulb.readers.tables.sheets import Sheet, Unreadable, Variables
from olfbulb.readers.tables.variables import sheet_of


@dataclass(frozen=True)
class Column:
    heading: str  # empty if it has none
    values: Floats  # nan where a cell is empty


@dataclass(frozen=True)
class Columns:
    place: str  # for messages
    columns: list[Column]
    title: str = ""  # whatever stands above the headings


def read_columns(path: Path, sheet: str | None, decimal: str | None) -> Columns:
    """Return the file's columns, or its rows if those are the longer."""
    try:
        contents = read_file(path, sheet, decimal)
        if isinstance(contents, Sheet):
            return _of_sheet(contents, decimal)
        return _of_variables(contents, path, sheet, decimal)
    except InputError as error:  # what is a flag for odors is a key here
        raise InputError(re.sub(r"--(sheet|decimal)\b", r"'\1'", str(error))) from None


def _of_sheet(sheet: Sheet, decimal: str | None) -> Columns:
    grid, title, units = outline(sheet, decimal)
    if len(grid.top) > len(grid.cells) <= 3 and no_words(grid.top[1:]):
        grid, units = grid.transposed(), {}
        has_header = not no_words(grid.top)
    else:
        has_header = bool(grid.top_labels)
    names = [
        f"{heading} {units.get(number, '')}".strip() if has_header else ""
        for heading, number in zip(grid.top, grid.columns, strict=True)
    ]
    return Columns(sheet.place, _columns(grid, names, int(has_header)), title)


def _columns(grid: Grid, names: list[str], first: int) -> list[Column]:
    """Return the columns from row `first` on, without those that are mostly words."""
    rows, columns = range(first, len(grid.cells)), []
    for index, name in enumerate(names):
        sample = [cell for row in rows[:1000] if (cell := grid.cells[row][index])]
        is_needed = headings.ONSET.search(name) or headings.units_in(name) or len(names) == 1
        if is_needed or 2 * sum(map(is_number, sample)) > len(sample):
            columns.append(Column(name, np.array([grid.number(row, index) for row in rows])))
    return columns


def _of_variables(
    variables: Variables, path: Path, wanted: str | None, decimal: str | None
) -> Columns:
    place = str(path)
    if wanted is not None:
        within = re.compile(re.escape(wanted.strip()) + r"($|[.({])", re.I)  # it, or its fields
        chosen = {name: value for name, value in variables.items() if within.match(name)}
        if not chosen:
            raise InputError(f"{path}: {unknown('variable', wanted, filter(None, variables))}")
        variables, place = chosen, f"{path}, variable {same_name(wanted, variables) or wanted}"
    arrays = {
        name: value
        for name, value in variables.items()
        if not isinstance(value, Unreadable) and (value.size > 1 or len(variables) == 1)
    }
    numeric = {name: value for name, value in arrays.items() if value.dtype.kind in "iuf"}
    if not numeric and len(arrays) == 1:
        (array,) = arrays.values()
        if array.size and (array.dtype.names or array.dtype.kind in "OSU"):
            return _of_sheet(sheet_of(np.atleast_1d(array), place), decimal)
    if not numeric:
        reasons = [each.reason for each in variables.values() if isinstance(each, Unreadable)]
        raise InputError(f"{place}: {reasons[0] if reasons else 'has no array of numbers'}")
    columns = [each for name, array in numeric.items() for each in _of_array(name, array, place)]
    if len({len(column.values) for column in columns}) > 1:
        names = listed(list(numeric))
        raise InputError(f"{place}: has arrays of several lengths; choose with 'sheet': {names}")
    return Columns(place, columns, next(iter(numeric)) if len(numeric) == 1 else "")


def _of_array(name: str, array: np.ndarray, place: str) -> list[Column]:
    values = np.atleast_1d(array.squeeze()).astype(float)
    if not values.size:
        raise InputError(f"{place}: is empty")
    if np.isinf(values).any():
        raise InputError(f"{place}: has an infinite value")
    if values.ndim == 1:
        return [Column(name.rpartition(".")[2], values)]
    if values.ndim > 2:
        shape = " × ".join(map(str, values.shape))
        raise InputError(f"{place}: is {shape}, and should be one recording; choose a trial first")
    return [Column("", each) for each in (values.T if len(values) >= len(values.T) else values)]
