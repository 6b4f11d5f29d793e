"""A network as a finished run left it, and what of it another experiment can take over."""

import hashlib
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.circuit.cells import numbers_of
from olfbulb.circuit.layout import Body, Layout, body_of
from olfbulb.circuit.phantoms import NO_CELL
from olfbulb.circuit.positions import positions_um
from olfbulb.circuit.wiring import Synapses
from olfbulb.errors import InputError
from olfbulb.schema import Experiment
from olfbulb.schema.network import HALVES

_NONE = Body(np.empty((0, 3)), [])


@dataclass(frozen=True)
class Learned:
    source: str
    experiment: Experiment
    layout: Layout
    states: dict[str, Ints]

    @property
    def digest(self) -> str:
        synapses = self.layout.synapses
        columns = (synapses.dendrite_cell, synapses.spine_cell, *self.states.values())
        return hashlib.sha256(np.concatenate(columns).astype("<i8").tobytes()).hexdigest()[:16]

    def layout_for(self, experiment: Experiment) -> Layout:
        """Its cells and synapses. A population without reciprocal synapses may come or go."""
        self._check_fits(experiment)
        old = self.layout
        bodies = {
            name: old.bodies.get(name, _NONE)
            if name in self.experiment.popParams
            and _of_population(self.experiment, name) == _of_population(experiment, name)
            else body_of(experiment, name, old.seed)
            for name in experiment.populations
        }
        layout = replace(old, bodies=bodies)
        number = np.full(sum(old.sizes.values()) + 1, NO_CELL)  # the last is for NO_CELL
        for name in _wired(experiment):
            number[numbers_of(old.sizes, name)] = numbers_of(layout.sizes, name)

        def renumbered(table: Synapses) -> Synapses:
            return replace(
                table,
                dendrite_cell=number[table.dendrite_cell],
                spine_cell=number[table.spine_cell],
            )

        return replace(layout, synapses=renumbered(old.synapses), phantoms=renumbered(old.phantoms))

    def warn_of_ablated(self, experiment: Experiment) -> None:
        """Weights carry over to another run, and an ablation does not."""
        if any(self.experiment.lesions("ablate")) and not experiment.ablate:
            warnings.warn(
                f"{self.source}: the cells that were ablated there are alive here; "
                "to keep them silent, give this experiment their conditions as 'ablate'",
                stacklevel=2,
            )

    def _check_fits(self, experiment: Experiment) -> None:
        """Its wiring replaces the experiment's, so both must follow from the same rules."""
        if experiment.weights_digest not in (None, self.digest):
            raise InputError(
                f"{self.source}: no longer holds the weights that this experiment started with; "
                "to use those that are there now, set weights_digest to null"
            )
        theirs, ours = _decisive(self.experiment), _decisive(experiment)
        if experiment.wiring_seed is not None:
            theirs["wiring_seed"], ours["wiring_seed"] = (
                self.experiment.wiring_seed,
                experiment.wiring_seed,
            )
            if theirs["wiring_seed"] is None and not self.experiment.weights_from:
                theirs["wiring_seed"] = self.experiment.seed
        for key in ours | theirs:
            if ours.get(key) != theirs.get(key):
                raise InputError(
                    f"{self.source}: its weights belong to another network: {key} differs"
                )


def _wired(experiment: Experiment) -> list[str]:
    """The populations that have reciprocal synapses."""
    names = {
        name for rule in experiment.rules.values() for name in (rule.dendrite_pop, rule.spine_pop)
    }
    return [name for name in experiment.populations if name in names]


def _of_population(experiment: Experiment, name: str) -> dict[str, Any]:
    """All that decides its cells' places and shapes. Drawn ones stay as the run had them."""
    population, key = experiment.popParams[name], f"popParams.{name}"
    facts: dict[str, Any] = {}
    if population.in_bulb:
        facts |= {"bulb": experiment.bulb, f"{key}.per_glomerulus": population.per_glomerulus}
        facts |= {f"{key}.grid_um": population.grid_um, f"{key}.depth": population.depth}
    else:
        facts[key] = positions_um(experiment, name, seed=0).tolist()
    if shape := experiment.cell(name).morphology:
        source = shape.files_digest or experiment.recipe_of(name)
        facts[f"the shape of {name} cells (recipe, or morphology.files)"] = source
    return facts


def _decisive(experiment: Experiment) -> dict[str, Any]:
    """All that decides where synapses are, and what their states mean."""
    facts: dict[str, Any] = {"popParams": sorted(_wired(experiment))}
    for name in _wired(experiment):
        facts |= _of_population(experiment, name)
    facts["connParams"] = list(experiment.rules)
    for label, rule in experiment.rules.items():
        for key, value in rule.model_dump(exclude={"spine", "phantoms", *HALVES}).items():
            facts[f"connParams.{label}.{key}"] = value
        filled = rule.phantoms and rule.phantoms.enabled and rule.phantoms.fill_to
        facts[f"connParams.{label}.phantoms"] = filled or None
        facts[f"connParams.{label}.spine.loc"] = rule.spine.loc
        facts[f"connParams.{label}.spine.shared"] = rule.spine.shared
        for name in rule.dendrites or ():
            length = experiment.cell(rule.dendrite_pop).secs[name].geom.length
            facts[f"the reach of {name} in {label}"] = rule.reach_um or length
        for half in HALVES:
            learning = experiment.synapse(rule, half).learning
            facts[f"the {half} learning curve of {label}"] = (learning.half, learning.slope)
    return facts
