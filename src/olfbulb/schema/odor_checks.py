"""Checks that every odor an experiment names exists, and fits its glomeruli."""

from collections.abc import Iterable

from olfbulb.errors import same_name
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import Mistake, pick
from olfbulb.schema.odors import NO_ODOR, Response


def check_odors(experiment: Spec) -> None:
    for key in ("odors", "mixtures"):
        if name := same_name(NO_ODOR, getattr(experiment, key) or {}):
            raise Mistake(f"'{NO_ODOR}' stands for clean air: choose another name", key, name)
    if experiment.odor_table:  # its names are known only once it is read
        return
    spell_odors(experiment, experiment.odor_names)
    check_levels(experiment, experiment.presented)


def spell_odors(experiment: Spec, known: list[str]) -> None:
    """Put each odor's name into its defined spelling."""
    mixtures = experiment.mixtures or {}
    for name, parts in mixtures.items():
        if same_name(name, known):
            raise Mistake("an odor already has this name", "mixtures", name)
        mixtures[name] = {
            pick("odor", part, known, "mixtures", name, part): factor
            for part, factor in parts.items()
        }
    choices, phases = [*known, *mixtures, NO_ODOR], experiment.phases or []
    for index, phase in enumerate(phases):
        if phase.odor is not None:
            phase.odor = pick("odor", phase.odor, choices, "phases", index, "odor")
    odors = experiment.trials.odors if experiment.trials else []
    for index, name in enumerate(odors):
        odors[index] = pick("odor", name, choices, "trials", "odors", index)
        if odors[index] in odors[:index]:
            raise Mistake(f"'{name}' is listed twice: use 'repeats'", "trials", "odors", index)
    if onsets := experiment.onsets_ms:
        experiment.onsets_ms = {
            pick("odor", name, [*known, *mixtures], "onsets_ms", name): own
            for name, own in onsets.items()
        }
    for name, own in (onsets or {}).items():
        if len(own) != experiment.glomeruli:
            told = f"has {len(own)} onsets, and there are {experiment.glomeruli} glomeruli"
            raise Mistake(told, "onsets_ms", name)
    if not experiment.uses_own_odor:
        experiment.odor = NO_ODOR  # an inherited one, which no phase or trial uses
    experiment.odor = pick("odor", experiment.odor, choices, "odor")


def check_levels(experiment: Spec, names: Iterable[str]) -> None:
    for name in names:
        _fits(experiment, name)
        sparse = experiment.synthetic_odors
        is_generated = name not in experiment.odors
        if is_generated and sparse and sparse.active.within[1] > experiment.glomeruli:
            raise Mistake(
                f"goes beyond the {experiment.glomeruli} glomeruli that there are",
                *("synthetic_odors", "active", "within"),
            )


def _fits(experiment: Spec, name: str) -> None:
    seen: set[int] = set()
    odor = experiment.odors.get(name, [])
    for index, response in enumerate(odor):
        if not isinstance(response, Response):
            if len(odor) != experiment.glomeruli:
                raise Mistake(
                    f"has {len(odor)} levels, and there are {experiment.glomeruli} glomeruli",
                    *("odors", name),
                )
            return
        path = ("odors", name, index, "glomeruli")
        for glomerulus in response.glomeruli:
            if glomerulus >= experiment.glomeruli:
                raise Mistake(
                    f"there is no glomerulus {glomerulus}: "
                    f"there are {experiment.glomeruli}, counted from 0",
                    *path,
                )
            if glomerulus in seen:
                raise Mistake(f"glomerulus {glomerulus} is listed twice", *path)
            seen.add(glomerulus)
