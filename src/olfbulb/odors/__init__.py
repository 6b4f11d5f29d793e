"""From an odor's definition to the response of each glomerulus."""

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.spec import Experiment


def responses(experiment: Experiment) -> Floats:
    """The level at which each glomerulus answers the experiment's odor."""
    levels = np.zeros(experiment.glomeruli)
    for response in experiment.odors.get(experiment.odor, []):
        levels[response.glomeruli] = response.level
    return levels
