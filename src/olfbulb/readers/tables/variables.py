"""The table among the variables of a MATLAB or NumPy file, with its names and positions."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError, caseless, same_name, unknown
from olfbulb.readers.numbers import is_number, whole_numbers
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import COLUMNS, ROWS
from olfbulb.readers.tables.orientation import ask_labels, ask_orientation, look_like_labels
from olfbulb.readers.tables.outline import outline
from olfbulb.readers.tables.sheets import Sheet, Unreadable, Variables, cell_text, text_rows

_OF_ODORS = re.compile(r"odou?r|stim|chem|compound|molecule|(?<![a-z])cids?(?![a-z])", re.I)
_OF_GLOMERULI = re.compile(r"glom|(?<![a-z])roi", re.I)
_NAMES = re.compile(r"name|label|list|header|columns|(?<![a-z])c?ids?(?![a-z])", re.I)
_POSITIONS = re.compile(
    r"((roi|glom(erul(us|i))?)_?)?(xyz?|pos(itions?)?|coord(inate)?s|cent(roid|er|re)s?)(_um)?",
    re.I,
)


def grid_among(
    variables: Variables,
    path: Path,
    wanted: str | None,
    odors_in: str | None,
    given_labels: str | None,
    decimal: str | None,
) -> tuple[Grid, str | None]:
    """Return the table, and where its odors are if that is known."""
    name = _chosen(variables, path, wanted)
    if name is None:
        return outline(_side_by_side(variables, path), decimal).grid, odors_in
    place, array = f"{path}, variable {name}" if name else str(path), variables[name]
    _check(array, place)
    if array.ndim > 2:
        array = array.squeeze()
    if array.ndim < 2 and not array.dtype.names:  # one odor
        array, odors_in = array.reshape(-1, 1), COLUMNS
    if array.dtype.kind not in "biuf":
        return outline(sheet_of(array, place), decimal).grid, odors_in
    cells = [list(map(cell_text, row)) for row in array.astype(float).tolist()]
    height, width = array.shape
    grid = Grid(place, cells, list(range(1, height + 1)), list(range(1, width + 1)))
    if given_labels not in (None, "none"):
        return grid, odors_in
    near = _neighbours(variables, name)
    odors_in, names = _odors(grid, near, odors_in)
    for each in (grid, grid.transposed()) if given_labels is None else ():
        if look_like_labels(each.top, each.cells[1:]):
            raise ask_labels(each, each.top)
    if odors_in == ROWS:
        return _with_header(grid.transposed(), names, near).transposed(), odors_in
    return _with_header(grid, names, near), odors_in


def sheet_of(array: Any, place: str) -> Sheet:
    """Return a structured array, or a cell array of headings and numbers, as a sheet."""
    if array.dtype.names:
        return Sheet("", place, text_rows([array.dtype.names, *array.ravel().tolist()], place))
    return Sheet("", place, text_rows(array.reshape(len(array), -1).tolist(), place))


def _own_name(name: str) -> str:
    """Return a variable's name without those of the structs around it."""
    return name.rpartition(".")[2]


def _chosen(variables: Variables, path: Path, wanted: str | None) -> str | None:
    """Return the table's name, or None if the file has only vectors, which may be its columns."""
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
    return (tables or list(variables))[0] if tables or len(variables) == 1 else None


def _is_table(name: str, value: Any) -> bool:
    if isinstance(value, Unreadable):
        return not _may_name_odors(name)
    if value.dtype.names:
        return True
    if sum(n > 1 for n in value.shape) < 2 or not value.size or _is_positions(name, value):
        return False
    return value.dtype.kind not in "OSU" or any(is_number(cell_text(x)) for x in value.flat[:1000])


def _check(array: Any, place: str) -> None:
    if isinstance(array, Unreadable):
        raise InputError(f"{place}: {array.reason}")
    if not array.size:
        raise InputError(f"{place}: is empty")
    if sum(n > 1 for n in array.shape) > 2:
        raise InputError(
            f"{place}: is {' × '.join(map(str, array.shape))}, and a table has two dimensions; "
            "average over trials or time first"
        )
    if not array.dtype.names and array.dtype.kind not in "biufOSU":
        raise InputError(f"{place}: holds {array.dtype.name} values, which are no responses")


def _vector(value: Any) -> list[str]:
    """Return the entries of a row or a column as text, and none for anything else."""
    if isinstance(value, Unreadable) or value.dtype.kind not in "iufOSU":
        return []
    is_vector = value.size == max(value.shape, default=1)
    return list(map(cell_text, value.ravel().tolist())) if is_vector else []


