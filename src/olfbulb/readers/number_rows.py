"""Text with the same numbers on each line, such as SWC or a list of positions."""

import csv
import re
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.numbers import is_number, numbers_among, without_thousands
from olfbulb.readers.text import read_text

_LONGEST_LINE = 2000  # the rest can only be further columns


def fields_by_line(path: Path, text: str, count: int) -> dict[int, list[str]]:
    """Return the fields of each line that is no comment. Rows of numbers have `count` or more."""
    lines = {
        number: line.partition("#")[0].strip(" \t,;|")[:_LONGEST_LINE]
        for number, line in enumerate(text.split("\n"), 1)
    }
    rows = {number: _fields(line, count) for number, line in lines.items() if line.strip(' \t,;|"')}
    cure = "save the file with decimal points, and no mark of thousands"
    return dict(zip(rows, without_thousands(list(rows.values()), str(path), cure), strict=True))


def _fields(line: str, count: int) -> list[str]:
    """Return a line's fields. Commas are decimal where it is whole without them as separators."""
    # A spreadsheet's cell stays whole, so that 1 200,5 or "1,200.5" is not taken as two numbers.
    for separator in ";|\t,":
        if line.count(separator) >= count - 1:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            cells = [cell.strip() for cell in cells if cell.strip()]
            if len(cells) >= count and is_number(cells[0]):
                return cells
    line = line.replace('"', "").strip()
    fields = re.split(r"[\s;|]+", line)
    if len(fields) < count or any(field.endswith(",") for field in fields[:count]):
        return re.split(r"[\s;|,]+", line)
    return fields


def read_positions(path: Path) -> list[list[float]]:
    """Return the rows of x, y and z. Comments, empty rows and titles above them are left out."""
    rows: list[list[float]] = []
    for line, fields in fields_by_line(path, read_text(path), 3).items():
        numbers = numbers_among(fields)
        if len(numbers) == len(fields) == 3:
            rows.append(numbers)
        elif rows or len(numbers) > 1:
            shown = " ".join(fields)[:80]
            raise InputError(f"{path}, line {line}: should hold x, y and z: '{shown}'")
    if not rows:
        raise InputError(f"{path}: has no line that holds x, y and z")
    return rows
