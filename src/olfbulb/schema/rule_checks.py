"""Checks that each entry of `connParams` fits the cells and synapses that it names."""

from olfbulb.schema.cells import SOMA
from olfbulb.schema.connections import Connection, Junction
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, listed, pick
from olfbulb.schema.naming import sections_named
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.network import GLOMERULAR, HALVES, Rule
from olfbulb.schema.release_checks import check_graded
from olfbulb.schema.rule_expressions import OF_PAIR, OF_RECEIVER, OF_SENDER
from olfbulb.schema.sizes import MAX_SYNAPSES
from olfbulb.schema.synapse_checks import check_synapses, check_values
from olfbulb.schema.synapses import MAX_STATE, OwnHalf


def check_rules(experiment: Spec) -> None:
    for label, rule in experiment.rules.items():
        _reciprocal(experiment, rule, ("connParams", label))
    for label, connection in experiment.connections.items():
        _ordinary(experiment, connection, ("connParams", label))
    for label, junction in experiment.junctions.items():
        _junction(experiment, junction, ("connParams", label))
    reads = {"probability": OF_PAIR, "convergence": OF_RECEIVER, "divergence": OF_SENDER}
    for label, pairing in (experiment.connections | experiment.junctions).items():
        for key, variables in reads.items():
            check_values(experiment, getattr(pairing, key), variables, ("connParams", label, key))


def _junction(experiment: Spec, rule: Junction, path: KeyPath) -> None:
    for key in ("weight", "preLoc", "loc"):
        check_values(experiment, getattr(rule, key), OF_PAIR, (*path, key))
    for key, conds in (("preSec", rule.preConds), ("sec", rule.postConds)):
        for population in conds.pops:
            sections_named(listed(getattr(rule, key)), experiment.cell(population), (*path, key))
            if rule.sisters and not experiment.has_glomeruli(population):
                raise Mistake(f"{population} cells belong to no glomerulus", *path, "sisters")


def _ordinary(experiment: Spec, rule: Connection, path: KeyPath) -> None:
    for key, default in (("weight", experiment.defaultWeight), ("delay", experiment.defaultDelay)):
        if key not in rule.model_fields_set:
            setattr(rule, key, float(default))
    check_synapses(experiment, rule, path)


def _reciprocal(experiment: Spec, rule: Rule, path: KeyPath) -> None:
    for name in rule.pops:
        if experiment.threshold_mv(name) != experiment.defaultThreshold:
            key = ("cellParams", experiment.popParams[name].rule, "secs", SOMA, "threshold")
            raise Mistake(f"set defaultThreshold. {refusal(Pattern.THRESHOLD)}", *key)
    if rule.dendrites:
        rule.dendrites = _dendrites(experiment, rule, path)
    secs = experiment.cell(rule.spine_pop).secs
    rule.spine.sec = pick("section", rule.spine.sec, secs, *path, "spine", "sec")
    if secs[rule.spine.sec].branches > 1:
        raise Mistake("should be a section with one branch", *path, "spine", "sec")
    if (radial := experiment.popParams[rule.spine_pop].radial) and radial.sec == rule.spine.sec:
        raise Mistake("cannot be the radial section, whose length varies", *path, "spine", "sec")
    most = max(rule.contacts_per_granule or [MAX_SYNAPSES])
    contacts = min(experiment.size(rule.dendrite_pop), most)
    if rule.connFunc == GLOMERULAR:
        contacts = sum(map(experiment.size, rule.preConds.pops)) // max(experiment.glomeruli, 1)
    if contacts * experiment.size(rule.spine_pop) > MAX_SYNAPSES:
        raise Mistake(f"could make more than the limit of {MAX_SYNAPSES:,} synapses", *path)
    for name, mod in zip(HALVES, ("AmpaNmda", "Gaba"), strict=True):
        half, here = rule.half(name), (*path, name, "synMech")
        half.synMech = pick("synMech", half.synMech, experiment.synMechParams, *here)
        synapse = experiment.synMechParams[half.synMech]
        if synapse.mod != mod and not isinstance(synapse, OwnHalf):
            own = "or one of your own with 'peak_ns'"
            raise Mistake(f"should name a synMech whose mod is {mod}, {own}", *here)
        check_graded(experiment, rule, name, path)
        _half(experiment, rule, name, (*path, name))


def _dendrites(experiment: Spec, rule: Rule, path: KeyPath) -> tuple[str, str]:
    secs = experiment.cell(rule.dendrite_pop).secs
    left, right = (pick("section", name, secs, *path, "dendrites") for name in rule.dendrites or ())
    for name in (left, right):
        topol, length = secs[name].topol, secs[name].geom.length
        if topol is None or topol.parentSec != SOMA or secs[name].branches > 1:
            raise Mistake(f"'{name}' should be one dendrite from the soma", *path, "dendrites")
        if (rule.reach_um or 0) > length:
            raise Mistake(f"is longer than '{name}' ({length:g} µm)", *path, "reach_um")
    return left, right


def _half(experiment: Spec, rule: Rule, name: str, path: KeyPath) -> None:
    half = rule.half(name)
    if half.delay < 2 * experiment.dt:
        raise Mistake(f"should be two steps at least ({2 * experiment.dt:g} ms)", *path, "delay")
    if (learning := experiment.synapse(rule, name).learning).is_fixed:
        return
    ranges = [learning.state_range]
    for index, exception in enumerate(half.exceptions):
        here = (*path, "exceptions", str(index))
        if max(map(abs, exception.state_range)) > MAX_STATE:
            raise Mistake(f"should lie within ±{MAX_STATE}", *here, "state_range")
        ranges.append(exception.state_range)
    for low, high in ranges:
        if not all(low <= state <= high for state in half.initial_states):
            raise Mistake(f"should lie between {low} and {high}", *path, "initial_state")
