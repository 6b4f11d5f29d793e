"""The numbers in a table's cells: missing values, percentages, and marks of thousands."""

import math
import re
from collections.abc import Iterable

from olfbulb.errors import InputError, caseless
from olfbulb.schema.numbers import may_mark_thousands, typed_number

_MISSING = {"", "-", "–", ".", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"}
_BOTH_MARKS = re.compile(r"[-−+]?\d{1,3}(?:(,)\d{3})+\.\d*|[-−+]?\d{1,3}(?:(\.)\d{3})+,\d*")
_THOUSANDS_MARK = {"point": ",", "comma": "."}  # by the decimal mark


def number_in(text: str) -> float | None:
    """Return the number that `text` spells, nan for a missing value, and None for other text."""
    if caseless(text) in _MISSING:
        return math.nan
    digits = text.removesuffix("%")
    if "," in digits and (both := _BOTH_MARKS.fullmatch(digits)):
        digits = digits.replace(both[1] or both[2], "")
    value = typed_number(digits)
    if value is None or "_" in digits or not math.isfinite(value):
        return None
    return value / 100 if text.endswith("%") else value


def is_number(text: str) -> bool:
    return (value := number_in(text)) is not None and not math.isnan(value)


def no_words(cells: Iterable[str]) -> bool:
    """Return whether each cell is a number, or missing."""
    return all(number_in(cell) is not None for cell in cells)


def numbers_among(cells: Iterable[str]) -> list[float]:
    return [value for value in map(number_in, cells) if value is not None and not math.isnan(value)]


def has_fractions(cells: Iterable[str]) -> bool:
    return not all(value.is_integer() for value in numbers_among(cells))


def whole_numbers(cells: list[str]) -> list[int]:
    """Return the cells as whole numbers, or an empty list unless every one is such."""
    values = numbers_among(cells)
    if len(values) < len(cells) or not all(value.is_integer() for value in values):
        return []
    return [int(value) for value in values]


def without_thousands(
    rows: list[list[str]],
    place: str,
    cure: str,
    decimal: str | None = None,
    point_is_usual: bool = True,
) -> list[list[str]]:
    """Return the rows with 1,200 as 1200, if `decimal` or the other numbers show that it is so.

    Where they do not, the error ends with `cure`.
    """
    marked = {cell for row in rows for cell in row if "," in cell or "." in cell}
    unsure = {cell: mark for cell in marked for mark in ",." if may_mark_thousands(mark, cell)}
    if not unsure:
        return rows
    if decimal is None:
        shown = _decimal_marks(marked, unsure)
        if not shown and point_is_usual and "," not in unsure.values():
            return rows
        if len(shown) != 1:
            raise InputError(f"{place}: '{min(unsure)}' could hold thousands or decimals; {cure}")
        decimal = shown.pop()
    thousands = _THOUSANDS_MARK[decimal]
    plain = {cell: cell.replace(thousands, "") for cell in unsure}
    return [[plain.get(cell, cell) for cell in row] for row in rows]


def _decimal_marks(marked: set[str], unsure: dict[str, str]) -> set[str]:
    """Return "point", "comma" or both, as numbers such as 0,5 or 1.200.000 show them."""
    shown = set()
    for cell in marked:
        if cell not in unsure and is_number(cell):
            shown.add("point" if cell.rfind(".") > cell.rfind(",") else "comma")
        elif cell in unsure and cell.count(unsure[cell]) > 1:
            shown.add("point" if unsure[cell] == "," else "comma")
    return shown
