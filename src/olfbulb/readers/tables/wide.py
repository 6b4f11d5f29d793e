"""A table with a column for each odor and a row for each glomerulus."""

import warnings

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.descriptions import holds_only_words, set_aside
from olfbulb.readers.tables.doubts import warn_of_labels, warn_of_outsiders, warn_of_pooling
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.numbers import (
    has_fractions,
    is_number,
    no_words,
    number_in,
    whole_numbers,
)
from olfbulb.readers.tables.orientation import look_like_labels
from olfbulb.readers.tables.reading import (
    Reading,
    distinct,
    plain_names,
    shapes_among,
    with_concentrations,
)
from olfbulb.readers.tables.selection import ask_where
from olfbulb.readers.tables.sheets import UNCOMPUTED


def read_wide(grid: Grid, notes: list[str]) -> Reading:
    """Without a header, the odors go by their number from 0."""
    has_header = _has_header(grid, notes)
    has_labels = _has_labels(grid, has_header, notes)
    if has_header and has_labels:
        grid = _without_remarks(grid.transposed(), 1, notes).transposed()
    if has_header:
        grid = _without_remarks(grid, int(has_labels), notes)
    rows, width = range(has_header, len(grid.cells)), len(grid.top)
    headings = [grid.text(0, i) for i in range(width)] if has_header else [""] * width
    skipped = {i for i, label in enumerate(headings) if labels.GLOMERULUS.fullmatch(label)}
    if has_labels:
        skipped.add(0)
    for column in skipped:
        _check_labels(grid, rows, column)
    axes, skipped = labels.axes_among(headings), skipped | shapes_among(headings, notes)
    columns = [i for i in range(width) if i not in skipped and i not in axes]
    if has_header and (bare := [i for i in columns if not headings[i]]):
        raise InputError(f"{grid.where(0, bare[0])}: these responses have no odor's name")
    names = [headings[i] for i in columns] if has_header else list(map(str, range(len(columns))))
    lines = [grid.columns[i] for i in columns]
    names = with_concentrations(plain_names(names), lines, grid.column_facts, notes)
    values = np.array([[grid.number(row, i) for row in rows] for i in (*columns, *axes)])
    values = values.reshape(len(columns) + len(axes), len(rows))
    responses, positions = values[: len(columns)], values[len(columns) :].T
    names = distinct(names, notes)
    warn_of_outsiders(grid.place, responses, names)
    if has_labels and not no_words(glomeruli := grid.left[has_header:]):
        warn_of_outsiders(grid.place, responses.T, glomeruli)
    warn_of_pooling(grid)
    return Reading(names, responses, positions if axes else None)


def _has_corner(grid: Grid) -> bool:
    """Whether the first cell heads labels, both below it and beside it."""
    corner, across, down = grid.top[0], grid.top[1:], grid.left[1:]
    if corner:
        return labels.is_key(corner) or bool(labels.INDEX.fullmatch(corner))
    # In a table of bare numbers, it is a missing response.
    return any(
        not no_words(line) or (whole_numbers(line) and not labels.repeats(line))
        for line in (across, down)
    )


def _has_header(grid: Grid, notes: list[str]) -> bool:
    if grid.top_labels is not None:
        return grid.top_labels
    if _has_corner(grid) or not no_words(grid.top[1:] or grid.top):
        return True
    if len(grid.cells) == 1:
        return False
    skip = 0 if no_words(grid.top) else 1  # the first glomerulus's label, or an unknown heading
    if skip and labels.are_numbered_glomeruli(grid.left[1:]):
        return not labels.NUMBERED.fullmatch(grid.top[0])
    if skip and no_words(grid.left[1:]):  # among responses, the word is a slip
        ids = whole_numbers(grid.top[1:])
        return bool(ids) and 0 not in ids[1:] and any(grid.below(1))
    if len(grid.top) > 2 and (_counts_from_one(grid.left) or not is_number(grid.top[0])):
        skip = 1
    verdict = look_like_labels(grid.top[skip:], [row[skip:] for row in grid.cells[1:]])
    return _tell(verdict, grid, grid.top[skip:], "name the odors", notes)


def _has_labels(grid: Grid, has_header: bool, notes: list[str]) -> bool:
    if grid.left_labels is not None:
        return grid.left_labels
    left = grid.left[has_header:]
    if has_header and not grid.top[0] and no_words(left) and has_fractions(left):
        doubt = "numbers with no heading are taken for labels, though they look like responses"
        warnings.warn(f"{grid.where(1, 0)}: {doubt}", stacklevel=2)
    if (has_header and _has_corner(grid)) or all(number_in(label) is None for label in left):
        return True
    if _counts_from_one(left):
        heading = grid.top[0] if has_header else left[-1]
        notes.append(f"'{heading}' counts from 1, and is taken to number the glomeruli.")
        return True
    if len(grid.top) < 2 or 0 in labels.axes_among(grid.top) or labels.SHAPE.fullmatch(grid.top[0]):
        return False
    named = has_header and not no_words(grid.top[:1])
    if named and no_words(grid.top[1:]) and not has_fractions(left):  # it heads labels
        return True
    verdict = look_like_labels(left, [row[1:] for row in grid.cells[has_header:]])
    if named and verdict and whole_numbers(left) != list(range(len(left))):
        verdict = None  # as its heading may be an odor's name
    return _tell(verdict, grid.transposed(), left, "number the glomeruli", notes)


def _counts_from_one(cells: list[str]) -> bool:
    return len(cells) > 2 and cells == [str(n + 1) for n in range(len(cells))]


def _tell(verdict: bool | None, grid: Grid, line: list[str], role: str, notes: list[str]) -> bool:
    """Whether the first row, `line`, is labels. The user hears of it, unless it plainly is not."""
    which = "column" if grid.turned else "row"
    if verdict:
        first = f"The first {which} ({labels.listed(line, 3)})"
        notes.insert(0, f"{first} is taken to {role}; if it holds responses, give --labels.")
    elif verdict is None:
        warn_of_labels(grid.place, which, line)
    return bool(verdict)


def _without_remarks(grid: Grid, start: int, notes: list[str]) -> Grid:
    """The grid without the columns, from `start` on, that hold only words."""
    remarks = [
        i
        for i in range(start, len(grid.top))
        if not labels.GLOMERULUS.fullmatch(grid.top[i])
        and not labels.NUMBERED.fullmatch(grid.top[i])
        and holds_only_words(grid.below(i))
    ]
    notes += [
        f"Words with no heading are left out, from {grid.where(1, i)}."
        for i in remarks
        if not grid.top[i]
    ]
    return set_aside(grid, remarks, notes)


def _check_labels(grid: Grid, rows: range, column: int) -> None:
    texts = {row: grid.cells[row][column] for row in rows if grid.cells[row][column] != UNCOMPUTED}
    numbered = 2 * sum(bool(labels.NUMBERED.fullmatch(text)) for text in texts.values()) > len(rows)
    seen: dict[str, int] = {}
    for row, text in texts.items():
        if numbered and not labels.NUMBERED.fullmatch(text):
            raise InputError(
                f"{grid.where(row, column)}: '{text[:80]}' is no number, as the other glomeruli "
                "have; if it is a note, remove it"
            )
        if (label := text.casefold()) and label in seen:
            fault = f"{grid.where(row, column)}: the glomerulus '{label[:80]}' comes twice"
            ask_where(grid, seen[label], row, fault)
            raise InputError(fault)
        seen[label] = row
