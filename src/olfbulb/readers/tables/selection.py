"""The rows and columns of a table that the user chooses, by --where and --leave-out."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.numbers import is_number, number_in
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid


def only_where(grid: Grid, conditions: Mapping[str, str]) -> Grid:
    """Return the rows that have each value in its column; of a turned table, the columns."""
    for heading, value in conditions.items():
        if found := same_name(heading, grid.top):
            grid = _rows_where(grid, found, value)
        elif found := same_name(heading, grid.left):
            grid = _rows_where(grid.transposed(), found, value).transposed()
        else:
            raise InputError(f"{grid.place}: --where: {unknown('column', heading, grid.top)}")
        grid.notes.append(f"Only the part where {heading} is {value} is read.")
    return grid


def _rows_where(grid: Grid, heading: str, value: str) -> Grid:
    column = grid.top.index(heading)
    present = list(dict.fromkeys(grid.below(column)))
    chosen = {cell for cell in present if labels.matches(cell, [value])}
    if not chosen and is_number(value):  # 0.10 is 0.1, but as an animal's label 1.10 is not 1.1
        chosen = {cell for cell in present if number_in(cell) == number_in(value)}
    if not chosen:
        raise InputError(f"{grid.place}: --where: {unknown(heading, value, present)}")
    grid = grid.with_rows(i for i, row in enumerate(grid.cells) if i == 0 or row[column] in chosen)
    grid = replace(grid, chosen_by=(*grid.chosen_by, heading))
    is_label = labels.is_key(heading) or labels.SUBJECT.fullmatch(heading)
    return grid if is_label else grid.without_columns([column])


def leaving_out(grid: Grid, names: Iterable[str]) -> tuple[Grid, list[str]]:
    """Return the grid without the columns or rows of these names, and the names that it lacks."""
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


def _named(name: str, cells: list[str]) -> list[int]:
    return [i for i, label in enumerate(cells) if labels.matches(label, [name])]


def ask_where(grid: Grid, first: int, second: int, fault: str) -> None:
    """Ask for --where if something that was set aside tells two rows apart."""
    for heading, values in grid.row_facts.items():
        if not heading or labels.INDEX.fullmatch(heading) or labels.REMARK.fullmatch(heading):
            continue
        if values.get(grid.rows[first]) != values.get(grid.rows[second]):
            choices = list(dict.fromkeys(values[n] for n in grid.rows if n in values))
            raise InputError(
                f"{fault}, as '{heading}' has the values {labels.listed(choices)}; "
                f"choose one with --where '{heading}={choices[0]}'"
            )


def ask_for_one_bulb(grid: Grid) -> None:
    """Ask for --where if the rows or the columns are of several animals, bulbs or sessions."""
    for facts, lines in ((grid.row_facts, grid.rows), (grid.column_facts, grid.columns)):
        for heading in filter(labels.PREPARATION.fullmatch, facts):
            values = list(dict.fromkeys(filter(None, map(facts[heading].get, lines))))
            if len(values) > 1 and heading not in grid.chosen_by:
                raise InputError(
                    f"{grid.place}: '{heading}' has the values {labels.listed(values, 8)}; choose "
                    f"one with --where '{heading}={values[0]}', or read all as one bulb with "
                    f"--where '{heading}=*'"
                )
