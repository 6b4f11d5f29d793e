"""Where in a sheet the table lies: under its titles, and above its footnotes."""

import re
import statistics
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from olfbulb.errors import InputError
from olfbulb.readers.numbers import is_number, no_words, number_in, without_thousands
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.delimited import ASK_DECIMAL, split
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.sheets import UNCOMPUTED, Rows, Sheet, cell_text

# Such as "0.5 mV", "O.25", "#DIV/0!" or "inf", which are refused and never passed over.
_SPOILT_NUMBER = re.compile(
    r"#[A-Z].*|[-+]?inf(inity)?|[-+]?[\dO]*[.,]\d+ ?\w{0,2}|\d+ ?\w{1,2}|\d\w*\d", re.I
)
_UNIT = re.compile(
    r"units?\b.*|-|%|a\.u\.|[µμumc]?m|px|[µμum]?s|m?secs?|seconds|m?v|pa|\w+/[a-z]+", re.I
)


class Outline(NamedTuple):
    grid: Grid
    title: str  # all that stands above the table, and any comments
    units: dict[int, str]  # by column, from a row under the header


class _Body(NamedTuple):
    """What the rows that hold numbers are like."""

    width: int  # how many cells they fill, in the median
    numeric: set[int]  # the columns in which they have more numbers than words


def outline(sheet: Sheet, decimal: str | None = None, may_have_header: bool = True) -> Outline:
    """Return the table without its titles, footnotes, row of units and empty columns."""
    margin = _margin(sheet.rows)
    rows = {n: row if any(row[:margin]) else row[margin:] for n, row in sheet.rows.items()}
    sheet = replace(sheet, rows=rows)
    body = _body(sheet)
    header = _header(rows, body) if may_have_header or body.width > 1 else None
    first = header or next((n for n, row in rows.items() if _starts_data(row, body)), min(rows))
    notes = []
    if not header and may_have_header and (comment := _commented_header(sheet, first)):
        header = first = comment[0]
        rows = dict(sorted([comment, *rows.items()]))
        notes.append(f"The comment in line {header} is taken for the header.")
    last = max(n for n, row in rows.items() if n == first or not _is_footnote(row, sheet))
    kept = [number for number in rows if first <= number <= last]
    units = []
    if header and len(kept) > 2 and _holds_units(rows[kept[1]], rows[header]):
        units = rows[kept.pop(1)]
    for number in sorted(rows.keys() - set(kept)):
        text = " ".join(rows[number]).strip()[:60]
        notes.append(f"Row {number} is left out, as a title or note: '{text}'.")
    if sheet.separator == " ":
        _check_no_gaps(sheet, kept[bool(header) :], body)
    columns = sorted({i for number in kept for i, cell in enumerate(rows[number]) if cell})
    cells = [[rows[n][i] if i < len(rows[n]) else "" for i in columns] for n in kept]
    cells = without_thousands(cells, sheet.place, ASK_DECIMAL, decimal, sheet.separator != ";")
    numbers = [margin + i + 1 for i in columns]
    grid = Grid(sheet.place, cells, kept, numbers, top_labels=True if header else None, notes=notes)
    above = (cell for number, row in rows.items() if number < first for cell in row)
    return Outline(
        grid, " ".join([*sheet.comments.values(), *above]), dict(enumerate(units, margin + 1))
    )


def is_word(cell: str) -> bool:
    """Return whether a cell holds text, as opposed to a number, a gap or a number gone wrong."""
    return number_in(cell) is None and cell != UNCOMPUTED and not _SPOILT_NUMBER.fullmatch(cell)


def _is_value(cell: str) -> bool:
    return cell == UNCOMPUTED or is_number(cell)


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _margin(rows: Rows) -> int:
    """Return how many columns on the left hold nothing, other than a title of one cell."""
    starts = (
        next(i for i, cell in enumerate(row) if cell)
        for row in rows.values()
        if _filled(row) > 1 or no_words(row)
    )
    return min(starts, default=0)


def _body(sheet: Sheet) -> _Body:
    rows = [row for row in sheet.rows.values() if any(map(_is_value, row))][-200:]
    if not rows:
        raise InputError(f"{sheet.place}: holds no numbers")
    excess: Counter[int] = Counter()
    for row in rows:
        excess.update({i: _is_value(cell) - is_word(cell) for i, cell in enumerate(row)})
    values = {i for i, cell in enumerate(rows[-1]) if _is_value(cell)}
    return _Body(statistics.median_high(map(_filled, rows)), set(+excess) or values)


def _header(rows: Rows, body: _Body) -> int | None:
    """Return the last row that could head the columns, above the first full row of numbers."""
    header = None
    for number, row in rows.items():
        if _could_head(row, body) and not (header and _belongs_under(rows[header], row)):
            header = number
        elif _filled(row) >= body.width and any(map(_is_value, row)) and not _is_fact(row):
            break
    return header


