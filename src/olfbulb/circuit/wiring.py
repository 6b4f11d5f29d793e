"""Which mitral and granule cells meet, and where, on a line or a ring."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import Cells
from olfbulb.circuit.randomness import between, stream
from olfbulb.spec import Experiment
from olfbulb.spec.network import MITRAL, Rule

LEFT, AT_SOMA, RIGHT = -1, 0, 1


@dataclass(frozen=True)
class Synapses:
    """A row for each reciprocal synapse."""

    rule: Ints  # counts the entries of connParams
    mitral: Ints
    granule: Ints
    side: Ints  # LEFT, AT_SOMA or RIGHT
    distance_um: Floats  # along the dendrite from the mitral soma
    spine_loc: Floats  # along the granule cell's dendrite, from 0 to 1

    def __len__(self) -> int:
        return len(self.rule)


def offset_um(x: Any, origin: Any, circumference: float | None) -> Any:
    """The signed way from `origin` to `x`; on a ring, the shorter one."""
    if circumference is None:
        return x - origin
    return (x - origin + circumference / 2) % circumference - circumference / 2


def wire(experiment: Experiment, cells: Cells) -> Synapses:
    whole, real = np.empty(0, dtype=np.int64), np.empty(0)
    parts = [(whole, whole, whole, whole, real, real)]
    for index, (label, rule) in enumerate(experiment.connParams.items()):
        for mitral, *rest in _contacts(experiment, cells, label, rule):
            parts.append((np.full(len(mitral), index), mitral, *rest))
    return Synapses(*map(np.concatenate, zip(*parts, strict=True)))


def _contacts(
    experiment: Experiment, cells: Cells, label: str, rule: Rule
) -> Iterator[tuple[Ints, Ints, Ints, Floats, Floats]]:
    """The synapses of each granule cell in turn."""
    seed = experiment.seed if experiment.wiring_seed is None else experiment.wiring_seed
    secs = experiment.cell(MITRAL).secs
    left, right = (rule.reach_um or secs[name].geom.length for name in rule.dendrites)
    mitral = cells.matching(rule.preConds)
    somata = cells.x_um[mitral]
    for granule in cells.matching(rule.postConds).tolist():
        # Rounded, so that a cell exactly level or exactly in reach counts as such.
        offset = np.round(offset_um(cells.x_um[granule], somata, rule.circumference_um), 6)
        chosen = np.flatnonzero((offset >= -left) & (offset <= right))
        random = stream(seed, f"wiring {label}", granule - experiment.size(MITRAL))
        if rule.contacts_per_granule:
            low, high = rule.contacts_per_granule
            count = min(int(random.integers(low, high + 1)), len(chosen))
            chosen = np.sort(random.choice(chosen, count, replace=False))
        offset = offset[chosen]
        side = np.where(offset < 0, LEFT, RIGHT)
        if rule.soma_contact:
            side[offset == 0] = AT_SOMA
        draws = random.random(1 if rule.spine.shared else len(chosen))
        spine_loc = np.broadcast_to(between(rule.spine.loc, draws), len(chosen))
        yield mitral[chosen], np.full(len(chosen), granule), side, np.abs(offset), spine_loc
