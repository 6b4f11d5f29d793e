"""A projection: synapses of one kind as a table, which is all that the engine knows of wiring.

A reciprocal rule adds to two, its halves. An ordinary rule gives one for each of its synMechs.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from olfbulb.arrays import Flags, Floats, Ints, Labels
from olfbulb.circuit import Circuit, States
from olfbulb.circuit.connections import connect
from olfbulb.circuit.states import ordinary_states
from olfbulb.circuit.table import taken
from olfbulb.mechanisms.release import ordinary_processes
from olfbulb.schema import Spec
from olfbulb.schema.drugs import during
from olfbulb.schema.synapses import OwnSynapse

Changes = tuple[tuple[str, float | str], ...]  # a phase's `set`


@dataclass(frozen=True)
class Side:
    """Where synapses are. In a reciprocal pair, the same place triggers the other half."""

    cell: Ints
    sec: Labels
    loc: Floats
    gid: Ints  # what this place's spikes are sent as
    process: Ints  # synapses with the same number share a point process
    detects: Flags  # whether the point process gives the spikes itself, in place of a detector


class Mechanism(NamedTuple):
    """A point process by its name in NEURON, with the values that each instance gets."""

    synMech: str  # its label
    name: str
    values: dict[str, float]


@dataclass(frozen=True)
class Projection:
    number: Ints  # of each synapse, the same on any number of ranks
    pre: Ints  # its presynaptic cell, or NO_CELL for a phantom
    source: Ints  # the gid whose spikes trigger each synapse
    target: Side
    mechanisms: list[Mechanism]
    mechanism: Ints  # counts those
    weight: Floats  # the first number of each connection; for a conductance, in µS
    drugged: dict[Changes, Floats]  # the weights in the phases that set values
    delay_ms: Floats
    states: States | None = None  # if it learns
    rule: str | None = None  # the label of its ordinary rule

    def take(self, rows: Ints) -> "Projection":
        columns = ("number", "pre", "source", "mechanism", "weight", "delay_ms")
        return replace(
            self,
            **{name: getattr(self, name)[rows] for name in columns},
            target=taken(self.target, rows),
            drugged={changes: weight[rows] for changes, weight in self.drugged.items()},
            states=self.states and taken(self.states, rows),
        )

    def compact(self) -> "Projection":
        """Return this with one value in the place of each column that only repeats it."""
        columns = {name: _once(getattr(self, name)) for name in ("mechanism", "weight", "delay_ms")}
        states = self.states and States(*map(_once, vars(self.states).values()))
        return replace(self, **columns, states=states)


def _once(column: Any) -> Any:
    repeats = len(column) > 1 and (column == column[0]).all()
    return np.broadcast_to(column[:1].copy(), column.shape) if repeats else column


def under_drugs(experiment: Spec) -> dict[Changes, Spec]:
    """Return the experiment as each phase that sets values has it."""
    return {each.changes: during(experiment, each) for each in experiment.timeline if each.changes}


def ordinary_projections(experiment: Spec, circuit: Circuit) -> dict[str, Projection]:
    table = circuit.connections
    drugged = {
        changes: connect(changed, circuit.cells, circuit.trees).weight
        for changes, changed in under_drugs(experiment).items()
        if changed.connections != experiment.connections
    }
    projections: dict[str, Projection] = {}
    plastic = ordinary_processes(experiment)
    labels = [label for label, rule in experiment.connections.items() if rule.is_plastic]
    among_plastic = np.cumsum(np.isin(table.rule, labels)) - 1
    for label, rule in experiment.connections.items():
        for synMech in dict.fromkeys(rule.synMechs):
            rows = np.flatnonzero((table.rule == label) & (table.synMech == synMech))
            pre, cells, count = table.pre[rows], table.post[rows], len(rows)
            synapse = experiment.synMechParams[synMech]
            mechanism = Mechanism(synMech, synapse.mod, synapse.model_dump(exclude={"mod"}))
            if learner := plastic.get((label, synMech)):
                values = synapse.values if isinstance(synapse, OwnSynapse) else {}
                mechanism = Mechanism(synMech, learner.name, values)
            # As in NetPyNE, each connection has a point process of its own.
            process, detects = np.arange(count), np.zeros(count, dtype=bool)
            target = Side(cells, table.sec[rows], table.loc[rows], cells, process, detects)
            projections[f"ordinary{len(projections)}"] = Projection(
                among_plastic[rows] if learner else process,
                pre,
                pre,
                target,
                [mechanism],
                np.zeros(count, dtype=np.int64),
                table.weight[rows],
                {changes: weight[rows] for changes, weight in drugged.items()},
                table.delay_ms[rows],
                ordinary_states(rule, table.weight[rows]) if learner else None,
                label,
            )
    return projections
