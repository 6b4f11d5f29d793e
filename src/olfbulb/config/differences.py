"""The values in which two experiments differ."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from olfbulb.config.resolve import as_data
from olfbulb.schema.experiment import Experiment
from olfbulb.schema.fields import KeyPath


class Difference(NamedTuple):
    path: KeyPath
    old: Any
    new: Any

    def told(self, pattern: str) -> str:
        """`pattern` may have {key}, {old} and {new}."""
        old, new = (_short(value) for value in (self.old, self.new))
        return pattern.format(key=".".join(self.path), old=old, new=new)


def _short(value: Any) -> str:
    text = "unset" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else f"{text[:59]}…"


def differences(old: Experiment, new: Experiment, ignored: Collection[str]) -> list[Difference]:
    """But for those under the top-level keys `ignored`."""
    return [each for each in _within(as_data(old), as_data(new), ()) if each.path[0] not in ignored]


def _within(old: Any, new: Any, path: KeyPath) -> Iterator[Difference]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _within(old.get(key), new.get(key), (*path, key))
    elif old != new:
        yield Difference(path, old, new)
