"""The connections of NetPyNE's ordinary rules: which cells they join, where, and how strongly."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats, Groups, Ints, Labels
from olfbulb.circuit.cells import Cells
from olfbulb.circuit.pair_values import PairValues
from olfbulb.circuit.sites import branches_of
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.schema import Experiment
from olfbulb.schema.connections import MAX_DELAY_MS, Connection
from olfbulb.schema.fields import listed
from olfbulb.schema.naming import sections_named
from olfbulb.schema.sizes import MAX_SYNAPSES


@dataclass(frozen=True)
class Connections:
    """A row for each synapse. The soma of its `pre` cell triggers it."""

    rule: Labels
    synMech: Labels
    pre: Ints
    post: Ints
    sec: Labels
    loc: Floats
    weight: Floats
    delay_ms: Floats

    def __len__(self) -> int:
        return len(self.pre)

    @staticmethod
    def joined(parts: list["Connections"]) -> "Connections":
        text, whole, real = np.empty(0, dtype=object), np.empty(0, dtype=np.int64), np.empty(0)
        none = Connections(text, text, whole, whole, text, real, real, real)
        columns = zip(*(vars(part).values() for part in (none, *parts)), strict=True)
        return Connections(*map(np.concatenate, columns))


def connect(experiment: Experiment, cells: Cells, trees: dict[int, Tree]) -> Connections:
    if (count := expected_connections(experiment, cells)) > MAX_SYNAPSES:
        raise InputError(
            f"connParams: its ordinary rules would make about {count:,.0f} synapses; "
            f"the limit is {MAX_SYNAPSES:,}"
        )
    parts: list[Connections] = []
    for label in experiment.connections:
        parts += _Wiring(experiment, cells, label).synapses(trees)
    return Connections.joined(parts)


def expected_connections(experiment: Experiment, cells: Cells) -> float:
    """About how many synapses the ordinary rules make, without drawing them all."""
    return sum(_Wiring(experiment, cells, label).expected() for label in experiment.connections)


class _Wiring:
    """One rule. Each cell and each value has a random stream of its own."""

    def __init__(self, experiment: Experiment, cells: Cells, label: str) -> None:
        self._experiment, self._cells, self._label = experiment, cells, label
        self._rule: Connection = experiment.connections[label]
        self._pre, self._post = (
            cells.matching(each) for each in (self._rule.preConds, self._rule.postConds)
        )

    def _random(self, purpose: str, index: int = 0) -> np.random.Generator:
        return stream(self._cells.seed, f"{purpose} {self._label}", index)

    def _values(self, pre: Ints, post: Ints, random: np.random.Generator) -> PairValues:
        return PairValues(self._experiment, self._cells, pre, post, random)

    def expected(self) -> float:
        rule, every = self._rule, len(self._pre) * len(self._post)
        pairs = float(every)
        if rule.connList is not None:
            pairs = len(rule.connList)
        elif rule.convergence is not None:
            pairs = min(every, rule.convergence * len(self._post))
        elif rule.divergence is not None:
            pairs = min(every, rule.divergence * len(self._pre))
        elif rule.probability is not None and every:
            random = self._random("sample")
            pre, post = (random.choice(each, 10_000) for each in (self._pre, self._post))
            pairs *= float(
                np.clip(self._values(pre, post, random).of(rule.probability), 0, 1).mean()
            )
        return pairs * len(rule.synMechs) * rule.synsPerConn

    def _pairs(self) -> tuple[Ints, Ints]:
        rule = self._rule
        if rule.connList is not None:
            return self._listed()
        if rule.divergence is not None:
            chosen = list(self._some(self._pre, self._post, "divergence", rule.divergence))
            return np.repeat(self._pre, [*map(len, chosen)]), _joined(chosen)
        if rule.convergence is not None:
            chosen = list(self._some(self._post, self._pre, "convergence", rule.convergence))
        else:
            chosen = [self._by_chance(index) for index in range(len(self._post))]
        return _joined(chosen), np.repeat(self._post, [*map(len, chosen)])

    def _listed(self) -> tuple[Ints, Ints]:
        pairs = np.array(self._rule.connList, dtype=np.int64).reshape(-1, 2)
        for column, cells, key in zip(
            pairs.T, (self._pre, self._post), ("preConds", "postConds"), strict=True
        ):
            if column.max(initial=-1) >= len(cells):
                raise InputError(
                    f"connParams.{self._label}.connList: there is no cell {column.max()}: "
                    f"{key} has {len(cells)}, counted from 0"
                )
        return self._pre[pairs[:, 0]], self._post[pairs[:, 1]]

    def _some(self, cells: Ints, partners: Ints, key: str, wanted: int) -> Iterator[Ints]:
        """For each of `cells`, that many different partners. NetPyNE always leaves one out."""
        count = max(0, min(wanted, len(partners) - 1))
        if count < wanted:
            warnings.warn(
                f"connParams.{self._label}.{key} is {wanted}, and gives {count}: as in NetPyNE, "
                f"it stays under the {len(partners)} cell(s) that there are to choose from",
                stacklevel=1,  # so that it is shown once
            )
        for index, cell in enumerate(cells.tolist()):
            others = partners[partners != cell]
            yield np.sort(self._random("partners", index).choice(others, count, replace=False))

    def _by_chance(self, index: int) -> Ints:
        if self._rule.probability is None:
            return self._pre
        random, post = self._random("partners", index), np.full(len(self._pre), self._post[index])
        draws = random.random(len(self._pre))
        chances = self._values(self._pre, post, random).of(self._rule.probability)
        if np.isnan(chances).any():
            raise InputError(
                f"connParams.{self._label}.probability: is not a number for some pairs"
            )
        return np.asarray(self._pre[draws < chances])

    def synapses(self, trees: dict[int, Tree]) -> Iterator[Connections]:
        """For each synMech, and each of a connection's `synsPerConn`, those of all pairs."""
        rule, (pre, post) = self._rule, self._pairs()
        kept = pre != post  # NetPyNE connects no cell to itself
        secs = self._sections(post, trees)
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

    def _column(
        self, given: Any, position: int | None, pre: Ints, post: Ints, random: np.random.Generator
    ) -> Floats:
        """A value for each pair. A list has one for each, unless `position` says which to take."""
        if not isinstance(given, list):
            return self._values(pre, post, random).of(given)
        if position is not None:
            return self._values(pre, post, random).of(given[position])
        return np.array(
            [
                self._values(pre[[row]], post[[row]], random).of(each)[0]
                if isinstance(each, str)
                else each
                for row, each in enumerate(given)
            ],
            dtype=float,
        )

    def _checked(self, key: str, values: Floats) -> Floats:
        bounds = {"delay": (2 * self._experiment.dt, MAX_DELAY_MS), "loc": (0, 1)}
        low, high = bounds.get(key, (0, math.inf))
        if not (valid := (low <= values) & (values <= high) & np.isfinite(values)).all():
            wanted = f"lie between {low:g} and {high:g}" if key in bounds else "be 0 or more"
            raise InputError(
                f"connParams.{self._label}.{key}: gives {values[~valid][0]:g}, and should {wanted}"
            )
        return values

    def _sections(self, post: Ints, trees: dict[int, Tree]) -> Labels:
        """For each pair, one of the rule's sections or of their branches, at random."""
        rule, secs = self._rule, np.empty(len(post), dtype=object)
        draws, rows_of = self._random("sections").random(len(post)), Groups(post)
        by_pair = rule.connList is not None and len(listed(rule.sec)) > 1
        for cell in np.unique(post).tolist():
            rows = rows_of[cell]
            for some in np.split(rows, len(rows)) if by_pair else [rows]:
                names = [rule.sec[some[0]]] if by_pair else listed(rule.sec)
                choices = self._choices(cell, names, trees.get(cell))
                secs[some] = choices[(draws[some] * len(choices)).astype(int)]
        return secs

    def _choices(self, cell: int, names: list[str], tree: Tree | None) -> Labels:
        own = sections_named(names, self._experiment.cell(self._cells.population[cell]), ())
        if not (choices := [branch for sec in own for branch in branches_of(sec, None, tree)]):
            raise InputError(f"connParams.{self._label}.sec: cell {cell} has no '{own[0]}'")
        return np.array(choices, dtype=object)


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.empty(0, dtype=np.int64), *parts])
