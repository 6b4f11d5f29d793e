"""From an odor's definition to the response of each glomerulus."""

from collections.abc import Sequence

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.config import resolve
from olfbulb.errors import InputError, same_name
from olfbulb.odors.glomerular_layer import transform
from olfbulb.odors.synthetic import dense_pattern, sparse_pattern
from olfbulb.randomness import stream
from olfbulb.readers import catalog
from olfbulb.readers.tables.labels import ROWS
from olfbulb.readers.tables.odor_table import OdorTable
from olfbulb.schema import Spec
from olfbulb.schema.odors import Response
from olfbulb.schema.protocol import Period


def responses(experiment: Spec, period: Period | None = None) -> Floats:
    """The level at which each glomerulus answers the period's odor, or else the last."""
    period = period or experiment.last_odor
    total = np.zeros(experiment.glomeruli)
    for name, factor in experiment.ingredients(period.odor).items():
        total += factor * levels_of(experiment, name)
    params, stage = experiment.glomerular_layer_params, experiment.glomerular_layer
    if not (params and stage and total.any()):
        return total * period.concentration
    measured, full = measured_responses(experiment, period.odor), full_level(experiment)
    try:
        return full * transform(params, stage, total / full, measured, period.concentration)
    except InputError as error:
        raise InputError(
            f"{experiment.name}: odor '{period.odor}': {error}. Give a table of all measured "
            "glomeruli with --odors, or set glomerular_layer to none"
        ) from None


def onsets_ms(experiment: Spec, odor: str) -> Floats:
    """Return how long after a sniff the odor reaches each glomerulus.

    A mixture without onsets of its own arrives with the first of its parts that drive it.
    """
    given = experiment.onsets_ms or {}
    if odor in given:
        return np.array(given[odor])
    first = np.full(experiment.glomeruli, np.inf)
    for name, factor in experiment.ingredients(odor).items() if given else ():
        drives = factor * levels_of(experiment, name) > 0
        first = np.minimum(first, np.where(drives, given.get(name, 0), np.inf))
    return np.where(np.isfinite(first), first, 0)


def full_level(experiment: Spec) -> float:
    """The level that stands for 1, on the way into the glomerular layer and out of it."""
    params = experiment.glomerular_layer_params
    return params.full_level if params and params.full_level else experiment.greatest_level


def measured_responses(experiment: Spec, odor: str) -> Floats:
    """Return the responses of all known glomeruli, as shares of the full level."""
    parts = [
        factor * _measured_levels(experiment, name)
        for name, factor in experiment.ingredients(odor).items()
    ]
    if len(sizes := sorted({len(part) for part in parts})) > 1:
        raise InputError(
            f"{experiment.name}: the odors in '{odor}' are known for {sizes[0]} and {sizes[-1]} "
            "glomeruli, and the glomerular layer needs the same ones: take them from one table"
        )
    return np.asarray(np.sum(parts, axis=0) / full_level(experiment))


def _measured_levels(experiment: Spec, name: str) -> Floats:
    params = experiment.glomerular_layer_params
    dense, bulb = experiment.generated_odors, experiment.bulb
    measured = (params and params.measured) or {}
    if key := same_name(name, measured):
        return np.array(measured[key])
    levels = levels_of(experiment, name)
    if bulb and dense and same_name(name, dense.names) and len(levels) < bulb.glomeruli.count:
        # Generated responses stand in for those of the glomeruli that the model leaves out.
        others = dense_pattern(dense, bulb.glomeruli.count, _stream_of(name))[len(levels) :]
        return np.concatenate([levels, others])
    return levels


def _stream_of(odor: str) -> np.random.Generator:
    return stream(0, f"odor {odor.casefold()}")  # an odor is the same under every seed


def levels_of(experiment: Spec, name: str) -> Floats:
    """Return each glomerulus's level for one odor, at a concentration of 1."""
    dense, sparse = experiment.generated_odors, experiment.synthetic_odors
    if name not in experiment.odors:
        if dense and name in dense.names:
            return dense_pattern(dense, experiment.glomeruli, _stream_of(name))
        assert sparse
        return sparse_pattern(sparse, experiment.glomeruli, _stream_of(name))
    levels = np.zeros(experiment.glomeruli)
    odor: Sequence[Response | float] = experiment.odors[name]
    for index, response in enumerate(odor):
        if isinstance(response, Response):
            levels[response.glomeruli] = response.level
        else:
            levels[index] = response
    return levels


def built_in_table() -> OdorTable:
    """The odors of the model that has the most."""
    model = max(map(resolve, catalog.models()), key=lambda each: len(each.odors))
    rows = [levels_of(model, name) for name in model.odors]
    return OdorTable(f"Built into {model.name}", ROWS, list(model.odors), np.array(rows), None)
