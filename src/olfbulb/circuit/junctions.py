"""Gap junctions: which cells they join, where, and how strongly."""

from dataclasses import dataclass

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Flags, Floats, Ints, Labels
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.pairs import Pairs
from olfbulb.circuit.table import Table
from olfbulb.errors import InputError
from olfbulb.schema import Spec
from olfbulb.schema.connections import MAX_JUNCTIONS
from olfbulb.schema.fields import listed


@dataclass(frozen=True)
class Junctions(Table):
    """The gap junctions, a row for each. `pre` and `post` only name a junction's two ends."""

    rule: Labels
    pre: Ints
    preSec: Labels
    preLoc: Floats
    post: Ints
    sec: Labels
    loc: Floats
    weight: Floats  # µS

    def touching(self, cells: Ints) -> Flags:
        """Return for each junction whether one of these cells is at either end."""
        return np.isin(self.pre, cells) | np.isin(self.post, cells)

    def leaders(self, cell_count: int) -> Ints:
        """Return for each cell the lowest that junctions join it to, directly or by others."""
        if not len(self):
            return np.arange(cell_count)
        from scipy.sparse import coo_matrix, csgraph  # slow to import

        graph = coo_matrix((np.ones(len(self)), (self.pre, self.post)), (cell_count, cell_count))
        _, web = csgraph.connected_components(graph, directed=False)
        return np.asarray(np.unique(web, return_index=True)[1][web])

    def with_coupled(self, cells: list[int], cell_count: int) -> list[int]:
        """Return these cells, and all that cannot be simulated apart from them."""
        leaders = self.leaders(cell_count)
        return list(np.flatnonzero(np.isin(leaders, leaders[cells])).tolist())


def couple(experiment: Spec, cells: Cells, trees: dict[int, Tree]) -> Junctions:
    """Draw the junctions of all rules."""
    if (count := expected_junctions(experiment, cells)) > MAX_JUNCTIONS:
        raise InputError(
            f"connParams: its rules would make about {count:,.0f} gap junctions; "
            f"the limit is {MAX_JUNCTIONS:,}"
        )
    wirings = [_Coupling(experiment, cells, label) for label in experiment.junctions]
    return Junctions.joined([wiring.junctions(trees) for wiring in wirings])


def expected_junctions(experiment: Spec, cells: Cells) -> float:
    return sum(_Coupling(experiment, cells, each).expected_pairs() for each in experiment.junctions)


class _Coupling(Pairs):
    """The drawing of one rule. Unless it lists its pairs, two cells have one chance."""

    def __init__(self, experiment: Spec, cells: Cells, label: str) -> None:
        self._rule = experiment.junctions[label]
        super().__init__(experiment, cells, label, self._rule)
        self._family = (cells.glomerulus + 1) * self._rule.sisters  # pairs are within one
        every = np.arange(len(self._family))
        self._at_both_ends = np.isin(every, self._pre) & np.isin(every, self._post)

    def _eligible(self, cell: int, partners: Ints) -> Ints:
        if not self._rule.sisters:
            return partners
        glomerulus = self._cells.glomerulus
        return np.asarray(partners[glomerulus[partners] == glomerulus[cell]])

    def _have_a_chance(self, pre: Ints, post: Ints) -> Flags:
        also_reversed = self._at_both_ends[pre] & self._at_both_ends[post]
        is_related = self._family[pre] == self._family[post]
        return np.asarray(is_related & (~also_reversed | (pre < post)))

    def _possible_pairs(self) -> int:
        pre, post, both = (
            np.bincount(self._family[cells], minlength=self._family.max(initial=0) + 1)
            for cells in (self._pre, self._post, self._at_both_ends)
        )
        return int(np.sum(pre * post - both * (both + 1) // 2))

    def junctions(self, trees: dict[int, Tree]) -> Junctions:
        rule, (pre, post) = self._rule, self._pairs()
        if rule.connList is None:  # by convergence or divergence, two cells can choose each other
            _, firsts = np.unique(np.sort([pre, post], axis=0), axis=1, return_index=True)
            pre, post = pre[np.sort(firsts)], post[np.sort(firsts)]
        elif (pre == post).any():
            raise InputError(
                f"connParams.{self._label}.connList: joins cell {pre[pre == post][0]} to itself"
            )
        pre_loc, loc, weight = (self._column(key, pre, post) for key in ("preLoc", "loc", "weight"))
        if (weight < 0).any():
            raise InputError(f"{self._key}.weight: gives {weight.min():g}, and should be 0 or more")
        pre_secs = self._sections("preSec", pre, trees, self._random("preSec"))
        secs = self._sections("sec", post, trees, self._random("sections"))
        labels = np.full(len(pre), self._label, dtype=object)
        return Junctions(labels, pre, pre_secs, pre_loc, post, secs, loc, weight)

    def _column(self, key: str, pre: Ints, post: Ints) -> Floats:
        given, random = getattr(self._rule, key), self._random(key)
        if not isinstance(given, list):
            return self._checked(key, self._values(given, pre, post, random))
        rows = zip(given, pre[:, None], post[:, None], strict=True)
        return self._checked(key, np.array([self._values(*row, random)[0] for row in rows]))

    def _sections(
        self, key: str, cells: Ints, trees: dict[int, Tree], random: np.random.Generator
    ) -> Labels:
        names, by_pair = listed(getattr(self._rule, key)), self._rule.connList is not None
        places = self._place(key, names, cells, trees, random.random(len(cells)), by_pair=by_pair)
        return places.sec[:, 0]
