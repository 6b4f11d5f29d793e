"""A table with a column for each odor and a row for each glomerulus, or the same turned."""

from collections import Counter

import numpy as np

from olfbulb.errors import InputError, caseless
from olfbulb.readers.numbers import has_fractions, no_words, number_in, whole_numbers
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import COLUMNS, ROWS
from olfbulb.readers.tables.non_odors import (
    ask_about_headings,
    ask_about_numbers,
    without_descriptions,
    without_last_summaries,
)
from olfbulb.readers.tables.odor_names import Reading, distinct, with_concentrations
from olfbulb.readers.tables.orientation import (
    ask_labels,
    has_corner,
    look_like_labels,
    orientation,
    with_index_name_in_corner,
    with_names_first,
)
from olfbulb.readers.tables.selection import ask_for_one_bulb, ask_where
from olfbulb.readers.tables.sheets import UNCOMPUTED


def read_wide(grid: Grid, odors_in: str | None) -> tuple[str, Reading]:
    """Return where the odors are, and what the table holds."""
    grid = with_index_name_in_corner(grid)
    if odors_in != COLUMNS:
        grid = with_names_first(grid)
    for without in (without_last_summaries, without_descriptions, without_last_summaries):
        grid = without(without(grid).transposed()).transposed()
    if odors_in is None:
        odors_in = orientation(grid)
        if odors_in == ROWS:
            _ask_about_repeats(grid)
    return odors_in, _read_columns(grid.transposed() if odors_in == ROWS else grid)


def _ask_about_repeats(grid: Grid) -> None:
    """Ask if most odors have several rows, as they do in a long form that we did not know."""
    names = with_concentrations(grid.below(0), grid.rows[1:], grid.row_facts, [])
    names = [caseless(name) for name in names]
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated and 2 * len(repeated) >= len(set(names)):
        first, second, *_ = (row for row, name in enumerate(names, 1) if name == repeated[0])
        fault = f"{grid.place}: most odors have several rows"
        ask_where(grid, first, second, fault)
        raise InputError(
            f"{fault}. If it is in long form, head the column of glomeruli 'glomerulus'; "
            "to read each row as an odor, say --odors-in rows"
        )


def _read_columns(grid: Grid) -> Reading:
    """Return the odor of each column. Without a header, they go by their number from 0."""
    has_header = _has_header(grid)
    has_labels = _has_labels(grid, has_header)
    if has_header and not has_labels and set(grid.cells[1:2] and grid.cells[1]) == {"-"}:
        raise InputError(
            f"{grid.where(1, 0)}: these dashes may be units or missing responses; "
            "remove them, or write NA"
        )
    name = grid.top[0]
    heads_one_odor = has_header and len(grid.top) == 1
    if heads_one_odor and labels.may_be_title(name) and not labels.matches(name, grid.keep):
        raise InputError(
            f"{grid.place}: is '{name[:80]}' a title or the odor's name? "
            f"Remove it, or say --keep '{name[:80]}'"
        )
    rows, width = range(has_header, len(grid.cells)), len(grid.top)
    headings = [grid.text(0, i) for i in range(width)] if has_header else [""] * width
    of_labels = {i for i, label in enumerate(headings) if labels.GLOMERULUS.fullmatch(label)}
    of_labels |= {0} if has_labels else set()
    for column in of_labels:
        _check_labels(grid, rows, column)
    ask_for_one_bulb(grid)
    axes = [i for i in labels.axes_among(headings) if not labels.matches(headings[i], grid.keep)]
    axes = axes if len(axes) > 1 else []
    columns = [i for i in range(width) if i not in of_labels and i not in axes]
    if has_header and (bare := [i for i in columns if not headings[i]]):
        raise InputError(f"{grid.where(0, bare[0])}: these responses have no odor's name")
    values = np.array([[grid.number(row, i) for row in rows] for i in (*columns, *axes)])
    values = values.reshape(len(columns) + len(axes), len(rows))
    responses, positions = values[: len(columns)], values[len(columns) :].T
    names = list(map(str, range(len(columns))))
    if has_header:
        names = labels.plain_names([headings[i] for i in columns])
        ask_about_headings(grid, names)
    ask_about_numbers(grid, names, responses)
    glomeruli = grid.left[has_header:]
    if has_labels and not no_words(glomeruli) and not labels.are_numbered(glomeruli):
        ask_about_headings(grid, glomeruli)
        ask_about_numbers(grid, glomeruli, responses.T)
    lines = [grid.columns[i] for i in columns]
    names = with_concentrations(names, lines, grid.column_facts, grid.notes)
    return Reading(distinct(names, grid.notes), responses, positions if axes else None)


