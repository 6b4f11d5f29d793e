"""The values that a fit may change, and the cell at each point of the search."""

import copy
import math
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import caseless, unknown
from olfbulb.schema import Spec
from olfbulb.schema.cell_fit import Bounds
from olfbulb.schema.cells import Cell
from olfbulb.schema.fields import KeyPath, Mistake

_DIGITS = 4  # of every value that is tried, so that the model file holds just what was measured
_SHAPING = {"morphology", "nseg", "branches", "topol"}


def _numbers(data: Mapping[str, Any], path: KeyPath = ()) -> Iterator[tuple[KeyPath, float]]:
    for key, value in data.items():
        if isinstance(value, dict) and key not in _SHAPING:
            yield from _numbers(value, (*path, key))
        elif isinstance(value, int | float) and key not in _SHAPING:
            yield (*path, key), value


def _matches(path: KeyPath, key: str) -> bool:
    """Whether the dotted key names the path. A part may have `*`, and choices between `|`."""
    parts = caseless(key).split(".")
    return len(parts) == len(path) and all(
        any(fnmatchcase(caseless(own), choice.strip()) for choice in part.split("|"))
        for own, part in zip(path, parts, strict=True)
    )


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _nested(values: Mapping[KeyPath, float], into: dict[str, Any]) -> dict[str, Any]:
    for (*parents, last), value in values.items():
        block = into
        for key in parents:
            block = block.setdefault(key, {})
        block[last] = value
    return into


class FreeValues:
    """A point has a number from 0 to 1 for each key: a place between its bounds.

    That is on a logarithmic scale if both bounds are above 0.
    """

    def __init__(self, model: Spec, population: str, bounds: Mapping[str, Bounds]) -> None:
        self.bounds = dict(bounds)
        self._data = model.cell(population).model_dump(mode="json", exclude_none=True)
        for section in self._data["secs"].values():
            for name, values in section["mechs"].items():
                if channel := model.channels.get(name):
                    section["mechs"][name] = channel.parameters | values
        self._first = dict(_numbers(self._data))
        self._paths = {key: [own for own in self._first if _matches(own, key)] for key in bounds}
        for key, paths in self._paths.items():
            if _SHAPING & set(caseless(key).split(".")):
                raise Mistake("would change the cell's compartments, which a fit keeps", "fit", key)
            if not paths:
                known = [".".join(path) for path in self._first]
                raise Mistake(unknown("value of this cell", key, known), "fit", key)
            if self.bounds[key].scale and not any(self._first[path] for path in paths):
                raise Mistake("is 0, which no factor changes: give [low, high]", "fit", key)

    def at_first(self, key: str) -> float:
        """Return the key's value in the model: 1 for a factor, or else the median of its places."""
        if self.bounds[key].scale:
            return 1.0
        return float(np.median([self._first[path] for path in self._paths[key]]))

    @property
    def start(self) -> Floats:
        """The point of the model's own values, or the nearest within the bounds."""
        places = []
        for key, bounds in self.bounds.items():
            (low, high), scaled = bounds.range, math.log if bounds.range[0] > 0 else float
            value = min(max(self.at_first(key), low), high)
            places.append((scaled(value) - scaled(low)) / (scaled(high) - scaled(low)))
        return np.array(places)

    def values(self, point: Floats) -> dict[str, float]:
        found = {}
        for (key, bounds), place in zip(self.bounds.items(), point.tolist(), strict=True):
            low, high = bounds.range
            found[key] = low * (high / low) ** place if low > 0 else low + (high - low) * place
        return {key: _rounded(value) for key, value in found.items()}

    def _changed(self, point: Floats) -> dict[KeyPath, float]:
        """Return the new numbers. Keys act in their order, so a factor applies to a value above."""
        changed: dict[KeyPath, float] = {}
        for key, value in self.values(point).items():
            for path in self._paths[key]:
                so_far = changed.get(path, self._first[path])
                changed[path] = _rounded(so_far * value) if self.bounds[key].scale else value
        return {path: changed[path] for path in self._first if path in changed}

    def changes(self, point: Floats) -> dict[str, Any]:
        """Return what a model file has to say of the cell, in its entry of `cellParams`."""
        return _nested(self._changed(point), {})

    def data(self, point: Floats) -> dict[str, Any]:
        """Return the cell's whole entry of `cellParams`."""
        return _nested(self._changed(point), copy.deepcopy(self._data))

    def cell(self, point: Floats) -> Cell:
        return Cell.model_validate(self.data(point))
