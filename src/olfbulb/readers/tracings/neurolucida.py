"""A Neurolucida text file. MorphIO parses it; we see to what it would refuse or drop unsaid."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, suffix_of
from olfbulb.readers.tracings.morphio_points import (
    MAX_POINTS,
    open_with_morphio,
    outline_radius_um,
    points_of,
    rows_of,
)
from olfbulb.readers.tracings.points import Point

MAX_DEPTH = 1000  # of brackets; MorphIO recurses, and crashes on very deep ones
MAX_OUTLINES = 500
_TAG = re.compile(r"\(\s*(dendrite|apical|axon|cellbody)\s*\)", re.IGNORECASE)
_SOMA_NAME = re.compile(r'\(\s*"(cell ?body|soma)[ _\d]*"', re.IGNORECASE)
_INNERMOST = re.compile(r"\(([^()]*)\)")
_KEYWORD = re.compile(r"[A-Za-z]{4,}")
_NUMBER = re.compile(r"[-+]?\.?\d[\d.,]*([eE][-+]?\d+)?")


def is_neurolucida(path: Path, text: str) -> bool:
    if suffix_of(path) == ".asc":
        return bool(re.search(r"^[ \t]*\(", text, re.MULTILINE))
    return bool(_TAG.search(re.sub(r"#.*", "", text))) and text.lstrip().startswith((";", "("))


def neurolucida_points(path: Path, text: str) -> list[Point]:
    """The file's points from the soma outward, each after its parent."""
    if text.count("(") > MAX_POINTS:
        raise InputError(f"{path}: has more than the limit of {MAX_POINTS:,} points and tags")
    text = _plain(text)
    # Trees stay on their lines, for MorphIO's messages. It miscounts in a text that starts empty.
    outlines, trees, line = [], ['("start" (0 0 0 0))'], 0
    for first, block in _blocks(path, text):
        if "(CellBody)" in block or _SOMA_NAME.match(block):
            _check_rows(path, first, block)
            outlines.append(_outline(path, first, block))
            if len(outlines) > MAX_OUTLINES:
                raise InputError(f"{path}: the soma has over {MAX_OUTLINES} outlines")
        elif _TAG.search(block):
            _check_rows(path, first, block)
            trees.append("\n" * (first - line) + block)
            line = first + block.count("\n")
        elif re.match(r"\(\s*\(", block):
            warnings.warn(
                f"{path}, line {first + 1}: this tree is not marked as (Dendrite), (Apical) or "
                "(Axon), and is left out",
                stacklevel=2,
            )
    soma = max(outlines, key=outline_radius_um, default=np.empty((0, 4)))
    return points_of(open_with_morphio(path, "".join(trees)), soma, path)


def _plain(text: str) -> str:
    """The text without comments and the contents of names, and with MorphIO's spelling of tags."""

    def blanked(found: re.Match[str]) -> str:
        if found[0].startswith(";"):
            return ""
        return found[0] if _SOMA_NAME.match(f"({found[0]}") else '""' + "\n" * found[0].count("\n")

    text = re.sub(r'"[^"]*"|;.*', blanked, text).replace("−", "-")
    return _TAG.sub(lambda tag: f"({tag[1].capitalize()})".replace("body", "Body"), text)


def _check_rows(path: Path, lines_before: int, block: str) -> None:
    """Refuse a point whose x is no number, which MorphIO would skip as an unknown word."""
    for found in _INNERMOST.finditer(block):
        fields = found[1].split(maxsplit=5)
        if len(fields) < 4 or _NUMBER.fullmatch(fields[0]):
            continue
        if all(map(_NUMBER.fullmatch, fields[1:4])) and not _KEYWORD.fullmatch(fields[0]):
            line = lines_before + block.count("\n", 0, found.start()) + 1
            raise InputError(
                f"{path}, line {line}: should hold x, y, z and diameter: '{found[0][:80]}'"
            )


def _blocks(path: Path, text: str) -> Iterator[tuple[int, str]]:
    """Each outermost bracket, with the number of lines before it."""
    depth = start = line = 0
    for bracket in re.finditer(r"[()]", text):
        if depth == 0:
            line += text.count("\n", start, bracket.start())
            start = bracket.start()
        depth += 1 if bracket[0] == "(" else -1
        if depth < 0:
            raise InputError(f"{path}, line {line + 1}: closes a bracket that is not open")
        if depth > MAX_DEPTH:
            raise InputError(f"{path}, line {line + 1}: is nested over {MAX_DEPTH:,} levels deep")
        if depth == 0:
            yield line, text[start : bracket.end()]
    if depth:
        raise InputError(
            f"{path}, line {line + 1}: this bracket is never closed; is the file cut short?"
        )


def _outline(path: Path, lines_before: int, block: str) -> Floats:
    """A soma's rows, read as a plain contour: MorphIO takes one soma, and none of one point."""
    contour = _SOMA_NAME.sub("(", block, count=1).replace("(CellBody)", "").replace('""', "")
    cell = open_with_morphio(path, '("outline" ' + "\n" * lines_before + contour[1:])
    parts = [rows_of(part, path) for part in cell.markers if part.label == "outline"]
    if not sum(map(len, parts)):
        raise InputError(f"{path}, line {lines_before + 1}: the soma's outline has no points")
    return np.concatenate(parts)
