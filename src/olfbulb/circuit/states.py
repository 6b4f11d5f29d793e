"""The plastic state that each synapse starts in: naive, or as an earlier run left it."""

from dataclasses import dataclass, replace

import numpy as np

from olfbulb.arrays import Flags, Floats, Ints
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.wiring import NO_CELL, Synapses
from olfbulb.randomness import between, stream
from olfbulb.schema import Spec
from olfbulb.schema.connections import Connection
from olfbulb.schema.learning import fixed
from olfbulb.schema.network import Half
from olfbulb.schema.synapses import state_at


@dataclass(frozen=True)
class States:
    """For one half of every synapse: its state p, the bounds that p learns within, its peak."""

    initial: Ints
    naive: Ints  # what it would be without weights_from, and is again after `renew`
    lowest: Ints
    highest: Ints
    peak_ns: Floats


def with_learned(
    experiment: Spec,
    cells: Cells,
    halves: dict[str, Synapses],
    naive: dict[str, States],
    learned: dict[str, Ints],
) -> dict[str, States]:
    """Return the states by half, learned wherever a synapse existed and is not renewed."""
    renewed = affected_cells(experiment, cells, "renew", 0, 0)
    states = {}
    for name, synapses in halves.items():
        initial = naive[name].initial.copy()
        for index, rule in enumerate(experiment.rules.values()):
            # A state outside the bounds is kept until the next spike pulls it in.
            existed = learned[name] != state_at(0, experiment.synapse(rule, name).learning)
            kept = (synapses.rule == index) & existed & ~_absent(rule.half(name), synapses)
            kept &= ~touching(synapses, renewed)
            initial[kept] = learned[name][kept]
        states[name] = replace(naive[name], initial=initial)
    return states


def affected_cells(experiment: Spec, cells: Cells, kind: str, from_ms: int, to_ms: int) -> Ints:
    """The cells that "ablate", or "renew", acts on from one time up to and with another."""
    chosen = [
        cells.matching(conds)
        for _, time, conds in experiment.lesions(kind)
        if from_ms <= time <= to_ms
    ]
    return np.unique(np.concatenate([np.empty(0, dtype=np.int64), *chosen]))


def touching(synapses: Synapses, cells: Ints) -> Flags:
    """Whether each synapse has one of these cells on either side."""
    return np.isin(synapses.dendrite_cell, cells) | np.isin(synapses.spine_cell, cells)


def peaks_ns(experiment: Spec, cells: Cells, name: str, synapses: Synapses) -> Floats:
    """The conductance of one half of every synapse, at full weight."""
    peak = np.zeros(len(synapses))
    for index, (label, rule) in enumerate(experiment.rules.items()):
        rows, half = synapses.rule == index, rule.half(name)
        peak[rows] = experiment.synapse(rule, name).peak_ns
        if half.peak_sd:
            random = stream(cells.seed, f"peaks {label} {name}")
            peak[rows] *= np.maximum(random.normal(1, half.peak_sd, int(rows.sum())), 0)
        peak[rows & _absent(half, synapses)] = 0
    return peak


def _absent(half: Half, synapses: Synapses) -> Flags:
    """Whether each synapse lies outside `within_um`. Phantoms have no place on a dendrite."""
    near, far = half.within_um or (0, np.inf)
    away = synapses.distance_um
    return np.asarray((synapses.dendrite_cell != NO_CELL) & ((away < near) | (away > far)))


def naive_states(experiment: Spec, cells: Cells, name: str, synapses: Synapses) -> States:
    """Return the states of the half `name` before anything is learned."""
    initial, lowest, highest = np.zeros((3, len(synapses)), dtype=np.int64)
    for index, (label, rule) in enumerate(experiment.rules.items()):
        rows, half = synapses.rule == index, rule.half(name)
        learning, count = experiment.synapse(rule, name).learning, int(rows.sum())
        first, last = half.initial_states
        random = stream(experiment.seed, f"states {label} {name}")
        initial[rows] = random.integers(first, last + 1, count)
        lowest[rows], highest[rows] = learning.state_range
        for exception in half.exceptions:
            chosen = np.isin(
                synapses.dendrite_cell, cells.of(rule.dendrite_pop)[exception.cellList]
            )
            lowest[rows & chosen], highest[rows & chosen] = exception.state_range
        if half.initial_weight:
            draws = stream(experiment.seed, f"weights {label} {name}").random(count)
            states = state_at(between(half.initial_weight, draws), learning)
            initial[rows] = np.clip(states, lowest[rows], highest[rows])
        if learning.is_fixed:
            initial[rows] = lowest[rows] = highest[rows] = learning.state_range[1]
        absent = rows & _absent(half, synapses)  # this state makes the weight read 0
        initial[absent] = lowest[absent] = highest[absent] = state_at(0, learning)
    peaks = peaks_ns(experiment, cells, name, synapses)
    return States(initial, initial.copy(), lowest, highest, peaks)


def ordinary_states(rule: Connection, weights_us: Floats) -> States:
    """Return the states in which the synapses of a plastic ordinary rule start."""
    learning = rule.learning or fixed()
    lowest, highest = learning.state_range
    initial = learning.half if rule.initial_state is None else rule.initial_state
    if learning.is_fixed:
        initial = lowest = highest
    each = np.ones(len(weights_us), dtype=np.int64)
    return States(initial * each, initial * each, lowest * each, highest * each, 1000 * weights_us)
