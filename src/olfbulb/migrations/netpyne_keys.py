"""NetPyNE's keys as 0.2.0 understood them, written with the keys that say the same today."""

from itertools import permutations
from typing import Any

from olfbulb.schema import Spec
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.connections import Connection
from olfbulb.schema.fields import Block, listed
from olfbulb.schema.rule_expressions import flattened
from olfbulb.schema.stimuli import NetStim
from olfbulb.schema.synapse_checks import KEYS, synapse_counts


def with_former_meaning(experiment: Spec) -> Spec:
    """Return a copy that gives the circuit which 0.2.0 made of these keys."""
    former = experiment.model_copy(deep=True)
    keep_meaning(former)
    return former


def keep_meaning(experiment: Spec) -> None:
    """Change it so that it gives the circuit that it gave then, and leave the rest as it is."""
    experiment.popParams = {name: experiment.popParams[name] for name in experiment.populations}
    for _, conds in experiment.selections():
        if conds.cellList is not None and {*conds.narrowing} - {"cellList", "fraction"}:
            conds.members, conds.cellList = conds.cellList, None
    for pairing in (experiment.connections | experiment.junctions).values():
        for key in ("sec", "preSec") if pairing.connList is None else ():
            if len(names := listed(getattr(pairing, key, None))) > len(set(names)):
                setattr(
                    pairing, key, list(dict.fromkeys(names)) if len(set(names)) > 1 else names[0]
                )
    for label, rule in experiment.connections.items():
        _apply_factors(experiment, label, rule)
        values = [value for key in KEYS for value in flattened(getattr(rule, key))]
        is_drawn = any(isinstance(value, str) for value in values)
        may_repeat = rule.connList is not None and len(set(rule.connList)) < len(rule.connList)
        if may_repeat or (is_drawn and sum(synapse_counts(rule)) > 1):
            _unless_stated(rule, "own_draws")
    for one, other in permutations(experiment.connections.values(), 2):
        ends = other.preConds, other.postConds
        for pre, post in (ends, ends[::-1]) if "divergence" in (one.way, other.way) else [ends]:
            if _overlap(one.preConds, pre) and _overlap(one.postConds, post):
                _unless_stated(one, "own_draws")
    noisy = []
    for target in experiment.stimTargetParams.values():
        if isinstance(source := experiment.stimSourceParams.get(target.source), NetStim):
            if len(target.secs) > 1:
                _unless_stated(target, "every_sec")
            noisy += [target] if source.noise else []
    for first, second in permutations(noisy, 2):
        if _overlap(first.conds, second.conds):
            _unless_stated(first, "own_draws")


def _unless_stated(block: Block, flag: str) -> None:
    if getattr(block, flag) is None:
        setattr(block, flag, True)


def _overlap(one: Conditions, other: Conditions) -> bool:
    return bool({*one.pops} & {*other.pops})


def _apply_factors(experiment: Spec, label: str, rule: Connection) -> None:
    """Multiply out the factors that acted then, on a list or with one synMech, and do not now."""
    factors, key = rule.synMechWeightFactor, f"connParams.{label}.weight"
    drugs = [phase.set for phase in experiment.phases or [] if phase.set and key in phase.set]
    if factors and len(factors) == 1:
        rule.weight, rule.synMechWeightFactor = _times(rule.weight, factors[0]), None
        for values in drugs:
            values[key] = _times(values[key], factors[0])
    elif factors and isinstance(rule.weight, list) and rule.connList is None:
        rule.weight = list(map(_times, rule.weight, factors))
        rule.synMechWeightFactor = factors if drugs else None


def _times(weight: Any, factor: float) -> Any:
    if isinstance(weight, list):
        return [_times(each, factor) for each in weight]
    return f"({weight}) * {factor!r}" if isinstance(weight, str) else weight * factor
