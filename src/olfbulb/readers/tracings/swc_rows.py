"""The seven numbers on each line of an SWC file, however it was saved."""

import csv
import re
import warnings
from collections import Counter
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.text import finite_number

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
_LONGEST_LINE = 2000  # the rest can only be further columns


def swc_rows(path: Path, text: str) -> dict[int, list[float]]:
    """The rows by line number, without comments, empty rows, titles and further columns."""
    rows: dict[int, list[float]] = {}
    widths: dict[int, int] = {}
    header, columns = "", list(range(_COLUMNS))
    for line, whole in enumerate(text.split("\n"), 1):
        content = whole.partition("#")[0].replace("−", "-").strip(" \t,;|")[:_LONGEST_LINE]
        if not content.strip(' \t,;|"'):
            continue
        numbers = [finite_number(field) for field in _fields(content)]
        if header and not rows:
            columns = _named_columns(header, len(numbers)) or columns
        row = [n for c in columns if c < len(numbers) and (n := numbers[c]) is not None]
        if len(row) == _COLUMNS:
            rows[line], widths[line] = row, len(numbers) - numbers.count(None)
        elif rows or len(numbers) - numbers.count(None) > _COLUMNS / 2:
            raise InputError(f"{path}, line {line}: should hold {_WANTED}: '{whole.strip()[:80]}'")
        else:
            header = whole[:_LONGEST_LINE]
    if not rows:
        raise InputError(f"{path}: has no line that holds {_WANTED}")
    _check_widths(path, widths)
    return rows


def _fields(content: str) -> list[str]:
    """Commas are decimal where the row is whole without them as separators."""
    # A spreadsheet's cell stays whole, so that 1 200,5 or "1,200.5" is not taken as two numbers.
    for separator in ";|\t,":
        if content.count(separator) >= _COLUMNS - 1:
            cells = next(csv.reader([content], delimiter=separator, skipinitialspace=True))
            cells = [cell for cell in cells if cell.strip()]
            if len(cells) >= _COLUMNS and finite_number(cells[0]) is not None:
                return cells
    content = content.replace('"', "").strip()
    fields = re.split(r"[\s;|]+", content)
    if len(fields) < _COLUMNS or any(field.endswith(",") for field in fields[:_COLUMNS]):
        return re.split(r"[\s;|,]+", content)
    return fields


def _named_columns(header: str, width: int) -> list[int] | None:
    """Where each of the seven stands in a row of `width` fields, if `header` names them all."""
    header = re.sub(r"[(\[].*?[)\]]", "", header.casefold())  # units
    fields = re.split(r"[,;|\t]", header) if re.search(r"[,;|\t]", header) else header.split()
    names = [re.sub(r"[^a-z]", "", field) for field in fields if field.strip(' "')]
    if header.lstrip(' "').startswith(tuple(",;|\t")) and width == len(names) + 1:
        names.insert(0, "")  # pandas writes its index without a name
    found = [[i for i, name in enumerate(names) if name in known] for known in _HEADINGS]
    return [places[-1] for places in found] if all(found) else None


def _check_widths(path: Path, widths: dict[int, int]) -> None:
    """A number that is missing, or split in two, would shift the others unnoticed."""
    ((usual, _),) = Counter(widths.values()).most_common(1)
    if odd := [line for line, width in widths.items() if width != usual]:
        warnings.warn(
            f"{path}, line {odd[0]}: has {widths[odd[0]]} numbers, and most lines have {usual}; "
            f"check that the first seven are {_WANTED}",
            stacklevel=2,
        )
