"""What NetPyNE's rules share: choosing pairs of cells, and a value or a section for each pair."""

import math
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Flags, Floats, Groups, Ints, Labels
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.input_sites import branches_of
from olfbulb.circuit.positions import box_um
from olfbulb.circuit.sparse import proposals
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.connections import CONSTANTS, DRAWS, MAX_DELAY_MS, MOST_DRAWS_BY_PAIR, Pairing
from olfbulb.schema.expressions import evaluate
from olfbulb.schema.fields import listed
from olfbulb.schema.naming import sections_named


class Pairs:
    """The pairs of one rule. Each cell and each value has a random stream of its own."""

    def __init__(self, experiment: Spec, cells: Cells, label: str, rule: Pairing) -> None:
        self._experiment, self._cells, self._label = experiment, cells, label
        self._pairing = rule
        self._pre, self._post = (cells.matching(each) for each in (rule.preConds, rule.postConds))

    def _random(self, purpose: str, index: int = 0) -> np.random.Generator:
        return stream(self._cells.seed, f"{purpose} {self._label}", index)

    def _values(
        self, given: float | str, pre: Ints, post: Ints, random: np.random.Generator
    ) -> Floats:
        """Return the value of a number, or of one of NetPyNE's expressions, for each pair."""
        if isinstance(given, str):
            positions = self._cells.positions_um
            places = _places(positions[pre], positions[post], box_um(self._experiment))
            given = evaluate(given, CONSTANTS | places | _draws(random, len(pre)), DRAWS)
        return np.full(len(pre), given, dtype=float)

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
        elif rule.convergence is not None:
            pairs = min(every, rule.convergence * len(self._post))
        elif rule.divergence is not None:
            pairs = min(every, rule.divergence * len(self._pre))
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
            chosen = list(self._some(self._pre, self._post, "divergence", rule.divergence))
            return np.repeat(self._pre, [*map(len, chosen)]), _joined(chosen)
        is_large = len(self._pre) * len(self._post) > MOST_DRAWS_BY_PAIR
        if rule.probability is not None and is_large and not rule.draw_each_pair:
            return self._sparsely(rule.probability)
        if rule.convergence is not None:
            chosen = list(self._some(self._post, self._pre, "convergence", rule.convergence))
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

    def _some(self, cells: Ints, partners: Ints, key: str, wanted: int) -> Iterator[Ints]:
        """Yield that many different partners for each cell. NetPyNE always leaves one out."""
        for index, cell in enumerate(cells.tolist()):
            eligible = self._eligible(cell, partners)
            count = max(0, min(wanted, len(eligible) - 1))
            if count < wanted:
                warnings.warn(
                    f"connParams.{self._label}.{key} is {wanted}, and gives {count}: as in "
                    f"NetPyNE, it stays under the {len(eligible)} cell(s) that there are to "
                    "choose from",
                    stacklevel=1,  # so that it is shown once
                )
            # By their places, as a list of all the others would cost as much as all the pairs.
            first, after = (np.searchsorted(eligible, each) for each in (cell, cell + 1))
            others = int(len(eligible) - (after - first))
            places = self._random("partners", index).choice(others, count, replace=False)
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
        places = self._cells.positions_um, box_um(self._experiment)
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

    def _column(
        self, given: Any, position: int | None, pre: Ints, post: Ints, random: np.random.Generator
    ) -> Floats:
        """A value for each pair. A list has one for each, unless `position` says which to take."""
        if not isinstance(given, list):
            return self._values(given, pre, post, random)
        if position is not None:
            return self._values(given[position], pre, post, random)
        return np.array(
            [
                self._values(each, pre[[row]], post[[row]], random)[0]
                if isinstance(each, str)
                else each
                for row, each in enumerate(given)
            ],
            dtype=float,
        )

    def _checked(self, key: str, values: Floats) -> Floats:
        bounds = {"delay": (2 * self._experiment.dt, MAX_DELAY_MS), "loc": (0, 1), "preLoc": (0, 1)}
        low, high = bounds.get(key, (0, math.inf))
        if not (valid := (low <= values) & (values <= high) & np.isfinite(values)).all():
            wanted = f"lie between {low:g} and {high:g}" if key in bounds else "be 0 or more"
            raise InputError(
                f"connParams.{self._label}.{key}: gives {values[~valid][0]:g}, and should {wanted}"
            )
        return values

    def _sections(
        self, key: str, cells: Ints, trees: dict[int, Tree], random: np.random.Generator
    ) -> Labels:
        """For each of `cells`, one of the sections under `key` or of their branches, at random."""
        given, secs = listed(getattr(self._pairing, key)), np.empty(len(cells), dtype=object)
        draws, rows_of = random.random(len(cells)), Groups(cells)
        by_pair = self._pairing.connList is not None and len(given) > 1
        for cell in np.unique(cells).tolist():
            rows = rows_of[cell]
            for some in np.split(rows, len(rows)) if by_pair else [rows]:
                names = [given[some[0]]] if by_pair else given
                choices = self._choices(key, cell, names, trees.get(cell))
                secs[some] = choices[(draws[some] * len(choices)).astype(int)]
        return secs

    def _choices(self, key: str, cell: int, names: list[str], tree: Tree | None) -> Labels:
        own = sections_named(names, self._experiment.cell(self._cells.population[cell]), ())
        if not (choices := [branch for sec in own for branch in branches_of(sec, None, tree)]):
            raise InputError(f"connParams.{self._label}.{key}: cell {cell} has no '{own[0]}'")
        return np.array(choices, dtype=object)


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.empty(0, dtype=np.int64), *parts])


def _places(pre: Floats, post: Floats, box: Floats) -> dict[str, Any]:
    """Return the variables of an expression, for pairs of cells at these positions."""
    apart = np.abs(pre - post)
    values = {
        "dist_3D": np.linalg.norm(apart, axis=1),
        "dist_2D": np.hypot(apart[:, 0], apart[:, 2]),
    }
    for column, (axis, size) in enumerate(zip("xyz", box, strict=True)):
        values[f"size{axis.upper()}"] = size
        for of, places in (("pre", pre), ("post", post), ("dist", apart)):
            values[f"{of}_{axis}"] = places[:, column]
            values[f"{of}_{axis}norm"] = places[:, column] / size
    return values


def _draws(random: np.random.Generator, count: int) -> dict[str, Any]:
    """Return NEURON's random functions. A normal or lognormal takes its mean and variance."""

    def normal(mean: Any, variance: Any) -> Any:
        return mean + np.sqrt(variance) * random.standard_normal(count)

    def lognormal(mean: Any, variance: Any) -> Any:
        spread = np.log1p(np.divide(variance, np.square(mean)))
        return np.exp(normal(np.log(mean) - spread / 2, spread))

    return {
        "uniform": lambda low, high: low + (high - low) * random.random(count),
        "discunif": lambda low, high: np.floor(low + (high - low + 1) * random.random(count)),
        "negexp": lambda mean: mean * random.standard_exponential(count),
        "normal": normal,
        "lognormal": lognormal,
    }
