"""The rectangle of a sheet that holds a table, and the numbers in it."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from olfbulb.errors import InputError
from olfbulb.odors.sheets import Sheet

NUMBERED = re.compile(r"((g|glom(erulus)?|roi)[ _#.-]*)?\d+", re.I)  # a glomerulus
_SUMMARY = re.compile(r"(total|sum|mean|average|avg|median|max|min|sd|std|sem):?", re.I)
_THOUSANDS = re.compile(r"[-−+]?[1-9]\d{0,2}(,\d{3})+")
_MISSING = {"", "-", "–", ".", "na", "n/a", "#n/a", "nan", "null", "none"}


@dataclass(frozen=True)
class Grid:
    """A rectangle of text that knows where in the file each cell was."""

    place: str
    cells: list[list[str]]
    rows: list[int]
    columns: list[int]
    turned: bool = False

    def transposed(self) -> "Grid":
        cells = [list(column) for column in zip(*self.cells, strict=True)]
        return Grid(self.place, cells, self.columns, self.rows, not self.turned)

    def where(self, row: int, column: int) -> str:
        pair = (self.rows[row], self.columns[column])
        return "{}, row {}, column {}".format(self.place, *(pair[::-1] if self.turned else pair))

    def number(self, row: int, column: int) -> float:
        if (value := number_in(text := self.cells[row][column])) is None:
            raise InputError(f"{self.where(row, column)}: '{text[:80]}' is not a number")
        return value


def number_in(text: str) -> float | None:
    """nan for a missing value, and None for text."""
    if text.casefold() in _MISSING:
        return math.nan
    digits = text.replace("−", "-").removesuffix("%").strip()
    if "," in digits and "." in digits:  # the first of the two then marks thousands
        digits = digits.replace(min(",.", key=digits.index), "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        return None
    if "_" in digits or not math.isfinite(value):
        return None
    return value / 100 if text.endswith("%") else value


def _is_number(text: str) -> bool:
    return (value := number_in(text)) is not None and not math.isnan(value)


def holds_numbers(sheet: Sheet) -> bool:
    """As opposed to notes, or a list of names."""
    filled = [cell for row in sheet.rows.values() for cell in row if cell]
    return 4 * sum(map(_is_number, filled)) > len(filled)


def rectangle(sheet: Sheet) -> tuple[Grid, list[str]]:
    """The table without its title, footnotes and empty columns."""
    rows = sheet.rows
    with_numbers = [n for n, row in rows.items() if any(map(_is_number, row[1:] or row))]
    if not with_numbers:
        raise InputError(f"{sheet.place}: holds no numbers")
    filled = {number: sum(map(bool, row)) for number, row in rows.items()}
    usual = float(np.median([filled[number] for number in with_numbers]))
    numeric = [n for n in with_numbers if filled[n] >= usual / 2]
    first = next((n for n in numeric if 4 * sum(map(_is_number, rows[n])) >= usual), numeric[0])
    first = _top(rows, first, usual)
    last = max(
        n
        for n in rows
        if filled[n] > 1 or any(map(NUMBERED.fullmatch, rows[n])) or n in with_numbers
    )
    kept = [number for number in rows if first <= number <= last]
    columns = sorted({i for number in kept for i, cell in enumerate(rows[number]) if cell})
    cells = [[rows[n][i] if i < len(rows[n]) else "" for i in columns] for n in kept]
    notes = [
        f"Row {number} is left out, as a title or note: '{' '.join(row).strip()[:60]}'."
        for number, row in rows.items()
        if not first <= number <= last
    ]
    grid = Grid(sheet.place, _without_thousands(cells, notes), kept, [i + 1 for i in columns])
    grid = _without_summaries(_without_summaries(grid, notes).transposed(), notes).transposed()
    return grid, notes


def _without_thousands(cells: list[list[str]], notes: list[str]) -> list[list[str]]:
    """Whether 1,200 is 1.2 or 1200 shows only in the table's other numbers."""
    unsure = {cell for row in cells for cell in row if _THOUSANDS.fullmatch(cell)}
    if not unsure:
        return cells
    others = {cell for row in cells for cell in row if cell not in unsure and _is_number(cell)}
    marks = {max(",.", key=cell.rfind) for cell in others if "," in cell or "." in cell}
    if marks == {"."} or any(cell.count(",") > 1 for cell in unsure):
        return [[c.replace(",", "") if c in unsure else c for c in row] for row in cells]
    if marks != {","}:
        notes.append(f"The comma in '{min(unsure)}' is taken to be decimal, not to mark thousands.")
    return cells


def _top(rows: dict[int, list[str]], numeric: int, usual: float) -> int:
    """The header above the first row that is mostly numbers, or else the first row of data."""
    top = numeric
    for number in sorted((n for n in rows if n < numeric), reverse=True):
        row = rows[number]
        if usual == 1 or any(number_in(cell) is None for cell in row[1:]):
            return number if sum(map(bool, row)) >= usual - 1 else top
        if any(row[1:]) or NUMBERED.fullmatch(row[0]):
            top = number
    return top


def _without_summaries(grid: Grid, notes: list[str]) -> Grid:
    """A last row of totals would pass for the strongest glomerulus or odor."""
    end = len(grid.cells)
    while end > 2 and _SUMMARY.fullmatch(label := next(filter(None, grid.cells[end - 1]), "")):
        notes.append(f"'{label}' is left out, as a summary of the others.")
        end -= 1
    return replace(grid, cells=grid.cells[:end], rows=grid.rows[:end])
