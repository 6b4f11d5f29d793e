"""Checks that each input fits its source, its cells and the phases."""

from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, listed, pick, refuse_keys
from olfbulb.schema.naming import (
    check_branch,
    check_sections,
    fixed_synapse,
    has_section,
    sections_named,
)
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.rule_expressions import OF_RECEIVER
from olfbulb.schema.stimuli import (
    CurrentStep,
    NetStim,
    Switched,
    Target,
    Timed,
    Train,
    VoltageClamp,
    Waveform,
    expressions_of,
)
from olfbulb.schema.synapse_checks import KEYS, check_synapses, check_values
from olfbulb.schema.synapses import OwnSynapse
from olfbulb.schema.waveforms import MAX_PACKED_BYTES

_NETPYNES = NetStim | CurrentStep | VoltageClamp  # which may go unused, or find no section
_OF_NET_STIM = (
    *("weight", "delay", "synsPerConn", "every_sec"),
    *(f"synMech{key.title()}Factor" for key in KEYS),
)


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
    for label, source in experiment.stimSourceParams.items():
        path = ("stimSourceParams", label)
        for key, text in expressions_of(source).items():
            check_values(experiment, text, OF_RECEIVER, (*path, key.replace("start_ms", "del")))
        if label not in used and not isinstance(source, _NETPYNES):
            raise Mistake(
                "no entry of stimTargetParams uses this source: add one, or set the source to null",
                *path,
            )
    waveforms = [
        each for each in experiment.stimSourceParams.values() if isinstance(each, Waveform)
    ]
    if sum(len(each.points) for each in waveforms) > MAX_PACKED_BYTES:
        why = f"its waveforms take over {MAX_PACKED_BYTES:,} bytes: sample them less finely"
        raise Mistake(why, "stimSourceParams")


def _sections(experiment: Spec, target: Target, path: KeyPath) -> None:
    cells = [experiment.cell(population) for population in target.conds.pops]
    if isinstance(experiment.stimSourceParams[target.source], _NETPYNES):
        check_sections(target.secs, cells, (*path, "sec"))
        cells = [cell for cell in cells if has_section(target.secs[0], cell)]
    for cell in cells:  # each of these has to have all the sections
        secs = sections_named(target.secs, cell, (*path, "sec"))
        if target.secs[0] not in (cell.secLists or {}):
            target.sec = secs[0] if len(secs) == 1 else secs
        for sec in secs:
            check_branch(sec, target.branch, [cell], path)


def _fits_source(experiment: Spec, target: Target) -> None:
    source = experiment.stimSourceParams[target.source]
    if not isinstance(source, Train):
        refuse_keys(target, ["share"], f"is for Sniffs and Background, and not for {source.type}")
    if isinstance(source, NetStim):
        if target.every_sec and (target.synsPerConn or isinstance(target.loc, list)):
            raise Mistake("needs a single 'loc', and no 'synsPerConn'", "every_sec")
        check_synapses(experiment, target, ())
        return
    if len(target.synMechs) != (not isinstance(source, Timed)):
        raise Mistake("a current, clamp or Light takes no 'synMech', and other sources need one")
    for name in target.synMechs:
        target.synMech = fixed_synapse(experiment, name, ("synMech",))
        if isinstance(experiment.synMechParams[target.synMech], OwnSynapse):
            why = f"{source.type} give conductances, which need an Exp2Syn or ExpSyn; use a NetStim"
            raise Mistake(why, "synMech")
    refuse_keys(target, _OF_NET_STIM, f"is for a NetStim, and not for {source.type}")
    if isinstance(target.loc, list):
        raise Mistake(f"should be one value for {source.type}", "loc")
    check_values(experiment, target.loc, OF_RECEIVER, ("loc",))


def _times(experiment: Spec, target: Target, path: KeyPath) -> None:
    source = experiment.stimSourceParams[target.source]
    is_plain = isinstance(source, CurrentStep) and not (source.pulses or target.phases)
    if isinstance(source, Switched) and not is_plain and expressions_of(source):
        why = "only an IClamp without pulses or phases takes expressions"
        raise Mistake(why, "stimSourceParams", target.source)
    if isinstance(source, VoltageClamp) and experiment.hParams.secondorder:
        why = f"makes the clamp '{target.source}' ring from step to step: take --published-step"
        raise Mistake(f"{why}. {refusal(Pattern.RINGING)}", "hParams", "secondorder")
    if target.phases:
        named = [phase.name for phase in experiment.phases or [] if phase.name]
        target.phases = [
            pick("phase", name, named, *path, "phases") for name in listed(target.phases)
        ]
    elif isinstance(source, Switched) and source.lasts_ms is None:
        raise Mistake(
            f"is missing. Give it, or give {'.'.join(path)} the 'phases' in which it acts",
            *("stimSourceParams", target.source, "dur"),
        )
