"""A CSV, TSV or other delimited text file as a sheet."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.numbers import is_number
from olfbulb.readers.tables import labels
from olfbulb.readers.tables.sheets import (
    BYTES_PER_CELL,
    Rows,
    Sheet,
    text_rows,
    too_many_cells,
)
from olfbulb.readers.text import read_text

ASK_DECIMAL = "say which mark is decimal with --decimal: point or comma"
_COMMENT = re.compile(r"#[ #](.*)|sep=.")
_ONE_NUMBER = re.compile(r"[-+]?\d+(,\d+)?|[-+]?\d*\.\d+|[-+]?[\d.]+e[-+]?\d+", re.I)
_TWO_NUMBERS = re.compile(r"\d[ \t,;|]+[-.]?\d")
_QUOTED_AS_BY_R = re.compile(r'\s*".*"\n"')  # the header, and the first row's name


def read_delimited(path: Path, decimal: str | None, limit: int) -> Sheet:
    text = read_text(path, BYTES_PER_CELL * limit)
    if sum(map(text.count, "\t;,|\n")) > 2 * limit:  # before a huge row is split
        raise InputError(f"{path}: {too_many_cells(limit)}")
    lines, comments = text.split("\n"), {}
    for index, line in enumerate(lines):
        if comment := _COMMENT.fullmatch(line):
            lines[index], comments[index + 1] = "", comment[1] or ""
    sample = [line.strip(" ") for line in lines[:2000] if line.strip()][:200]
    separator = "\t" if _is_one_column(sample, decimal, path) else _separator(sample)
    body = "\n".join(line.strip() if separator == " " else line for line in lines)
    rows = text_rows(split(body, separator, str(path)), path, limit)
    return Sheet("", str(path), _with_corner(body, rows), separator, comments)


def split(text: str, separator: str, place: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"{place}, line {reader.line_num}: {error}") from None


def _is_one_column(lines: list[str], decimal: str | None, path: Path) -> bool:
    """Return whether the lines hold one number each. For lines like 0,25 the header tells."""
    numbers = list(filter(_ONE_NUMBER.fullmatch, lines))
    several = [line for line in lines if line not in numbers and _TWO_NUMBERS.search(line)]
    if len(numbers) <= len(several):
        return False
    with_comma = [line for line in numbers if "," in line]
    if not with_comma:
        return True
    if any("." in line for line in lines[lines.index(numbers[0]) :]):
        return False
    if decimal:
        return decimal == "comma"
    header = "".join(lines[: lines.index(numbers[0])][-1:])
    if header and not re.search(r"\d,\d", header):  # which may be a name, as in 2,4-decadienal
        return "," not in header
    if header or len({line.partition(",")[0] for line in with_comma}) < len(numbers):
        raise InputError(f"{path}: '{with_comma[0]}' could be one number or two; {ASK_DECIMAL}")
    return False


def _separator(lines: list[str]) -> str:
    """Return the first mark that splits most lines. csv.Sniffer is misled by titles and by 0,5."""
    lines = [re.sub(r'"[^"]*"', "q", line) for line in lines]
    share = {mark: sum(mark in line for line in lines) for mark in "\t;|, "}
    for mark in "\t;|":
        if share[mark] and share[mark] >= min(len(lines) / 2, share[","]):
            return mark
    # In "a 0,5 0,25" every comma is within a number, and spaces are between the numbers.
    decimal = sum(bool(re.search(r"\d,\d+ +-?\d", line)) for line in lines)
    return "," if share[","] > 2 * decimal and 2 * share[","] >= share[" "] else " "


def _with_corner(text: str, rows: Rows) -> Rows:
    """Return the rows with the cell above the rows' names that R's write.table leaves out."""
    if len(rows) < 2:
        return rows
    (line, header), *others = rows.items()
    body = [row for _, row in others]
    if any(len(row) != len(header) + 1 for row in body) or not any(row[-1] for row in body):
        return rows
    # The first line may also be a title, or a header that lacks its last name.
    left = [row[0] for row in body]
    if not header[0] or labels.is_key(left[0]) or labels.repeats(left):
        return rows
    heads_left = labels.is_key(header[0]) or labels.INDEX.fullmatch(header[0])
    odors_above = len(header) > 1 and labels.are_names(header) and labels.are_numbered(left)
    if any(map(is_number, body[0][1:])) and (
        _QUOTED_AS_BY_R.match(text)
        or labels.are_numbered_glomeruli(header)
        or (odors_above and not heads_left)
    ):
        return rows | {line: ["", *header]}
    return rows
