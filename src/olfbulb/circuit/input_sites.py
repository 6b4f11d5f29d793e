"""The places on a cell that an input reaches, and its values there."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from olfbulb.anatomy.files import is_neuroml
from olfbulb.anatomy.tree import Tree, branch_name
from olfbulb.anatomy.tuft import SHORTEST_APICAL_UM
from olfbulb.arrays import Floats
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.drawing import Drawing, Layer
from olfbulb.circuit.shapes import source_of
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.cells import APICAL, DENDRITES, TUFT
from olfbulb.schema.naming import sections_reached
from olfbulb.schema.stimuli import NetStim, Source, Target, expressions_of


class InputSites(NamedTuple):
    secs: list[str]
    shares: list[float]  # of the source's peak, at each


class Site(NamedTuple):
    """One synapse or electrode of an input."""

    sec: str
    loc: float
    synMech: str
    share: float  # of the source's peak
    train: int  # a cell's sites with the same number draw the same events
    weight: float = 1  # of a NetStim's spikes
    delay_ms: float = 0


class Input(Drawing):
    """One entry of stimTargetParams, with its expressions worked out for each of its cells."""

    def __init__(self, experiment: Spec, cells: Cells, trees: dict[int, Tree], label: str) -> None:
        super().__init__(experiment, cells, f"stimTargetParams.{label}", experiment.seed)
        self.target, self._trees = experiment.stimTargetParams[label], trees
        self._source = experiment.stimSourceParams[self.target.source]
        self.cells = cells.matching(self.target.conds)
        # NetPyNE seeds an input's expressions by its type and its cells.
        for other, target in experiment.stimTargetParams.items():
            if other == label or self.target.own_draws:
                break
            is_alike = experiment.stimSourceParams[target.source].type == self._source.type
            is_alike &= not target.own_draws
            if is_alike and np.array_equal(cells.matching(target.conds), self.cells):
                self.streams = other
                break
        self.streams = f"of the input {self.streams}"

    def source(self, cell: int) -> Source:
        """Return the source with this cell's numbers in place of its expressions."""
        row = np.searchsorted(self.cells, cell)
        own = {key: float(values[row]) for key, values in self._drawn.items() if key != "loc"}
        return self._source.model_copy(update=own) if own else self._source

    def sites(self, cell: int) -> list[Site]:
        """Return the cell's sites; none, if its shape lacks a section."""
        target, row, found = self.target, np.searchsorted(self.cells, cell), list[Site]()
        of_cell = self._experiment, target, self._trees.get(cell), self._cells.population[cell]
        if not isinstance(self._source, NetStim):
            loc, synMech = float(self._drawn["loc"][row]), "".join(target.synMechs)
            own = 1 if target.share is None else target.share
            return [
                Site(sec, loc, synMech, share * own, train)
                for train, (sec, share) in enumerate(zip(*input_sites(*of_cell), strict=True))
            ]
        for layer in self._synapses:
            secs, _ = input_sites(*of_cell, None if target.every_sec else [layer.sec[row]])
            weight = float(layer.weight[row]) * self._experiment.scaleConnWeightNetStims
            loc, delay = float(layer.loc[row]), float(layer.delay[row])
            for branch, sec in enumerate(secs):
                train = len(found) if target.own_draws else branch
                found.append(Site(sec, loc, layer.synMech, 1, train, weight, delay))
        return found

    @cached_property
    def _drawn(self) -> dict[str, Floats]:
        given: dict[str, float | str] = {**expressions_of(self._source)}
        if not isinstance(self._source, NetStim) and not isinstance(self.target.loc, list):
            given["loc"] = self.target.loc
        return {
            key: self._checked(key, self._values(value, self.cells, self.cells, self._random(key)))
            for key, value in given.items()
        }

    @cached_property
    def _synapses(self) -> list[Layer]:
        # As in NetPyNE, all the inputs of a cell choose a section by the same draw.
        purpose = f"sections {self.streams}" if self.target.own_draws else "sections of inputs"
        draws = stream(self._cells.seed, purpose).random(len(self._cells))[self.cells]
        every = np.ones(len(self.cells), dtype=bool)
        return list(self._layers(self.target, self.cells, self.cells, self._trees, draws, every))


def input_sites(
    experiment: Spec,
    target: Target,
    tree: Tree | None,
    population: str = "",
    chosen: list[str] | None = None,
) -> InputSites:
    """The sites on all of the target's sections, or those `chosen`; none, if the shape lacks one.

    The cell's `population` is needed where the target has several.
    """
    cell = experiment.cell(population or target.conds.pops[0])
    morphology, sites = cell.morphology, InputSites([], [])
    for sec in chosen or dict.fromkeys(sections_reached(target.secs, cell)):
        if not (branches := branches_of(sec, target.branch, tree)):
            return InputSites([], [])
        share = 1.0
        if tree and morphology and morphology.files and sec == TUFT and target.branch is None:
            share = morphology.tuft_inputs / len(branches)
        sites.secs.extend(branches)
        sites.shares.extend([share] * len(branches))
    return sites


def branches_of(sec: str, branch: int | None, tree: Tree | None) -> list[str]:
    """Return the section; in a morphology all its branches, or the one that is named."""
    if tree is None or sec not in DENDRITES:
        return [sec]
    return [branch_name(sec, n) for n in range(len(tree.of(sec))) if branch in (None, n)]


def unreachable(
    experiment: Spec, target: Target, index: int, tree: Tree | None, population: str = ""
) -> InputError:
    """The error for an input to cell `index` of its population, which has no site for it."""
    cell = experiment.cell(population or target.conds.pops[0])
    morphology, secs = cell.morphology, sections_reached(target.secs, cell)
    assert morphology
    sec = next(sec for sec in secs if not branches_of(sec, target.branch, tree))
    source = source_of(morphology, index)
    if target.branch is not None:
        lack = f"has no branch {target.branch} of '{sec}'"
    elif sec == TUFT and is_neuroml(Path(source)):
        lack = "has no segment group with 'tuft' in its id"
    elif sec in (APICAL, TUFT) and not (tree and len(tree.of(TUFT))):
        lack = f"has no apical dendrite of {SHORTEST_APICAL_UM} µm or more, and so no tuft"
    else:
        lack = f"has no '{sec}'"
    return InputError(f"{source}: {lack} to take the input '{target.source}'")
