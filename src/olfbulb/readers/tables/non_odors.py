"""Columns that are no odors. Those that we know are set aside, and of the others we ask."""

from dataclasses import replace
from itertools import compress

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.readers.numbers import has_fractions, no_words, number_in, numbers_among
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.outline import is_word

_FAR_ABOVE = 10  # times the greatest of the other numbers
_FEWEST_WHOLE = 5  # fewer responses can all be whole numbers by chance


def without_descriptions(grid: Grid, keys: tuple[int, ...] = ()) -> Grid:
    """Return the grid without columns such as the animal or remarks.

    `keys` are the columns of a long form that name the odors and the glomeruli.
    """
    if len(grid.cells) < 2 or grid.top_labels is False:
        return grid
    others = [i for i in range(1, len(grid.top)) if i not in keys]
    others = [i for i in others if not labels.matches(grid.top[i], grid.keep)]
    dropped = [i for i in others if _is_described(grid, i) or _holds_remarks(grid, i)]
    if 0 not in keys and not labels.matches(grid.top[0], grid.keep):
        if keys and (_is_described(grid, 0) or _holds_remarks(grid, 0)):
            dropped.append(0)
        elif _is_described(grid, 0) and not labels.is_key(grid.top[0]):
            if _labels_the_rows(grid):
                grid = replace(grid, top_labels=True, left_labels=True)
            else:
                dropped.append(0)
    return grid.setting_aside(sorted(dropped))


def without_last_summaries(grid: Grid, fewest: int = 2) -> Grid:
    """Return the grid without last columns such as 'Total', as long as `fewest` are left."""
    end = len(grid.top)
    while end > fewest and labels.SUMMARY.fullmatch(heading := grid.top[end - 1]):
        if labels.matches(heading, grid.keep):
            break
        end -= 1
    return grid.setting_aside(list(range(end, len(grid.top))))


def _is_described(grid: Grid, column: int) -> bool:
    """Return whether its heading says that it holds no responses. 'mouse' may be a smell."""
    heading, cells = grid.top[column], grid.below(column)
    if labels.ALSO_AN_ODOR.fullmatch(heading):
        beside = grid.top[1:] if column == 0 else []
        if has_fractions([*cells, *beside]) or 0 in numbers_among(cells):
            return False
    return labels.is_description(heading)


def _holds_remarks(grid: Grid, column: int) -> bool:
    heading = grid.top[column]
    if labels.is_key(heading) or labels.NUMBERED.fullmatch(heading):
        return False
    if heading and not is_word(heading):  # in a table with no labels, these are spoilt responses
        return False
    text = [cell for cell in grid.below(column) if number_in(cell) is None]
    return bool(text) and not numbers_among(grid.below(column)) and all(map(is_word, text))


def _labels_the_rows(grid: Grid) -> bool:
    """Return whether a first column such as 'id' or 'condition' is the rows' only labels."""
    heading, cells = grid.top[0], grid.below(0)
    if labels.INDEX.fullmatch(heading):
        return True
    if labels.SHAPE.fullmatch(heading) or any(map(labels.is_key, grid.top)):
        return False
    return not (
        labels.repeats(cells) and (no_words(cells) or labels.PREPARATION.fullmatch(heading))
    )


def ask_about_headings(grid: Grid, names: list[str]) -> None:
    """Ask about headings such as mint_sd, which may be of something other than an odor."""
    for name in names:
        if labels.ALSO_AN_ODOR.fullmatch(name):
            _ask(grid, [name], "the heading may also say what was recorded")
    if len(names) < 2:
        return
    kinds = (labels.SUMMARY, labels.RESPONSE)
    doubtful = [
        name
        for name in names
        if labels.STATISTIC.search(name)
        or labels.is_stereotaxic(name)
        or any(kind.fullmatch(name) for kind in kinds)
    ]
    _ask(grid, doubtful, "the heading is like that of a statistic or a position")


def ask_about_numbers(grid: Grid, names: list[str], lines: Floats) -> None:
    """Ask about the lines of numbers that are of another kind than the rest."""
    is_read = np.array([not labels.BLANK.fullmatch(name) for name in names], bool)
    is_read &= np.nan_to_num(lines).any(axis=1)
    names, sizes = list(compress(names, is_read)), np.abs(lines[is_read])
    if len(names) < 2:
        return
    for unlike, why in (
        (_far_above(sizes), "the numbers are far above the others"),
        (_whole_or_constant(sizes), "the numbers are all whole or all alike, and others are not"),
    ):
        _ask(grid, list(compress(names, unlike)), why)


def _far_above(sizes: Floats) -> list[bool]:
    """Return for each line whether it is among those that have most numbers far above the rest."""
    greatest, low = np.nanmax(sizes, axis=1), np.nanpercentile(sizes, 25, axis=1)
    for limit in np.sort(greatest)[:-1]:
        above = greatest > limit
        if above.any() and (low[above] > _FAR_ABOVE * limit).all():
            return list(above)
    return [False] * len(sizes)


def _whole_or_constant(sizes: Floats) -> list[bool]:
    """Return for each line whether it is like a count or a setting, among measured numbers."""
    greatest, least = np.nanmax(sizes, axis=1), np.nanmin(sizes, axis=1)
    count = np.isfinite(sizes).sum(axis=1)
    whole = (np.nan_to_num(sizes) % 1 == 0).all(axis=1)
    constant = (greatest == least) & (count > 2)
    if constant.all():
        return [False] * len(sizes)
    if not (measured := ~whole & ~constant).any():
        return list(constant & (least > greatest[~constant].max()))
    usual = greatest[measured].max()
    counted = (count >= _FEWEST_WHOLE) & ((least > 0) | (greatest > max(usual, 1)))
    return list(constant | (whole & (counted | (greatest > _FAR_ABOVE * usual))))


def _ask(grid: Grid, names: list[str], why: str) -> None:
    if names := [name for name in names if not labels.matches(name, grid.keep)]:
        also = f" So for {labels.listed(names[1:], 5)}; * stands for any text." * (len(names) > 1)
        name = names[0][:80]
        raise InputError(
            f"{grid.place}: does '{name}' hold responses? {why.capitalize()}. "
            f"Say --leave-out '{name}' or --keep '{name}'.{also}"
        )
