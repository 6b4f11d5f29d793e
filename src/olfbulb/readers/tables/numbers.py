"""Numbers as people and their programs write them in a table."""

import math
import re
import warnings
from collections.abc import Iterable

_MISSING = {"", "-", "–", ".", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"}
_COMMA_GROUPS = re.compile(r"[-−+]?[1-9]\d{0,2}(,\d{3})+")
_POINT_GROUPS = re.compile(r"[-−+]?[1-9]\d{0,2}(\.\d{3})+")


class StoredNumber(str):
    """The text of a number that its file stored as one, so that its point is surely decimal."""

    __slots__ = ()


def number_in(text: str) -> float | None:
    """The number that `text` spells: nan for a missing value, and None for other text."""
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


def is_number(text: str) -> bool:
    return (value := number_in(text)) is not None and not math.isnan(value)


def no_words(cells: Iterable[str]) -> bool:
    """Whether each cell is a number, or missing."""
    return all(number_in(cell) is not None for cell in cells)


def numbers_among(cells: Iterable[str]) -> list[float]:
    return [value for value in map(number_in, cells) if value is not None and not math.isnan(value)]


def has_fractions(cells: Iterable[str]) -> bool:
    return not all(value.is_integer() for value in numbers_among(cells))


def whole_numbers(cells: list[str]) -> list[int]:
    """The cells as whole numbers, or an empty list unless every one is such."""
    values = numbers_among(cells)
    if len(values) < len(cells) or not all(value.is_integer() for value in values):
        return []
    return [int(value) for value in values]


def without_thousands_commas(cells: list[list[str]], notes: list[str]) -> list[list[str]]:
    """Whether 1,200 is 1.2 or 1200 shows only in the table's other numbers."""
    unsure, marks = _groups_and_decimal_marks(cells, _COMMA_GROUPS)
    if unsure and (marks == {"."} or any(cell.count(",") > 1 for cell in unsure)):
        return _without(",", unsure, cells)
    if unsure and marks != {","}:
        notes.append(f"The comma in '{min(unsure)}' is taken to be decimal, not to mark thousands.")
    return cells


def without_thousands_points(
    cells: list[list[str]], place: str, notes: list[str]
) -> list[list[str]]:
    """Among decimal commas, 1.250 is 1250."""
    typed = [[cell for cell in row if not isinstance(cell, StoredNumber)] for row in cells]
    unsure, marks = _groups_and_decimal_marks(typed, _POINT_GROUPS)
    if not unsure or marks == {"."}:
        return cells
    commas, _ = _groups_and_decimal_marks(cells, _COMMA_GROUPS)
    plain = {cell for row in cells for cell in row} - unsure - commas
    decimal_commas = marks == {","} and any("," in cell and is_number(cell) for cell in plain)
    if decimal_commas or (not marks and any(cell.count(".") > 1 for cell in unsure)):
        notes.append(f"The point in '{min(unsure)}' is taken to mark thousands.")
        return _without(".", unsure, cells)
    if marks or max(numbers_among(plain), default=0) >= 100:
        doubt = f"the point in '{min(unsure)}' is taken to be decimal, not to mark thousands"
        warnings.warn(f"{place}: {doubt}", stacklevel=2)
    return cells


def _groups_and_decimal_marks(
    cells: list[list[str]], groups: re.Pattern[str]
) -> tuple[set[str], set[str]]:
    """The cells that may have groups of thousands, and the decimal marks of the other numbers."""
    marked = {cell for row in cells for cell in row if "," in cell or "." in cell}
    unsure = set(filter(groups.fullmatch, marked))
    if not unsure:
        return set(), set()
    return unsure, {max(",.", key=cell.rfind) for cell in marked - unsure if is_number(cell)}


def _without(mark: str, chosen: set[str], cells: list[list[str]]) -> list[list[str]]:
    def plain(cell: str) -> str:
        return (
            cell if isinstance(cell, StoredNumber) or cell not in chosen else cell.replace(mark, "")
        )

    return [list(map(plain, row)) for row in cells]
