"""Which mitral and granule cells meet, and where, on a line or a ring."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import Cells
from olfbulb.randomness import between, stream
from olfbulb.schema import Experiment
from olfbulb.schema.network import MITRAL, Rule

LEFT, AT_SOMA, RIGHT, ON_BRANCH = -1, 0, 1, 2
NO_BRANCH = -1
_SAME_PLACE_UM = 5e-7


@dataclass(frozen=True)
class Synapses:
    """A row for each reciprocal synapse."""

    rule: Ints  # counts the entries of connParams
    mitral: Ints
    granule: Ints
    side: Ints  # LEFT, AT_SOMA or RIGHT; in a bulb, ON_BRANCH
    distance_um: Floats  # along the dendrite from the mitral soma
    spine_loc: Floats  # along the granule cell's dendrite, from 0 to 1
    branch: Ints  # of the mitral cell's morphology, or NO_BRANCH

    def __len__(self) -> int:
        return len(self.rule)

    @staticmethod
    def joined(parts: list["Synapses"]) -> "Synapses":
        whole, real = np.empty(0, dtype=np.int64), np.empty(0)
        none = Synapses(whole, whole, whole, whole, real, real, whole)
        columns = zip(*(vars(part).values() for part in (none, *parts)), strict=True)
        return Synapses(*map(np.concatenate, columns))


def offset_um(x: Any, origin: Any, circumference: float | None) -> Any:
    """The signed way from `origin` to `x`; on a ring, the shorter one."""
    if circumference is None:
        return x - origin
    return (x - origin + circumference / 2) % circumference - circumference / 2


def distance_um(points: Floats, origin: Floats, circumference: float | None) -> Floats:
    """From `origin` to each row of x, y and z."""
    along = offset_um(points[:, 0], origin[0], circumference)
    return np.asarray(np.hypot(along, np.linalg.norm(points[:, 1:] - origin[1:], axis=1)))


def wire(experiment: Experiment, cells: Cells) -> Synapses:
    parts = []
    for index, (label, rule) in enumerate(experiment.connParams.items()):
        for mitral, granule, side, distance, loc in _contacts(experiment, cells, label, rule):
            rules, branch = np.full(len(mitral), index), np.full(len(mitral), NO_BRANCH)
            parts.append(Synapses(rules, mitral, granule, side, distance, loc, branch))
    return Synapses.joined(parts)


def expected_synapses(experiment: Experiment, cells: Cells, rule: Rule) -> float:
    """About how many synapses the rule makes, without drawing them."""
    counts = _Reach(experiment, cells, rule).counts
    if rule.contacts_per_granule:
        counts = np.minimum(counts, np.mean(rule.contacts_per_granule))
    return float(counts.sum())


class _Reach:
    """The mitral cells within reach of each granule cell, found by bisection.

    In order of position they are `count` cells from `first`, going on from the start of a ring.
    """

    def __init__(self, experiment: Experiment, cells: Cells, rule: Rule) -> None:
        secs, ring = experiment.cell(MITRAL).secs, rule.circumference_um
        left, right = (rule.reach_um or secs[name].geom.length for name in rule.dendrites or ())
        x = cells.x_um % ring if ring else cells.x_um
        mitral = cells.matching(rule.preConds)
        self.mitral = mitral[np.argsort(x[mitral], kind="stable")]
        self.granule = cells.matching(rule.postConds)
        somata = x[self.mitral]
        if ring:
            left, right = min(left, ring / 2), min(right, ring / 2)
            somata = np.concatenate([somata - ring, somata, somata + ring])
        self._first = np.searchsorted(somata, x[self.granule] - right - _SAME_PLACE_UM)
        beyond = np.searchsorted(somata, x[self.granule] + left + _SAME_PLACE_UM)
        self.counts = np.minimum(beyond - self._first, len(mitral))

    def pick(self, index: int, chosen: Ints) -> Ints:
        """The `chosen` ones of granule cell `index`'s candidates, counted in order of position."""
        first = self._first[index] % max(len(self.mitral), 1)
        wrapped = max(0, first + self.counts[index] - len(self.mitral))
        return self.mitral[np.where(chosen < wrapped, chosen, chosen - wrapped + first)]


def _contacts(
    experiment: Experiment, cells: Cells, label: str, rule: Rule
) -> Iterator[tuple[Ints, Ints, Ints, Floats, Floats]]:
    """The synapses of each granule cell in turn."""
    seed, reach = experiment.network_seed, _Reach(experiment, cells, rule)
    for index, granule in enumerate(reach.granule.tolist()):
        random = stream(seed, f"wiring {label}", granule - experiment.size(MITRAL))
        candidates = int(reach.counts[index])
        if rule.contacts_per_granule:
            low, high = rule.contacts_per_granule
            count = min(int(random.integers(low, high + 1)), candidates)
            chosen = np.sort(random.choice(candidates, count, replace=False))
        else:
            chosen = np.arange(candidates)
        mitral = reach.pick(index, chosen)
        # Rounded, so that a cell that is level with another counts as such.
        offset = np.round(
            offset_um(cells.x_um[granule], cells.x_um[mitral], rule.circumference_um), 6
        )
        side = np.where(offset < 0, LEFT, RIGHT)
        if rule.soma_contact:
            side[offset == 0] = AT_SOMA
        draws = random.random(1 if rule.spine.shared else len(mitral))
        spine_loc = np.broadcast_to(between(rule.spine.loc, draws), len(mitral))
        yield mitral, np.full(len(mitral), granule), side, np.abs(offset), spine_loc