def _has_header(grid: Grid) -> bool:
    if grid.top_labels is not None:
        return grid.top_labels
    if has_corner(grid) or not no_words(grid.top[1:] or grid.top):
        return True
    if len(grid.cells) == 1:
        return False
    skip = 0 if no_words(grid.top) else 1  # the first glomerulus's label, or an unknown heading
    if skip and labels.are_numbered_glomeruli(grid.left[1:]):
        return not labels.NUMBERED.fullmatch(grid.top[0])
    if skip and no_words(grid.left[1:]):  # among responses, the word is a slip
        ids = whole_numbers(grid.top[1:])
        return bool(ids) and 0 not in ids[1:] and any(grid.below(1))
    if len(grid.top) > 2 and _counts_from_one(grid.left):
        skip = 1
    verdict = look_like_labels(grid.top[skip:], [row[skip:] for row in grid.cells[1:]])
    return _settled(verdict, grid, grid.top[skip:], "name the odors")


def _has_labels(grid: Grid, has_header: bool) -> bool:
    if grid.left_labels is not None:
        return grid.left_labels
    left = grid.left[has_header:]
    if has_header and not grid.top[0] and no_words(left) and has_fractions(left):
        raise ask_labels(grid.transposed(), left)
    if (has_header and has_corner(grid)) or all(number_in(label) is None for label in left):
        return True
    if len(grid.top) < 2 or 0 in labels.axes_among(grid.top):
        return False
    is_named = has_header and not no_words(grid.top[:1])
    if is_named and labels.matches(grid.top[0], grid.keep):
        return False
    if is_named and no_words(grid.top[1:]) and not has_fractions(left):  # it heads labels
        return True
    verdict = look_like_labels(left, [row[1:] for row in grid.cells[has_header:]])
    if is_named and verdict and whole_numbers(left)[-1] > len(left):
        verdict = None  # as its heading may be an odor's name
    return _settled(verdict, grid.transposed(), left, "number the glomeruli")


def _counts_from_one(cells: list[str]) -> bool:
    return len(cells) > 2 and cells == [str(n + 1) for n in range(len(cells))]


def _settled(verdict: bool | None, grid: Grid, line: list[str], role: str) -> bool:
    """Return whether the first row, `line`, holds labels. In doubt, ask."""
    if verdict is None:
        raise ask_labels(grid, line)
    if verdict:
        first = f"The first {'column' if grid.turned else 'row'} ({labels.listed(line, 3)})"
        grid.notes.insert(0, f"{first} is taken to {role}; if it holds responses, give --labels.")
    return verdict


def _check_labels(grid: Grid, rows: range, column: int) -> None:
    texts = {row: grid.cells[row][column] for row in rows if grid.cells[row][column] != UNCOMPUTED}
    numbered = 2 * sum(bool(labels.NUMBERED.fullmatch(text)) for text in texts.values()) > len(rows)
    seen: dict[str, int] = {}
    for row, text in texts.items():
        if numbered and not labels.NUMBERED.fullmatch(text) and not labels.matches(text, grid.keep):
            raise InputError(
                f"{grid.where(row, column)}: '{text[:80]}' is no number, as the other glomeruli "
                f"have; say --leave-out '{text[:80]}' or --keep '{text[:80]}'"
            )
        if (label := caseless(text)) and label in seen:
            fault = f"{grid.where(row, column)}: the glomerulus '{label[:80]}' comes twice"
            ask_where(grid, seen[label], row, fault)
            raise InputError(fault)
        seen[label] = row
