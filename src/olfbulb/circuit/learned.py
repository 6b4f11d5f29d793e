"""What a run can start from: the network that a finished run or a weight file holds."""

import hashlib
import warnings
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.circuit.cell_table import numbers_of
from olfbulb.circuit.layout import Body, Layout, body_of, lay_out
from olfbulb.circuit.positions import positions_um
from olfbulb.circuit.states import States
from olfbulb.circuit.wiring import NO_CELL, Synapses
from olfbulb.errors import InputError
from olfbulb.schema import Spec
from olfbulb.schema.network import HALVES

_NONE = Body(np.empty((0, 3)), [])
Stage = dict[str, Any]  # one run in a network's history; docs/weights.md has its keys


class Learned(Protocol):
    """What `weights_from` names: a finished run, a weight file or a table."""

    @property
    def source(self) -> str: ...

    @property
    def digest(self) -> str:
        """A digest by which a stored run tells whether these weights have been replaced."""

    @property
    def experiment(self) -> Spec | None:
        """The experiment that learned the weights, if that is known."""

    @property
    def history(self) -> list[Stage]:
        """The runs that led to the weights, from the first."""

    def layout_for(self, experiment: Spec) -> Layout:
        """Return the cells and synapses that `experiment` gets, or raise an InputError."""

    def states_for(
        self, experiment: Spec, layout: Layout, naive: dict[str, States]
    ) -> dict[str, Ints]:
        """Return each synapse's learned state, by half."""


@dataclass(frozen=True)
class _Trained:
    source: str
    experiment: Spec
    history: list[Stage]
    states: dict[str, Ints]

    def states_for(
        self, experiment: Spec, layout: Layout, naive: dict[str, States]
    ) -> dict[str, Ints]:
        return self.states

    def _check_fits(self, experiment: Spec, seed: int, glomeruli: str | None) -> None:
        """Refuse an experiment with other wiring rules, as this wiring replaces its own."""
        theirs, ours = _decisive(self.experiment), _decisive(experiment)
        if experiment.wiring_seed is not None:
            theirs["wiring_seed"], ours["wiring_seed"] = seed, experiment.wiring_seed
        another = f"{self.source}: its weights belong to another network"
        for key in ours | theirs:
            if ours.get(key) != theirs.get(key):
                raise InputError(f"{another}: {key} differs")
        if "bulb" in ours and glomeruli != glomeruli_digest(experiment):
            advice = ""
            if "glomeruli" in experiment.synthetic:
                advice = ". This one's are generated; for the measured, run 'olfbulb data fetch'"
            raise InputError(f"{another}: bulb.glomeruli.positions_um differs{advice}")


