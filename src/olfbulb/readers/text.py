"""Reading text files, and rows of numbers, as people save them."""

import codecs
import math
import re
import warnings
from pathlib import Path

from olfbulb.errors import InputError

MAX_BYTES = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(raw) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit:,} bytes")
    return raw


def read_text(path: Path, limit: int = MAX_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    raw = read_bytes(path, limit)
    encodings = [name for mark, name in _MARKS if raw.startswith(mark)][:1]
    if not encodings and b"\0" in raw[:2]:
        encodings = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            # Nothing in a file tells one code page from another.
            guess = f"{path}: is not UTF-8, and was read as Windows-1252"
            warnings.warn(f"{guess}. If its letters look wrong, save it as UTF-8.", stacklevel=2)
        # Editors and web pages leave an end-of-file mark and no-break spaces behind.
        text = text.removesuffix("\x1a").replace("\xa0", " ")
        return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: is not text in an encoding that is known here; save it as UTF-8")


def numeric_rows(path: Path, columns: int, wanted: str) -> list[list[float]]:
    """The rows of a table of numbers. Comments, empty rows and titles above it are left out."""
    rows: list[list[float]] = []
    for line, text in enumerate(read_text(path).split("\n"), 1):
        fields = _fields(text.partition("#")[0], columns)
        numbers = [number for number in map(finite_number, fields) if number is not None]
        if len(numbers) == len(fields) == columns:
            rows.append(numbers)
        elif fields and (rows or len(numbers) > columns / 2):
            raise InputError(f"{path}, line {line}: should hold {wanted}: '{text.strip()[:80]}'")
    if not rows:
        raise InputError(f"{path}: has no line that holds {wanted}")
    return rows


def _fields(text: str, count: int) -> list[str]:
    """Commas are decimal where the row is whole without them as separators."""
    text = text.replace('"', "").replace("−", "-").strip(" \t,;|")
    fields = re.split(r"[\s;|]+", text) if text else []
    if len(fields) == count and not any(field.endswith(",") for field in fields):
        return fields
    return re.split(r"[\s;|,]+", text) if text else []


def finite_number(field: str) -> float | None:
    """The number in a field, which may have a decimal comma; None if there is none."""
    try:
        number = float(field.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
