"""The values in which two experiments differ."""

from collections.abc import Collection, Iterator
from itertools import takewhile
from typing import Any, NamedTuple

from olfbulb.config.resolve import as_data
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath

_LONGEST = 60  # letters of a value in a message


class Difference(NamedTuple):
    path: KeyPath
    old: Any
    new: Any

    def told(self, pattern: str) -> str:
        """The `pattern` with {key}, {old} and {new} filled in, so that the last two differ."""
        path, old, new = self.innermost() if _short(self.old) == _short(self.new) else self
        if isinstance(old, str) and isinstance(new, str) and _short(old) == _short(new):
            alike = sum(1 for _ in takewhile(bool, map(str.__eq__, old, new)))
            start = max(0, alike - _LONGEST // 3)
            old, new = f"…{old[start:]}", f"…{new[start:]}"
        shown = [_short(old), _short(new)]
        if shown[0] == shown[1]:  # numbers that part in their last digits
            shown = [repr(old), repr(new)]
        return pattern.format(key=".".join(path), old=shown[0], new=shown[1])

    def innermost(self) -> "Difference":
        """The first difference within lists. Short lists of plain values stay whole."""
        if not (isinstance(self.old, list) and isinstance(self.new, list)):
            return self
        has_blocks = any(isinstance(item, dict) for item in (*self.old, *self.new))
        if not has_blocks and max(len(str(self.old)), len(str(self.new))) <= _LONGEST:
            return self
        old, new = ({str(i): item for i, item in enumerate(each)} for each in (self.old, self.new))
        return next(_within(old, new, self.path)).innermost()


def _short(value: Any) -> str:
    text = "unset" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    text = text.replace("\n", " ")
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"


def differences(old: Spec, new: Spec, ignored: Collection[str]) -> list[Difference]:
    """The values that differ, but for those under the top-level keys `ignored`."""
    return [each for each in _within(as_data(old), as_data(new), ()) if each.path[0] not in ignored]


def _within(old: Any, new: Any, path: KeyPath) -> Iterator[Difference]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _within(old.get(key), new.get(key), (*path, key))
    elif old != new:
        yield Difference(path, old, new)
