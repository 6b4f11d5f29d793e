"""The reciprocal synapses: which cells they join on a line or a ring, and their phantoms."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.table import Table
from olfbulb.errors import InputError
from olfbulb.randomness import between, stream
from olfbulb.schema import Spec
from olfbulb.schema.network import GLOMERULAR, Rule
from olfbulb.schema.sizes import MAX_SYNAPSES, limit_for

LEFT, AT_SOMA, RIGHT, ON_BRANCH, ON_TUFT = -1, 0, 1, 2, 3
NO_BRANCH = -1
_SAME_PLACE_UM = 5e-7
NO_CELL = -1


@dataclass(frozen=True)
class Synapses(Table):
    """A row for each reciprocal synapse."""

    rule: Ints  # counts the reciprocal rules
    dendrite_cell: Ints  # such as a mitral cell
    spine_cell: Ints  # such as a granule cell
    side: Ints  # LEFT, AT_SOMA or RIGHT; in a bulb, ON_BRANCH; or ON_TUFT
    distance_um: Floats  # along the dendrite from its soma
    spine_loc: Floats  # along the section that bears the spine, from 0 to 1
    branch: Ints  # of the dendrite's morphology, or NO_BRANCH


def offset_um(x: Any, origin: Any, circumference: float | None) -> Any:
    """The signed way from `origin` to `x`; on a ring, the shorter one."""
    if circumference is None:
        return x - origin
    return (x - origin + circumference / 2) % circumference - circumference / 2


def distance_um(points: Floats, origin: Floats, circumference: float | None) -> Floats:
    """Return the distance from `origin` to each row of x, y and z."""
    along = offset_um(points[:, 0], origin[0], circumference)
    return np.asarray(np.hypot(along, np.linalg.norm(points[:, 1:] - origin[1:], axis=1)))


def wire(experiment: Spec, cells: Cells, label: str) -> Synapses:
    """Return the synapses of one rule on a line or ring."""
    parts, index = [], list(experiment.rules).index(label)
    for partners, cell, side, distance, loc in _contacts(experiment, cells, label):
        rules, branch = np.full(len(partners), index), np.full(len(partners), NO_BRANCH)
        parts.append(Synapses(rules, partners, cell, side, distance, loc, branch))
    return Synapses.joined(parts)


def expected_synapses(experiment: Spec, cells: Cells, rule: Rule) -> float:
    """About how many synapses the rule makes, without drawing them."""
    if rule.connFunc == GLOMERULAR:
        tufts = np.bincount(cells.glomerulus[cells.matching(rule.preConds)], None, len(cells))
        return float(tufts[cells.glomerulus[cells.matching(rule.postConds)]].sum())
    counts = _Reach(experiment, cells, rule).counts
    if rule.contacts_per_granule:
        counts = np.minimum(counts, np.mean(rule.contacts_per_granule))
    return float(counts.sum())


class _Reach:
    """The dendrites within reach of each cell with spines, found by bisection.

    In order of position they are `count` cells from `first`, going on from the start of a ring.
    """

    def __init__(self, experiment: Spec, cells: Cells, rule: Rule) -> None:
        secs, ring = experiment.cell(rule.dendrite_pop).secs, rule.circumference_um
        left, right = (rule.reach_um or secs[name].geom.length for name in rule.dendrites or ())
        x = cells.x_um % ring if ring else cells.x_um
        partners = cells.matching(rule.preConds)
        self.partners = partners[np.argsort(x[partners], kind="stable")]
        self.spiny = cells.matching(rule.postConds)
        somata = x[self.partners]
        if ring:
            left, right = min(left, ring / 2), min(right, ring / 2)
            somata = np.concatenate([somata - ring, somata, somata + ring])
        self._first = np.searchsorted(somata, x[self.spiny] - right - _SAME_PLACE_UM)
        beyond = np.searchsorted(somata, x[self.spiny] + left + _SAME_PLACE_UM)
        self.counts = np.minimum(beyond - self._first, len(partners))

    def pick(self, index: int, chosen: Ints) -> Ints:
        """The `chosen` ones of the candidates of `spiny[index]`, counted in order of position."""
        first = self._first[index] % max(len(self.partners), 1)
        wrapped = max(0, first + self.counts[index] - len(self.partners))
        return self.partners[np.where(chosen < wrapped, chosen, chosen - wrapped + first)]


def _contacts(
    experiment: Spec, cells: Cells, label: str
) -> Iterator[tuple[Ints, Ints, Ints, Floats, Floats]]:
    """The synapses of each cell with spines in turn."""
    rule = experiment.rules[label]
    seed, reach = cells.seed, _Reach(experiment, cells, rule)
    for index, cell in enumerate(reach.spiny.tolist()):
        random = stream(seed, f"wiring {label}", int(cells.index[cell]))
        candidates = int(reach.counts[index])
        if rule.contacts_per_granule:
            low, high = rule.contacts_per_granule
            count = min(int(random.integers(low, high + 1)), candidates)
            chosen = np.sort(random.choice(candidates, count, replace=False))
        else:
            chosen = np.arange(candidates)
        partners = reach.pick(index, chosen)
        # Rounded, so that a cell that is level with another counts as such.
        offset = np.round(
            offset_um(cells.x_um[cell], cells.x_um[partners], rule.circumference_um), 6
        )
        side = np.where(offset < 0, LEFT, RIGHT)
        if rule.soma_contact:
            side[offset == 0] = AT_SOMA
        draws = random.random(1 if rule.spine.shared else len(partners))
        spine_loc = np.broadcast_to(between(rule.spine.loc, draws), len(partners))
        yield partners, np.full(len(partners), cell), side, np.abs(offset), spine_loc


def draw_phantoms(experiment: Spec, synapses: Synapses) -> Synapses:
    """Return the synapses that stand for cells outside the model, most at the area's edge."""
    parts, most = [], limit_for(experiment, MAX_SYNAPSES)
    for index, (label, rule) in enumerate(experiment.rules.items()):
        if not (rule.phantoms and rule.phantoms.enabled):
            continue
        cells, real = np.unique(synapses.spine_cell[synapses.rule == index], return_counts=True)
        lacking = np.maximum(rule.phantoms.fill_to - real, 0)
        if (count := int(lacking.sum())) + len(synapses) > most:
            raise InputError(
                f"connParams.{label}.phantoms: would add {count:,} synapses; "
                f"the limit is {most:,} in all"
            )
        draws = stream(experiment.network_seed, f"phantoms {label}").random(count)
        loc = between(rule.spine.loc, draws)
        parts.append(phantoms(np.full(count, index), np.repeat(cells, lacking), loc))
    return Synapses.joined(parts)


def phantoms(rule: Ints, spine_cell: Ints, spine_loc: Floats) -> Synapses:
    no_cell, side, branch = (np.full(len(rule), n) for n in (NO_CELL, ON_BRANCH, NO_BRANCH))
    return Synapses(rule, no_cell, spine_cell, side, np.zeros(len(rule)), spine_loc, branch)
