"""The rectangle of a sheet that holds a table."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.tables.labels import (
    GLOMERULUS,
    NUMBERED,
    ODOR,
    RESPONSE,
    SUBJECT,
    SUMMARY,
    find,
    is_key,
)
from olfbulb.readers.tables.numbers import (
    is_number,
    no_words,
    number_in,
    without_thousands_commas,
    without_thousands_points,
)
from olfbulb.readers.tables.sheets import UNCOMPUTED, Sheet

Facts = dict[str, dict[int, str]]  # by heading, and then by the number of a row or column
_UNITS = ("%", "a.u.", "µm", "μm", "um", "mm", "px", "-")
HOW_TO_COMPUTE = "open the workbook in Excel or LibreOffice, have it recalculate, and save it"


@dataclass(frozen=True)
class Grid:
    """A rectangle of text that knows where in the file each cell was."""

    place: str
    cells: list[list[str]]
    rows: list[int]
    columns: list[int]
    turned: bool = False
    # Whether the first row and the first column hold labels; None while that is not known.
    top_labels: bool | None = None
    left_labels: bool | None = None
    # What was set aside, such as each row's animal.
    row_facts: Facts = field(default_factory=dict)
    column_facts: Facts = field(default_factory=dict)

    @property
    def top(self) -> list[str]:
        return self.cells[0]

    @property
    def left(self) -> list[str]:
        return [row[0] for row in self.cells]

    def below(self, column: int) -> list[str]:
        """A column's cells under the first row."""
        return [row[column] for row in self.cells[1:]]

    def transposed(self) -> "Grid":
        return Grid(
            self.place,
            [list(column) for column in zip(*self.cells, strict=True)],
            rows=self.columns,
            columns=self.rows,
            turned=not self.turned,
            top_labels=self.left_labels,
            left_labels=self.top_labels,
            row_facts=self.column_facts,
            column_facts=self.row_facts,
        )

    def with_rows(self, kept: Iterable[int]) -> "Grid":
        kept = list(kept)
        return replace(self, cells=[self.cells[i] for i in kept], rows=[self.rows[i] for i in kept])

    def without_columns(self, dropped: Iterable[int]) -> "Grid":
        """The grid with these columns set aside. As they have headings, it has a header."""
        dropped = sorted(dropped)
        if not dropped:
            return self
        kept = sorted(set(range(len(self.top))) - set(dropped))
        if not kept:
            raise InputError(f"{self.place}: holds no responses")
        facts = {self.top[i]: dict(zip(self.rows[1:], self.below(i), strict=True)) for i in dropped}
        return replace(
            self,
            cells=[[row[i] for i in kept] for row in self.cells],
            columns=[self.columns[i] for i in kept],
            top_labels=True,
            left_labels=self.left_labels if kept[0] == 0 else None,
            row_facts=self.row_facts | facts,
        )

    def where(self, row: int, column: int) -> str:
        pair = (self.rows[row], self.columns[column])
        return "{}, row {}, column {}".format(self.place, *(pair[::-1] if self.turned else pair))

    def text(self, row: int, column: int) -> str:
        if (text := self.cells[row][column]) == UNCOMPUTED:
            fault = "has a formula, but not its result"
            raise InputError(f"{self.where(row, column)}: {fault}; {HOW_TO_COMPUTE}")
        return text

    def number(self, row: int, column: int) -> float:
        if (value := number_in(text := self.text(row, column))) is None:
            raise InputError(f"{self.where(row, column)}: '{text[:80]}' is not a number")
        return value


def holds_numbers(sheet: Sheet) -> bool:
    """Whether this is a table, as opposed to notes or a list of names."""
    filled = [cell for row in sheet.rows.values() for cell in row if cell and cell != UNCOMPUTED]
    return 4 * sum(map(is_number, filled)) > len(filled)


def _is_value(text: str) -> bool:
    return text == UNCOMPUTED or is_number(text)


def rectangle(sheet: Sheet, notes: list[str]) -> Grid:
    """The table without its title, footnotes, totals and empty columns."""
    rows = _without_stray_formulas(sheet)
    with_numbers = [n for n, row in rows.items() if any(map(_is_value, row[1:] or row))]
    # The long form may have its only numbers in the first column.
    with_numbers = with_numbers or [n for n, row in rows.items() if _is_value(row[0])]
    if not with_numbers:
        raise InputError(f"{sheet.place}: holds no numbers")
    filled = {number: sum(map(bool, row)) for number, row in rows.items()}
    usual = float(np.median([filled[number] for number in with_numbers]))
    numeric = [n for n in with_numbers if filled[n] >= usual / 2]
    first = next((n for n in numeric if 4 * sum(map(_is_value, rows[n])) >= usual), numeric[0])
    first = sheet.commented_header or _long_header(rows, first, usual) or _top(rows, first, usual)
    last = max(
        with_numbers[-1],
        max((n for n in rows if filled[n] > 1 or any(map(NUMBERED.fullmatch, rows[n]))), default=0),
    )
    kept = [number for number in rows if first <= number <= last]
    if len(kept) > 2 and _holds_units(rows[kept[1]], rows[first]):
        del kept[1]
    columns = sorted({i for number in kept for i, cell in enumerate(rows[number]) if cell})
    cells = [[rows[n][i] if i < len(rows[n]) else "" for i in columns] for n in kept]
    notes += [
        f"Row {number} is left out, as a title or note: '{' '.join(rows[number]).strip()[:60]}'."
        for number in sorted(rows.keys() - set(kept))
    ]
    cells = without_thousands_points(cells, sheet.place, notes)
    grid = Grid(sheet.place, without_thousands_commas(cells, notes), kept, [i + 1 for i in columns])
    if sheet.commented_header:
        notes.append(f"The comment in line {first} is taken for the header.")
        grid = replace(grid, top_labels=True)
    return without_summaries(_with_index_name_in_corner(grid), notes)


