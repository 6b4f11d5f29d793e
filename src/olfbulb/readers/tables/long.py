"""A table in long form, with a row for each pair of an odor and a glomerulus."""

import math
import re
import warnings
from collections import Counter

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.descriptions import holds_only_words, set_aside, without_descriptions
from olfbulb.readers.tables.doubts import warn_of_pooling, warn_of_twins
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.numbers import has_fractions, no_words
from olfbulb.readers.tables.reading import (
    Reading,
    distinct,
    plain_names,
    shapes_among,
    with_concentrations,
)
from olfbulb.readers.tables.selection import ask_where
from olfbulb.readers.tables.sheets import MAX_CELLS


def long_keys(grid: Grid) -> tuple[int, int] | None:
    """The columns of odors and of glomeruli, if the table is in long form."""
    top = grid.top
    odor = labels.find(top, labels.ODOR, labels.REGISTRY)
    glomerulus = labels.find(top, labels.GLOMERULUS)
    if odor is not None and glomerulus is not None:
        return odor, glomerulus
    known = odor if glomerulus is None else glomerulus
    others = [i for i, label in enumerate(top) if i != known and _may_hold_data(label)]
    if known is None:
        _refuse_unknown_keys(grid, others)
        return None
    responses = [i for i in others if labels.RESPONSE.fullmatch(top[i])]
    subject = labels.find(top, labels.SUBJECT)
    if glomerulus is None and subject is not None and (responses or len(others) == 1):
        return known, subject
    # pandas and R call the other column 'variable' or 'name'; a lab may call it anything.
    keys = [i for i in others if i not in responses]
    keys = keys or [i for i, label in enumerate(top) if labels.NAME.fullmatch(label)]
    if len(responses) == 1:
        keys = [i for i in keys if not has_fractions(grid.below(i))] if len(keys) == 1 else []
    else:
        keys = [i for i in keys if _has_every_pair(grid, known, i)] if len(keys) == 2 else []
    if len(keys) != 1 or not labels.repeats(grid.below(known)):
        return None
    return (known, keys[0]) if glomerulus is None else (keys[0], known)


def _has_every_pair(grid: Grid, first: int, second: int) -> bool:
    """Whether each label of one column meets each of the other once."""
    ours, theirs = grid.below(first), grid.below(second)
    if labels.NUMBERED.fullmatch(grid.top[second]) or has_fractions([*ours, *theirs]):
        return False
    counts = len(set(ours)), len(set(theirs))
    pairs = set(zip(ours, theirs, strict=True))
    return min(counts) > 1 and math.prod(counts) == len(pairs) == len(ours)


def _refuse_unknown_keys(grid: Grid, columns: list[int]) -> None:
    """Long form under headings such as R's Var1 and Var2 would pass for three odors."""
    if len(columns) != 3 or not _has_every_pair(grid, *columns[:2]):
        return
    first, second, last = columns
    named = not no_words([*grid.below(first), *grid.below(second)])
    if named or labels.RESPONSE.fullmatch(grid.top[last]):
        raise InputError(
            f"{grid.place}: is in long form, but '{grid.top[first]}' and '{grid.top[second]}' do "
            "not tell odors from glomeruli; head one of these columns 'odor'"
        )


def _may_hold_data(label: str) -> bool:
    kinds = (labels.PREPARATION, labels.CIRCUMSTANCE, labels.CONCENTRATION, labels.SHAPE)
    if not label or any(kind.fullmatch(label) for kind in (*kinds, labels.INDEX, labels.REGISTRY)):
        return False
    return label.casefold() not in ("x", "y", "z")


def read_long(grid: Grid, keys: tuple[int, int], notes: list[str]) -> Reading:
    in_file = [grid.columns[i] for i in keys]
    grid = without_descriptions(grid, notes, keys)
    grid, response = _with_one_response(grid, in_file, notes)
    odor, glomerulus, response = (grid.columns.index(n) for n in (*in_file, response))
    rows, axes = range(1, len(grid.cells)), labels.axes_among(grid.top)
    names = [grid.text(row, odor) for row in rows]
    glomeruli = [grid.text(row, glomerulus).casefold() for row in rows]
    for row, name, label in zip(rows, names, glomeruli, strict=True):
        if not name or not label:
            pair = f"the pair '{name[:80]}', '{label[:80]}'"
            raise InputError(f"{grid.where(row, odor)}: {pair} is incomplete")
    names = with_concentrations(plain_names(names), grid.rows[1:], grid.row_facts, notes)
    by_odor, spelled = _rows_by_odor(grid, odor, names, glomeruli)
    first_rows = dict(zip(reversed(glomeruli), reversed(rows), strict=True))
    order = _in_order(grid, glomerulus, list(dict.fromkeys(glomeruli)))
    if len(by_odor) * len(order) > MAX_CELLS:
        raise InputError(f"{grid.place}: odors times glomeruli exceed the limit of {MAX_CELLS:,}")
    responses = [
        [grid.number(found[label], response) if label in found else math.nan for label in order]
        for found in by_odor
    ]
    positions = np.array([[grid.number(first_rows[label], i) for i in axes] for label in order])
    warn_of_pooling(grid)
    warn_of_twins(grid.place, spelled)
    warn_of_twins(grid.place, order)
    return Reading(distinct(spelled, notes), np.array(responses), positions if axes else None)


