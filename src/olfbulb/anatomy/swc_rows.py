"""The seven numbers on each line of an SWC file, however it was saved."""

import math
import re
import warnings
from collections import Counter
from pathlib import Path

from olfbulb.errors import InputError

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
_MOST_FIELDS = 100  # the rest of a line is not looked at


def swc_rows(path: Path, text: str) -> dict[int, list[float]]:
    """The rows by line number, without comments, empty rows, titles and further columns."""
    rows: dict[int, list[float]] = {}
    widths: dict[int, int] = {}
    header, columns = "", list(range(_COLUMNS))
    for line, whole in enumerate(text.split("\n"), 1):
        content = whole.partition("#")[0].replace('"', "").replace("−", "-").strip(" \t,;|")
        if not content:
            continue
        if header and not rows:
            columns = _named_columns(header, whole) or columns
        numbers = _numbers(content, columns)
        row = [n for c in columns if c < len(numbers) and (n := numbers[c]) is not None]
        if len(row) == _COLUMNS:
            rows[line], widths[line] = row, len(numbers) - numbers.count(None)
        elif rows or len(numbers) - numbers.count(None) > _COLUMNS / 2:
            raise InputError(f"{path}, line {line}: should hold {_WANTED}: '{whole.strip()[:80]}'")
        else:
            header = whole
    if not rows:
        raise InputError(f"{path}: has no line that holds {_WANTED}")
    _check_widths(path, widths)
    return rows


def _numbers(content: str, columns: list[int]) -> list[float | None]:
    """Each field's value. Commas are decimal where the row is whole without them as separators."""
    fields = re.split(r"[\s;|]+", content, maxsplit=_MOST_FIELDS)
    if len(fields) <= max(columns) or any(
        fields[column].endswith(",") or fields[column].count(",") > 1 for column in columns
    ):
        fields = re.split(r"[\s;|,]+", content, maxsplit=_MOST_FIELDS)
    return [_number(field) for field in fields]


def _number(field: str) -> float | None:
    try:
        number = float(field.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _named_columns(header: str, row: str) -> list[int] | None:
    """Where each of the seven stands among the fields of `row`, if `header` names them all."""
    header = re.sub(r"[(\[].*?[)\]]", "", header[:1000].casefold())  # units
    fields = re.split(r"[,;|\t]", header) if re.search(r"[,;|\t]", header) else header.split()
    names = [re.sub(r"[^a-z]", "", field) for field in fields]
    found = [[i for i, name in enumerate(names) if name in known] for known in _HEADINGS]
    if not all(found):
        return None
    # Unnamed columns come first in a sheet with a margin, and in one with pandas' index.
    unnamed = next(i for i, name in enumerate(names) if name)
    margin = unnamed if row.lstrip(' "').startswith(tuple(",;|\t")) else 0
    return [places[-1] - margin for places in found]


def _check_widths(path: Path, widths: dict[int, int]) -> None:
    """A number that is missing, or split in two, would shift the others unnoticed."""
    ((usual, _),) = Counter(widths.values()).most_common(1)
    if odd := [line for line, width in widths.items() if width != usual]:
        warnings.warn(
            f"{path}, line {odd[0]}: has {widths[odd[0]]} numbers, and most lines have {usual}; "
            f"check that the first seven are {_WANTED}",
            stacklevel=2,
        )
