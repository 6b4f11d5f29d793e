"""An SWC file, however it was saved: its rows of seven numbers, checked and linked into a tree."""

import re
import warnings
from collections import Counter, defaultdict
from pathlib import Path

from olfbulb.errors import InputError, caseless
from olfbulb.readers.number_rows import fields_by_line
from olfbulb.readers.numbers import is_number, numbers_among
from olfbulb.readers.tracings.points import (
    APICAL_TYPE,
    AXON_TYPE,
    BASAL_TYPE,
    MAX_UM,
    SOMA_TYPE,
    Point,
    outward,
)

_WANTED = "id, type, x, y, z, radius and parent"
# What programs call these columns, in lower case and without punctuation.
_HEADINGS = (
    {"id", "n", "index", "nodeid", "sample", "sampleid", "samplenumber", "pointno"},
    {"type", "t", "label", "structure", "structureid", "structureidentifier"},
    {"x"},
    {"y"},
    {"z"},
    {"radius", "r"},
    {"parent", "p", "pid", "parentid", "parentsample", "parentnumber"},
)
_COLUMNS = len(_HEADINGS)


def swc_points(path: Path, text: str, may_be_ragged: bool = False) -> list[Point]:
    """Return the points from the soma outward, each after its parent; with no soma, every piece."""
    points = _linked(path, _rows(path, text, may_be_ragged))
    _refuse_cycles(points, path)
    somata = [point for point in points if point.kind == SOMA_TYPE]
    if not somata:
        return [point for root in points if not root.parent for point in outward(root)]
    root = next((point for point in somata if not point.parent), somata[0])
    _turn_towards(root, points)
    for other in points:
        if not other.parent and other is not root:
            _check_loose(outward(other), path)
    return outward(root)


def _rows(path: Path, text: str, may_be_ragged: bool) -> dict[int, list[float]]:
    """Return the rows by line number, without comments, titles and further columns."""
    rows: dict[int, list[float]] = {}
    widths: dict[int, int] = {}
    lines, header, columns = text.split("\n"), "", list(range(_COLUMNS))
    for line, fields in fields_by_line(path, text, _COLUMNS).items():
        if header and not rows:
            columns = _named_columns(header, len(fields)) or columns
        row = numbers_among(fields[column] for column in columns if column < len(fields))
        if len(row) == _COLUMNS:
            rows[line] = row
            widths[line] = len(row) if len(fields) == _COLUMNS else sum(map(is_number, fields))
        elif rows or sum(map(is_number, fields)) > _COLUMNS / 2:
            shown = lines[line - 1].strip()[:80]
            raise InputError(f"{path}, line {line}: should hold {_WANTED}: '{shown}'")
        else:
            header = lines[line - 1][:2000]
    if not rows:
        raise InputError(f"{path}: has no line that holds {_WANTED}")
    if not may_be_ragged:
        _check_widths(path, widths)
    return rows


def _named_columns(header: str, width: int) -> list[int] | None:
    """Return where each of the seven stands among `width` fields, if `header` names them all."""
    header = re.sub(r"[(\[].*?[)\]]", "", caseless(header))  # units
    fields = re.split(r"[,;|\t]", header) if re.search(r"[,;|\t]", header) else header.split()
    names = [re.sub(r"[^a-z]", "", field) for field in fields if field.strip(' "')]
    if header.lstrip(' "').startswith(tuple(",;|\t")) and width == len(names) + 1:
        names.insert(0, "")  # pandas writes its index without a name
    found = [[i for i, name in enumerate(names) if name in known] for known in _HEADINGS]
    return [places[-1] for places in found] if all(found) else None


def _check_widths(path: Path, widths: dict[int, int]) -> None:
    """Refuse rows of unequal length, as a number that is missing or split shifts the others."""
    ((usual, _),) = Counter(widths.values()).most_common(1)
    if odd := [line for line, width in widths.items() if width != usual]:
        raise InputError(
            f"{path}, line {odd[0]}: has {widths[odd[0]]} numbers, and most lines have {usual}; "
            "give every line the same columns"
        )


def _linked(path: Path, rows: dict[int, list[float]]) -> list[Point]:
    by_id: dict[float, Point] = {}
    parents = {}
    for line, (number, kind, x, y, z, radius, parent) in rows.items():
        if any(value != round(value) for value in (number, kind, parent)):
            raise InputError(f"{path}, line {line}: id, type and parent should be whole numbers")
        if max(map(abs, (x, y, z, radius))) > MAX_UM:
            raise InputError(
                f"{path}, line {line}: lengths should be in µm, and under {MAX_UM:,.0f}"
            )
        if number in by_id:
            raise InputError(
                f"{path}, line {line}: line {by_id[number].line} has the id {number:.0f} too"
            )
        by_id[number] = point = Point(line, int(kind), [x, y, z, 2 * radius])
        parents[point] = parent
    for point, parent in parents.items():
        if parent in by_id:
            point.parent = by_id[parent]
            point.parent.children.append(point)
        elif parent > 0:
            raise InputError(
                f"{path}, line {point.line}: its parent, {parent:.0f}, is not in the file"
            )
    return list(parents)


def _turn_towards(root: Point, points: list[Point]) -> None:
    """Make every link lead to `root`, as some tracings start at a tip."""
    neighbours: dict[Point, list[Point]] = defaultdict(list)
    for point in points:
        if point.parent:
            neighbours[point].append(point.parent)
            neighbours[point.parent].append(point)
    root.parent = None
    ordered = [root]
    for point in ordered:
        point.children = [other for other in neighbours[point] if other is not point.parent]
        for child in point.children:
            child.parent = point
        ordered += point.children


def _check_loose(piece: list[Point], path: Path) -> None:
    """Refuse a piece that is not joined to the soma, if the cell would miss it."""
    kinds = {point.kind for point in piece}
    loose = f"{piece[0].where(path)}: starts a piece that is not joined to the soma"
    if kinds & {SOMA_TYPE, BASAL_TYPE, APICAL_TYPE}:
        raise InputError(f"{loose}: give it a parent, or take it out")
    if AXON_TYPE not in kinds:
        warnings.warn(f"{loose}; it is no kind of dendrite, and is left out", stacklevel=2)


def _refuse_cycles(points: list[Point], path: Path) -> None:
    reached_from: dict[Point, Point] = {}
    for start in points:
        point: Point | None = start
        while point and point not in reached_from:
            reached_from[point], point = start, point.parent
        if point and reached_from[point] is start and (point is not start or start.parent):
            raise InputError(
                f"{path}, line {point.line}: is its own ancestor: the parents form a cycle"
            )
