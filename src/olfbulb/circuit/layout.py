"""What a network is before anything happens in it: its cells, their shapes and its synapses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from olfbulb.anatomy.layers import height_um
from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cell_table import Cells, numbers_of, place_cells
from olfbulb.circuit.geometric import grid_of, wire_bulb
from olfbulb.circuit.glomerular import wire_glomeruli
from olfbulb.circuit.positions import positions_um
from olfbulb.circuit.shapes import shapes
from olfbulb.circuit.wiring import Synapses, draw_phantoms, wire
from olfbulb.errors import InputError
from olfbulb.schema import Spec
from olfbulb.schema.cells import LATERAL
from olfbulb.schema.fields import Mistake
from olfbulb.schema.network import GLOMERULAR
from olfbulb.schema.sizes import (
    MAX_COMPARTMENTS,
    MAX_SYNAPSES,
    MAX_SYNAPSES_OF_A_CELL,
    check_sizes,
    limit_for,
)

_SAMPLE = 20  # after this many cells, their mean size says whether all will fit the limits


@dataclass(frozen=True)
class Body:
    """One population's cells, counted from 0."""

    positions_um: Floats  # a row of x, y and z for each
    trees: list[Tree]  # if they have a morphology


@dataclass(frozen=True)
class Layout:
    bodies: dict[str, Body]  # by population, in the order of their numbers
    synapses: Synapses
    phantoms: Synapses  # these have no dendrite, and only their excitatory half
    seed: int  # that of the wiring

    @property
    def sizes(self) -> dict[str, int]:
        return {name: len(body.positions_um) for name, body in self.bodies.items()}

    @cached_property
    def positions_um(self) -> Floats:
        return np.concatenate([body.positions_um for body in self.bodies.values()])

    @cached_property
    def trees(self) -> dict[int, Tree]:
        """The shapes by cell, for the cells that have a morphology."""
        return {
            cell: tree
            for name, body in self.bodies.items()
            for cell, tree in zip(numbers_of(self.sizes, name).tolist(), body.trees, strict=False)
        }

    def cells(self, experiment: Spec) -> Cells:
        positions = {name: body.positions_um for name, body in self.bodies.items()}
        return place_cells(experiment, positions, self.seed)


def lay_out(experiment: Spec) -> Layout:
    if experiment.in_bulb:
        return _remembered(experiment.model_dump_json(exclude_none=True))
    return _wired(experiment)


@lru_cache(maxsize=1)  # a run needs a bulb for its forecast, and again to build
def _remembered(text: str) -> Layout:
    return _wired(Spec.model_validate_json(text))


def forget_layout() -> None:
    _remembered.cache_clear()


def unwired(experiment: Spec) -> Layout:
    """Return the cells alone, without those on a bulb's grid, which the wiring brings."""
    seed, none = experiment.network_seed, Synapses.joined([])
    bodies = {name: body_of(experiment, name, seed) for name in experiment.populations}
    return Layout(bodies, none, none, seed)


def trees_outside_bulb(experiment: Spec) -> dict[int, Tree]:
    return unwired(experiment).trees


def body_of(experiment: Spec, name: str, seed: int, only: Sequence[int] | None = None) -> Body:
    """Return a population's cells; of one that is grown in a bulb, perhaps `only` a few."""
    trees = _within_limits(experiment, name, seed, only) if experiment.cell(name).morphology else []
    if experiment.popParams[name].in_bulb:
        return Body(np.array([tree.centre_um for tree in trees]).reshape(-1, 3), trees)
    return Body(positions_um(experiment, name, seed), trees)


def _wired(experiment: Spec) -> Layout:
    layout, parts = _with_grids(experiment)
    cells = layout.cells(experiment)
    for label, rule in experiment.rules.items():
        if rule.connFunc == GLOMERULAR:
            parts[label] = wire_glomeruli(experiment, cells, layout.trees, label)
    synapses = Synapses.joined(
        [
            parts[label] if label in parts else wire(experiment, cells, label)
            for label in experiment.rules
        ]
    )
    return replace(layout, synapses=synapses, phantoms=draw_phantoms(experiment, synapses))


