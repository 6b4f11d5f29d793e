"""Choosing the pairs of cells of one of NetPyNE's rules."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Flags, Floats, Ints
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.drawing import Drawing
from olfbulb.circuit.input_sites import branches_of
from olfbulb.circuit.sparse import proposals
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.connections import MOST_DRAWS_BY_PAIR, Pairing


class Pairs(Drawing):
    """The pairs of one rule. Each cell and each value has a random stream of its own."""

    def __init__(self, experiment: Spec, cells: Cells, label: str, rule: Pairing) -> None:
        super().__init__(experiment, cells, f"connParams.{label}", cells.seed)
        self._label, self._pairing = label, rule
        self._pre, self._post = (cells.matching(each) for each in (rule.preConds, rule.postConds))
        # With a convergence or divergence: the cells that choose, and those that they choose from.
        ends = self._pre, self._post
        self._choosers, self._partners = ends if rule.way == "divergence" else ends[::-1]
        self._order_of: str | None = None  # the rule with whose order of partners they choose

    def _eligible(self, cell: int, partners: Ints) -> Ints:
        """Return the `partners` that this cell may be paired with."""
        return partners

    def _have_a_chance(self, pre: Ints, post: Ints) -> Flags:
        """Return for each pair whether the rule can choose it."""
        return np.ones(len(pre), dtype=bool)

    def _possible_pairs(self) -> int:
        return len(self._pre) * len(self._post)

    def expected_pairs(self) -> float:
        """Return about how many pairs the rule chooses, without drawing them all."""
        rule, every = self._pairing, self._possible_pairs()
        pairs = float(every)
        if rule.connList is not None:
            pairs = len(rule.connList)
        elif rule.way in ("convergence", "divergence"):
            pairs = min(every, self._wanted().sum())
        elif rule.probability is not None and every:
            random = self._random("sample")
            pre, post = (random.choice(each, 10_000) for each in (self._pre, self._post))
            pairs *= float(np.clip(self._values(rule.probability, pre, post, random), 0, 1).mean())
        return pairs

    def _pairs(self) -> tuple[Ints, Ints]:
        rule = self._pairing
        if rule.connList is not None:
            return self._listed()
        if rule.divergence is not None:
            chosen = list(self._some())
            return np.repeat(self._pre, [*map(len, chosen)]), _joined(chosen)
        is_large = len(self._pre) * len(self._post) > MOST_DRAWS_BY_PAIR
        if rule.probability is not None and is_large and not rule.draw_each_pair:
            return self._sparsely(rule.probability)
        if rule.convergence is not None:
            chosen = list(self._some())
        else:
            chosen = [self._by_chance(index) for index in range(len(self._post))]
        return _joined(chosen), np.repeat(self._post, [*map(len, chosen)])

    def _listed(self) -> tuple[Ints, Ints]:
        pairs = np.array(self._pairing.connList, dtype=np.int64).reshape(-1, 2)
        for column, cells, key in zip(
            pairs.T, (self._pre, self._post), ("preConds", "postConds"), strict=True
        ):
            if column.max(initial=-1) >= len(cells):
                raise InputError(
                    f"connParams.{self._label}.connList: there is no cell {column.max()}: "
                    f"{key} has {len(cells)}, counted from 0"
                )
        return self._pre[pairs[:, 0]], self._post[pairs[:, 1]]

    def _wanted(self) -> Floats:
        """Return each choosing cell's convergence or divergence."""
        key, cells = self._pairing.way or "", self._choosers
        values = self._values(getattr(self._pairing, key), cells, cells, self._random(key))
        return np.maximum(0, np.round(self._checked(key, values)))

    def _some(self) -> Iterator[Ints]:
        """Yield that many different partners for each cell. NetPyNE always leaves one out."""
        key, wanted = self._pairing.way or "", self._wanted()
        for index, cell in enumerate(self._choosers.tolist()):
            eligible = self._eligible(cell, self._partners)
            count = max(0, int(min(wanted[index], len(eligible) - 1)))
            if count < wanted[index] == wanted.max():
                self._warn(
                    key,
                    f"is {wanted[index]:.0f}, and gives {count}: as in NetPyNE, it stays under "
                    f"the {len(eligible)} cell(s) that there are to choose from",
                )
            # By their places, as a list of all the others would cost as much as all the pairs.
            first, after = (np.searchsorted(eligible, each) for each in (cell, cell + 1))
            others = int(len(eligible) - (after - first))
            if self._order_of is None:
                places = self._random("partners", index).choice(others, count, replace=False)
            else:
                random = stream(self._seed, f"order of partners {self._order_of}", cell)
                places = _first_of(others, count, random)
            yield np.sort(eligible[places + (places >= first) * (after - first)])

    def _by_chance(self, index: int) -> Ints:
        """The partners of one cell, by a draw for each that it could have."""
        post = np.full(len(self._pre), self._post[index])
        pre = self._pre[self._have_a_chance(self._pre, post)]
        if self._pairing.probability is None:
            return pre
        random = self._random("partners", index)
        draws = random.random(len(pre))
        return np.asarray(pre[draws < self._chances(pre, post[: len(pre)], random)])

    def _sparsely(self, probability: float | str) -> tuple[Ints, Ints]:
        """The pairs by chance, with no draw for most of those that stay apart."""
        places = self._cells.positions_um, self._experiment
        streams, found = partial(self._random, "few partners"), []
        for pre, post, draws, random in proposals(
            probability, self._pre, self._post, *places, streams
        ):
            some = self._have_a_chance(pre, post)
            pairs = np.array([pre[some], post[some]])
            found.append(pairs[:, draws[some] < self._chances(pre[some], post[some], random)])
        pairs = np.hstack(found)
        order = np.lexsort(pairs)
        return pairs[0, order], pairs[1, order]

    def _chances(self, pre: Ints, post: Ints, random: np.random.Generator) -> Floats:
        assert self._pairing.probability is not None
        chances = self._values(self._pairing.probability, pre, post, random)
        if np.isnan(chances).any():
            raise InputError(
                f"connParams.{self._label}.probability: is not a number for some pairs"
            )
        return chances

    def _choices(self, key: str, cell: int, secs: list[str], tree: Tree | None) -> list[str]:
        if not (choices := [branch for sec in secs for branch in branches_of(sec, None, tree)]):
            raise InputError(f"{self._key}.{key}: cell {cell} has no '{secs[0]}'")
        return choices


def _first_of(choices: int, count: int, random: np.random.Generator) -> Ints:
    """Return that many different numbers at random. A larger count only adds to them."""
    found: dict[int, None] = {}
    while len(found) < count:
        found |= dict.fromkeys(random.integers(choices, size=64).tolist())
    return np.array(list(found)[:count], dtype=np.int64)


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.empty(0, dtype=np.int64), *parts])
