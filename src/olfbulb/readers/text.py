"""Reading a text file as people save it."""

from pathlib import Path

from bs4.dammit import UnicodeDammit

from olfbulb.errors import InputError

MAX_BYTES = 1_000_000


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
    """Return the text, in the encoding of its byte-order mark, or else UTF-8, or else Western."""
    if not (raw := read_bytes(path, limit)):
        return ""
    # Detectors that go by statistics take some short UTF-8 tables for another encoding.
    decoded = UnicodeDammit(raw, user_encodings=["utf-8", "cp1252", "latin-1"])
    text = decoded.unicode_markup or ""
    if "\0" in text:
        raise InputError(f"{path}: is not text, or is UTF-16 with no mark; save it as UTF-8")
    # Editors and web pages leave an end-of-file mark and no-break spaces behind.
    text = text.removesuffix("\x1a").replace("\xa0", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")
