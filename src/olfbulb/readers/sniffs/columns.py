"""The columns of numbers in a file of sniff times or of a breathing trace, with their headings."""

import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.sniffs import headings
from olfbulb.readers.tables.formats import read_file
from olfbulb.readers.tables.grid import Grid, holds_numbers, rectangle
from olfbulb.readers.tables.labels import listed
from olfbulb.readers.tables.numbers import is_number, no_words
from olfbulb.readers.tables.sheets import MAX_BYTES, Budget, Sheet, Unreadable, Variables
from olfbulb.readers.text import read_text

_WORD = re.compile(r"[^\W\d_]{3}")
_SPOILT = re.compile(r"\d|^#|^-?inf$", re.I)  # a number gone wrong, such as #DIV/0!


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
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*no comment above the table")  # it is read as a title
        contents = read_file(path, sheet, may_have_header=True)
    if isinstance(contents, dict):
        return _of_variables(contents, path, sheet)
    tables = [each for each in contents if holds_numbers(each)] or contents[:1]
    if len(tables) > 1:
        names = listed([str(each.name) for each in tables])
        raise InputError(f"{path}: has several tables; choose one with 'sheet': {names}")
    if not tables or not tables[0].rows:
        raise InputError(f"{path}: is empty")
    if tables[0].name is not None:
        return _of_sheet(tables[0])
    with warnings.catch_warnings(action="ignore"):  # of its encoding, which was just warned of
        comments = re.findall(r"(?m)^#[ #](.*)$", read_text(path, MAX_BYTES))
    table = _of_sheet(_as_one_column(tables[0]))
    return replace(table, title=" ".join([*comments, table.title]))


def _as_one_column(sheet: Sheet) -> Sheet:
    """Above and below a single column, spaces part words and not cells."""
    if any(len(row) > 1 and no_words(row) for row in sheet.rows.values()):
        return sheet
    lone = sum(len(row) == 1 and is_number(row[0]) for row in sheet.rows.values())
    if lone <= sum(len(row) > 1 and is_number(row[0]) for row in sheet.rows.values()):
        return sheet
    return replace(sheet, rows={number: [" ".join(row)] for number, row in sheet.rows.items()})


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
    names = [" ".join(_cell(row, number) for row in header).strip() for number in grid.columns]
    columns = _columns(grid, names, 0)
    return Columns(sheet.place, columns, title)


def _split(rows: dict[int, list[str]]) -> tuple[list[list[str]], dict[int, list[str]]]:
    """The rows above the numbers, with any facts such as 'Mouse,3'; and the rest, less notes."""
    numeric = [number for number, row in rows.items() if any(map(is_number, row))]
    if not numeric:
        return list(rows.values()), {}
    # Facts have a word beside their number, and end at a header, which has no number.
    plain = next((number for number in numeric if no_words(rows[number])), numeric[-1])
    wordy = [n for n in rows if n < plain and not any(map(is_number, rows[n]))]
    start = next(number for number in numeric if number > max(wordy, default=0))
    if len(wordy) > 1 and len(rows[start]) == 1 and _SPOILT.search(rows[wordy[-1]][0]):
        is_under_header = headings.names_times(rows[wordy[-2]][0])
        start = wordy[-1] if is_under_header else start  # so that it is refused, and not skipped
    above = [row for number, row in rows.items() if number < start]
    return above, {
        number: row
        for number, row in rows.items()
        if start <= number and not (number > numeric[-1] and _WORD.search(" ".join(row)))
    }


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
        example = next(",".join(row) for row in rows if len(row) == 2)
        raise InputError(
            f"{place}: '{example}' could be one number or two; add a header "
            "that names each column, such as time_s"
        )
    return body


def _lies_in_rows(grid: Grid) -> bool:
    """Whether the first row, after any label, is a longer run of numbers than the columns are."""
    return len(grid.top) > len(grid.cells) and no_words(grid.top[1:]) and len(grid.cells) <= 3


def _in_rows(turned: Grid) -> list[Column]:
    if no_words(turned.top):
        return _columns(turned, [""] * len(turned.top), 0)
    return _columns(turned, turned.top, 1)


def _cell(row: list[str], column: int) -> str:
    """By its number from 1."""
    return row[column - 1] if column <= len(row) else ""


def _heads(row: list[str], grid: Grid) -> bool:
    """Whether this row is a header, and no title. A first column of numbers may lack a heading."""
    named = grid.columns[1:] or grid.columns
    filled = sum(bool(_cell(row, number)) for number in named)
    return 2 * filled >= len(named) and not any(map(is_number, row))


def _columns(grid: Grid, names: list[str], first: int) -> list[Column]:
    """From row `first` on, without those that are mostly words, as remarks are."""
    rows, columns = range(first, len(grid.cells)), []
    for index, name in enumerate(names):
        sample = [cell for row in rows[:1000] if (cell := grid.cells[row][index])]
        is_needed = headings.ONSET.search(name) or headings.units_in(name) or len(names) == 1
        if is_needed or 2 * sum(map(is_number, sample)) > len(sample):
            columns.append(Column(name, np.array([grid.number(row, index) for row in rows])))
    return columns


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
        return _of_cells(next(iter(arrays.values())), place)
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
