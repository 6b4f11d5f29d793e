"""The connections of NetPyNE's ordinary rules: which cells they join, where, and how strongly."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats, Ints, Labels
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.pairs import Pairs
from olfbulb.circuit.table import Table
from olfbulb.errors import InputError
from olfbulb.schema import Spec
from olfbulb.schema.sizes import MAX_SYNAPSES


@dataclass(frozen=True)
class Connections(Table):
    """The ordinary synapses, a row for each. The soma of its `pre` cell triggers it."""

    rule: Labels
    synMech: Labels
    pre: Ints
    post: Ints
    sec: Labels
    loc: Floats
    weight: Floats
    delay_ms: Floats


def connect(experiment: Spec, cells: Cells, trees: dict[int, Tree]) -> Connections:
    if (count := expected_connections(experiment, cells)) > MAX_SYNAPSES:
        raise InputError(
            f"connParams: its ordinary rules would make about {count:,.0f} synapses; "
            f"the limit is {MAX_SYNAPSES:,}"
        )
    parts: list[Connections] = []
    for label in experiment.connections:
        parts += _Wiring(experiment, cells, label).synapses(trees)
    return Connections.joined(parts)


def expected_connections(experiment: Spec, cells: Cells) -> float:
    """About how many synapses the ordinary rules make, without drawing them all."""
    return sum(_Wiring(experiment, cells, label).expected() for label in experiment.connections)


class _Wiring(Pairs):
    """The drawing of one ordinary rule."""

    def __init__(self, experiment: Spec, cells: Cells, label: str) -> None:
        self._rule = experiment.connections[label]
        super().__init__(experiment, cells, label, self._rule)

    def expected(self) -> float:
        return self.expected_pairs() * len(self._rule.synMechs) * self._rule.synsPerConn

    def synapses(self, trees: dict[int, Tree]) -> Iterator[Connections]:
        """Yield the synapses of all pairs, for each synMech and each of `synsPerConn`."""
        rule, (pre, post) = self._rule, self._pairs()
        kept = pre != post  # NetPyNE connects no cell to itself
        secs = self._sections("sec", post, trees, self._random("sections"))
        for mechanism, synMech in enumerate(rule.synMechs):
            for synapse in range(rule.synsPerConn):
                position = {"synMech": mechanism, "synapse": synapse}.get(rule.lists_are_by[0])
                index = mechanism * rule.synsPerConn + synapse
                given = {"weight": rule.weight, "delay": rule.delay}
                given["loc"] = (synapse + 0.5) / rule.synsPerConn if rule.loc is None else rule.loc
                weight, delay, loc = (
                    self._checked(
                        key,
                        self._column(value, position, pre, post, self._random(key, index))[kept],
                    )
                    for key, value in given.items()
                )
                weight *= rule.synMechWeightFactor[mechanism] if rule.synMechWeightFactor else 1
                labels, synMechs = (
                    np.full(len(loc), text, dtype=object) for text in (self._label, synMech)
                )
                yield Connections(
                    labels, synMechs, pre[kept], post[kept], secs[kept], loc, weight, delay
                )