def _without_stray_formulas(sheet: Sheet) -> dict[int, list[str]]:
    """Uncomputed formulas below or beside the table, with no label, are taken for totals."""
    rows = sheet.rows
    if not any(UNCOMPUTED in row for row in rows.values()):
        return rows
    others = [
        (number, column)
        for number, row in rows.items()
        for column, cell in enumerate(row)
        if cell not in ("", UNCOMPUTED)
    ]
    if not any(is_number(rows[number][column]) for number, column in others):
        return rows
    last, width = others[-1][0], max(column for _, column in others) + 1
    if any(UNCOMPUTED in (row if n > last else row[width:]) for n, row in rows.items()):
        doubt = "formulas below or beside the table have no results, and are left out"
        warnings.warn(f"{sheet.place}: {doubt}; to read them, {HOW_TO_COMPUTE}", stacklevel=2)
    return {n: row[:width] for n, row in rows.items() if n <= last and any(row[:width])}


def _long_header(rows: dict[int, list[str]], numeric: int, usual: float) -> int | None:
    """The header of a long form, whose first rows may hold only names, as responses are missing."""
    above = sorted((n for n in rows if n < numeric), reverse=True)
    number = next((n for n in above if any(map(is_key, rows[n]))), None)
    if number is None or any(map(is_key, rows[numeric])):
        return None
    filled = list(filter(None, rows[number]))
    if len(filled) < max(usual, 3) or find(filled, ODOR) is None or any(map(is_number, filled)):
        return None
    return number if find(filled, GLOMERULUS, SUBJECT) is not None else None


def _top(rows: dict[int, list[str]], numeric: int, usual: float) -> int:
    """The header above the first row that is mostly numbers, or else the first row of data."""
    top = numeric
    above = sorted((n for n in rows if n < numeric), reverse=True)
    names_above = above and sum(map(bool, rows[above[0]][1:])) >= usual - 1
    if is_key(rows[numeric][0]) and not names_above:  # a header of numbered odors or glomeruli
        return numeric
    keyed = next((n for n in above if is_key(rows[n][0])), numeric)
    for number in above:
        row = rows[number]
        if _holds_units(row) and number != above[-1]:
            continue
        under_header = number > keyed and NUMBERED.fullmatch(row[0])  # with remarks, no responses
        if usual == 1 or not (no_words(row[1:]) or under_header):
            return number if _is_wide_enough(row, usual) else top
        if any(row[1:]) or NUMBERED.fullmatch(row[0]):
            top = number
    return top


def _is_wide_enough(header: list[str], usual: float) -> bool:
    """Whether this names nearly all columns. Those of an index or of remarks may lack a name."""
    filled = sum(map(bool, header))
    return filled >= usual - 1 or (filled > usual / 2 and any(map(is_key, header)))


def _holds_units(row: list[str], header: Sequence[str] = ()) -> bool:
    """Whether this is a second line of the header, such as: , µm, µm, dF/F, dF/F."""
    cells = [cell.strip("()[]") for cell in row if cell and not cell.casefold().startswith("unit")]
    if cells and set(cells) == {"-"}:  # without labels, that is a row of missing responses
        return any(map(is_key, header))
    if row[0] not in ("", "-") and not row[0].casefold().startswith("unit"):
        return False
    return len(cells) > 1 and all(RESPONSE.fullmatch(cell) or cell in _UNITS for cell in cells)


def _with_index_name_in_corner(grid: Grid) -> Grid:
    """Under a header of several rows, pandas gives the first column's heading a row of its own."""
    for number, row in enumerate(grid.cells[1:5], 1):
        if is_key(row[0]) and len(row) > 1 and not any(row[1:]):
            grid = grid.with_rows(i for i in range(len(grid.cells)) if i != number)
            return replace(grid, cells=[[row[0], *grid.top[1:]], *grid.cells[1:]])
    return grid


def without_summaries(grid: Grid, notes: list[str]) -> Grid:
    """A last row of totals would pass for the strongest glomerulus or odor."""
    end = len(grid.cells)
    while end > 2 and SUMMARY.fullmatch(label := next(filter(None, grid.cells[end - 1]), "")):
        notes.append(f"'{label}' is left out, as a summary of the others.")
        end -= 1
    return grid.with_rows(range(end))
