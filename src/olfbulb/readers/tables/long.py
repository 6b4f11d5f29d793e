"""A table in long form, with a row for each pair of an odor and a glomerulus."""

import math
import re
import unicodedata
from collections import Counter

import numpy as np

from olfbulb.errors import InputError, caseless
from olfbulb.readers.numbers import has_fractions, numbers_among
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.non_odors import without_descriptions, without_last_summaries
from olfbulb.readers.tables.odor_names import Reading, distinct, with_concentrations
from olfbulb.readers.tables.selection import ask_for_one_bulb, ask_where
from olfbulb.readers.tables.sheets import MAX_CELLS


def long_keys(grid: Grid) -> tuple[int, int] | None:
    """Return the columns of odors and of glomeruli, if the table is in long form."""
    top = grid.top
    odor = labels.find(top, labels.ODOR, labels.REGISTRY)
    glomerulus = labels.find(top, labels.GLOMERULUS)
    if odor is not None and glomerulus is not None:
        return odor, glomerulus
    known = odor if glomerulus is None else glomerulus
    axes = labels.axes_among(top)
    others = [i for i, label in enumerate(top) if label and i != known and i not in axes]
    others = [
        i for i in others if labels.NAME.fullmatch(top[i]) or not labels.is_description(top[i])
    ]
    if any(labels.NUMBERED.fullmatch(top[i]) for i in others):
        return None
    if known is None:
        _refuse_unknown_keys(grid, others)
        return None
    subject = labels.find(top, labels.SUBJECT)
    if odor is not None and subject is not None:
        return (odor, subject) if len(others) == 1 or _are_crossed(grid, odor, subject) else None
    # pandas and R call the other key 'variable' or 'name'; a lab may call it anything.
    keys = [i for i in others if not labels.RESPONSE.fullmatch(top[i])]
    keys = [i for i in keys if _has_every_pair(grid, known, i)]
    if len(others) != 2 or len(keys) != 1:
        return None
    return (known, keys[0]) if glomerulus is None else (keys[0], known)


def _are_crossed(grid: Grid, first: int, second: int) -> bool:
    """Return whether the labels of both columns come again, or the first has only one."""
    ours, theirs = grid.below(first), grid.below(second)
    return labels.repeats(ours) and (labels.repeats(theirs) or len(set(ours)) == 1)


def _has_every_pair(grid: Grid, first: int, second: int) -> bool:
    """Return whether the labels of two columns meet once each. Names may miss a few meetings."""
    ours, theirs = grid.below(first), grid.below(second)
    if has_fractions([*ours, *theirs]) or not _are_crossed(grid, first, second):
        return False
    if len(set(zip(ours, theirs, strict=True))) < len(ours):
        return False
    return not numbers_among(theirs) or len(set(ours)) * len(set(theirs)) == len(ours)


def _refuse_unknown_keys(grid: Grid, columns: list[int]) -> None:
    """Refuse a long form under headings such as R's Var1 and Var2, which is not three odors."""
    if len(columns) < 3 or not grid.top_labels or len(set(grid.below(columns[0]))) == 1:
        return
    if _has_every_pair(grid, *columns[:2]):
        first, second = (grid.top[i] for i in columns[:2])
        raise InputError(
            f"{grid.place}: is in long form, but '{first}' and '{second}' do not tell odors from "
            "glomeruli; head one of these columns 'odor'"
        )


