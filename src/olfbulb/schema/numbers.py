"""Numbers as people type them, in an experiment or in a table."""

import re

_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_GROUPED = {mark: re.compile(rf"[-−+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+") for mark in ",."}


def typed_number(text: str) -> float | None:
    """Return the number that has a decimal point or a decimal comma, and None for other text."""
    text = text.strip().replace("−", "-")
    try:
        return float(text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text)
    except ValueError:
        return None


def may_mark_thousands(mark: str, text: str) -> bool:
    """Return whether this is like 1,200, in which the comma or point need not be decimal."""
    return bool(_GROUPED[mark].fullmatch(text))
