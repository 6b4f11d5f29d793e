"""Making sense of a table of odor responses: odors in rows, in columns, or in long form."""

import math
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.odors.grid import NUMBERED, Grid, holds_numbers, number_in, rectangle
from olfbulb.odors.sheets import MAX_CELLS, Sheet, read_sheets
from olfbulb.spec import public_data
from olfbulb.spec.text import numeric_rows

ROWS, COLUMNS, LONG = "rows", "columns", "long"
_ODOR = re.compile(r"(odou?r(ant)?s?|stimul(us|i)|compound|chemical)([ _-]?(name|id))?", re.I)
_GLOMERULUS = re.compile(r"(glom(erul(us|i))?s?|rois?)([ _-]?(id|name|number|no\.?|#))?", re.I)
_UNIT = r"([ _-]*[(\[]?([uµμ]m|mm|px|pixels?|pos(ition)?)(\^?2|²)?[)\]]?)?"
_AXIS = re.compile(rf"(?:cent(?:roid|re|er)[ _.-]*)?([xyz]){_UNIT}", re.I)
_SHAPE = re.compile(rf"(area|diameter|radius|perimeter|size|depth){_UNIT}", re.I)
_LABELS = re.compile(r"id|index|label|name|number|no\.?|#|unnamed: 0", re.I)


@dataclass(frozen=True)
class OdorTable:
    source: str
    odors_in: str  # ROWS, COLUMNS or LONG
    odors: list[str]
    responses: Floats  # by odor and glomerulus; nan where missing
    positions: Floats | None  # rows of x and y, or of x, y and z
    notes: tuple[str, ...] = ()


def read_table(name: str, sheet: str | None = None, odors_in: str | None = None) -> OdorTable:
    """`name` is a path, or that of one of the authors' tables."""
    path, known = Path(name).expanduser(), public_data.published().get(Path(name).name, {})
    if known and not os.path.exists(path):
        path = public_data.require(path.name)
    sheets = read_sheets(path, sheet)
    tables = [each for each in sheets if holds_numbers(each)] or [s for s in sheets if s.rows]
    if len(tables) > 1:
        names = ", ".join(str(each.name) for each in tables)
        raise InputError(f"{path}: has several tables; choose one with --sheet: {names}")
    if not tables:
        raise InputError(f"{sheets[0].place if sheet else path}: is empty")
    table = _interpret(tables[0], odors_in or known.get("odors_in"))
    if repeats := int(known.get("columns_per_glomerulus", 0)):
        once = table.responses[:, ::repeats]
        if np.array_equal(np.repeat(once, repeats, axis=1), table.responses):
            note = f"Each glomerulus has {repeats} equal columns, one for each mitral cell."
            table = replace(table, responses=once, notes=(*table.notes, note))
    if "positions" in known and os.path.isfile(beside := path.with_name(known["positions"])):
        positions = np.array([row.values for row in numeric_rows(beside, 3, "x, y and z")])
        if len(positions) == table.responses.shape[1]:
            note = f"Positions are from {beside.name}."
            table = replace(table, positions=positions, notes=(*table.notes, note))
    return table


def _interpret(sheet: Sheet, odors_in: str | None) -> OdorTable:
    grid, notes = rectangle(sheet)
    odors_in = odors_in or _orientation(grid)
    if odors_in == LONG:
        odors, responses, positions = _long(grid, notes)
    else:
        odors, responses, positions = _wide(grid.transposed() if odors_in == ROWS else grid, notes)
    if not np.isfinite(responses).any():
        raise InputError(f"{sheet.place}: holds no responses")
    if positions is not None and np.isnan(positions).any():
        lacking = int(np.isnan(positions).any(axis=1).argmax())
        raise InputError(f"{sheet.place}: glomerulus {lacking}, counted from 0, lacks a position")
    return OdorTable(sheet.place, odors_in, odors, responses, positions, tuple(notes))


def _orientation(grid: Grid) -> str:
    top, left = grid.cells[0], [row[0] for row in grid.cells]
    names_odors, names_glomeruli = (any(map(kind.fullmatch, top)) for kind in (_ODOR, _GLOMERULUS))
    if names_odors and names_glomeruli:
        return LONG
    for labels, other, answer in ((top, left, COLUMNS), (left, top, ROWS)):
        if len(_axes(labels)) > 1 or any(map(_GLOMERULUS.fullmatch, labels[1:])):
            return answer
        if _numbered(other[1:]) and _named(labels[1:]):
            return answer
    if names_glomeruli:
        return COLUMNS
    if _ODOR.fullmatch(top[0]):
        return ROWS
    if _named(top) != _named(left) and _numbered(left[1:] if _named(top) else top[1:], anyhow=True):
        return COLUMNS if _named(top) else ROWS
    if _named(top) and _numbered(top) and _numbered(left[1:], anyhow=True):
        return ROWS
    raise InputError(
        f"{grid.place}: its labels do not tell odors from glomeruli; "
        "say --odors-in rows or --odors-in columns"
    )


def _numbered(labels: list[str], anyhow: bool = False) -> bool:
    """Whether these are like glomeruli's labels; with `anyhow`, whether they are numbers."""
    if anyhow:
        return all(number_in(label) is not None for label in labels)
    return bool(labels) and all(map(NUMBERED.fullmatch, labels))


def _named(labels: list[str]) -> bool:
    """Whether these are like odors' names."""
    return bool(labels) and all(number_in(x) is None for x in labels) and not _numbered(labels)


