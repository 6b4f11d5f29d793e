"""Finding the table among the variables of a MATLAB or NumPy file."""

import re
import warnings
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid, rectangle
from olfbulb.readers.tables.labels import COLUMNS
from olfbulb.readers.tables.matrix_labels import (
    is_positions,
    labelled,
    may_name_odors,
    neighbours,
    vector_cells,
)
from olfbulb.readers.tables.numbers import is_number
from olfbulb.readers.tables.sheets import (
    MAX_CELLS,
    Budget,
    Rows,
    Sheet,
    Unreadable,
    Variables,
    cell_text,
    too_many_cells,
)


def grid_among(
    variables: Variables,
    path: Path,
    wanted: str | None,
    odors_in: str | None,
    bare: bool,
    notes: list[str],
) -> tuple[Grid, str | None]:
    """The table, and where its odors are if that is known. `bare` takes a matrix as it is."""
    name = _choose(variables, path, wanted)
    if name is None:
        return _grid_of_rows(_side_by_side(variables, path), str(path), notes), odors_in
    place, array = f"{path}, variable {name}" if name else str(path), variables[name]
    _check(array, place)
    if array.dtype.names:
        rows = [array.dtype.names, *array.ravel().tolist()]
        return _grid_of_rows(rows, place, notes), odors_in
    if array.ndim > 2:
        array = array.squeeze()
    if array.ndim < 2:  # one odor
        array, odors_in = array.reshape(-1, 1), COLUMNS
    if array.dtype.kind in "OSU":
        return _grid_of_rows(array.tolist(), place, notes), odors_in
    cells = [list(map(cell_text, row)) for row in array.astype(float).tolist()]
    height, width = array.shape
    grid = Grid(place, cells, list(range(1, height + 1)), list(range(1, width + 1)))
    if bare:
        return grid, odors_in
    return labelled(grid, neighbours(variables, name), odors_in, notes)


def _choose(variables: Variables, path: Path, wanted: str | None) -> str | None:
    """The name of the table; None if the file has only vectors, which may be its columns."""
    tables = [name for name, value in variables.items() if _is_table(name, value)]
    tables.sort(key=lambda name: len(re.findall("[.{]", name)))
    if wanted is not None:
        if name := same_name(wanted, variables):
            return name
        within = re.compile(re.escape(wanted.strip()) + "[.({]", re.I)  # a struct or cell array
        if not any(map(within.match, tables)):
            choices = tables or filter(None, variables)
            raise InputError(f"{path}: {unknown('variable', wanted, choices)}")
        tables = list(filter(within.match, tables))
    if len(tables) > 1:
        names = labels.listed(tables)
        raise InputError(f"{path}: has several tables; choose one with --sheet: {names}")
    if not tables and len(variables) != 1:
        return None
    chosen = (tables or list(variables))[0]
    for name, value in variables.items():
        if isinstance(value, Unreadable) and name != chosen and not may_name_odors(name):
            warnings.warn(f"{path}: '{name}' is left out: it {value.reason}", stacklevel=2)
    return chosen


def _is_table(name: str, value: Any) -> bool:
    if isinstance(value, Unreadable):
        return value.may_be_table
    if value.dtype.names:
        return True
    if sum(n > 1 for n in value.shape) < 2 or not value.size or is_positions(name, value):
        return False
    return value.dtype.kind not in "OSU" or any(is_number(cell_text(x)) for x in value.flat[:1000])


def _check(array: Any, place: str) -> None:
    if isinstance(array, Unreadable):
        raise InputError(f"{place}: {array.reason}")
    if array.size > MAX_CELLS:
        raise too_many_cells(place)
    if not array.size:
        raise InputError(f"{place}: is empty")
    if sum(n > 1 for n in array.shape) > 2:
        raise InputError(
            f"{place}: is {' × '.join(map(str, array.shape))}, and a table has two dimensions; "
            "average over trials or time first"
        )
    if not array.dtype.names and array.dtype.kind not in "biufOSU":
        raise InputError(f"{place}: holds {array.dtype.name} values, which are no responses")


def _side_by_side(variables: Variables, path: Path) -> Rows:
    """A file of vectors of one length is a table, with their names for a header."""
    for name, value in variables.items():
        if isinstance(value, Unreadable):
            raise InputError(f"{path}, variable {name}: {value.reason}")
    if sum(value.size for value in variables.values()) > MAX_CELLS:
        raise too_many_cells(path)
    vectors = {
        name: cells
        for name, value in variables.items()
        if len(cells := vector_cells(value) or []) > 1
    }
    if len({len(cells) for cells in vectors.values()}) != 1:
        held = labels.listed(list(variables)) or "nothing"
        raise InputError(f"{path}: has no matrix, and no vectors of one length; it holds {held}")
    return [[name.rpartition(".")[2] for name in vectors], *zip(*vectors.values(), strict=True)]


def _grid_of_rows(rows: Rows, place: str, notes: list[str]) -> Grid:
    return rectangle(Sheet("", place, Budget(place).rows(rows)), notes)
