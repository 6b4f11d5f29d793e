"""From an odor's definition to the response of each glomerulus."""

from collections.abc import Sequence

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.config import resolve
from olfbulb.odors.synthetic import dense_pattern, sparse_pattern
from olfbulb.randomness import stream
from olfbulb.readers import catalog
from olfbulb.readers.tables.labels import ROWS
from olfbulb.readers.tables.table import OdorTable
from olfbulb.schema import Experiment
from olfbulb.schema.odors import Response
from olfbulb.schema.protocol import Period


def responses(experiment: Experiment, period: Period | None = None) -> Floats:
    """The level at which each glomerulus answers the period's odor, or else the last."""
    period = period or experiment.last_odor
    total = np.zeros(experiment.glomeruli)
    for name, factor in experiment.ingredients(period.odor).items():
        total += factor * levels_of(experiment, name)
    return total * period.concentration


def levels_of(experiment: Experiment, name: str) -> Floats:
    """Of one odor, at a concentration of 1."""
    dense, sparse = experiment.generated_odors, experiment.synthetic_odors
    if name not in experiment.odors:
        random = stream(0, f"odor {name.casefold()}")  # an odor is the same under every seed
        if dense and name in dense.names:
            return dense_pattern(dense, experiment.glomeruli, random)
        assert sparse
        return sparse_pattern(sparse, experiment.glomeruli, random)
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
