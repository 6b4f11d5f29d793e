"""Reading a table of odor responses from a file: odors in rows, in columns, or in long form."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers import public_data
from olfbulb.readers.tables.descriptions import without_descriptions
from olfbulb.readers.tables.doubts import warn_of_sign
from olfbulb.readers.tables.formats import read_file
from olfbulb.readers.tables.grid import (
    HOW_TO_COMPUTE,
    Grid,
    holds_numbers,
    rectangle,
    without_summaries,
)
from olfbulb.readers.tables.labels import COLUMNS, LONG, ROWS, repeats
from olfbulb.readers.tables.long import long_keys, read_long
from olfbulb.readers.tables.orientation import orientation, with_names_first
from olfbulb.readers.tables.reading import Reading
from olfbulb.readers.tables.selection import leaving_out, only_where
from olfbulb.readers.tables.sheets import UNCOMPUTED, Sheet
from olfbulb.readers.tables.variables import grid_among
from olfbulb.readers.tables.wide import read_wide
from olfbulb.readers.text import numeric_rows


@dataclass(frozen=True)
class OdorTable:
    source: str
    odors_in: str  # ROWS, COLUMNS or LONG
    odors: list[str]
    responses: Floats  # by odor and glomerulus; nan where missing
    positions: Floats | None  # rows of x and y, or of x, y and z
    notes: tuple[str, ...] = ()
    commented_header: bool = False


def read_table(
    name: str,
    sheet: str | None = None,
    odors_in: str | None = None,
    *,
    labels: str | None = None,
    where: Mapping[str, str] | None = None,
    leave_out: Sequence[str] = (),
    negate: bool = False,
) -> OdorTable:
    """`name` is a path, or that of one of the authors' tables. The rest are `odor_table`'s keys."""
    path, known = Path(name).expanduser(), public_data.published().get(Path(name).name, {})
    if known and not os.path.exists(path):
        path = public_data.require(path.name)
    odors_in = odors_in or known.get("odors_in")
    notes = [f"Left out, as asked: {', '.join(leave_out)}."] if leave_out else []
    contents = read_file(path, sheet, may_have_header=labels not in ("none", "column"))
    commented = False
    if isinstance(contents, dict):
        variables = {key: contents[key] for key in contents if not same_name(key, leave_out)}
        leave_out = [each for each in leave_out if not same_name(each, contents)]
        bare = labels not in (None, "none")
        grid, odors_in = grid_among(variables, path, sheet, odors_in, bare, notes)
    else:
        chosen = _the_table_among(contents, path, sheet)
        grid, commented = rectangle(chosen, notes), bool(chosen.commented_header)
    if labels and not (isinstance(contents, dict) and labels == "none"):
        top, left = labels in ("row", "both"), labels in ("column", "both")
        grid = replace(grid, top_labels=top, left_labels=left)
    grid, odors_left_out = leaving_out(only_where(grid, where or {}, notes), leave_out)
    odors_in, reading = _interpret(grid, odors_in, notes)
    odors, responses, positions = _without_odors(reading, odors_left_out, grid.place)
    _check(reading._replace(responses=responses), grid.place)
    if negate:
        responses = 0 - responses  # and so no -0.0
        notes.insert(0, "The sign of the responses is turned.")
    warn_of_sign(grid.place, responses, negate)
    table = OdorTable(grid.place, odors_in, odors, responses, positions, tuple(notes), commented)
    return _as_published(table, path, known)


def _the_table_among(sheets: list[Sheet], path: Path, wanted: str | None) -> Sheet:
    tables = [each for each in sheets if holds_numbers(each)] or [s for s in sheets if s.rows]
    if len(tables) > 1:
        names = ", ".join(str(each.name) for each in tables)
        raise InputError(f"{path}: has several tables; choose one with --sheet: {names}")
    if not tables:
        raise InputError(f"{sheets[0].place if wanted else path}: is empty")
    for other in sheets:
        if other is not tables[0] and any(UNCOMPUTED in row for row in other.rows.values()):
            doubt = f"its formulas have no results, so sheet {tables[0].name} is read"
            warnings.warn(f"{other.place}: {doubt}; {HOW_TO_COMPUTE}", stacklevel=2)
    return tables[0]


def _interpret(grid: Grid, odors_in: str | None, notes: list[str]) -> tuple[str, Reading]:
    """Where the table has its odors, and what it holds."""
    keys = long_keys(grid)
    # --odors-in overrules the header, unless the glomeruli come again as only in long form.
    if keys and (odors_in is None or repeats(grid.below(keys[1]))):
        return LONG, read_long(grid, keys, notes)
    if odors_in != COLUMNS:
        grid = with_names_first(grid)
    grid = without_descriptions(grid, notes).transposed()
    grid = without_summaries(without_descriptions(grid, notes), notes).transposed()
    odors_in = odors_in or orientation(grid)
    return odors_in, read_wide(grid.transposed() if odors_in == ROWS else grid, notes)


def _without_odors(reading: Reading, names: list[str], place: str) -> Reading:
    for name in names:
        if not same_name(name, reading.odors):
            raise InputError(f"{place}: --leave-out: {unknown('label', name, reading.odors)}")
    dropped = {same_name(name, reading.odors) for name in names}
    kept = [i for i, odor in enumerate(reading.odors) if odor not in dropped]
    return Reading([reading.odors[i] for i in kept], reading.responses[kept], reading.positions)


def _check(reading: Reading, place: str) -> None:
    if not np.isfinite(reading.responses).any():
        raise InputError(f"{place}: holds no responses")
    if reading.positions is not None and np.isnan(reading.positions).any():
        lacking = int(np.isnan(reading.positions).any(axis=1).argmax())
        raise InputError(f"{place}: glomerulus {lacking}, counted from 0, lacks a position")


def _as_published(table: OdorTable, path: Path, known: Mapping[str, str]) -> OdorTable:
    """The table with what is `known` of it, if it is one of the authors'."""
    if copies := int(known.get("columns_per_glomerulus", 0)):
        once = table.responses[:, ::copies]
        if np.array_equal(np.repeat(once, copies, axis=1), table.responses):
            note = f"Each glomerulus has {copies} equal columns, one for each mitral cell."
            table = replace(table, responses=once, notes=(*table.notes, note))
    if "positions" in known and os.path.isfile(beside := path.with_name(known["positions"])):
        positions = np.array(numeric_rows(beside, 3, "x, y and z"))
        if len(positions) == table.responses.shape[1]:
            note = f"Positions are from {beside.name}."
            table = replace(table, positions=positions, notes=(*table.notes, note))
    return table
