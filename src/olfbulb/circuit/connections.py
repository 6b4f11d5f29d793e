"""The connections of NetPyNE's ordinary rules: which cells they join, where, and how strongly."""

from collections import defaultdict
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
from olfbulb.schema.sizes import MAX_SYNAPSES, limit_for
from olfbulb.schema.synapse_checks import synapse_counts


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
    most = limit_for(experiment, MAX_SYNAPSES)
    if (count := expected_connections(experiment, cells)) > most:
        raise InputError(
            f"connParams: its ordinary rules would make about {count:,.0f} synapses; "
            f"the limit is {most:,}"
        )
    wirings = [_Wiring(experiment, cells, label) for label in experiment.connections]
    _Wiring.share_draws(wirings)
    return Connections.joined([part for wiring in wirings for part in wiring.synapses(trees)])


def expected_connections(experiment: Spec, cells: Cells) -> float:
    """About how many synapses the ordinary rules make, without drawing them all."""
    return sum(_Wiring(experiment, cells, label).expected() for label in experiment.connections)


class _Wiring(Pairs):
    """The drawing of one ordinary rule."""

    def __init__(self, experiment: Spec, cells: Cells, label: str) -> None:
        self._rule = experiment.connections[label]
        super().__init__(experiment, cells, label, self._rule)

    @staticmethod
    def share_draws(wirings: "list[_Wiring]") -> None:
        """Let rules over the same cells draw alike, as NetPyNE seeds a rule by its cells."""
        twins: dict[object, str] = {}
        choosing: dict[bytes, list[_Wiring]] = defaultdict(list)
        for each in (wiring for wiring in wirings if not wiring._rule.own_draws):
            ends = each._rule.way, each._pre.tobytes(), each._post.tobytes()
            each.streams = twins.setdefault(ends, each.streams)
            if each._rule.way in ("convergence", "divergence"):
                choosing[each._partners.tobytes()].append(each)
        for group in choosing.values():
            uses = np.bincount(np.concatenate([each._choosers for each in group]))
            for each in group:
                each._order_of = group[0]._label if (uses[each._choosers] > 1).any() else None

    def expected(self) -> float:
        return self.expected_pairs() * sum(synapse_counts(self._rule))

    def synapses(self, trees: dict[int, Tree]) -> Iterator[Connections]:
        """Yield the synapses of all pairs, for each synMech and each of `synsPerConn`."""
        pre, post = self._pairs()
        kept = pre != post  # NetPyNE connects no cell to itself
        draws, dt = self._random("sections").random(len(pre)), self._experiment.dt
        for layer in self._layers(self._rule, pre, post, trees, draws, kept):
            # NEURON needs two steps to pass a spike between ranks, or between blocks of cells.
            if (layer.delay < 1.5 * dt).any():
                self._warn("delay", f"is raised to two steps, {2 * dt:g} ms, where it is shorter")
            labels, synMechs = (
                np.full(len(layer.loc), text, dtype=object) for text in (self._label, layer.synMech)
            )
            weight = layer.weight * self._experiment.scaleConnWeight
            delay = np.maximum(layer.delay, 2 * dt)
            yield Connections(
                labels, synMechs, pre[kept], post[kept], layer.sec, layer.loc, weight, delay
            )
