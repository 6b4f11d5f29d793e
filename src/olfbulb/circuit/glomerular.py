"""Wiring within glomeruli: each cell that stands at one contacts every tuft there once."""

from collections.abc import Iterator

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Groups
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.shapes import source_of
from olfbulb.circuit.wiring import NO_BRANCH, ON_TUFT, Synapses
from olfbulb.errors import InputError
from olfbulb.randomness import between, stream
from olfbulb.schema import Spec
from olfbulb.schema.cells import SOMA, TUFT, Cell


def wire_glomeruli(experiment: Spec, cells: Cells, trees: dict[int, Tree], label: str) -> Synapses:
    """Return the synapses of one glomerular rule."""
    return Synapses.joined(list(_by_tuft(experiment, cells, trees, label)))


def _by_tuft(
    experiment: Spec, cells: Cells, trees: dict[int, Tree], label: str
) -> Iterator[Synapses]:
    rule, index = experiment.rules[label], list(experiment.rules).index(label)
    assert rule.tuft_loc is not None
    local = cells.matching(rule.postConds)
    at_glomerulus = Groups(cells.glomerulus[local])
    shared = stream(cells.seed, f"spines {label}").random(cells.sizes[rule.spine_pop])
    for gid in cells.matching(rule.preConds).tolist():
        partners, population = local[at_glomerulus[cells.glomerulus[gid]]], cells.population[gid]
        count, cell = len(partners), experiment.cell(population)
        random = stream(cells.seed, f"wiring {label} {population}", int(cells.index[gid]))
        if cell.morphology:
            tree = trees[gid]
            if not len(tuft := tree.of(TUFT)):
                source = source_of(cell.morphology, int(cells.index[gid]))
                raise InputError(f"{source}: has no tuft for the synapses of connParams.{label}")
            branch = np.resize(random.permutation(tuft), count)  # each gets as many as it can
            distance = tree.starts_um[branch] + rule.tuft_loc * tree.lengths_um[branch]
        else:
            branch = np.full(count, NO_BRANCH)
            distance = np.full(count, _from_soma_um(cell, TUFT, rule.tuft_loc))
        draws = shared[cells.index[partners]] if rule.spine.shared else random.random(count)
        rules, owner, side = (np.full(count, value) for value in (index, gid, ON_TUFT))
        loc = between(rule.spine.loc, draws)
        yield Synapses(rules, owner, partners, side, np.round(distance, 6), loc, branch)


def _from_soma_um(cell: Cell, sec: str, loc: float) -> float:
    section = cell.secs[sec]
    if sec == SOMA or not section.topol:
        return 0
    before = _from_soma_um(cell, section.topol.parentSec, section.topol.parentX)
    return before + loc * section.geom.length
