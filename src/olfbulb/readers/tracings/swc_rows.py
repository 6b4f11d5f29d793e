"""The seven numbers on each line of an SWC file, however it was saved."""

import re
from collections import Counter
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.number_rows import fields_by_line
from olfbulb.readers.numbers import is_number, numbers_among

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


def swc_rows(path: Path, text: str, may_be_ragged: bool) -> dict[int, list[float]]:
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
    header = re.sub(r"[(\[].*?[)\]]", "", header.casefold())  # units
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
