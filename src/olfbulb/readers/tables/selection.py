"""The rows and columns of a table that the user chooses, by --where and --leave-out."""

import re
from collections.abc import Iterable, Mapping

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import INDEX, REMARK, SUBJECT, is_key, listed
from olfbulb.readers.tables.numbers import is_number, number_in


def only_where(grid: Grid, conditions: Mapping[str, str], notes: list[str]) -> Grid:
    """The rows that have each value in its column; in a turned table, the columns."""
    for heading, value in conditions.items():
        if same_name(heading, grid.top):
            grid = _rows_where(grid, heading, value)
        elif same_name(heading, grid.left):
            grid = _rows_where(grid.transposed(), heading, value).transposed()
        else:
            raise InputError(f"{grid.place}: --where: {unknown('column', heading, grid.top)}")
        notes.append(f"Only the part where {heading} is {value} is read.")
    return grid


def _rows_where(grid: Grid, heading: str, value: str) -> Grid:
    heading = same_name(heading, grid.top) or heading
    column = grid.top.index(heading)
    present = list(dict.fromkeys(grid.below(column)))
    pattern = re.compile(".*".join(map(re.escape, value.strip().split("*"))), re.I)
    chosen = {cell for cell in present if pattern.fullmatch(cell)}
    if not chosen:  # 0.10 is 0.1, but as an animal's label 1.10 is not 1.1
        chosen = {
            cell for cell in present if is_number(cell) and number_in(cell) == number_in(value)
        }
    if not chosen:
        raise InputError(f"{grid.place}: --where: {unknown(heading, value, present)}")
    grid = grid.with_rows(i for i, row in enumerate(grid.cells) if i == 0 or row[column] in chosen)
    return grid if is_key(heading) or SUBJECT.fullmatch(heading) else grid.without_columns([column])


def leaving_out(grid: Grid, names: Iterable[str]) -> tuple[Grid, list[str]]:
    """The grid without the columns or rows of these names, and the names that it did not have."""
    others = []
    for name in names:
        if is_number(name):  # as a first row of responses may have it, too
            others.append(name)
        elif columns := _named(name, grid.top):
            grid = grid.without_columns(columns)
        elif rows := _named(name, grid.left):
            grid = grid.with_rows(sorted(set(range(len(grid.cells))) - set(rows)))
        else:
            others.append(name)
    return grid, others


def _named(name: str, labels: list[str]) -> list[int]:
    return [i for i, label in enumerate(labels) if label.casefold() == name.strip().casefold()]


def ask_where(grid: Grid, first: int, second: int, fault: str) -> None:
    """Ask for --where if something that was set aside tells two rows apart."""
    for heading, values in grid.row_facts.items():
        if not heading or INDEX.fullmatch(heading) or REMARK.fullmatch(heading):
            continue
        if values.get(grid.rows[first]) != values.get(grid.rows[second]):
            choices = list(dict.fromkeys(values[n] for n in grid.rows if n in values))
            raise InputError(
                f"{fault}, as '{heading}' has the values {listed(choices)}; "
                f"choose one with --where '{heading}={choices[0]}'"
            )