def _with_grids(experiment: Spec) -> tuple[Layout, dict[str, Synapses]]:
    """All the cells, and by their label the synapses of the geometric rules."""
    layout = unwired(experiment)
    cells, bodies = layout.cells(experiment), dict(layout.bodies)
    rules = {
        label: rule for label, rule in experiment.rules.items() if rule.connFunc == "geometric"
    }
    parts = {}
    for label, rule in rules.items():
        wired, trees = cells.index[cells.matching(rule.preConds)], bodies[rule.dendrite_pop].trees
        parts[label] = wire_bulb(experiment, cells.seed, label, wired, trees)
    used: dict[str, Ints] = {}  # by population, the sites that got a synapse
    for label, rule in rules.items():
        earlier = used.get(rule.spine_pop, np.empty(0, dtype=np.int64))
        used[rule.spine_pop] = np.union1d(earlier, parts[label].spine_cell)
    for name, sites in used.items():
        bodies[name] = Body(grid_of(experiment, name).positions_um(sites), [])
    layout = replace(layout, bodies=bodies)
    for label, rule in rules.items():
        with_spines = np.searchsorted(used[rule.spine_pop], parts[label].spine_cell)
        parts[label] = replace(
            parts[label],
            dendrite_cell=numbers_of(layout.sizes, rule.dendrite_pop)[parts[label].dendrite_cell],
            spine_cell=numbers_of(layout.sizes, rule.spine_pop)[with_spines],
        )
    return layout, parts


def _within_limits(
    experiment: Spec, population: str, seed: int, only: Sequence[int] | None
) -> list[Tree]:
    morphology, count = experiment.cell(population).morphology, experiment.size(population)
    assert morphology
    per_um = sum(
        1 / rule.um_per_synapse
        for rule in experiment.rules.values()
        if rule.um_per_synapse and rule.dendrite_pop == population
    )
    trees: list[Tree] = []
    compartments = synapses = 0.0
    for tree in shapes(experiment, population, seed, only):
        trees.append(tree)
        compartments += tree.segments(morphology.segment_um).sum()
        synapses += (own := tree.lengths_um[tree.of(LATERAL)].sum() * per_um)
        if own > MAX_SYNAPSES_OF_A_CELL:
            raise InputError(
                f"{experiment.name}: a {population} cell would have about {own:,.0f} synapses; "
                f"the limit is {MAX_SYNAPSES_OF_A_CELL:,}. Raise um_per_synapse"
            )
        scale = count / len(trees) if len(trees) >= _SAMPLE else 1
        for what, total, limit in (
            ("compartments", compartments, limit_for(experiment, MAX_COMPARTMENTS)),
            ("synapses", synapses, limit_for(experiment, MAX_SYNAPSES)),
        ):
            if total * scale > limit:
                raise InputError(
                    f"{experiment.name}: its {count:,} {population} cells would have about "
                    f"{total * count / len(trees):,.0f} {what}; the limit is {limit:,}"
                )
    return trees


def radial_dendrites(experiment: Spec, cells: Cells) -> tuple[Floats, Ints]:
    """Return by cell the length and segments of its radial dendrite, or 0 without one."""
    lengths, segments = np.zeros(len(cells)), np.zeros(len(cells), dtype=np.int64)
    for name, population in experiment.popParams.items():
        if (bulb := experiment.bulb) and population.radial:
            rows = cells.of(name)
            lengths[rows] = -height_um(
                bulb, bulb.semi_axes_um.mitral_outer, cells.positions_um[rows]
            )
            segments[rows] = lengths[rows] // population.radial.segment_um + 1
    return np.round(lengths, 6), segments


def compartments(experiment: Spec, cells: Cells, trees: dict[int, Tree]) -> Ints:
    """Return how many compartments each cell has, without spines."""
    counts = radial_dendrites(experiment, cells)[1]
    for name, population in experiment.popParams.items():
        cell = experiment.cell(name)
        replaced = cell.secs[population.radial.sec].geom.nseg if population.radial else 0
        counts[cells.of(name)] += cell.compartments - replaced
    for gid, tree in trees.items():
        morphology = experiment.cell(cells.population[gid]).morphology
        assert morphology
        counts[gid] += tree.segments(morphology.segment_um).sum()
    return counts


def check_layout(experiment: Spec, cells: Cells, trees: dict[int, Tree]) -> None:
    """Make the checks on size that had to wait until the cells were there."""
    try:
        check_sizes(experiment, cells.sizes, int(compartments(experiment, cells, trees).sum()))
    except Mistake as mistake:
        raise InputError(f"{experiment.name}: {'.'.join(mistake.path)}: {mistake}") from None
