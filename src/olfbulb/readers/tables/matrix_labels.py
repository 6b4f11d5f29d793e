"""The odors' names and the glomeruli's positions, from the variables beside a matrix."""

import re
import warnings
from dataclasses import replace
from typing import Any

from olfbulb.errors import InputError
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.doubts import warn_of_labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import COLUMNS, ROWS
from olfbulb.readers.tables.numbers import whole_numbers
from olfbulb.readers.tables.orientation import ask_orientation, look_like_labels
from olfbulb.readers.tables.sheets import MAX_CELLS, Unreadable, Variables, cell_text

_OF_ODORS = re.compile(r"odou?r|stim|chem|compound|molecule|(?<![a-z])cids?(?![a-z])", re.I)
_OF_GLOMERULI = re.compile(r"glom|(?<![a-z])roi", re.I)
_NAMES = re.compile(r"name|label|list|header|columns|(?<![a-z])c?ids?(?![a-z])", re.I)
_POSITIONS = re.compile(
    r"((roi|glom(erul(us|i))?)_?)?(xyz?|pos(itions?)?|coord(inate)?s|cent(roid|er|re)s?)(_um)?",
    re.I,
)


def is_positions(name: str, value: Any) -> bool:
    named = _POSITIONS.fullmatch(name.rpartition(".")[2])
    return bool(named) and value.ndim == 2 and value.dtype.kind in "iuf" and min(value.shape) <= 3


def vector_cells(value: Any) -> list[str] | None:
    """The entries of a row or column as text."""
    if isinstance(value, Unreadable) or value.dtype.kind not in "iufOSU":
        return None
    if value.size != max(value.shape, default=1) or value.size > MAX_CELLS:
        return None
    return list(map(cell_text, value.ravel().tolist()))


def neighbours(variables: Variables, table: str) -> Variables:
    """The variables in the table's own struct, and then those in the structs around it."""
    near = [
        name
        for name in variables
        if name != table
        and "{" not in name.rpartition(".")[2]
        and table.startswith(name[: name.rfind(".") + 1])
    ]
    return {name: variables[name] for name in sorted(near, key=lambda name: -name.count("."))}


def may_name_odors(name: str) -> bool:
    word = name.rpartition(".")[2]
    return bool(_OF_ODORS.search(word) or (_NAMES.search(word) and not _OF_GLOMERULI.search(word)))


def _lists_of_odors(near: Variables, place: str) -> dict[str, list[str]]:
    """The lists that may name the odors, the likeliest first."""
    found = {}
    for name in filter(may_name_odors, near):
        word, value = name.rpartition(".")[2], near[name]
        if isinstance(value, Unreadable):
            warnings.warn(f"{place}: '{name}' is left out: it {value.reason}", stacklevel=2)
        elif (cells := vector_cells(value)) and not _are_glomeruli(cells):
            ids = whole_numbers(cells) and _OF_ODORS.search(word)
            if value.dtype.kind in "OSU" or (ids and (_NAMES.search(word) or labels.is_key(word))):
                found[name] = cells

    def unlikeliness(name: str) -> tuple[bool, ...]:
        word = name.rpartition(".")[2]
        plain = "name" in word.casefold() or labels.ODOR.fullmatch(word)
        return not _OF_ODORS.search(word), not plain, bool(whole_numbers(found[name]))

    return {name: found[name] for name in sorted(found, key=unlikeliness)}


def _are_glomeruli(cells: list[str]) -> bool:
    return labels.are_numbered_glomeruli(cells) or labels.are_places(cells)


def labelled(
    grid: Grid, near: Variables, odors_in: str | None, notes: list[str]
) -> tuple[Grid, str]:
    """The matrix with the odors' names and the positions from the variables beside it."""
    counts = {ROWS: len(grid.rows), COLUMNS: len(grid.columns)}
    lists = _lists_of_odors(near, grid.place)
    source = next((name for name, cells in lists.items() if len(cells) in counts.values()), None)
    fitting = [side for side in counts if source and counts[side] == len(lists[source])]
    if odors_in is None and len(fitting) != 1:
        raise ask_orientation(f"{grid.place}, {counts[ROWS]} × {counts[COLUMNS]}")
    odors_in = odors_in or fitting[0]
    if source and odors_in not in fitting and _OF_ODORS.search(source):
        raise InputError(
            f"{grid.place}: has {counts[odors_in]} {odors_in}, but '{source}' names "
            f"{len(lists[source])} odors; say --odors-in {fitting[0]}, or --leave-out {source}"
        )
    for turned, line in ((grid, "row"), (grid.transposed(), "column")):
        if look_like_labels(turned.top, turned.cells[1:]):
            warn_of_labels(grid.place, line, turned.top)
    grid = grid.transposed() if odors_in == ROWS else grid
    if source and odors_in in fitting:
        header = lists[source]
        notes.append(f"The odors' names are from '{source}'.")
    else:
        header = list(map(str, range(counts[odors_in])))
        for name in filter(_OF_ODORS.search, lists):
            doubt = f"'{name}' has {len(lists[name])} names for {len(header)} odors"
            warnings.warn(f"{grid.place}: {doubt}, so they go by number", stacklevel=2)
    axes = _positions(near, len(grid.rows), notes)
    grid = replace(
        grid,
        cells=[
            [*header, *axes],
            *([*row, *(cells[n] for cells in axes.values())] for n, row in enumerate(grid.cells)),
        ],
        rows=[0, *grid.rows],
        columns=grid.columns + [0] * len(axes),
        top_labels=True,
        left_labels=False,
    )
    return grid.transposed() if odors_in == ROWS else grid, odors_in


def _positions(near: Variables, count: int, notes: list[str]) -> dict[str, list[str]]:
    """By axis, the positions of `count` glomeruli, from a matrix or from vectors x and y."""
    for name, value in near.items():
        if not isinstance(value, Unreadable) and is_positions(name, value):
            by_axis = value.T if len(value) == count else value
            if by_axis.shape in ((2, count), (3, count)):
                notes.append(f"Positions are from '{name}'.")
                return {
                    axis: vector_cells(row) or [] for axis, row in zip("xyz", by_axis, strict=False)
                }
    names = [name for name, value in near.items() if len(vector_cells(value) or []) == count]
    found = [names[i] for i in labels.axes_among([name.rpartition(".")[2] for name in names])]
    if found:
        notes.append(f"Positions are from {', '.join(found)}.")
    return {axis: vector_cells(near[name]) or [] for axis, name in zip("xyz", found, strict=False)}
