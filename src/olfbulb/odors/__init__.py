"""From an odor's definition to the response of each glomerulus."""

from collections.abc import Sequence

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.odors.table import ROWS, OdorTable
from olfbulb.randomness import stream
from olfbulb.spec import Experiment, catalog, resolve
from olfbulb.spec.stimuli import GeneratedOdors, Response


def responses(experiment: Experiment) -> Floats:
    """The level at which each glomerulus answers the experiment's odor."""
    if experiment.generated_odors and "odor" in experiment.synthetic:
        return _generate(experiment.generated_odors, experiment.odor, experiment.glomeruli)
    levels = np.zeros(experiment.glomeruli)
    odor: Sequence[Response | float] = experiment.odors.get(experiment.odor, [])
    for index, response in enumerate(odor):
        if isinstance(response, Response):
            levels[response.glomeruli] = response.level
        else:
            levels[index] = response
    return levels


def built_in_table() -> OdorTable:
    """The odors of the model that has the most."""
    model = max(map(resolve, catalog.models()), key=lambda each: len(each.odors))
    rows = [responses(model.model_copy(update={"odor": name})) for name in model.odors]
    return OdorTable(f"Built into {model.name}", ROWS, list(model.odors), np.array(rows), None)


def _generate(odors: GeneratedOdors, name: str, glomeruli: int) -> Floats:
    random = stream(0, f"odor {name.casefold()}")  # an odor is the same under every seed
    return np.clip(random.normal(random.uniform(*odors.mean), odors.sd, glomeruli), *odors.within)
