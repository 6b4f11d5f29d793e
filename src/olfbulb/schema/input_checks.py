"""Checks that each input fits its source, its cells and the phases."""

from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, listed, pick, refuse_keys
from olfbulb.schema.naming import check_branch, fixed_synapse, sections_named
from olfbulb.schema.stimuli import NetStim, Switched, Target
from olfbulb.schema.synapses import OwnSynapse


def check_inputs(experiment: Spec) -> None:
    for label, target in experiment.stimTargetParams.items():
        path = ("stimTargetParams", label)
        _sections(experiment, target, path)
        try:
            _fits_source(experiment, target)
        except Mistake as mistake:
            raise Mistake(str(mistake), *path, *mistake.path) from None
        _times(experiment, target, path)
    used = {target.source for target in experiment.stimTargetParams.values()}
    if unused := sorted(experiment.stimSourceParams.keys() - used):
        raise Mistake(
            "no entry of stimTargetParams uses this source: add one, or set the source to null",
            *("stimSourceParams", unused[0]),
        )


def _sections(experiment: Spec, target: Target, path: KeyPath) -> None:
    # With several populations, each has to have all the sections.
    for population in target.conds.pops:
        cell = experiment.cell(population)
        secs = sections_named(target.secs, cell, (*path, "sec"))
        target.sec = secs[0] if len(secs) == 1 else secs
        for sec in secs:
            check_branch(sec, target.branch, [cell], path)


def _fits_source(experiment: Spec, target: Target) -> None:
    source = experiment.stimSourceParams[target.source]
    if isinstance(source, Switched) != (target.synMech is None):
        raise Mistake("an IClamp or Light takes no 'synMech', and other sources need one")
    if target.synMech:
        target.synMech = fixed_synapse(experiment, target.synMech, ("synMech",))
    if not isinstance(source, NetStim):
        if target.synMech and isinstance(experiment.synMechParams[target.synMech], OwnSynapse):
            why = f"{source.type} give conductances, which need an Exp2Syn or ExpSyn; use a NetStim"
            raise Mistake(why, "synMech")
        refuse_keys(target, ("weight", "delay"), f"is for a NetStim, and not for {source.type}")


def _times(experiment: Spec, target: Target, path: KeyPath) -> None:
    source = experiment.stimSourceParams[target.source]
    if target.phases:
        named = [phase.name for phase in experiment.phases or [] if phase.name]
        target.phases = [
            pick("phase", name, named, *path, "phases") for name in listed(target.phases)
        ]
    elif isinstance(source, Switched):
        for key, value in (("del", source.start_ms), ("dur", source.dur)):
            if value is None:
                raise Mistake(
                    f"is missing. Give it, or give {'.'.join(path)} the 'phases' in which it acts",
                    *("stimSourceParams", target.source, key),
                )
