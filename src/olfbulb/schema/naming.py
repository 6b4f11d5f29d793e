"""Finding what one block of an experiment names in another."""

from fnmatch import fnmatchcase

from olfbulb.schema.cells import SOMA, Cell
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.synapses import Plastic


def sections_named(names: list[str], cell: Cell, path: KeyPath) -> list[str]:
    """Each section that is named, once. In a name, * stands for any letters."""
    found: list[str] = []
    for name in names:
        matches = [sec for sec in cell.secs if fnmatchcase(sec.casefold(), name.casefold())]
        found += matches if "*" in name and matches else [pick("section", name, cell.secs, *path)]
    return list(dict.fromkeys(found))


def check_branch(sec: str, branch: int | None, cells: list[Cell], path: KeyPath) -> None:
    if branch is not None and (sec == SOMA or not any(cell.is_shaped(sec) for cell in cells)):
        raise Mistake("only the dendrites of a morphology have branches to choose", *path, "branch")


def fixed_synapse(experiment: Spec, name: str, path: KeyPath) -> str:
    """The label of a synMech that does not learn, in its defined spelling."""
    label = pick("synMech", name, experiment.synMechParams, *path)
    if isinstance(experiment.synMechParams[label], Plastic):
        raise Mistake(
            "should name a synMech whose mod is Exp2Syn, ExpSyn or a point process of your own: "
            f"'{label}' learns, and only the halves of a reciprocal rule can",
            *path,
        )
    return label