def _axes(labels: list[str]) -> list[int]:
    """Where x, y and perhaps z stand. One of them alone is an odor's name."""
    found = {m[1].lower(): i for i, label in enumerate(labels) if (m := _AXIS.fullmatch(label))}
    return [found[axis] for axis in "xyz" if axis in found] if {"x", "y"} <= found.keys() else []


def _shapes(labels: list[str], notes: list[str]) -> set[int]:
    """Imaging tools add each region's size, which would pass for the strongest odor."""
    found = [i for i, label in enumerate(labels) if _SHAPE.fullmatch(label)]
    notes += [f"'{labels[i]}' is left out, as a measure of the glomeruli." for i in found]
    return set(found)


def _wide(grid: Grid, notes: list[str]) -> tuple[list[str], Floats, Floats | None]:
    """With a column for each odor. Without a header, they go by their number from 0."""
    top, left = grid.cells[0], [row[0] for row in grid.cells]
    cornered = not top[0] or any(kind.fullmatch(top[0]) for kind in (_ODOR, _GLOMERULUS, _LABELS))
    has_header = cornered or any(number_in(label) is None for label in top[1:] or top)
    rows = range(has_header, len(grid.cells))
    labels = top if has_header else [""] * len(top)
    skipped = {i for i, label in enumerate(labels) if _GLOMERULUS.fullmatch(label)}
    counting = len(rows) > 2 and [left[r] for r in rows] == [str(n + 1) for n in range(len(rows))]
    if cornered or counting or all(number_in(left[row]) is None for row in rows):
        skipped.add(0)
        if counting and not cornered:
            notes.append(
                f"'{labels[0] or left[-1]}' counts from 1, and is taken to number the glomeruli."
            )
    for column in skipped:
        _check_labels(grid, rows, column)
    axes, skipped = _axes(labels), skipped | _shapes(labels, notes)
    columns = [i for i in range(len(top)) if i not in skipped and i not in axes]
    if has_header and (bare := [i for i in columns if not labels[i]]):
        raise InputError(f"{grid.where(0, bare[0])}: these responses have no odor's name")
    names = [labels[i] for i in columns] if has_header else list(map(str, range(len(columns))))
    values = np.array([[grid.number(row, i) for row in rows] for i in (*columns, *axes)])
    values = values.reshape(len(columns) + len(axes), len(rows))
    return (
        _distinct(names, notes),
        values[: len(columns)],
        values[len(columns) :].T if axes else None,
    )


def _check_labels(grid: Grid, rows: range, column: int) -> None:
    seen = set()
    numbered = 2 * sum(bool(NUMBERED.fullmatch(grid.cells[row][column])) for row in rows) > len(
        rows
    )
    for row in rows:
        if numbered and not NUMBERED.fullmatch(text := grid.cells[row][column]):
            raise InputError(
                f"{grid.where(row, column)}: '{text[:80]}' is no number, as the other glomeruli "
                "have; if it is a note, remove it"
            )
        if (label := grid.cells[row][column].casefold()) and label in seen:
            raise InputError(
                f"{grid.where(row, column)}: the glomerulus '{label[:80]}' comes twice"
            )
        seen.add(label)


def _distinct(names: list[str], notes: list[str]) -> list[str]:
    """Real tables repeat an odor, as another trial. Both are kept."""
    count: dict[str, int] = {}
    distinct, renamed = [], []
    for name in names:
        label = name
        while label.casefold() in count:
            count[name.casefold()] += 1
            label = f"{name} ({count[name.casefold()]})"
        count[label.casefold()] = 1
        distinct.append(label)
        renamed += [label] if label != name else []
    if renamed:
        notes.append(f"{len(renamed)} odor(s) come again, and get a number, as in '{renamed[0]}'.")
    return distinct


def _long(grid: Grid, notes: list[str]) -> tuple[list[str], Floats, Floats | None]:
    """With a row for each pair of an odor and a glomerulus."""
    top, axes = grid.cells[0], _axes(grid.cells[0])
    odor, glomerulus = (
        next((i for i, label in enumerate(top) if kind.fullmatch(label)), None)
        for kind in (_ODOR, _GLOMERULUS)
    )
    known = {odor, glomerulus, *axes, *_shapes(top, notes)}
    rest = [i for i, label in enumerate(top) if label and i not in known]
    if odor is None or glomerulus is None or len(rest) != 1:
        raise InputError(
            f"{grid.place}: the long form needs the columns odor and glomerulus, one of responses, "
            f"and no others but x, y and z; it has {', '.join(top[:20])}"
        )
    names: dict[str, str] = {}
    places: dict[str, list[float]] = {}
    found: dict[tuple[str, str], float] = {}
    for row in range(1, len(grid.cells)):
        name, label = grid.cells[row][odor], grid.cells[row][glomerulus].casefold()
        if not name or not label or (name.casefold(), label) in found:
            fault = "comes twice; average the trials first" if name and label else "is incomplete"
            raise InputError(
                f"{grid.where(row, odor)}: the pair '{name[:80]}', '{label[:80]}' {fault}"
            )
        names.setdefault(name.casefold(), name)
        places.setdefault(label, [grid.number(row, i) for i in axes])
        found[name.casefold(), label] = grid.number(row, rest[0])
    if len(names) * len(places) > MAX_CELLS:
        raise InputError(f"{grid.place}: odors times glomeruli exceed the limit of {MAX_CELLS:,}")
    labels = list(places)
    if _numbered(labels):  # rows that were sorted another way must not move the glomeruli
        labels.sort(key=lambda label: int(re.sub(r"\D", "", label)[:18]))
    responses = np.array(
        [[found.get((name, label), math.nan) for label in labels] for name in names]
    )
    return list(names.values()), responses, np.array([places[k] for k in labels]) if axes else None
