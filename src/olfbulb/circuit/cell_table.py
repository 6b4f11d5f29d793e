"""The cells of all populations, numbered one population after the other."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from olfbulb.arrays import Floats, Ints, Labels
from olfbulb.errors import InputError
from olfbulb.odors import responses
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.conditions import Conditions

NO_GLOMERULUS = -1


@dataclass(frozen=True)
class Cells:
    sizes: dict[str, int]  # by population, in the order of their numbers
    glomerulus: Ints
    positions_um: Floats  # rows of x, y and z; x runs along a line, or around a ring
    input: Floats  # the response level to the last odor
    seed: int  # that of the wiring
    box_um: tuple[float, float, float]

    def __len__(self) -> int:
        return len(self.glomerulus)

    @cached_property
    def population(self) -> Labels:
        """Each cell's population, by name."""
        return np.repeat(np.array(list(self.sizes), dtype=object), list(self.sizes.values()))

    @cached_property
    def index(self) -> Ints:
        """Each cell's number within its population, which its random streams are keyed by."""
        return np.concatenate([np.arange(size) for size in self.sizes.values()])

    @property
    def x_um(self) -> Floats:
        return self.positions_um[:, 0]

    def of(self, population: str) -> Ints:
        """Return the numbers of a population's cells."""
        return numbers_of(self.sizes, population)

    def matching(self, conds: Conditions) -> Ints:
        """The numbers of the cells that `conds` selects, in rising order."""
        members = np.concatenate([self.of(name) for name in conds.pops])
        kept = np.ones(len(members), dtype=bool)
        if conds.members is not None:
            kept &= np.isin(np.arange(len(members)), conds.members)
        if conds.glomeruli is not None:
            kept &= np.isin(self.glomerulus[members], conds.glomeruli)
        for axis, places, size in zip(
            "xyz", self.positions_um[members].T, self.box_um, strict=True
        ):
            for key, values in ((axis, places), (f"{axis}norm", places / size)):
                if bounds := getattr(conds, key):
                    kept &= (bounds[0] <= values) & (values < bounds[1])
        if conds.cellList is not None:
            if max(conds.cellList, default=-1) >= kept.sum():
                raise InputError(
                    f"cellList: there is no cell {max(conds.cellList)}: the other conditions leave "
                    f"{kept.sum()} of {', '.join(conds.pops)}, counted from 0. 'members' counts "
                    "through the whole populations"
                )
            kept &= np.isin(np.cumsum(kept) - 1, conds.cellList)
        if conds.fraction is None:
            return np.asarray(members[kept])
        # The same order for every use, so that a smaller fraction lies within a larger one.
        shuffled = members[kept][np.argsort(self._draws(conds.pops)[kept], kind="stable")]
        first, last = (round(share * len(shuffled)) for share in conds.fraction)
        return np.sort(shuffled[first:last])

    def _draws(self, populations: list[str]) -> Floats:
        order = list(self.sizes)
        return np.concatenate(
            [
                stream(self.seed, "fraction", order.index(name)).random(self.sizes[name])
                for name in populations
            ]
        )


def numbers_of(sizes: Mapping[str, int], population: str) -> Ints:
    """The numbers of one population's cells, where all have these sizes."""
    first = sum(list(sizes.values())[: list(sizes).index(population)])
    return np.arange(first, first + sizes[population])


def place_cells(experiment: Spec, positions: Mapping[str, Floats], seed: int) -> Cells:
    """Return the cells at these `positions`, which are by population."""
    sizes = {name: len(positions[name]) for name in experiment.populations}
    glomerulus = np.concatenate(
        [
            np.arange(size) * experiment.glomeruli // max(size, 1)
            if experiment.has_glomeruli(name)
            else np.full(size, NO_GLOMERULUS)
            for name, size in sizes.items()
        ]
    )
    levels = np.append(responses(experiment), 0)  # the last is for NO_GLOMERULUS
    places = np.concatenate([positions[name] for name in sizes])
    return Cells(sizes, glomerulus, places, levels[glomerulus], seed, experiment.box_um)
