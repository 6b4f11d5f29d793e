"""Excitatory synapses that stand for the cells outside the model."""

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.wiring import NO_BRANCH, ON_BRANCH, Synapses
from olfbulb.errors import InputError
from olfbulb.randomness import between, stream
from olfbulb.schema import Spec
from olfbulb.schema.sizes import MAX_SYNAPSES

NO_CELL = -1


def draw_phantoms(experiment: Spec, synapses: Synapses) -> Synapses:
    """Each cell with spines is filled up, so those at the modelled area's edge get the most."""
    parts = []
    for index, (label, rule) in enumerate(experiment.rules.items()):
        if not (rule.phantoms and rule.phantoms.enabled):
            continue
        cells, real = np.unique(synapses.spine_cell[synapses.rule == index], return_counts=True)
        lacking = np.maximum(rule.phantoms.fill_to - real, 0)
        if (count := int(lacking.sum())) + len(synapses) > MAX_SYNAPSES:
            raise InputError(
                f"connParams.{label}.phantoms: would add {count:,} synapses; "
                f"the limit is {MAX_SYNAPSES:,} in all"
            )
        draws = stream(experiment.network_seed, f"phantoms {label}").random(count)
        loc = between(rule.spine.loc, draws)
        parts.append(phantoms(np.full(count, index), np.repeat(cells, lacking), loc))
    return Synapses.joined(parts)


def phantoms(rule: Ints, spine_cell: Ints, spine_loc: Floats) -> Synapses:
    no_cell, side, branch = (np.full(len(rule), n) for n in (NO_CELL, ON_BRANCH, NO_BRANCH))
    return Synapses(rule, no_cell, spine_cell, side, np.zeros(len(rule)), spine_loc, branch)