@dataclass(frozen=True)
class LearnedInRun(_Trained):
    """A finished run, whose folder holds its shapes and wiring."""

    layout: Layout

    @property
    def digest(self) -> str:
        synapses = self.layout.synapses
        return digest_of(synapses.dendrite_cell, synapses.spine_cell, *self.states.values())

    def layout_for(self, experiment: Spec) -> Layout:
        """Return the run's layout. A population without reciprocal synapses may come or go."""
        old = self.layout
        self._check_fits(experiment, old.seed, glomeruli_digest(self.experiment))
        same_glomeruli = glomeruli_digest(self.experiment) == glomeruli_digest(experiment)
        bodies = {
            name: old.bodies.get(name, _NONE)
            if name in self.experiment.popParams
            and _of_population(self.experiment, name) == _of_population(experiment, name)
            and (same_glomeruli or not experiment.popParams[name].in_bulb)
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


@dataclass(frozen=True)
class LearnedInFile(_Trained):
    """A weight file. It holds no wiring, so that is drawn again and held to its checksum."""

    wiring_seed: int
    wiring_checksum: str
    glomeruli: str | None  # a digest of their positions, which its `experiment` leaves out

    @property
    def digest(self) -> str:
        return digest_of(np.array(list(self.wiring_checksum.encode())), *self.states.values())

    def layout_for(self, experiment: Spec) -> Layout:
        self._check_fits(experiment, self.wiring_seed, self.glomeruli)
        layout = lay_out(experiment.model_copy(update={"wiring_seed": self.wiring_seed}))
        if wiring_checksum(layout) != self.wiring_checksum:
            raise InputError(
                f"{self.source}: its weights belong to another wiring than this experiment "
                f"draws from the seed {self.wiring_seed}: the checksums differ"
            )
        real = len(layout.synapses)
        if [len(self.states[half]) for half in HALVES] != [real + len(layout.phantoms), real]:
            raise InputError(f"{self.source}: is damaged: it lacks a state for each synapse")
        return layout


def check_unchanged(learned: Learned, experiment: Spec) -> None:
    if experiment.weights_digest not in (None, learned.digest):
        raise InputError(
            f"{learned.source}: no longer holds the weights that this experiment started with; "
            "to use those that are there now, set weights_digest to null"
        )


def refuse_to_forget(learned: Learned, experiment: Spec) -> None:
    """Raise an InputError if an ordinary rule would seem to start from what it had learned."""
    for label, rule in learned.experiment.connections.items() if learned.experiment else ():
        if rule.learning and label in experiment.connections:
            raise InputError(
                f"{learned.source}: what connParams.{label} learned there cannot be carried over, "
                "as only reciprocal synapses' weights are. Learn and test in phases of one run, "
                "or rename that rule to let it start anew"
            )


def warn_of_ablated(learned: Learned, experiment: Spec) -> None:
    # Weights carry over to another run, and an ablation does not.
    if learned.history[-1].get("ablated") and not experiment.ablate:
        warnings.warn(
            f"{learned.source}: the cells that were ablated there are alive here; "
            "to keep them silent, give this experiment their conditions as 'ablate'",
            stacklevel=2,
        )


def digest_of(*columns: Any) -> str:
    """Return a digest of columns of whole numbers."""
    return hashlib.sha256(np.concatenate(columns).astype("<i8").tobytes()).hexdigest()[:16]


def glomeruli_digest(experiment: Spec) -> str | None:
    """Return a digest of the glomeruli's positions, or None where none are given."""
    positions = experiment.bulb and experiment.bulb.glomeruli.positions_um
    return digest_of(np.round(np.ravel(positions) * 1e6)) if positions else None


def wiring_checksum(layout: Layout) -> str:
    """Return a digest of which cells each synapse joins, and where.

    Cells count within their population, so that others may come or go. Places are rounded, as
    their last digits depend on the processor.
    """
    index = np.concatenate([*(np.arange(size) for size in layout.sizes.values()), [NO_CELL]])
    every = Synapses.joined([layout.synapses, layout.phantoms])
    return digest_of(
        every.rule,
        index[every.dendrite_cell],
        index[every.spine_cell],
        every.side,
        every.branch,
        np.round(every.distance_um * 1e3),
        np.round(every.spine_loc * 1e4),
    )


def _wired(experiment: Spec) -> list[str]:
    """The populations that have reciprocal synapses."""
    names = {name for rule in experiment.rules.values() for name in rule.pops}
    return [name for name in experiment.populations if name in names]


def _of_population(experiment: Spec, name: str) -> dict[str, Any]:
    """All that decides its cells' places and shapes. Drawn ones stay as the run had them."""
    population, key = experiment.popParams[name], f"popParams.{name}"
    facts: dict[str, Any] = {}
    if population.in_bulb:
        assert experiment.bulb
        facts["bulb"] = experiment.bulb.model_dump(exclude={"glomeruli": {"positions_um"}})
        facts[f"{key}.per_glomerulus"] = population.per_glomerulus
        facts |= {f"{key}.grid_um": population.grid_um, f"{key}.depth": population.depth}
    else:
        facts[key] = positions_um(experiment, name, seed=0).tolist()
    if shape := experiment.cell(name).morphology:
        source = shape.files_digest or experiment.recipe_of(name)
        facts[f"the shape of {name} cells (recipe, or morphology.files)"] = source
    return facts


def _decisive(experiment: Spec) -> dict[str, Any]:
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
