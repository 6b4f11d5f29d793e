"""Reading and writing one variable of very many NEURON objects or segments at once."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from neuron import h
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats, Ints
from olfbulb.mechanisms.instruments import BULK

SCALAR = -1  # the index of a variable that is no array


class Holders(ABC):
    """Things that each hold the same variables."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def _copy(self, name: str, index: int, vector: Any, writing: bool) -> None: ...

    def read(self, name: str, index: int = SCALAR) -> Floats:
        if not len(self):
            return np.empty(0)
        vector = h.Vector(len(self))
        self._copy(name, index, vector, False)
        return np.array(vector.as_numpy())

    def write(self, name: str, values: ArrayLike, index: int = SCALAR) -> None:
        if len(self):
            vector = h.Vector(len(self))
            vector.as_numpy()[:] = values
            self._copy(name, index, vector, True)


class Objects(Holders):
    """Point processes of one kind, or NetCons."""

    def __init__(self, objects: Iterable[Any]) -> None:
        self._list = h.List()
        append, self._at = self._list.append, self._list.o
        for each in objects:
            append(each)

    def __len__(self) -> int:
        return int(self._list.count())

    def __getitem__(self, place: int) -> Any:
        return self._at(place)

    def _copy(self, name: str, index: int, vector: Any, writing: bool) -> None:
        getattr(h, f"copy_objects_{BULK}")(self._list, name, index, vector, writing)


class Placed(Mapping[int, Any]):
    """Point processes by their rising numbers. A dict would take 200 bytes more for each."""

    def __init__(self, numbers: Ints, processes: Iterable[Any]) -> None:
        self.numbers, self.objects = numbers, Objects(processes)

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[int]:
        return map(int, self.numbers)

    def __getitem__(self, number: int) -> Any:
        place = int(self.numbers.searchsorted(number))
        if place == len(self) or self.numbers[place] != number:
            raise KeyError(number)
        return self.objects[place]

    def some(self, numbers: Ints) -> Objects:
        if np.array_equal(numbers, self.numbers):
            return self.objects
        return Objects(map(self.objects.__getitem__, self.numbers.searchsorted(numbers).tolist()))


class Segments(Holders):
    """The segments of some sections, in order; `with_ends`, each one's two ends as well."""

    def __init__(self, sections: list[Any], with_ends: bool) -> None:
        self._list, self._with_ends = h.SectionList(sections), with_ends
        self.counts = np.array([sec.nseg + 2 * with_ends for sec in sections], dtype=np.int64)

    def __len__(self) -> int:
        return int(self.counts.sum())

    def _copy(self, name: str, index: int, vector: Any, writing: bool) -> None:
        copy = getattr(h, f"copy_segments_{BULK}")
        copy(self._list, name, max(index, 0), vector, writing, self._with_ends)
