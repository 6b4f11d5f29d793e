"""A projection: synapses of one kind as a table, which is all that the engine knows of wiring.

A reciprocal rule adds to two, its halves. An ordinary rule gives one for each of its synMechs.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from olfbulb.arrays import Flags, Floats, Ints, Labels
from olfbulb.circuit import Connections, States
from olfbulb.schema import Spec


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
    source: Ints  # the gid whose spikes trigger each synapse
    target: Side
    mechanisms: list[Mechanism]
    mechanism: Ints  # counts those
    weight: Floats  # the first number of each connection; for a conductance, in µS
    delay_ms: Floats
    states: States | None = None  # if it learns
    rule: str | None = None  # the label of its ordinary rule
    rows: Ints | None = None  # and its rows in the circuit's `connections`


def ordinary_projections(experiment: Spec, table: Connections) -> dict[str, Projection]:
    projections: dict[str, Projection] = {}
    for label, rule in experiment.connections.items():
        for synMech in dict.fromkeys(rule.synMechs):
            rows = np.flatnonzero((table.rule == label) & (table.synMech == synMech))
            cells, count = table.post[rows], len(rows)
            values = experiment.synMechParams[synMech].model_dump()
            # As in NetPyNE, each connection has a point process of its own.
            process, detects = np.arange(count), np.zeros(count, dtype=bool)
            target = Side(cells, table.sec[rows], table.loc[rows], cells, process, detects)
            projections[f"ordinary{len(projections)}"] = Projection(
                table.pre[rows],
                target,
                [Mechanism(synMech, values.pop("mod"), values)],
                np.zeros(count, dtype=np.int64),
                table.weight[rows],
                table.delay_ms[rows],
                rule=label,
                rows=rows,
            )
    return projections
