"""Finding what one block of an experiment names in another."""

from fnmatch import fnmatchcase

from olfbulb.errors import caseless
from olfbulb.schema.cells import SOMA, Cell
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.synapses import Plastic


def sections_named(names: list[str], cell: Cell, path: KeyPath) -> list[str]:
    """Return the sections of these names, or of a list in `secLists`. * stands for any letters."""
    if len(names) == 1 and (members := (cell.secLists or {}).get(names[0])):
        return members
    found: list[str] = []
    for name in names:
        found += _matches(name, cell) or [pick("section", name, cell.secs, *path)]
    return list(dict.fromkeys(found)) if "*" in "".join(names) else found


def _matches(name: str, cell: Cell) -> list[str]:
    if name in cell.secs:
        return [name]
    return [sec for sec in cell.secs if fnmatchcase(caseless(sec), caseless(name))]


def has_section(name: str, cell: Cell) -> bool:
    return bool(_matches(name, cell) or (cell.secLists or {}).get(name))


def sections_reached(names: list[str], cell: Cell) -> list[str]:
    """Return those sections. As in NetPyNE, a cell without the one that is named has its soma."""
    return sections_named(names, cell, ()) if has_section(names[0], cell) else [SOMA]


def spreads(names: list[str], cell: Cell) -> bool:
    """Return whether these are a list, over which NetPyNE spreads a connection's synapses."""
    return len(names) > 1 or len((cell.secLists or {}).get(names[0], ())) > 1


def check_sections(names: list[str], cells: list[Cell], path: KeyPath) -> None:
    """Refuse a name that none of the cells has, and a list that only some of them have."""
    for name in names:
        having = [has_section(name, cell) for cell in cells]
        if not any(having):
            sections_named([name], cells[0], path)
        if len(names) > 1 and not all(having):
            raise Mistake(f"not all have '{name}'. {refusal(Pattern.SOME_SECTIONS)}", *path)
    for cell in cells if len(names) > 1 else ():
        sections_named(names, cell, path)


def check_branch(sec: str, branch: int | None, cells: list[Cell], path: KeyPath) -> None:
    if branch is not None and (sec == SOMA or not any(cell.is_shaped(sec) for cell in cells)):
        raise Mistake("only the dendrites of a morphology have branches to choose", *path, "branch")


def fixed_synapse(experiment: Spec, name: str, path: KeyPath) -> str:
    """The label of a synMech that does not learn, in its defined spelling."""
    label = pick("synMech", name, experiment.synMechParams, *path)
    if isinstance(experiment.synMechParams[label], Plastic):
        raise Mistake(
            "should name a synMech whose mod is Exp2Syn, ExpSyn or a point process of your own: "
            f"'{label}' has a peak_ns, and so is for one half of a reciprocal rule",
            *path,
        )
    return label
