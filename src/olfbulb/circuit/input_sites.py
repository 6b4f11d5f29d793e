"""The sections of a cell that an input reaches."""

from pathlib import Path
from typing import NamedTuple

from olfbulb.anatomy.files import is_neuroml
from olfbulb.anatomy.tree import Tree, branch_name
from olfbulb.anatomy.tuft import SHORTEST_APICAL_UM
from olfbulb.circuit.shapes import source_of
from olfbulb.errors import InputError
from olfbulb.schema import Spec
from olfbulb.schema.cells import APICAL, DENDRITES, TUFT
from olfbulb.schema.stimuli import Target


class InputSites(NamedTuple):
    secs: list[str]
    shares: list[float]  # of the source's peak, at each


def input_sites(
    experiment: Spec, target: Target, tree: Tree | None, population: str = ""
) -> InputSites:
    """The sites on all of the target's sections; or none, if the cell lacks one of those.

    The cell's `population` is needed where the target has several.
    """
    morphology = experiment.cell(population or target.conds.pops[0]).morphology
    sites = InputSites([], [])
    for sec in target.secs:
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
    morphology = experiment.cell(population or target.conds.pops[0]).morphology
    assert morphology
    sec = next(sec for sec in target.secs if not branches_of(sec, target.branch, tree))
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
