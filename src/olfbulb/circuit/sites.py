"""The sections of a cell that an input reaches."""

from typing import NamedTuple

from olfbulb.anatomy.swc import SHORTEST_APICAL_UM
from olfbulb.anatomy.tree import Tree, branch_name
from olfbulb.circuit.shapes import source_of
from olfbulb.errors import InputError
from olfbulb.spec import Experiment
from olfbulb.spec.cells import APICAL, DENDRITES, TUFT
from olfbulb.spec.stimuli import Target


class InputSites(NamedTuple):
    secs: list[str]
    share: float  # of the source's peak, at each


def input_sites(experiment: Experiment, target: Target, tree: Tree | None) -> InputSites:
    """In a morphology, every branch of the section, unless the target names one."""
    morphology = experiment.cell(target.conds.pop).morphology
    if tree is None or morphology is None or target.sec not in DENDRITES:
        return InputSites([target.sec], 1)
    numbers = [n for n in range(len(tree.of(target.sec))) if target.branch in (None, n)]
    traced_tuft = morphology.files and target.sec == TUFT and target.branch is None
    share = morphology.tuft_inputs / len(numbers) if numbers and traced_tuft else 1
    return InputSites([branch_name(target.sec, number) for number in numbers], share)


def unreachable(experiment: Experiment, target: Target, index: int) -> InputError:
    """The error for an input to cell `index` of its population, which has no site for it."""
    morphology = experiment.cell(target.conds.pop).morphology
    assert morphology
    if target.branch is not None:
        lack = f"has no branch {target.branch} of '{target.sec}'"
    elif target.sec in (APICAL, TUFT):
        lack = f"has no apical dendrite of {SHORTEST_APICAL_UM} µm or more, and so no tuft"
    else:
        lack = f"has no '{target.sec}'"
    return InputError(f"{source_of(morphology, index)}: {lack} to take the input '{target.source}'")
