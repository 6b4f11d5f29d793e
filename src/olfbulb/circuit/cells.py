"""Where the cells are. Mitral cells are numbered first, then granule cells."""

from dataclasses import dataclass

import numpy as np

from olfbulb.arrays import Floats, Ints, Labels
from olfbulb.odors import responses
from olfbulb.spec import Experiment
from olfbulb.spec.network import MITRAL, POPULATIONS, Conditions, Population


@dataclass(frozen=True)
class Cells:
    population: Labels
    glomerulus: Ints  # -1 for granule cells
    positions_um: Floats  # rows of x, y and z; x runs along a line, or around a ring
    input: Floats  # the response level to the odor

    def __len__(self) -> int:
        return len(self.population)

    @property
    def x_um(self) -> Floats:
        return self.positions_um[:, 0]

    @property
    def sizes(self) -> dict[str, int]:
        return {name: int(np.sum(self.population == name)) for name in POPULATIONS}

    def matching(self, conds: Conditions) -> Ints:
        """The numbers of the cells that `conds` selects; `cellList` counts within a population."""
        members = np.flatnonzero(self.population == conds.pop)
        return members if conds.cellList is None else members[sorted(set(conds.cellList))]


def positions_um(population: Population | None) -> Floats:
    if population is None or population.span_um is None:
        return np.array((population and population.positions_um) or [], dtype=float)
    start, end = population.span_um
    return start + (np.arange(population.size) + 0.5) * (end - start) / max(population.size, 1)


def line_positions_um(experiment: Experiment) -> Floats:
    x = np.concatenate([positions_um(experiment.popParams.get(name)) for name in POPULATIONS])
    return np.column_stack([x, np.zeros((len(x), 2))])


def place_cells(experiment: Experiment, positions: Floats) -> Cells:
    mitral = experiment.size(MITRAL)
    granule = len(positions) - mitral
    glomerulus = np.arange(mitral) * experiment.glomeruli // max(mitral, 1)
    return Cells(
        population=np.repeat(np.array(POPULATIONS, dtype=object), [mitral, granule]),
        glomerulus=np.concatenate([glomerulus, np.full(granule, -1)]),
        positions_um=positions,
        input=np.concatenate([responses(experiment)[glomerulus], np.zeros(granule)]),
    )
