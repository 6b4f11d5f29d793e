"""Whether a table has its odors in rows or in columns, and which of its numbers are labels."""

from dataclasses import replace

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.numbers import has_fractions, no_words, numbers_among, whole_numbers
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import COLUMNS, ROWS

_LARGE_ID = 1000  # most PubChem ids are above it, and few glomeruli's numbers
_SURE_COUNT = 5  # so many whole numbers are no chance among measured ones


def ask_orientation(place: str) -> InputError:
    return InputError(
        f"{place}: its labels do not tell odors from glomeruli; "
        "say --odors-in rows or --odors-in columns"
    )


def orientation(grid: Grid) -> str:
    """Return ROWS or COLUMNS, by the first sign that holds for only one of them."""
    turned = grid.transposed()
    for sign in (_heads_positions, _has_named_glomeruli, _corner_says_so, _has_names_alone):
        in_columns, in_rows = sign(grid), sign(turned)
        if in_columns != in_rows:
            return COLUMNS if in_columns else ROWS
    raise ask_orientation(grid.place)


# Each sign returns whether the first row names the odors.


def _heads_positions(grid: Grid) -> bool:
    return bool(labels.axes_among(grid.top)) or any(map(labels.GLOMERULUS.fullmatch, grid.top[1:]))


def _has_named_glomeruli(grid: Grid) -> bool:
    return labels.are_numbered_glomeruli(grid.left[1:]) or labels.are_places(grid.left[1:])


def _corner_says_so(grid: Grid) -> bool:
    """Return whether the corner makes the first row odors. It heads the column below it."""
    corner, across, down = grid.top[0], grid.top[1:], grid.left[1:]
    if grid.turned:
        says_so = bool(labels.ODOR.fullmatch(corner) or labels.REGISTRY.fullmatch(corner))
    else:
        is_pivoted = labels.SUBJECT.fullmatch(corner) and grid.left_labels and no_words(across)
        says_so = bool(labels.GLOMERULUS.fullmatch(corner) or is_pivoted)
    # In 'odor, pear, clove' above 1, 2, 3 it may as well head the names beside it.
    ids = whole_numbers(across)
    is_sure = labels.REGISTRY.fullmatch(corner) or (grid.turned and grid.top_labels)
    if says_so and ids and max(ids) < _LARGE_ID and not is_sure:
        others = whole_numbers(down)
        if labels.are_names(down) or (others and max(others) >= _LARGE_ID):
            raise ask_orientation(grid.place)
    return says_so


def _has_names_alone(grid: Grid) -> bool:
    """Return whether the first row has names, and the first column responses or a numbering."""
    names, down = grid.top[1:] or grid.top, grid.left[1:]
    if not labels.are_names(names) or all(map(labels.UNNAMED.fullmatch, names)):
        return False
    if labels.is_key(grid.top[0]) or labels.are_places(names):
        return False
    if not no_words(down):  # among responses, a word is a slip that is named later
        return has_fractions(down) and not has_corner(grid)
    numbers = whole_numbers(down)
    if numbers and (grid.left_labels or has_corner(grid)):  # odors' ids lie far apart
        return max(numbers) < _LARGE_ID and max(numbers) - min(numbers) <= 10 * len(numbers) + 20
    return True


def has_corner(grid: Grid) -> bool:
    """Return whether the first cell heads labels, both below it and beside it."""
    corner, across, down = grid.top[0], grid.top[1:], grid.left[1:]
    if corner:
        return labels.is_key(corner) or bool(labels.INDEX.fullmatch(corner))
    # In a table of bare numbers, it is a missing response.
    return any(
        not no_words(line) or (len(whole_numbers(line)) > 1 and not labels.repeats(line))
        for line in (across, down)
    )


def look_like_labels(line: list[str], others: list[list[str]]) -> bool | None:
    """Return whether a first row or column of numbers names things, or None if that is in doubt."""
    numbers = whole_numbers(line)
    if len(numbers) < 2 or not others:
        return False
    counts = numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    rises = numbers == sorted(set(numbers)) and len(numbers) > 2
    if not (counts or rises) and (0 in numbers or 2 * len(set(numbers)) <= len(numbers) > 2):
        return False
    sizes = np.abs(numbers_among(cell for row in others for cell in row))
    sizes = sizes[sizes > 0]
    is_large = bool(sizes.size) and np.median(numbers) > 10 * sizes.max()
    if sizes.size and np.mean(sizes % 1 > 0) > 0.5:  # responses have fractions, and labels none
        return True if is_large or len(numbers) >= (3 if counts else _SURE_COUNT) else None
    if counts and len(numbers) >= _SURE_COUNT and numbers[-1] > sizes.max(initial=0):
        return True
    return None if counts or rises or is_large else False


def ask_labels(grid: Grid, line: list[str]) -> InputError:
    """Return the question about the first row, which in a turned grid is the file's column."""
    which = "column" if grid.turned else "row"
    return InputError(
        f"{grid.place}: the first {which} ({labels.listed(line, 3)}) may be labels or responses; "
        "say which hold labels with --labels row, column, both or none"
    )


def with_names_first(grid: Grid) -> Grid:
    """Return the grid with its column of odors first, where an index or an id stood before it."""
    if labels.find(grid.top, labels.GLOMERULUS) is not None or grid.top_labels is False:
        return grid
    column = labels.find(grid.top, labels.ODOR, labels.NAME, labels.REGISTRY)
    if not column or (labels.NAME.fullmatch(grid.top[column]) and no_words(grid.below(column))):
        return grid
    if labels.axes_among(grid.top) or labels.are_numbered_glomeruli(grid.below(0)):
        return grid  # its rows are glomeruli, so 'odor' heads the responses to one
    if labels.ODOR.fullmatch(grid.top[column]) and has_fractions(grid.below(column)):
        return grid
    order = [column, *(i for i in range(len(grid.top)) if i != column)]
    grid = grid.transposed().with_rows(order).transposed()
    grid = replace(grid, top_labels=True, left_labels=True)
    return grid if grid.top[1] else grid.without_columns([1])


def with_index_name_in_corner(grid: Grid) -> Grid:
    """Return the grid without the row that pandas gives to the first column's heading alone."""
    for number, row in enumerate(grid.cells[1:5], 1):
        if labels.is_key(row[0]) and len(row) > 1 and not any(row[1:]):
            grid = grid.with_rows(i for i in range(len(grid.cells)) if i != number)
            return replace(grid, cells=[[row[0], *grid.top[1:]], *grid.cells[1:]])
    return grid