def _side_by_side(variables: Variables, path: Path) -> Sheet:
    """Return vectors of one length as a table, with their names for a header."""
    for name, value in variables.items():
        if isinstance(value, Unreadable):
            raise InputError(f"{path}, variable {name}: {value.reason}")
    vectors = {name: cells for name in variables if len(cells := _vector(variables[name])) > 1}
    if len({len(cells) for cells in vectors.values()}) != 1:
        held = labels.listed(list(variables)) or "nothing"
        raise InputError(f"{path}: has no matrix, and no vectors of one length; it holds {held}")
    rows = [list(map(_own_name, vectors)), *zip(*vectors.values(), strict=True)]
    return Sheet("", str(path), text_rows(rows, path))


def _neighbours(variables: Variables, table: str) -> Variables:
    """Return the variables in the table's own struct, and then those in the structs around it."""
    near = [
        name
        for name in variables
        if name != table
        and "{" not in _own_name(name)
        and table.startswith(name[: name.rfind(".") + 1])
    ]
    return {name: variables[name] for name in sorted(near, key=lambda name: -name.count("."))}


def _may_name_odors(name: str) -> bool:
    word = _own_name(name)
    return bool(_OF_ODORS.search(word) or (_NAMES.search(word) and not _OF_GLOMERULI.search(word)))


def _lists_of_odors(near: Variables) -> dict[str, list[str]]:
    """Return the lists that may name the odors, the likeliest first."""
    found = {}
    for name in filter(_may_name_odors, near):
        word, cells = _own_name(name), _vector(near[name])
        if not cells or labels.are_numbered_glomeruli(cells) or labels.are_places(cells):
            continue
        are_ids = whole_numbers(cells) and _OF_ODORS.search(word)
        if near[name].dtype.kind in "OSU" or (
            are_ids and (_NAMES.search(word) or labels.is_key(word))
        ):
            found[name] = cells

    def unlikeliness(name: str) -> tuple[bool, ...]:
        word = _own_name(name)
        is_plain = "name" in caseless(word) or labels.ODOR.fullmatch(word)
        return not _OF_ODORS.search(word), not is_plain, bool(whole_numbers(found[name]))

    return {name: found[name] for name in sorted(found, key=unlikeliness)}


def _odors(grid: Grid, near: Variables, odors_in: str | None) -> tuple[str, list[str]]:
    """Return where a matrix has its odors, and their names. A list's length tells where."""
    counts = {ROWS: len(grid.rows), COLUMNS: len(grid.columns)}
    sides = [odors_in] if odors_in else list(counts)
    lists = _lists_of_odors(near)
    for source, names in lists.items():
        fitting = [side for side in sides if counts[side] == len(names)]
        if len(fitting) == 1:
            grid.notes.append(f"The odors' names are from '{source}'.")
            return fitting[0], names
    for source in filter(_may_name_odors, near):
        if isinstance(near[source], Unreadable):
            raise InputError(
                f"{grid.place}: '{source}' {near[source].reason}. Or say --leave-out {source}"
            )
    if odors_in is None:
        raise ask_orientation(f"{grid.place}, {counts[ROWS]} × {counts[COLUMNS]}")
    for source in filter(_OF_ODORS.search, lists):
        raise InputError(
            f"{grid.place}: has {counts[odors_in]} {odors_in}, but '{source}' names "
            f"{len(lists[source])} odors; check --odors-in, or say --leave-out {source}"
        )
    return odors_in, list(map(str, range(counts[odors_in])))


def _with_header(grid: Grid, names: list[str], near: Variables) -> Grid:
    """Return a matrix of glomeruli by odors under the odors' names, with any positions."""
    source, by_axis = _positions(near, len(grid.rows))
    if source:
        grid.notes.append(f"Positions are from {source}.")
    rows = ([*row, *(axis[n] for axis in by_axis)] for n, row in enumerate(grid.cells))
    return replace(
        grid,
        cells=[[*names, *"xyz"[: len(by_axis)]], *rows],
        rows=[0, *grid.rows],
        columns=grid.columns + [0] * len(by_axis),
        top_labels=True,
        left_labels=False,
    )


def _is_positions(name: str, value: Any) -> bool:
    if isinstance(value, Unreadable) or not _POSITIONS.fullmatch(_own_name(name)):
        return False
    return bool(value.ndim == 2 and value.dtype.kind in "iuf" and min(value.shape) <= 3)


def _positions(near: Variables, count: int) -> tuple[str, list[list[str]]]:
    """Return the variables with the positions of `count` glomeruli, and those by axis."""
    for name, value in near.items():
        if _is_positions(name, value):
            by_axis = value.T if len(value) == count else value
            if by_axis.shape in ((2, count), (3, count)):
                return f"'{name}'", list(map(_vector, by_axis))
    names = [name for name, value in near.items() if len(_vector(value)) == count]
    found = [names[i] for i in labels.axes_among(list(map(_own_name, names)))]
    return ", ".join(found), [_vector(near[name]) for name in found]
