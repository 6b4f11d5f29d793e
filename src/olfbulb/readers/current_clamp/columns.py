"""The columns of a table of recordings, each with its heading."""

import re
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, caseless, unknown
from olfbulb.readers.current_clamp.headings import Heading, is_unit, parse
from olfbulb.readers.numbers import is_number, without_thousands
from olfbulb.readers.tables.delimited import ASK_DECIMAL, split
from olfbulb.readers.tables.formats import read_file
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import listed
from olfbulb.readers.tables.outline import is_word
from olfbulb.readers.tables.sheets import Sheet, Unreadable, Variables, cell_text
from olfbulb.schema.current_clamp import RecordingFile

MAX_TEXT_CELLS = 4_000_000  # 50 sweeps of 2 s at 20 kHz, with their currents
_FEWEST_SAMPLES = 100  # a shorter variable is a setting, or a list of steps


class Column(NamedTuple):
    heading: Heading
    values: Floats  # nan where a cell is empty
    labels: list[str] | None = None  # the cells of a column that names the sweeps


def read_columns(file: RecordingFile) -> list[Column]:
    """Return the columns of numbers, and any that names the sweeps."""
    try:
        contents = read_file(Path(file.file), file.sheet, file.decimal, MAX_TEXT_CELLS)
        if isinstance(contents, Sheet):
            return _of_sheet(contents, file.decimal)
        return _of_variables(contents, file)
    except InputError as error:  # what is a flag for odors is a key here
        raise InputError(re.sub(r"--(sheet|decimal)\b", r"'\1'", str(error))) from None


def _of_sheet(sheet: Sheet, decimal: str | None) -> list[Column]:
    lines, rows = list(sheet.rows), list(sheet.rows.values())
    if rows[0][0] == "ATF":  # Axon's text, whose second line has two counts
        lines, rows = lines[2:], rows[2:]
    usual = [i for i, cell in enumerate(rows[len(rows) // 2] if rows else []) if is_number(cell)]
    if not usual:
        raise InputError(f"{sheet.place}: has no columns of samples")

    def holds_samples(row: list[str], above: list[str]) -> bool:
        found = [i < len(row) and is_number(row[i]) for i in usual]
        is_headed = all(i < len(above) and is_word(above[i]) for i in usual)
        if is_headed and len(usual) == 2 and any(found):  # one spoilt cell leaves no majority
            is_under_time = parse(above[usual[0]]).holds == "time"
            return found[0] or is_under_time or not is_word(row[usual[0]])
        # A first time that is spoilt must not make its row a heading.
        return 2 * sum(found) > len(found) and bool(row[usual[0]]) and not is_word(row[usual[0]])

    first = next(n for n, row in enumerate(rows) if holds_samples(row, rows[n - 1] if n else []))
    end = next(n for n in range(len(rows), 0, -1) if any(map(is_number, rows[n - 1])))
    width = max(map(len, rows[first:end]))
    cells = [row + [""] * (width - len(row)) for row in rows[first:end]]
    cells = without_thousands(cells, sheet.place, ASK_DECIMAL, decimal, sheet.separator != ";")
    grid = Grid(sheet.place, cells, lines[first:end], list(range(1, width + 1)))
    texts = _headings(sheet, rows[:first], lines[first], cells[0])
    columns = []
    for index in range(width):
        heading = parse(texts[index]) if texts else Heading("")
        own = [row[index] for row in cells]
        if heading.holds == "sweep":
            columns.append(Column(heading, np.empty(0), own))
        elif heading.unit or any(map(is_number, own[:: len(own) // 10 + 1])):
            values = np.array([grid.number(row, index) for row in range(len(cells))])
            columns.append(Column(heading, values))
    return columns


def _headings(sheet: Sheet, above: list[list[str]], line: int, samples: list[str]) -> list[str]:
    """Return a heading for each cell of the first row of samples, or none if it has none."""
    filled = [i for i, cell in enumerate(samples) if cell]
    if not above or sum(map(bool, above[-1])) == 1 < len(filled):  # nothing, or a title
        # numpy.savetxt writes the headings as a comment.
        comment = ["", *(text for n, text in sheet.comments.items() if n < line)][-1]
        mark = next((mark for mark in "\t;," if mark in comment), " ")
        above = [list(map(cell_text, next(split(comment, mark, sheet.place), [])))]
        if len(above[0]) != len(filled):
            return []
    texts = above[-1]
    bare = [cell.strip("()[]-") for cell in texts]
    if len(above) > 1 and all(map(is_unit, filter(None, bare))):
        units = [f"({unit})" if unit else "" for unit in bare]
        texts = [" ".join(pair).strip() for pair in zip_longest(above[-2], units, fillvalue="")]
    if signals := next((row for row in above if row[0] == "Signals="), None):  # in Axon's text
        texts = [texts[0], *map(" ".join, zip(texts[1:], signals[1:], strict=False))]
    if len(texts) <= filled[-1] or (sheet.separator == " " and len(texts) > len(samples)):
        raise InputError(
            f"{sheet.place}, row {line}: has {len(samples)} cells under {len(texts)} headings"
        )
    return texts + [""] * len(samples)


def _of_variables(variables: Variables, file: RecordingFile) -> list[Column]:
    """Return a column for each vector, and for each row or column of a matrix."""
    within = re.compile(re.escape(caseless(file.sheet)) + r"($|[.({])" if file.sheet else "")
    wanted = {name: value for name, value in variables.items() if within.match(caseless(name))}
    if file.sheet and not wanted:
        raise InputError(f"{file.file}: {unknown('variable', file.sheet, variables)}")
    columns = []
    for name, value in wanted.items():
        if isinstance(value, Unreadable):
            raise InputError(f"{file.file}, variable {name}: {value.reason}")
        if value.dtype.kind not in "iuf" or max(value.shape, default=0) < _FEWEST_SAMPLES:
            continue
        if (values := np.atleast_2d(value.squeeze()).astype(float)).ndim > 2:
            raise InputError(f"{file.file}, variable {name}: has more than two dimensions")
        own = parse(name.rpartition(".")[2]) if name else Heading("")
        for number, each in enumerate(values.T if len(values) > len(values.T) else values, 1):
            text = f"{name} #{number}" if name and min(values.shape) > 1 else name
            labels = list(map(cell_text, each.tolist())) if own.holds == "sweep" else None
            columns.append(Column(own._replace(text=text), each, labels))
    if len({len(column.values) for column in columns}) != 1:
        raise InputError(
            f"{file.file}: should hold arrays of numbers with one length, of {_FEWEST_SAMPLES} "
            f"samples or more; choose with 'sheet': {listed(list(wanted))}"
        )
    return columns
