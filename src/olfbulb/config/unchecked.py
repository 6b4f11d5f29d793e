"""Reaching into an experiment's data before they are checked, with keys in any letter case."""

from typing import Any

from olfbulb.errors import same_name


def value_in(data: Any, name: str) -> Any:
    """Return the value under `name`, or None."""
    key = same_name(name, data) if isinstance(data, dict) else None
    return data[key] if key else None


def block_in(data: Any, *names: str) -> dict[str, Any]:
    """Return the block under these names, one within the other; an empty one if there is none."""
    for name in names:
        data = value_in(data, name)
    return data if isinstance(data, dict) else {}


def take_out(data: dict[str, Any], name: str) -> Any:
    """Remove the value under `name`, and return it or None."""
    return data.pop(same_name(name, data) or "", None)
