"""The plastic state that each synapse starts in: naive, or as an earlier run left it."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import positions_um
from olfbulb.circuit.layout import Layout
from olfbulb.circuit.wiring import Synapses
from olfbulb.errors import InputError
from olfbulb.randomness import between, stream
from olfbulb.schema import Experiment
from olfbulb.schema.network import HALVES, MITRAL
from olfbulb.schema.synapses import state_at


@dataclass(frozen=True)
class States:
    """For one half of every synapse: its state p, the bounds that p learns within, its peak."""

    initial: Ints
    lowest: Ints
    highest: Ints
    peak_ns: Floats


@dataclass(frozen=True)
class Learned:
    """A network as a finished run left it."""

    source: str
    experiment: Experiment
    layout: Layout
    states: dict[str, Ints]

    @property
    def digest(self) -> str:
        synapses = self.layout.synapses
        columns = (synapses.mitral, synapses.granule, *self.states.values())
        return hashlib.sha256(np.concatenate(columns).astype("<i8").tobytes()).hexdigest()[:16]

    def check_fits(self, experiment: Experiment) -> None:
        """Its wiring replaces the experiment's, so both must follow from the same rules."""
        if experiment.weights_digest not in (None, self.digest):
            raise InputError(
                f"{self.source}: no longer holds the weights that this experiment started with; "
                "to use those that are there now, set weights_digest to null"
            )
        theirs, ours = _decisive(self.experiment), _decisive(experiment)
        if experiment.wiring_seed is not None:
            theirs["wiring_seed"] = self.experiment.wiring_seed
            if theirs["wiring_seed"] is None and not self.experiment.weights_from:
                theirs["wiring_seed"] = self.experiment.seed
            ours["wiring_seed"] = experiment.wiring_seed
        for key in ours | theirs:
            if ours.get(key) != theirs.get(key):
                raise InputError(
                    f"{self.source}: its weights belong to another network: {key} differs"
                )


def _decisive(experiment: Experiment) -> dict[str, Any]:
    """All that decides where synapses are, and what their states mean."""
    layout: dict[str, Any] = {"popParams": sorted(experiment.popParams)}
    for name, population in experiment.popParams.items():
        shuffled = population.clusters and population.clusters.shuffle_um  # then the run's own stay
        layout[f"popParams.{name}"] = (
            population.clusters if shuffled else positions_um(experiment, name).tolist()
        )
        layout[f"popParams.{name}.grid_um"] = population.grid_um
        if shape := experiment.cell(name).morphology:
            layout[f"the shape of {name} cells (recipe, or morphology.files)"] = (
                shape.files_digest or experiment.recipe
            )
    layout["bulb"] = experiment.bulb if experiment.in_bulb else None
    layout["connParams"] = list(experiment.connParams)
    for label, rule in experiment.connParams.items():
        for key, value in rule.model_dump(exclude={"spine", "phantoms", *HALVES}).items():
            layout[f"connParams.{label}.{key}"] = value
        filled = rule.phantoms and rule.phantoms.enabled and rule.phantoms.fill_to
        layout[f"connParams.{label}.phantoms"] = filled or None
        layout[f"connParams.{label}.spine.loc"] = rule.spine.loc
        layout[f"connParams.{label}.spine.shared"] = rule.spine.shared
        for name in rule.dendrites or ():
            length = experiment.cell(MITRAL).secs[name].geom.length
            layout[f"the reach of {name} in {label}"] = rule.reach_um or length
        for half in HALVES:
            learning = experiment.synapse(rule, half).learning
            layout[f"the {half} learning curve of {label}"] = (learning.half, learning.slope)
    return layout


def initial_states(
    experiment: Experiment, halves: dict[str, Synapses], learned: Learned | None
) -> dict[str, States]:
    return {name: _half(experiment, name, halves[name], learned) for name in halves}


def _half(experiment: Experiment, name: str, synapses: Synapses, learned: Learned | None) -> States:
    initial, lowest, highest = np.zeros((3, len(synapses)), dtype=np.int64)
    peak = np.zeros(len(synapses))
    for index, (label, rule) in enumerate(experiment.connParams.items()):
        rows, half = synapses.rule == index, rule.half(name)
        synapse, count = experiment.synapse(rule, name), int(rows.sum())
        first, last = half.initial_states
        random = stream(experiment.seed, f"states {label} {name}")
        initial[rows], peak[rows] = random.integers(first, last + 1, count), synapse.peak_ns
        lowest[rows], highest[rows] = synapse.learning.state_range
        for exception in half.exceptions:
            chosen = rows & np.isin(synapses.mitral, exception.cellList)
            lowest[chosen], highest[chosen] = exception.state_range
        if half.peak_sd:
            random = stream(experiment.network_seed, f"peaks {label} {name}")
            peak[rows] *= np.maximum(random.normal(1, half.peak_sd, count), 0)
        if learned:
            # A state outside the bounds is kept until the next spike pulls it in.
            existed = rows & (learned.states[name] != state_at(0, synapse.learning))
            initial[existed] = learned.states[name][existed]
        elif half.initial_weight:
            draws = stream(experiment.seed, f"weights {label} {name}").random(count)
            states = state_at(between(half.initial_weight, draws), synapse.learning)
            initial[rows] = np.clip(states, lowest[rows], highest[rows])
        if half.within_um:
            # Phantoms have no place on a mitral cell. The state makes the weight read 0.
            away, (near, far) = synapses.distance_um, half.within_um
            absent = rows & (synapses.mitral >= 0) & ((away < near) | (away > far))
            initial[absent] = lowest[absent] = highest[absent] = state_at(0, synapse.learning)
            peak[absent] = 0
    return States(initial, lowest, highest, peak)
