"""Checks that a graded half, or a user's own, fits its rule and its mod file."""

from olfbulb.errors import unknown
from olfbulb.schema.cells import CALCIUM_INSIDE, LATERAL, SOMA, TUFT, Membrane
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake
from olfbulb.schema.mod_files import ModFile
from olfbulb.schema.network import GLOMERULAR, Rule
from olfbulb.schema.nmodl import GIVEN_BY_NEURON
from olfbulb.schema.recording_checks import section_variables
from olfbulb.schema.synapses import OwnHalf, OwnSynapse


def check_own_synapse(synapse: OwnSynapse, mod: ModFile, path: KeyPath) -> None:
    declared = mod.declared
    is_graded = isinstance(synapse, OwnHalf) and bool(synapse.presynaptic)
    if declared.keyword != "POINT_PROCESS" or not (declared.receives_spikes or is_graded):
        raise Mistake(
            f"{mod.label} is no synapse: that is a POINT_PROCESS with a NET_RECEIVE block, or "
            "with variables that 'presynaptic' names",
            *(*path, "mod"),
        )
    for key in synapse.values:
        if key not in declared.parameters:
            raise Mistake(unknown("parameter", key, declared.parameters), *path, key)
    if not (isinstance(synapse, OwnHalf) and is_graded):
        return
    if declared.receives_spikes:
        why = f"{mod.label} takes spikes, in NET_RECEIVE, and so cannot be graded too"
        raise Mistake(why, *path, "presynaptic")
    inputs = {*declared.scalars, *declared.after("POINTER")} & declared.used
    inputs -= {*declared.assigned_to, *declared.states, *declared.ion_variables, *GIVEN_BY_NEURON}
    named = [("presynaptic", name) for name in synapse.presynaptic]
    for key, name in [*named, ("weight_variable", synapse.weight_variable)]:
        if name not in inputs:
            raise Mistake(unknown(f"input of {mod.label}", name, sorted(inputs)), *path, key)
        if name in synapse.values:
            raise Mistake(f"would be overwritten, as '{key}' names it", *path, name)
        inputs.remove(name)


def check_graded(experiment: Spec, rule: Rule, half: str, path: KeyPath) -> None:
    followed = experiment.synapse(rule, half).presynaptic.values()
    if followed and half == "excitatory" and rule.phantoms and rule.phantoms.enabled:
        why = "have no dendrite that graded release could follow: set this to false"
        raise Mistake(f"phantoms {why}", *path, "phantoms", "enabled")
    for where, membrane in _presynaptic(experiment, rule, half).items():
        if CALCIUM_INSIDE in set(followed) - set(section_variables(experiment, membrane)):
            why = f"its release follows {CALCIUM_INSIDE}, so {where} needs a pool under 'calcium'"
            raise Mistake(why, *path, half, "synMech")


def _presynaptic(experiment: Spec, rule: Rule, half: str) -> dict[str, Membrane]:
    """Return the membranes that release onto this half, each with a phrase for it."""
    from_soma = rule.half(half).from_soma
    if half == "inhibitory":
        if rule.spine.head and not from_soma:
            return {"the rule's spine.head": rule.spine.head}
        pops, secs = [rule.spine_pop], [rule.spine.sec]
    else:
        pops, secs = rule.preConds.pops, list(rule.dendrites or ())
        secs = secs or [TUFT if rule.connFunc == GLOMERULAR else LATERAL]
        secs += [SOMA] if rule.soma_contact else []
    return {
        f"the {sec} of {name} cells": experiment.cell(name).secs[sec]
        for name in pops
        for sec in ([SOMA] if from_soma else secs)
    }
