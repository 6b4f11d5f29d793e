"""Columns that describe the responses, such as the animal or the concentration, and hold none."""

import re
import warnings
from collections.abc import Collection
from dataclasses import replace

from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.numbers import (
    has_fractions,
    is_number,
    no_words,
    number_in,
    numbers_among,
)

_KINDS = (labels.PREPARATION, labels.CIRCUMSTANCE, labels.CONCENTRATION)
# Not "0.5 mV", "O.25", "#DIV/0!" or "inf": those are responses gone wrong.
_WORDS = re.compile(r"(?!inf(inity)?$)([^\W\d][^\d.,].*|[^\W\d]\d*|[^\W\d]\.\D.*|[*?]+)", re.I)


def without_descriptions(grid: Grid, notes: list[str], keys: Collection[int] = ()) -> Grid:
    """The grid without such columns. `keys` are those that name the odors and glomeruli."""
    if len(grid.cells) < 2 or grid.top_labels is False:
        return grid
    dropped = [i for i in range(1, len(grid.top)) if i not in keys and _describes(grid, i)]
    if 0 not in keys and any(kind.fullmatch(grid.top[0]) for kind in _KINDS):
        grid, corner = _corner(grid, bool(keys))
        dropped = corner + dropped
    return set_aside(grid, dropped, notes)


def set_aside(grid: Grid, columns: list[int], notes: list[str]) -> Grid:
    # First among the notes, since a run shows only a few.
    notes[:0] = [
        f"'{grid.top[i][:60]}' is left out, as it holds no responses."
        for i in columns
        if grid.top[i]
    ]
    return grid.without_columns(columns)


def _describes(grid: Grid, column: int) -> bool:
    heading = grid.top[column]
    if labels.ALSO_AN_ODOR.fullmatch(heading) and _may_be_responses(grid, column):
        doubt = f"'{heading}' is read as responses; if it holds none, say --leave-out '{heading}'"
        warnings.warn(f"{grid.place}: {doubt}", stacklevel=2)
        return False
    kinds = (*_KINDS, labels.INDEX, labels.REGISTRY)
    return any(kind.fullmatch(heading) for kind in kinds)


def _may_be_responses(grid: Grid, column: int) -> bool:
    """Whether 'mouse' may be the smell of one. Animals' ids are whole, and large or sorted."""
    cells = grid.below(column)
    values = numbers_among(cells)
    if not no_words(cells) or not values:
        return False
    if has_fractions(cells):
        return len(values) == 1 or len(set(values)) > 1
    others = (cell for row in grid.cells[1:] for i, cell in enumerate(row) if i not in (0, column))
    return values != sorted(values) and max(values) <= max(numbers_among(others), default=0)


def _corner(grid: Grid, has_keys: bool) -> tuple[Grid, list[int]]:
    """A first column of animals or trials is dropped, unless it is the rows' only labels."""
    heading, cells = grid.top[0], grid.below(0)
    if labels.ALSO_AN_ODOR.fullmatch(heading) and (
        has_fractions(grid.top[1:]) or _may_be_responses(grid, 0)
    ):
        return grid, []
    if has_keys or any(map(labels.is_key, grid.top)):
        return grid, [0]
    if labels.repeats(cells) and (no_words(cells) or labels.PREPARATION.fullmatch(heading)):
        return grid, [0]
    if (
        no_words(grid.top[1:])
        and has_fractions(grid.top[1:])
        and not labels.CONCENTRATION.fullmatch(heading)
    ):
        return grid, []
    return replace(grid, top_labels=True, left_labels=True), []


def holds_only_words(cells: list[str]) -> bool:
    """Whether these are remarks, with no response among them."""
    if any(map(is_number, cells)):
        return False
    text = [cell for cell in cells if number_in(cell) is None]
    return bool(text) and all(map(_WORDS.fullmatch, text))
