"""The search: CMA-ES, whose history is all that is needed to go on with it."""

import json
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from olfbulb import versions
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.results.folder import whole_file
from olfbulb.schema.cell_fit import Search


class History(NamedTuple):
    digest: str  # of all that decides the search, but its length
    points: list[list[list[float]]]  # by generation and candidate
    distances: list[list[float]]

    def best_points(self, count: int) -> list[Floats]:
        points = np.concatenate(self.points)
        return list(points[np.argsort(np.ravel(self.distances), kind="stable")[:count]])

    def write(self, path: Path) -> None:
        with whole_file(path) as partial:
            partial.write_text(json.dumps({"format_version": versions.CELL_FIT, **self._asdict()}))


def read_history(path: Path) -> History:
    try:
        stored = json.loads(path.read_text())
        versions.check_readable(path, stored.pop("format_version"), versions.CELL_FIT)
        return History(**stored)
    except (ValueError, TypeError, KeyError, AttributeError):
        raise InputError(f"{path}: is not the history of a fit") from None


class Optimiser:
    """It proposes points from 0 to 1, a generation at a time, and adds each to `history`."""

    def __init__(self, start: Floats, search: Search, history: History) -> None:
        with warnings.catch_warnings(action="ignore"):  # that it will not be able to plot
            import cma

        random, self._size = stream(search.seed, "fit"), len(start)
        options = {
            "bounds": [0, 1],
            "popsize": search.population,
            "randn": lambda *shape: random.standard_normal(shape),
            "seed": np.nan,
            "verbose": -9,
        }
        # The method needs two dimensions. A lone value gets a second, which has no effect.
        first = np.resize(start, max(2, len(start)))
        self._strategy = cma.CMAEvolutionStrategy(first, search.spread, options)
        self.history = History(history.digest, [], [])
        for points, distances in zip(history.points, history.distances, strict=True):
            self.ask()  # for the same random numbers as then
            self._asked[:, : self._size] = points
            self.tell(distances)

    def ask(self) -> list[Floats]:
        self._asked = np.array(self._strategy.ask())
        return list(self._asked[:, : self._size])

    def tell(self, distances: list[float]) -> None:
        self._strategy.tell(list(self._asked), distances)
        self.history.points.append(self._asked[:, : self._size].tolist())
        self.history.distances.append(distances)

    @property
    def centre(self) -> Floats:
        """The point about which the next generation would be drawn."""
        return np.asarray(self._strategy.result.xfavorite[: self._size])