def read_long(grid: Grid, keys: tuple[int, int]) -> Reading:
    in_file = [grid.columns[i] for i in keys]
    grid = without_descriptions(without_last_summaries(grid.transposed()).transposed(), keys)
    grid, response = _with_one_response(without_last_summaries(grid, fewest=3), in_file)
    odor, glomerulus, response = (grid.columns.index(n) for n in (*in_file, response))
    rows, axes = range(1, len(grid.cells)), labels.axes_among(grid.top)
    names = [grid.text(row, odor) for row in rows]
    glomeruli = [caseless(grid.text(row, glomerulus)) for row in rows]
    for row, name, label in zip(rows, names, glomeruli, strict=True):
        if not name or not label:
            pair = f"the pair '{name[:80]}', '{label[:80]}'"
            raise InputError(f"{grid.where(row, odor)}: {pair} is incomplete")
    names = labels.plain_names(names)
    names = with_concentrations(names, grid.rows[1:], grid.row_facts, grid.notes)
    by_odor, spelled = _rows_by_odor(grid, odor, names, glomeruli)
    order = _in_order(grid, glomerulus, list(dict.fromkeys(glomeruli)))
    ask_for_one_bulb(grid)
    _check_spelling(grid, spelled)
    _check_spelling(grid, order)
    if len(by_odor) * len(order) > MAX_CELLS:
        raise InputError(f"{grid.place}: odors times glomeruli exceed the limit of {MAX_CELLS:,}")
    responses = [
        [grid.number(found[label], response) if label in found else math.nan for label in order]
        for found in by_odor
    ]
    first_rows = dict(zip(reversed(glomeruli), reversed(rows), strict=True))
    positions = np.array([[grid.number(first_rows[label], i) for i in axes] for label in order])
    return Reading(distinct(spelled, grid.notes), np.array(responses), positions if axes else None)


def _with_one_response(grid: Grid, keys: list[int]) -> tuple[Grid, int]:
    """Return the grid without spare columns, and the file's number for that of the responses."""
    top = grid.top
    known = {*map(grid.columns.index, keys), *labels.axes_among(top)}
    rest = [i for i, label in enumerate(top) if label and i not in known]
    candidates = [i for i in rest if not labels.is_key(top[i]) and numbers_among(grid.below(i))]
    chosen = (
        [i for i in candidates if labels.matches(top[i], grid.keep)]
        or [i for i in candidates if labels.RESPONSE.fullmatch(top[i])]
        or candidates
        or rest
    )
    if len(chosen) != 1:
        advice = "; choose one with --keep, or name the others with --leave-out" if chosen else ""
        raise InputError(
            f"{grid.place}: the long form needs one column of responses, "
            f"and it has {labels.listed([top[i] for i in chosen]) or 'none'}{advice}"
        )
    return grid.setting_aside([i for i in rest if i not in chosen]), grid.columns[chosen[0]]


def _rows_by_odor(
    grid: Grid, odor: int, names: list[str], glomeruli: list[str]
) -> tuple[list[dict[str, int]], list[str]]:
    """Return for each presentation of an odor the row of each glomerulus, and the odors' names."""
    found: dict[tuple[str, int], dict[str, int]] = {}
    spelled: dict[str, str] = {}
    times: Counter[tuple[str, str]] = Counter()
    faults: dict[str, str] = {}
    for row, (name, label) in enumerate(zip(names, glomeruli, strict=True), 1):
        spelled.setdefault(key := caseless(name), name)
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
    """Return numbered glomeruli by their number, so that the order of rows does not move them."""
    if labels.are_numbered(glomeruli):
        return sorted(glomeruli, key=lambda label: int(re.sub(r"\D", "", label)[:18]))
    heading = grid.top[column]
    parts = [re.fullmatch(r"(.*\D)(\d{1,18})", label) for label in glomeruli]
    if not labels.SUBJECT.fullmatch(heading) or not all(parts):
        return glomeruli
    # Pyrfume joins the bulb and the number, as in 111L_007.
    keys = {part[0]: (part[1], int(part[2])) for part in parts if part}
    as_written = {caseless(label): label for label in grid.below(column)}
    bulbs = sorted({as_written[label].rstrip("0123456789") for label in keys})
    if len(bulbs) > 1 and heading not in grid.chosen_by:
        raise InputError(
            f"{grid.place}: has the glomeruli of {labels.listed(bulbs)}; choose one bulb with "
            f"--where '{heading}={bulbs[0]}*', or read all as one with --where '{heading}=*'"
        )
    return sorted(glomeruli, key=keys.__getitem__)


def _check_spelling(grid: Grid, names: list[str]) -> None:
    """Ask about labels that are nearly the same, as a slip in one row makes another odor."""
    seen: dict[str, str] = {}
    for name in names:
        bare = "".join(caseless(unicodedata.normalize("NFKC", name)).split()).strip(".,;:")
        if (first := seen.setdefault(bare, name)) != name and not labels.matches(name, grid.keep):
            raise InputError(
                f"{grid.place}: '{first[:80]}' and '{name[:80]}' are spelled much alike; "
                f"correct one, or say --keep '{name[:80]}'"
            )
