"""Checks that what a population varies is in its cells, and can vary there."""

from olfbulb.schema.cells import LEAK, Membrane
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, pick
from olfbulb.schema.hodgkin_huxley import HH
from olfbulb.schema.mod_usage import mods_in
from olfbulb.schema.variation import LEAK_REVERSAL, Spread

_OF_HH = ["gnabar", "gkbar", "gl"]


def check_variation(experiment: Spec) -> None:
    for name, population in experiment.popParams.items():
        if not population.vary:
            continue
        path, membranes = ("popParams", name, "vary"), membranes_of(experiment, name)
        present = {mechanism: None for each in membranes for mechanism in each.mechs}
        checked: dict[str, Spread | dict[str, Spread]] = {}
        for given, entry in population.vary.items():
            if isinstance(entry, Spread):
                checked[given] = _fitting(entry, given, (*path, given))
                continue
            mechanism = pick(f"mechanism of {name} cells", given, present, *path, given)
            spreads = checked[mechanism] = dict[str, Spread]()
            for written, spread in entry.items():
                here, offered = (*path, given, written), _keys(experiment, mechanism)
                key = pick("key that can vary", written, offered, *here)
                spreads[key] = _fitting(spread, f"{mechanism}.{key}", here)
                if f"{mechanism}.{key}" != LEAK_REVERSAL:
                    _check_density(experiment, name, mechanism, key, here)
        population.vary = checked


def membranes_of(experiment: Spec, population: str) -> list[Membrane]:
    """Return the sections of a population's cells, and the parts of their spines."""
    spines = [rule.spine for rule in experiment.rules.values() if rule.spine_pop == population]
    parts = [part for spine in spines for part in spine.parts.values()]
    return [*experiment.cell(population).secs.values(), *parts]


def _keys(experiment: Spec, mechanism: str) -> list[str]:
    if mechanism == LEAK:
        return ["g", "e"]
    if mechanism in experiment.channels:  # its other parameters would need a table for each cell
        return ["gbar"]
    if mechanism == HH:
        return _OF_HH
    declared = experiment.mod_files[mechanism].declared
    return [key for key in declared.settable if key in declared.after("RANGE")]


def _fitting(spread: Spread, key: str, path: KeyPath) -> Spread:
    wanted, how = ("sd", "shifted, in mV") if key == LEAK_REVERSAL else ("cv", "scaled")
    if list(spread.model_dump(exclude_none=True)) != [wanted]:
        raise Mistake(f"needs '{wanted}' and no other key, as this value is {how}", *path)
    return spread


def _check_density(experiment: Spec, name: str, mechanism: str, key: str, path: KeyPath) -> None:
    for membrane in membranes_of(experiment, name):
        if mechanism not in membrane.mechs:
            continue
        if key not in membrane.mechs[mechanism]:
            raise Mistake(f"needs '{key}' to be stated in each section that has {mechanism}", *path)
        counted = [n for n, mod in mods_in(membrane, experiment).items() if mod.in_rest]
        if counted and experiment.cell(name).balances(membrane):
            raise Mistake(
                f"cannot vary beside the mod file '{counted[0]}', whose share in rest_mv is "
                f"measured once for all cells. Give '{LEAK}' an 'e' there, or set "
                f"mod_files.{counted[0]}.in_rest to false",
                *path,
            )