def _with_one_response(grid: Grid, keys: list[int], notes: list[str]) -> tuple[Grid, int]:
    """The grid without spare columns, and the number in the file of the one with the responses."""
    top = grid.top
    known = {*map(grid.columns.index, keys), *labels.axes_among(top), *shapes_among(top, notes)}
    rest = [i for i, label in enumerate(top) if label and i not in known]
    spare = [i for i in rest if labels.INDEX.fullmatch(top[i]) or labels.is_key(top[i])]
    rest = [i for i in rest if i not in spare]
    while len(rest) > 1 and labels.SUMMARY.fullmatch(top[rest[-1]]):
        notes.append(f"'{top[rest.pop()]}' is left out, as a summary of the others.")
    chosen = rest
    if len(rest) > 1:
        chosen = [i for i in rest if labels.RESPONSE.fullmatch(top[i])]
        chosen = chosen or [i for i in rest if not holds_only_words(grid.below(i))]
    if len(chosen) != 1:
        advice = "; name the others with --leave-out" if chosen else ""
        raise InputError(
            f"{grid.place}: the long form needs one column of responses, "
            f"and it has {labels.listed([top[i] for i in chosen]) or 'none'}{advice}"
        )
    spare += [i for i in rest if i not in chosen]
    return set_aside(grid, spare, notes), grid.columns[chosen[0]]


def _rows_by_odor(
    grid: Grid, odor: int, names: list[str], glomeruli: list[str]
) -> tuple[list[dict[str, int]], list[str]]:
    """For each presentation of an odor, the row of each glomerulus; and the odors' names."""
    found: dict[tuple[str, int], dict[str, int]] = {}
    spelled: dict[str, str] = {}
    times: Counter[tuple[str, str]] = Counter()
    faults: dict[str, str] = {}
    for row, (name, label) in enumerate(zip(names, glomeruli, strict=True), 1):
        spelled.setdefault(key := name.casefold(), name)
        if before := times[key, label]:
            fault = f"{grid.where(row, odor)}: the pair '{name[:80]}', '{label[:80]}' comes twice"
            ask_where(grid, found[key, 0][label], row, fault)
            faults.setdefault(key, fault)
        found.setdefault((key, before), {})[label] = row
        times[key, label] += 1
    # A panel may have a few odors twice. A stray pair is a slip, and all odors twice are trials.
    for (key, before), rows in found.items():
        if before and (len(rows) < 3 or 2 * len(faults) >= len(spelled)):
            raise InputError(f"{faults[key]}; average the trials first")
    return list(found.values()), [spelled[key] for key, _ in found]


def _in_order(grid: Grid, column: int, glomeruli: list[str]) -> list[str]:
    """Numbered glomeruli by their number, so that rows sorted another way do not move them."""
    if labels.are_numbered(glomeruli):
        return sorted(glomeruli, key=lambda label: int(re.sub(r"\D", "", label)[:18]))
    heading = grid.top[column]
    parts = [re.fullmatch(r"(.*\D)(\d{1,18})", label) for label in glomeruli]
    if not labels.SUBJECT.fullmatch(heading) or not all(parts):
        return glomeruli
    # Pyrfume joins the bulb and the number, as in 111L_007.
    keys = {part[0]: (part[1], int(part[2])) for part in parts if part}
    as_written = {label.casefold(): label for label in grid.below(column)}
    bulbs = sorted({as_written[label].rstrip("0123456789") for label in keys})
    if len(bulbs) > 1:
        warnings.warn(
            f"{grid.place}: the glomeruli of {labels.listed(bulbs)} are read as one bulb's; "
            f"choose one with --where '{heading}={bulbs[0]}*'",
            stacklevel=2,
        )
    return sorted(glomeruli, key=keys.__getitem__)
