"""The columns of numbers in a file of sniff times or of a breathing trace, with their headings."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.tables.formats import read_file
from olfbulb.readers.tables.grid import Grid, holds_numbers, rectangle
from olfbulb.readers.tables.labels import listed
from olfbulb.readers.tables.numbers import is_number, no_words
from olfbulb.readers.tables.sheets import Budget, Sheet, Unreadable, Variables


@dataclass(frozen=True)
class Column:
    heading: str  # empty if it has none
    values: Floats  # nan where a cell is empty


@dataclass(frozen=True)
class Columns:
    place: str  # for messages
    columns: list[Column]
    title: str = ""  # whatever stands above the headings


def read_columns(path: Path, sheet: str | None) -> Columns:
    """`sheet` names a workbook's sheet, or a variable. Rows that are the longer are turned."""
    contents = read_file(path, sheet, may_have_header=True)
    if isinstance(contents, dict):
        return _of_variables(contents, path, sheet)
    tables = [each for each in contents if holds_numbers(each)] or contents[:1]
    if len(tables) > 1:
        names = listed([str(each.name) for each in tables])
        raise InputError(f"{path}: has several tables; choose one with 'sheet': {names}")
    if not tables or not tables[0].rows:
        raise InputError(f"{path}: is empty")
    return _of_sheet(tables[0])


def _of_sheet(sheet: Sheet) -> Columns:
    above, body = _split(sheet.rows)
    if not body:
        raise InputError(f"{sheet.place}: holds no numbers")
    if sheet.name is None:
        body = _with_decimal_commas(above, body, sheet.place)
    grid = rectangle(replace(sheet, rows=body, commented_header=0), [])
    title = " ".join(cell for row in above for cell in row if cell)
    if _lies_in_rows(grid):
        return Columns(sheet.place, _in_rows(grid.transposed()), title)
    # A header has a cell above each column, and may have a row of units under it.
    header = [row for row in above[-2:] if _heads(row, grid)]
    if len(grid.top) == 1:  # where a title is as wide as a header
        header = header[-1:]
    columns = [
        Column(" ".join(filter(None, (_cell(row, number) for row in header))), values)
        for index, number in enumerate(grid.columns)
        if (values := _numbers(grid, index, 0)) is not None
    ]
    return Columns(sheet.place, columns, title)


def _split(rows: dict[int, list[str]]) -> tuple[list[list[str]], dict[int, list[str]]]:
    """The rows above the numbers, and the others. The first may hold facts, as in 'Mouse,3'."""
    numeric = [number for number, row in rows.items() if any(map(is_number, row))]
    if not numeric:
        return list(rows.values()), {}
    # Facts have a word beside their number, and end at a header, which has no number.
    plain = next((number for number in numeric if no_words(rows[number])), numeric[-1])
    wordy = [n for n in rows if n < plain and not any(map(is_number, rows[n]))]
    start = next(number for number in numeric if number > max(wordy, default=0))
    above = [row for number, row in rows.items() if number < start]
    return above, {number: row for number, row in rows.items() if number >= start}


def _with_decimal_commas(
    above: list[list[str]], body: dict[int, list[str]], place: str
) -> dict[int, list[str]]:
    """One column with decimal commas has no separator to tell by, and so was split in two."""
    rows = [row for row in body.values() if any(map(is_number, row))]
    if max(map(len, rows)) != 2 or not all(cell.isdigit() for row in rows for cell in row):
        return body
    if above and len(above[-1]) == 1:
        return {number: [",".join(row)] for number, row in body.items()}
    wholes = [int(row[0]) for row in rows]
    if not above and (len(set(wholes)) < len(wholes) or min(map(len, rows)) == 1):
        raise InputError(
            f"{place}: '{','.join(max(rows, key=len))}' could be one number or two; add a header "
            "that names each column, such as time_s"
        )
    return body


def _lies_in_rows(grid: Grid) -> bool:
    """Whether the first row, after any label, is a longer run of numbers than the columns are."""
    return len(grid.top) > len(grid.cells) and no_words(grid.top[1:]) and len(grid.cells) <= 3


def _in_rows(turned: Grid) -> list[Column]:
    first = 0 if no_words(turned.top) else 1
    return [
        Column(turned.top[index] if first else "", values)
        for index in range(len(turned.top))
        if (values := _numbers(turned, index, first)) is not None
    ]


def _cell(row: list[str], column: int) -> str:
    """By its number from 1."""
    return row[column - 1] if column <= len(row) else ""


def _heads(row: list[str], grid: Grid) -> bool:
    """Whether this row is a header, and no title. A first column of numbers may lack a heading."""
    named = grid.columns[1:] or grid.columns
    filled = sum(bool(_cell(row, number)) for number in named)
    return 2 * filled >= len(named) and not any(map(is_number, row))


def _numbers(grid: Grid, column: int, first: int) -> Floats | None:
    """A column from row `first` on; None if it is mostly words, as remarks are."""
    rows = range(first, len(grid.cells))
    sample = [cell for row in rows[:1000] if (cell := grid.cells[row][column])]
    if len(grid.top) > 1 and 2 * sum(map(is_number, sample)) <= len(sample):
        return None
    return np.array([grid.number(row, column) for row in rows])


def _of_variables(variables: Variables, path: Path, wanted: str | None) -> Columns:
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
        return _of_cells(*arrays.values(), place)
    if not numeric:
        reasons = [each.reason for each in variables.values() if isinstance(each, Unreadable)]
        raise InputError(f"{place}: {reasons[0] if reasons else 'has no array of numbers'}")
    columns = [each for name, array in numeric.items() for each in _of_array(name, array, place)]
    if len({len(column.values) for column in columns}) > 1:
        names = listed(list(numeric))
        raise InputError(f"{place}: has arrays of several lengths; choose with 'sheet': {names}")
    return Columns(place, columns, next(iter(numeric)) if len(numeric) == 1 else "")


def _of_cells(array: np.ndarray, place: str) -> Columns:
    """A structured array, or a cell array of headings and numbers."""
    if array.dtype.names:
        rows = [array.dtype.names, *array.ravel().tolist()]
    elif array.dtype.kind in "OSU" and array.size:
        rows = array.reshape(len(np.atleast_1d(array)), -1).tolist()
    else:
        raise InputError(f"{place}: holds {array.dtype.name} values, which are no times")
    sheet = Sheet("", place, Budget(place).rows(rows))
    if not sheet.rows:
        raise InputError(f"{place}: is empty")
    return _of_sheet(sheet)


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