def _is_fact(row: list[str]) -> bool:
    """Return whether this is a line such as 'Mouse,3'."""
    return labels.is_description(row[0].rstrip(":")) or row[0].endswith(":")


def _could_head(row: list[str], body: _Body) -> bool:
    """Return whether a row names nearly all columns, with words above numbers or with a key."""
    filled = _filled(row)
    if any(map(labels.is_key, row)) and filled > body.width / 2:
        return True
    if filled < body.width - 1 or (filled == 1 < body.width and bool(row[0])):
        return False
    if labels.INDEX.fullmatch(row[0]) or (not row[0] and filled > 1):  # a corner
        beside = list(filter(None, row[1:]))
        if not labels.repeats(beside) and all(is_word(cell) or cell.isdigit() for cell in beside):
            return True
    words = {i for i, cell in enumerate(row) if is_word(cell)} & body.numeric
    return bool(words - {0} if any(map(_is_value, row)) else words)


def _belongs_under(header: list[str], row: list[str]) -> bool:
    """Return whether a row is part of the table under `header`, which is then no mere title."""
    if any(map(labels.is_key, row)):  # the odors' ids, or pandas' row for the index's name
        return labels.is_key(header[0]) and (
            bool(labels.REGISTRY.fullmatch(row[0])) or not any(row[1:])
        )
    has_corner = not row[0] or labels.INDEX.fullmatch(row[0])
    if has_corner and _filled(header) == 2 and _is_fact(header) and not _holds_units(row, header):
        return False
    if _filled(row) > _filled(header) + (not header[0]):
        return False
    has_key = any(map(labels.is_key, header)) and not labels.PROSE.search(" ".join(header[:2]))
    is_uniform = len(set(filter(None, row))) == 1 < _filled(row)
    return (
        has_key
        or bool(labels.INDEX.fullmatch(header[0]))
        or is_uniform
        or (not header[0] and _filled(header) > 1)
        or any(map(_is_value, row))
        or is_number(row[0].rpartition(" ")[2])  # such as "about 20"
        or _holds_units(row, header)
    )


def _starts_data(row: list[str], body: _Body) -> bool:
    """Return whether this may be the first row of a table that has no header."""
    if no_words(row) or labels.NUMBERED.fullmatch(row[0]):
        return True
    is_full = _filled(row) >= body.width
    return any(map(_is_value, row)) and (is_full or (no_words(row[1:]) and not _is_fact(row)))


def _is_footnote(row: list[str], sheet: Sheet) -> bool:
    cells = list(filter(None, row))
    if sheet.separator == " " and len(cells) > 2 and all(map(is_word, cells[:2])):
        return bool(labels.PROSE.search(" ".join(cells)))
    return len(cells) == 1 and is_word(cells[0]) and not labels.NUMBERED.fullmatch(cells[0])


def _holds_units(row: list[str], header: list[str]) -> bool:
    """Return whether this is a second line of the header, such as: , µm, µm, dF/F, dF/F."""
    cells = [cell.strip("()[]") for cell in row if cell]
    if no_words(cells):  # without labels, dashes are a row of missing responses
        return set(cells) == {"-"} and any(map(labels.is_key, header))
    return all(_UNIT.fullmatch(cell) or labels.RESPONSE.fullmatch(cell) for cell in cells)


def _commented_header(sheet: Sheet, first: int) -> tuple[int, list[str]] | None:
    """Return the comment that names each column, as numpy.savetxt writes it, and its line."""
    row = sheet.rows[first]
    widths = {len(row), max(i for i, cell in enumerate(row, 1) if cell)}
    for line in [line for line in reversed(sheet.comments) if line < first][:20]:
        comment = sheet.comments[line].strip(" ")
        # savetxt writes the header as it was given, whatever the delimiter.
        mark = next((mark for mark in "\t;," if mark in comment), " ")
        names = list(map(cell_text, next(split(comment, mark, sheet.place), [])))
        if len(row) == 1:
            names = [cell_text(comment)]
        if len(names) not in widths:
            continue
        if not names[0] or labels.is_key(names[0]) or labels.INDEX.fullmatch(names[0]):
            return line, names
        # "Mouse 3" has a number among words.
        is_prose = labels.PROSE.search(comment) or (
            any(map(is_number, names)) and not no_words(names)
        )
        if no_words(row[:1]) and not (is_prose and mark == " "):
            return line, names
    return None


def _check_no_gaps(sheet: Sheet, lines: list[int], body: _Body) -> None:
    """Refuse a short row where spaces part the cells, as a gap would shift its numbers."""
    for line in lines:
        if 1 < len(sheet.rows[line]) <= max(body.numeric):
            raise InputError(
                f"{sheet.place}, row {line}: has {len(sheet.rows[line])} cells, and others have "
                f"{max(body.numeric) + 1}; write NA for a missing value"
            )
