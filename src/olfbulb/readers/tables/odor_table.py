"""Reading a table of odor responses from a file: odors in rows, in columns, or in long form."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers import chae2019, public_data
from olfbulb.readers.number_rows import read_positions
from olfbulb.readers.tables.formats import read_file
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import LONG, ROWS, matches, repeats
from olfbulb.readers.tables.long import long_keys, read_long
from olfbulb.readers.tables.odor_names import Reading
from olfbulb.readers.tables.outline import outline
from olfbulb.readers.tables.selection import leaving_out, only_where
from olfbulb.readers.tables.sheets import Sheet
from olfbulb.readers.tables.variables import grid_among
from olfbulb.readers.tables.wide import read_wide
from olfbulb.schema.odors import OdorFile

HOW_TO_NEGATE = "turn the sign with --negate (odor_table.negate: true)"


@dataclass(frozen=True)
class OdorTable:
    source: str
    odors_in: str  # ROWS, COLUMNS or LONG
    odors: list[str]
    responses: Floats  # by odor and glomerulus; nan where missing
    positions: Floats | None  # rows of x and y, or of x, y and z
    notes: tuple[str, ...] = ()


def read_odor_file(source: OdorFile) -> OdorTable:
    return read_table(
        source.file,
        source.sheet,
        source.odors_in,
        labels=source.labels,
        where=source.where,
        leave_out=source.leave_out or (),
        keep=source.keep or (),
        decimal=source.decimal,
        negate=source.negate or (source.scale or 0) < 0,
    )


def read_table(
    name: str,
    sheet: str | None = None,
    odors_in: str | None = None,
    *,
    labels: str | None = None,
    where: Mapping[str, str] | None = None,
    leave_out: Sequence[str] = (),
    keep: Sequence[str] = (),
    decimal: str | None = None,
    negate: bool = False,
) -> OdorTable:
    """Return the table at a path, or one of the authors'. The options are `odor_table`'s keys."""
    if half_bulb := same_name(name, chae2019.HALF_BULBS):
        if sheet or labels or where or keep or negate:
            raise InputError(f"{name}: is read as published; only --leave-out applies to it")
        reading = _without_odors(chae2019.glomeruli(half_bulb), list(leave_out), half_bulb)
        note = "The responses are falls in reflectance, and the positions are in µm."
        return OdorTable(half_bulb, ROWS, *reading, (note,))
    path, known = Path(name).expanduser(), public_data.published().get(Path(name).name, {})
    if known and not os.path.exists(path):
        path = public_data.require(path.name)
    odors_in = odors_in or known.get("odors_in")
    notes = [f"Left out, as asked: {', '.join(leave_out)}."] if leave_out else []
    contents = read_file(path, sheet, decimal)
    if isinstance(contents, Sheet):
        grid = outline(contents, decimal, may_have_header=labels not in ("none", "column")).grid
        grid = _with_labels(grid, labels)
    else:
        variables = {key: contents[key] for key in contents if not same_name(key, leave_out)}
        leave_out = [each for each in leave_out if not same_name(each, contents)]
        grid, odors_in = grid_among(variables, path, sheet, odors_in, labels, decimal)
        grid = _with_labels(grid, None if labels == "none" else labels)
    grid = only_where(replace(grid, keep=tuple(keep)), where or {})
    grid, odors_left_out = leaving_out(grid, leave_out)
    odors_in, reading = _in_its_layout(replace(grid, keep=(*keep, *odors_left_out)), odors_in)
    odors, responses, positions = _without_odors(reading, odors_left_out, grid.place)
    _check(reading._replace(responses=responses), grid.place)
    notes += grid.notes
    if negate:
        responses = 0 - responses  # and so no -0.0
        notes.insert(0, "The sign of the responses is turned.")
    _warn_of_sign(grid.place, responses, negate)
    table = OdorTable(grid.place, odors_in, odors, responses, positions, tuple(notes))
    return _as_published(table, path, known)


def _with_labels(grid: Grid, labels: str | None) -> Grid:
    if labels is None:
        return grid
    return replace(
        grid, top_labels=labels in ("row", "both"), left_labels=labels in ("column", "both")
    )


def _in_its_layout(grid: Grid, odors_in: str | None) -> tuple[str, Reading]:
    """Return where the table has its odors, and what it holds."""
    keys = long_keys(grid)
    # --odors-in overrules the header, unless the glomeruli come again as only in long form.
    if keys and (odors_in is None or repeats(grid.below(keys[1]))):
        return LONG, read_long(grid, keys)
    return read_wide(grid, odors_in)


def _without_odors(reading: Reading, names: list[str], place: str) -> Reading:
    for name in names:
        if not any(matches(odor, [name]) for odor in reading.odors):
            raise InputError(f"{place}: --leave-out: {unknown('label', name, reading.odors)}")
    kept = [i for i, odor in enumerate(reading.odors) if not matches(odor, names)]
    return Reading([reading.odors[i] for i in kept], reading.responses[kept], reading.positions)


def _check(reading: Reading, place: str) -> None:
    if not np.isfinite(reading.responses).any():
        raise InputError(f"{place}: holds no responses")
    if reading.positions is not None and np.isnan(reading.positions).any():
        lacking = int(np.isnan(reading.positions).any(axis=1).argmax())
        raise InputError(f"{place}: glomerulus {lacking}, counted from 0, lacks a position")


def _warn_of_sign(place: str, responses: Floats, negated: bool) -> None:
    """Warn if most of the signal is negative, and so is lost, as in intrinsic imaging."""
    sizes = np.nan_to_num(responses) / (np.nanmax(np.abs(responses)) or 1)
    if np.sum(sizes[sizes < 0] ** 2) <= np.sum(sizes[sizes > 0] ** 2):
        return
    advice = f"If a response is a fall, as in intrinsic imaging, {HOW_TO_NEGATE}"
    if negated:
        advice = "Its sign was turned; perhaps it should not be"
    finding = "its negative responses outweigh the positive ones, and count as 0 in a run"
    warnings.warn(f"{place}: {finding}. {advice}.", stacklevel=2)


def _as_published(table: OdorTable, path: Path, known: Mapping[str, str]) -> OdorTable:
    """Return the table with what is `known` of it, if it is one of the authors'."""
    if copies := int(known.get("columns_per_glomerulus", 0)):
        once = table.responses[:, ::copies]
        if np.array_equal(np.repeat(once, copies, axis=1), table.responses):
            note = f"Each glomerulus has {copies} equal columns, one for each mitral cell."
            table = replace(table, responses=once, notes=(*table.notes, note))
    if "positions" in known and os.path.isfile(beside := path.with_name(known["positions"])):
        positions = np.array(read_positions(beside))
        if len(positions) == table.responses.shape[1]:
            note = f"Positions are from {beside.name}."
            table = replace(table, positions=positions, notes=(*table.notes, note))
    return table
