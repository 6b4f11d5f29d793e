"""Where the cells are. Mitral cells are numbered first, then granule cells."""

from dataclasses import dataclass

import numpy as np

from olfbulb.arrays import Floats, Ints, Labels
from olfbulb.odors import responses
from olfbulb.randomness import between, stream
from olfbulb.schema import Experiment
from olfbulb.schema.network import MITRAL, POPULATIONS, Conditions


@dataclass(frozen=True)
class Cells:
    population: Labels
    glomerulus: Ints  # -1 for granule cells
    positions_um: Floats  # rows of x, y and z; x runs along a line, or around a ring
    input: Floats  # the response level to the last odor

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


def positions_um(experiment: Experiment, name: str) -> Floats:
    """Of one population, along its line or ring."""
    population = experiment.popParams.get(name)
    if population and (clusters := population.clusters):
        if clusters.shuffle_um:
            draws = stream(experiment.network_seed, f"positions {name}").random(clusters.size)
            return np.sort(between(clusters.shuffle_um, draws))
        offsets = (np.arange(clusters.cells) - (clusters.cells - 1) / 2) * clusters.spacing_um
        return np.add.outer(clusters.centres_um, offsets).ravel()
    if population is None or population.span_um is None:
        return np.array((population and population.positions_um) or [], dtype=float)
    start, end = population.span_um
    return start + (np.arange(population.size) + 0.5) * (end - start) / max(population.size, 1)


def line_positions_um(experiment: Experiment) -> Floats:
    x = np.concatenate([positions_um(experiment, name) for name in POPULATIONS])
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
