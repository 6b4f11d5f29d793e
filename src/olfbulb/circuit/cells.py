"""Where the cells are. Mitral cells are numbered first, then granule cells."""

from dataclasses import dataclass

import numpy as np

from olfbulb.arrays import Floats, Ints, Labels
from olfbulb.odors import responses
from olfbulb.spec import Experiment
from olfbulb.spec.network import POPULATIONS, Conditions, Population


@dataclass(frozen=True)
class Cells:
    population: Labels
    glomerulus: Ints  # -1 for granule cells
    x_um: Floats  # along the line, or around the ring
    input: Floats  # the response level to the odor

    def __len__(self) -> int:
        return len(self.population)

    def matching(self, conds: Conditions) -> Ints:
        """The numbers of the cells that `conds` selects; `cellList` counts within a population."""
        members = np.flatnonzero(self.population == conds.pop)
        return members if conds.cellList is None else members[sorted(set(conds.cellList))]


def positions_um(population: Population | None) -> Floats:
    if population is None or population.span_um is None:
        return np.array(population.positions_um if population else [], dtype=float)
    start, end = population.span_um
    return start + (np.arange(population.size) + 0.5) * (end - start) / max(population.size, 1)


def place_cells(experiment: Experiment) -> Cells:
    mitral, granule = sizes = [experiment.size(name) for name in POPULATIONS]
    glomerulus = np.arange(mitral) * experiment.glomeruli // max(mitral, 1)
    return Cells(
        population=np.repeat(np.array(POPULATIONS, dtype=object), sizes),
        glomerulus=np.concatenate([glomerulus, np.full(granule, -1)]),
        x_um=np.concatenate([positions_um(experiment.popParams.get(n)) for n in POPULATIONS]),
        input=np.concatenate([responses(experiment)[glomerulus], np.zeros(granule)]),
    )
