"""Wiring in a bulb: each synapse on a lateral dendrite finds a cell on a grid below it."""

from functools import partial, reduce
from typing import Any

import numpy as np

from olfbulb.anatomy import draws
from olfbulb.anatomy.layers import height_um, in_granule_layer
from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Flags, Floats, Ints, number_rows
from olfbulb.circuit.spreading import spread
from olfbulb.circuit.wiring import ON_BRANCH, Synapses
from olfbulb.errors import InputError
from olfbulb.randomness import between, stream
from olfbulb.schema import Spec
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.cells import LATERAL
from olfbulb.schema.network import Rule

_TRIES, _ROUNDS = 12, 400  # sites tried at once for each synapse, and how often
_SMOOTHED_UM = 100


class Grid:
    """The sites of cells in the granule layer. The lattice is its own spatial index."""

    def __init__(
        self, bulb: Bulb, spacing_um: float, depth: tuple[float, float] | None = None
    ) -> None:
        self._bulb, self._spacing, self._depth = bulb, spacing_um, depth
        self._half = (np.array(bulb.semi_axes_um.mitral_inner) // spacing_um).astype(np.int64)
        self._shape = tuple(2 * self._half + 1)

    def positions_um(self, sites: Ints) -> Floats:
        steps = np.column_stack(np.unravel_index(sites, self._shape)) - self._half
        return np.asarray(self._bulb.centre_um + steps * self._spacing)

    def smoothed(self, hits: Ints) -> Floats:
        """Return by site how many of `hits` it has, as a mean over the layer's sites near it."""
        places = self.positions_um(np.arange(np.prod(self._shape)))
        in_layer = in_granule_layer(self._bulb, places, self._depth)
        block = number_rows(*(places // _SMOOTHED_UM).astype(np.int64).T)
        sites = np.bincount(block, in_layer)
        each = np.bincount(block[hits], minlength=len(sites)) / np.maximum(sites, 1)
        return np.asarray(each[block] * in_layer)

    def try_below(self, points: Floats, search_um: float, random: np.random.Generator) -> Ints:
        """For each point, a site within `search_um` of its line to the centre; -1 if none was hit.

        Sites are drawn evenly from a slanted box around the line, and the first that fits is
        kept, so each of those that fit is equally likely.
        """
        ends = (points - self._bulb.centre_um)[:, None] / self._spacing
        search = search_um / self._spacing
        main = np.abs(ends).argmax(axis=2, keepdims=True)
        far = np.take_along_axis(ends, main, axis=2)
        lowest = -int(search)
        highest = np.minimum(np.abs(far) + search, self._half[main]).astype(np.int64)
        along = random.integers(lowest, highest + 1, (len(points), _TRIES, 1)) * np.sign(far)
        reach = int(2 * search + 0.5)
        aside = random.integers(-reach, reach + 1, (len(points), _TRIES, 3))
        np.put_along_axis(aside, main, 0, axis=2)
        steps = np.round(ends * along / far).astype(np.int64) + aside
        fits = in_granule_layer(
            self._bulb, self._bulb.centre_um + steps * self._spacing, self._depth
        )
        fits &= _near_line(steps, ends, search)
        found = fits.any(axis=1)
        chosen = steps[found, fits[found].argmax(axis=1)]
        sites = np.full(len(points), -1)
        sites[found] = np.ravel_multi_index(tuple((chosen + self._half).T), self._shape)
        return sites


def _near_line(points: Any, ends: Floats, reach: float) -> Flags:
    """Whether some point between the origin and each end is within `reach` on all three axes."""
    ends, reach = np.where(ends == 0, 1e-12, ends), reach + 1e-9  # for a line along an axis
    one, other = (points - reach) / ends, (points + reach) / ends
    # Axis by axis, as NumPy is slow to reduce rows of three.
    first = reduce(np.maximum, np.moveaxis(np.minimum(one, other), -1, 0))
    last = reduce(np.minimum, np.moveaxis(np.maximum(one, other), -1, 0))
    return np.asarray(np.maximum(first, 0) <= np.minimum(last, 1))


def contact_points(tree: Tree, rule: Rule) -> tuple[Ints, Floats, Floats]:
    """The branch, the path from the soma and the position of each of a cell's synapses."""
    assert rule.um_per_synapse
    laterals = tree.of(LATERAL)
    # End to end, so that the short branches of a traced cell get their share.
    borders = np.concatenate([[0], np.cumsum(tree.lengths_um[laterals])])
    marks = np.arange(rule.um_per_synapse / 2, borders[-1] - 1e-6, rule.um_per_synapse)
    which = np.searchsorted(borders, marks, side="right") - 1
    branch, along = laterals[which], marks - borders[which]
    points = np.empty((len(marks), 3))
    for index, rows in enumerate(
        np.split(np.arange(len(marks)), np.searchsorted(marks, borders[1:-1]))
    ):
        if len(rows):
            points[rows] = tree.branches[laterals[index]].at(along[rows])[:, :3]
    distance = np.round(tree.starts_um[branch] + along, 6)
    kept = distance <= (rule.reach_um or np.inf)
    return branch[kept], distance[kept], points[kept]


def grid_of(experiment: Spec, population: str) -> Grid:
    own = experiment.popParams[population]
    assert experiment.bulb
    assert own.grid_um
    return Grid(experiment.bulb, own.grid_um, own.depth)


def wire_bulb(experiment: Spec, seed: int, label: str, cells: Ints, trees: list[Tree]) -> Synapses:
    """Return one rule's synapses on the dendrites of `cells`, which count through `trees`.

    The cells on the grid are not there yet. So `spine_cell` has their sites, and `dendrite_cell`
    counts within its population.
    """
    own = [trees[cell] for cell in cells.tolist()]
    wire = partial(_wire_cell, experiment, seed, label)
    return Synapses.joined(list(spread(wire, cells.tolist(), own)))


def _wire_cell(experiment: Spec, seed: int, label: str, cell: int, tree: Tree) -> Synapses:
    rule, bulb = experiment.rules[label], experiment.bulb
    assert bulb
    grid, index = grid_of(experiment, rule.spine_pop), list(experiment.rules).index(label)
    dendrite_um = experiment.cell(rule.spine_pop).secs[rule.spine.sec].geom.length
    random = stream(seed, f"wiring {label}", cell)
    branch, distance, points = contact_points(tree, rule)
    sites = _partners(grid, points, rule, random)
    if lonely := distance[sites < 0].tolist():
        raise InputError(
            f"connParams.{label}: {len(lonely)} synapse(s) of {rule.dendrite_pop} cell {cell}, "
            f"from {min(lonely):.0f} µm along its dendrites, find no free {rule.spine_pop} "
            "cell. If they leave the layers, set reach_um; or else raise search_um or "
            f"contacts_per_pair, or make popParams.{rule.spine_pop}.grid_um finer"
        )
    loc = _spine_places(bulb, rule, points, dendrite_um, random)
    rules, owner, side = (np.full(len(loc), value) for value in (index, cell, ON_BRANCH))
    return Synapses(rules, owner, sites, side, distance, loc, branch)


def _spine_places(
    bulb: Bulb, rule: Rule, points: Floats, dendrite_um: float, random: np.random.Generator
) -> Floats:
    """Where on its section each spine is, from 0 to 1: at the synapse's height."""
    if rule.spine_jitter_um is not None:
        heights = height_um(bulb, bulb.semi_axes_um.mitral_outer, points)
        return draws.normals(heights, rule.spine_jitter_um, (0, dendrite_um), random) / dendrite_um
    # The authors' rule of 2015.
    loc = height_um(bulb, bulb.semi_axes_um.mitral_inner, points) / dendrite_um
    anywhere = between(rule.spine.loc, random.random(len(loc)))
    return np.where((loc < 0) | (loc > 1), anywhere, loc)


def _partners(grid: Grid, points: Floats, rule: Rule, random: np.random.Generator) -> Ints:
    """The site of the cell that bears each synapse's spine; -1 where none was found."""
    assert rule.search_um
    assert rule.contacts_per_pair
    sites = np.full(len(points), -1)
    for _ in range(_ROUNDS):
        if not len(waiting := np.flatnonzero(sites < 0)):
            break
        settled = sites >= 0
        sites[waiting] = grid.try_below(points[waiting], rule.search_um, random)
        # Those that a pair has too many of try again; earlier ones keep their place.
        order = np.lexsort((~settled, sites))
        earlier = np.arange(len(sites)) - np.searchsorted(sites[order], sites[order])
        sites[order[earlier >= rule.contacts_per_pair]] = -1
    return sites
