"""Where the cells outside a bulb stand."""

import numpy as np

from olfbulb.anatomy.layers import glomeruli_um
from olfbulb.arrays import Floats
from olfbulb.randomness import between, stream
from olfbulb.schema import Spec


def positions_um(experiment: Spec, name: str, seed: int) -> Floats:
    """Rows of x, y and z for one population's cells."""
    if experiment.popParams[name].in_box:
        return _in_box(experiment, name, seed)
    if experiment.popParams[name].at_glomeruli:
        return np.repeat(_glomeruli_um(experiment, seed), experiment.sisters(name), axis=0)
    x = _along_line(experiment, name, seed)
    return np.column_stack([x, np.zeros((len(x), 2))])


def _glomeruli_um(experiment: Spec, seed: int) -> Floats:
    """Return each glomerulus's centre; outside a bulb, that of its cells."""
    if experiment.bulb and experiment.in_bulb:
        return glomeruli_um(experiment.bulb)
    places = positions_um(experiment, experiment.principal_populations[0], seed)
    return np.asarray(places.reshape(experiment.glomeruli, -1, 3).mean(axis=1))


def _along_line(experiment: Spec, name: str, seed: int) -> Floats:
    population = experiment.popParams[name]
    if clusters := population.clusters:
        if clusters.shuffle_um:
            draws = stream(seed, f"positions {name}").random(clusters.size)
            return np.sort(between(clusters.shuffle_um, draws))
        offsets = (np.arange(clusters.cells) - (clusters.cells - 1) / 2) * clusters.spacing_um
        return np.add.outer(clusters.centres_um, offsets).ravel()
    if population.span_um is None:
        return np.array(population.positions_um or [], dtype=float)
    start, end = population.span_um
    return start + (np.arange(population.size) + 0.5) * (end - start) / max(population.size, 1)


def _in_box(experiment: Spec, name: str, seed: int) -> Floats:
    """Return the listed positions, or else ones drawn evenly within the ranges, as in NetPyNE."""
    population = experiment.popParams[name]
    seed = seed if experiment.position_seed is None else experiment.position_seed
    places = stream(seed, f"positions {name}").random((population.size, 3))
    for column, (axis, size) in enumerate(zip("xyz", experiment.box_um, strict=True)):
        places[:, column] = between(population.bounds_um(axis, size), places[:, column])
        if listed := population.cellsList:
            places[:, column] = [own.get(axis, size * own.get(f"{axis}norm", 0)) for own in listed]
    return places
