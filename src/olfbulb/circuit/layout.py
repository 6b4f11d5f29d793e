"""What a network is before anything happens in it: its cells, their shapes and its synapses."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from olfbulb.anatomy.layers import height_um
from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import Cells, line_positions_um, place_cells
from olfbulb.circuit.geometric import wire_bulb
from olfbulb.circuit.phantoms import draw_phantoms
from olfbulb.circuit.shapes import shapes
from olfbulb.circuit.wiring import Synapses, wire
from olfbulb.errors import InputError
from olfbulb.schema import Experiment
from olfbulb.schema.cells import LATERAL
from olfbulb.schema.fields import Mistake
from olfbulb.schema.network import GRANULE, MITRAL, POPULATIONS
from olfbulb.schema.sizes import MAX_COMPARTMENTS, MAX_SYNAPSES, check_sizes

_SAMPLE = 20  # after this many cells, their mean size says whether all will fit the limits


@dataclass(frozen=True)
class Layout:
    positions_um: Floats  # a row of x, y and z for each cell
    trees: dict[int, Tree]  # by cell, for those that have a morphology
    synapses: Synapses
    phantoms: Synapses  # these have no mitral cell, and only their excitatory half


def lay_out(experiment: Experiment) -> Layout:
    if experiment.in_bulb:
        return _bulb(experiment.model_dump_json(exclude_none=True))
    positions = line_positions_um(experiment)
    synapses = wire(experiment, place_cells(experiment, positions))
    return Layout(positions, trees_outside_bulb(experiment), synapses, Synapses.joined([]))


def trees_outside_bulb(experiment: Experiment) -> dict[int, Tree]:
    trees: dict[int, Tree] = {}
    for name, first in zip(POPULATIONS, (0, experiment.size(MITRAL)), strict=True):
        if experiment.size(name) and experiment.cell(name).morphology:
            trees |= enumerate(_within_limits(experiment, name), first)
    return trees


@lru_cache(maxsize=1)  # a run needs it for its forecast, and again to build
def _bulb(text: str) -> Layout:
    experiment = Experiment.model_validate_json(text)
    trees = _within_limits(experiment, MITRAL)
    synapses, granule = wire_bulb(experiment, trees)
    positions = np.concatenate([[tree.centre_um for tree in trees], granule])
    return Layout(positions, dict(enumerate(trees)), synapses, draw_phantoms(experiment, synapses))


def _within_limits(experiment: Experiment, population: str) -> list[Tree]:
    morphology, count = experiment.cell(population).morphology, experiment.size(population)
    assert morphology
    per_um = sum(
        1 / rule.um_per_synapse for rule in experiment.connParams.values() if rule.um_per_synapse
    )
    trees: list[Tree] = []
    compartments = synapses = 0.0
    for tree in shapes(experiment, population):
        trees.append(tree)
        compartments += tree.segments(morphology.segment_um).sum()
        synapses += tree.lengths_um[tree.of(LATERAL)].sum() * per_um
        scale = count / len(trees) if len(trees) >= _SAMPLE else 1
        for what, total, limit in (
            ("compartments", compartments, MAX_COMPARTMENTS),
            ("synapses", synapses, MAX_SYNAPSES),
        ):
            if total * scale > limit:
                raise InputError(
                    f"{experiment.name}: its {count:,} {population} cells would have about "
                    f"{total * count / len(trees):,.0f} {what}; the limit is {limit:,}"
                )
    return trees


def radial_dendrites(experiment: Experiment, cells: Cells) -> tuple[Floats, Ints]:
    """By cell, the length and segments of a granule cell's way out of the mitral layer; else 0."""
    lengths, segments = np.zeros(len(cells)), np.zeros(len(cells), dtype=np.int64)
    granule, bulb = experiment.popParams.get(GRANULE), experiment.bulb
    if bulb and granule and granule.radial:
        rows = cells.population == GRANULE
        lengths[rows] = -height_um(bulb, bulb.semi_axes_um.mitral_outer, cells.positions_um[rows])
        segments[rows] = lengths[rows] // granule.radial.segment_um + 1
    return np.round(lengths, 6), segments


def compartments(experiment: Experiment, cells: Cells, trees: dict[int, Tree]) -> Ints:
    """How many each cell has, without spines."""
    counts = radial_dendrites(experiment, cells)[1]
    for name, population in experiment.popParams.items():
        cell = experiment.cell(name)
        replaced = cell.secs[population.radial.sec].geom.nseg if population.radial else 0
        counts[cells.population == name] += cell.compartments - replaced
    for gid, tree in trees.items():
        morphology = experiment.cell(cells.population[gid]).morphology
        assert morphology
        counts[gid] += tree.segments(morphology.segment_um).sum()
    return counts


def check_layout(experiment: Experiment, cells: Cells, trees: dict[int, Tree]) -> None:
    """The checks on size that had to wait until the cells were there."""
    try:
        check_sizes(experiment, cells.sizes, int(compartments(experiment, cells, trees).sum()))
    except Mistake as mistake:
        raise InputError(f"{experiment.name}: {'.'.join(mistake.path)}: {mistake}") from None
