"""Whether a table has its odors in rows or in columns, and which of its numbers are labels."""

import re
import warnings
from dataclasses import replace

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import COLUMNS, ROWS
from olfbulb.readers.tables.numbers import has_fractions, no_words, numbers_among, whole_numbers

_OTHER = {ROWS: COLUMNS, COLUMNS: ROWS}
_UNNAMED = re.compile(r"(v|var|x|col(umn)?)[ _]?\d{1,3}", re.I)  # by R, MATLAB or Excel
_LETTER = re.compile(r"[a-z]\d*", re.I)
_LARGE_ID = 1000  # most PubChem ids are above it, and few glomeruli's numbers


def ask_orientation(place: str) -> InputError:
    return InputError(
        f"{place}: its labels do not tell odors from glomeruli; "
        "say --odors-in rows or --odors-in columns"
    )


def orientation(grid: Grid) -> str:
    """ROWS or COLUMNS. Asks if the labels do not tell, and warns if they only suggest it."""
    top, left = grid.top, grid.left
    for line, answer in ((top, COLUMNS), (left, ROWS)):
        if labels.axes_among(line) or any(map(labels.GLOMERULUS.fullmatch, line[1:])):
            return answer
    by_corner = None
    if labels.is_key(top[0]):
        by_corner = COLUMNS if labels.GLOMERULUS.fullmatch(top[0]) else ROWS
    elif labels.SUBJECT.fullmatch(top[0]) and grid.left_labels and no_words(top[1:]):
        by_corner = COLUMNS  # Pyrfume's long form, pivoted
    for turned, answer in ((grid, COLUMNS), (grid.transposed(), ROWS)):
        names, numbers = turned.top[1:], turned.left[1:]
        if labels.are_numbered_glomeruli(numbers) and not labels.are_numbered_glomeruli(names):
            if by_corner == _OTHER[answer] and not labels.are_names(names):
                return _guess(grid, answer)
            return answer
        if labels.are_names(names) and whole_numbers(numbers) and by_corner is None:
            return _with_no_heading(turned, answer)
        if labels.are_names(names) and labels.are_numbered(numbers):
            if by_corner == answer:
                return _guess(grid, answer) if labels.are_places(names) else answer
            return _against_the_corner(turned, answer)
    if by_corner:
        across, down = whole_numbers(top[1:]), whole_numbers(left[1:])
        ours, theirs = (down, across) if by_corner == ROWS else (across, down)
        ids_beside = ours and theirs and _close_together(ours) and not _close_together(theirs)
        if ids_beside or labels.are_places(left[1:] if by_corner == ROWS else top[1:]):
            return _guess(grid, by_corner)
        return by_corner
    for names, numbers, answer in ((top, left, COLUMNS), (left, top, ROWS)):
        if labels.are_names(names) and not labels.are_names(numbers) and no_words(numbers[1:]):
            return _guess(grid, answer) if _unlike_odors(names) else answer
    raise ask_orientation(grid.place)


def _with_no_heading(grid: Grid, answer: str) -> str:
    """Names above and whole numbers on the left: as a rule, odors and numbered glomeruli."""
    names, numbers = grid.top[1:], whole_numbers(grid.left[1:])
    are_labels = (
        grid.left_labels
        or not grid.top[0]
        or labels.INDEX.fullmatch(grid.top[0])
        or look_like_labels(grid.left[1:], [row[1:] for row in grid.cells[1:]])
    )
    if not are_labels or _close_together(numbers):
        return _guess(grid, answer) if _unlike_odors(names) else answer
    if labels.are_places(names):
        return _OTHER[answer]
    if max(numbers) >= _LARGE_ID:
        raise ask_orientation(grid.place)
    return _guess(grid, answer)


def _against_the_corner(grid: Grid, answer: str) -> str:
    """In 'odor, a, b' above 1, 2, the corner may head either the numbers or the names."""
    corner, names, numbers = grid.top[0], grid.top[1:], whole_numbers(grid.left[1:])
    if labels.are_places(names) or labels.REGISTRY.fullmatch(corner) or not numbers:
        return _OTHER[answer]
    if labels.ODOR.fullmatch(corner) and grid.left_labels:  # it stood among the other headings
        return _OTHER[answer]
    lettered = labels.ODOR.fullmatch(corner) and all(map(_LETTER.fullmatch, names))
    if _close_together(numbers):
        return _guess(grid, _OTHER[answer] if lettered else answer)
    if lettered or max(numbers) >= _LARGE_ID:
        return _OTHER[answer]
    return _guess(grid, _OTHER[answer])


def _unlike_odors(names: list[str]) -> bool:
    return labels.are_places(names) or all(map(_UNNAMED.fullmatch, names))


def _close_together(numbers: list[int]) -> bool:
    """Whether these may number glomeruli, of which some were dropped. Odors' ids lie far apart."""
    if len(numbers) == 1:
        return numbers[0] <= 50
    return max(numbers) - min(numbers) <= max(50, 10 * len(numbers))


def _guess(grid: Grid, answer: str) -> str:
    warnings.warn(
        f"{grid.place}: its labels leave a doubt, and the odors are taken to be in {answer}; "
        "say --odors-in rows or --odors-in columns",
        stacklevel=2,
    )
    return answer


def look_like_labels(line: list[str], others: list[list[str]]) -> bool | None:
    """Whether a first row or column of numbers names things. None if that is in doubt."""
    numbers = whole_numbers(line)
    if len(numbers) < 2 or not others:
        return False
    counts = numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    if not counts and (0 in numbers or 2 * len(set(numbers)) <= len(numbers) > 2):
        return False
    sizes = np.abs(numbers_among(cell for row in others for cell in row))
    sizes = sizes[sizes > 0]
    if not sizes.size:
        return None if counts else False
    measured = np.mean(sizes % 1 > 0) > 0.5  # responses have fractions, and labels have none
    if counts:
        sure = len(numbers) >= 3 if measured else len(numbers) >= 5 and numbers[-1] > sizes.max()
        return True if sure else None
    if measured:
        return True if len(numbers) >= 5 or np.median(numbers) > 10 * sizes.max() else None
    if min(numbers) > 100 * sizes.max():
        return True
    return None if np.median(numbers) > 10 * sizes.max() else False


def with_names_first(grid: Grid) -> Grid:
    """The grid with its column of names first, where an index or an id stood before it."""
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
