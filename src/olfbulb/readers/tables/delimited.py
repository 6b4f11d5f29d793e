"""A CSV, TSV or other delimited text file as a sheet."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.tables.labels import (
    INDEX,
    are_names,
    are_numbered,
    are_numbered_glomeruli,
    is_key,
    repeats,
)
from olfbulb.readers.tables.numbers import has_fractions, is_number, no_words
from olfbulb.readers.tables.sheets import (
    MAX_BYTES,
    MAX_CELLS,
    Budget,
    Sheet,
    cell_text,
    too_many_cells,
)
from olfbulb.readers.text import read_text

_COMMENT = re.compile(r"(?m)^#[ #](.*)$")
_PROSE = re.compile(
    r"[:=]|(?<!\S)(in|of|on|at|by|to|for|from|with|the|and|data|responses?|export(ed)?)(?!\S)", re.I
)
_QUOTED_AS_BY_R = re.compile(r'\s*".*"\n"')  # the header, and the first row's name


def read_delimited(path: Path, may_have_header: bool) -> Sheet:
    text = read_text(path, MAX_BYTES)
    if sum(map(text.count, "\t;,|\n")) > 2 * MAX_CELLS:  # before a huge row is split
        raise too_many_cells(path)
    body = re.sub(r"(?m)^sep=.$", "", _COMMENT.sub("", text))
    separator = _separator([line for line in body.split("\n", 2000)[:2000] if line.strip()][:200])
    if separator == " ":
        body = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", body)
        if (
            body.count(" ") > MAX_CELLS
            and re.subn(" +", " ", body, count=MAX_CELLS)[1] == MAX_CELLS
        ):
            raise too_many_cells(path)
    rows = Budget(path).rows(_split(body, separator, path))
    header = {}
    if rows and may_have_header:
        header = _commented_header(text, rows, separator, path)
    if header:
        rows = dict(sorted((header | rows).items()))
    return Sheet(None, str(path), _with_corner(body, rows), min(header, default=0))


def _split(text: str, separator: str, path: Path) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        yield from reader
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None


def _separator(lines: list[str]) -> str:
    """The first that splits most lines. Commas come late, as they may be decimal."""
    lines = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines]
    share = Counter({mark: sum(mark in line for line in lines) for mark in "\t;|, "})
    for mark in "\t;|":
        if share[mark] and share[mark] >= min(len(lines) / 2, share[","]):
            return mark
    # In "a 0,5 0,25" every comma is within a number, and spaces are between the numbers.
    decimal = sum(bool(re.search(r"\d,\d+ +-?\d", line)) for line in lines)
    return "," if share[","] > 2 * decimal and 2 * share[","] >= share[" "] else " "


def _commented_header(
    text: str, rows: dict[int, list[str]], separator: str, path: Path
) -> dict[int, list[str]]:
    """By its line, the comment that names each column of a table with no other header."""
    start, first = next(iter(rows.items()))
    if sum(map(bool, first)) == 1 and not no_words(first):  # a title
        start, first = next(((n, row) for n, row in rows.items() if any(row[1:])), (start, first))
    above = enumerate(text.split("\n", start)[: start - 1], 1)
    comments = [(line, found[1]) for line, each in above if (found := _COMMENT.match(each))][-20:]
    # Remarks may stand beside the first responses; a header's words have numbers below them.
    second = next((row for line, row in rows.items() if line > start), [])
    words = [i for i, cell in enumerate(first) if i and not no_words([cell])]
    below = [second[i] for i in words if i < len(second)]
    has_responses = has_fractions(first) and not any(map(is_number, below))
    if not comments or not (has_responses or (first[0] and not words)):
        return {}
    widths = {len(first), max(i for i, cell in enumerate(first, 1) if cell)}
    for line, comment in reversed(comments):
        # savetxt writes the header as it was given, whatever the delimiter.
        mark = next((mark for mark in separator.strip(" ") + "\t;, " if mark in comment), " ")
        names = list(map(cell_text, next(_split(comment.strip(" ")[:MAX_CELLS], mark, path), [])))
        if len(names) not in widths:
            continue
        if not names[0] or is_key(names[0]) or INDEX.fullmatch(names[0]):
            return {line: names}
        # "Mouse 3" has a number among words.
        prose = _PROSE.search(comment) or (any(map(is_number, names)) and not no_words(names))
        if no_words(first[:1]) and not (prose and mark == " "):
            return {line: names}
    if no_words(first):
        doubt = f"no comment above the table has a name for each of its {len(first)} columns"
        warnings.warn(f"{path}: {doubt}, so none is taken for its header", stacklevel=2)
    return {}


def _with_corner(text: str, rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """R's write.table puts no cell above the rows' names, so its header is one cell short."""
    if len(rows) < 2:
        return rows
    (line, header), *others = rows.items()
    body = [row for _, row in others]
    if any(len(row) != len(header) + 1 for row in body) or not any(row[-1] for row in body):
        return rows
    # The first line may also be a title, or a header that lacks its last name.
    left = [row[0] for row in body]
    if not header[0] or is_key(left[0]) or repeats(left) or not any(map(is_number, body[0][1:])):
        return rows
    heads_left = is_key(header[0]) or INDEX.fullmatch(header[0])
    odors_above = len(header) > 1 and are_names(header) and are_numbered(left) and not heads_left
    if _QUOTED_AS_BY_R.match(text) or are_numbered_glomeruli(header) or odors_above:
        return rows | {line: ["", *header]}
    return rows
