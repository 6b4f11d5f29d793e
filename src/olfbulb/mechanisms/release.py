"""Synapses other than the published ones: graded, the user's own, and ordinary ones that learn."""

import re

from olfbulb.mechanisms import copies
from olfbulb.mechanisms.rendering import in_lines, render
from olfbulb.mechanisms.synapses import (
    CONNECTION,
    INHIBITORY,
    SHORT_TERM,
    Learner,
    PointProcess,
    RuleCode,
    learner_values,
    peak_factor,
    rule_code,
)
from olfbulb.schema import Spec
from olfbulb.schema.learning import fixed
from olfbulb.schema.network import HALVES
from olfbulb.schema.release import PRESYNAPTIC
from olfbulb.schema.synapses import AmpaNmda, Exp2Syn, ExpSyn, Gaba, OwnHalf, OwnSynapse

ORDINARY = "plastic"
_PREFIX = "olfbulb_"
# The names in learner.mod.j2, which must not clash with those of the file that it joins.
_OURS = re.compile(
    rf"(?<![\w@])({'|'.join((*CONNECTION, *SHORT_TERM))}|w|half|slope|interval|since_post|change"
    r"|use|recovery|facilitation|post_\w+|\w+_param|\w+_value|linoid|larger|smaller|if_positive)\b"
)


def half_process(experiment: Spec, rule: int, half: str) -> PointProcess | None:
    """Return the point process of a graded half or a user's own; None for any other."""
    synapse = experiment.synapse(list(experiment.rules.values())[rule], half)
    if isinstance(synapse, OwnHalf):
        return _own(f"own_{half}", rule, synapse, experiment)
    if not synapse.release:
        return None
    values = learner_values(synapse, experiment) | {"e": synapse.e}
    values |= {f"{name}_of_release": value for name, value in synapse.release.parameters.items()}
    if isinstance(synapse, Gaba):
        values |= {"rise": synapse.tau1, "decay": synapse.tau2}
    else:
        assert synapse.release.ampa_rise_ms
        values |= {
            "rise": synapse.release.ampa_rise_ms,
            "decay": synapse.ampa_decay_ms,
            "nmda_ratio": synapse.nmda_ratio,
            "binding": synapse.nmda_binding_per_ms,
            "unbinding": synapse.nmda_unbinding_per_ms,
            "mg_ratio": synapse.magnesium_ratio,
            "mg_slope": synapse.magnesium_slope_per_mv,
        }
    return PointProcess(f"graded_{half}", rule, values, synapse.learning)


def ordinary_processes(experiment: Spec) -> dict[tuple[str, str], PointProcess]:
    """Return the point processes of the ordinary rules that are plastic, by rule and synMech."""
    found: dict[tuple[str, str], PointProcess] = {}
    for label, rule in experiment.connections.items():
        for synMech in dict.fromkeys(rule.synMechs) if rule.is_plastic else ():
            synapse, values = experiment.synMechParams[synMech], learner_values(rule, experiment)
            if isinstance(synapse, OwnSynapse):
                found[label, synMech] = _own(f"own_{ORDINARY}", len(found), rule, experiment)
                continue
            if isinstance(synapse, ExpSyn):
                values |= {"tau2": synapse.tau}
            else:
                assert isinstance(synapse, Exp2Syn)
                values |= {"tau1": synapse.tau1, "tau2": synapse.tau2}
                values |= {"to_peak": peak_factor(synapse)}
            values |= {"e": synapse.e}
            learning = rule.learning or fixed()
            found[label, synMech] = PointProcess(ORDINARY, len(found), values, learning)
    return found


def _own(template: str, number: int, learner: Learner, experiment: Spec) -> PointProcess:
    values = {_PREFIX + key: value for key, value in learner_values(learner, experiment).items()}
    return PointProcess(template, number, values, learner.learning or fixed())


def _uses(experiment: Spec) -> list[tuple[str, Learner, str]]:
    """Return each of these point processes' name, what it learns by, and its synMech."""
    uses: list[tuple[str, Learner, str]] = [
        (process.name, experiment.connections[label], synMech)
        for (label, synMech), process in ordinary_processes(experiment).items()
    ]
    for index, rule in enumerate(experiment.rules.values()):
        for half in HALVES:
            if own := half_process(experiment, index, half):
                uses.append((own.name, experiment.synapse(rule, half), rule.half(half).synMech))
    return uses


def release_files(experiment: Spec) -> dict[str, str]:
    """Return the NMODL of those that are not the user's own, by file name."""
    files = {}
    for name, learner, synMech in _uses(experiment):
        synapse, code = experiment.synMechParams[synMech], rule_code(learner)
        if isinstance(synapse, ExpSyn | Exp2Syn):
            at_once = isinstance(synapse, ExpSyn)
            files[f"{name}.mod"] = _rendered(INHIBITORY, name, code, opens_at_once=at_once)
        elif not isinstance(synapse, OwnSynapse) and (release := synapse.release):
            parameters = {key: f"{key}_of_release" for key in sorted(release.parameters)}
            names = parameters | {key: f"{key}_pre" for key in PRESYNAPTIC}
            files[f"{name}.mod"] = _rendered(
                "graded",
                name,
                code._replace(by_spike=False),
                nmda=isinstance(synapse, AmpaNmda),
                short_term=code.short_term,
                parameters=list(parameters.values()),
                transmitter=in_lines(release.transmitter, names),
            )
    return files


def learning_copies(experiment: Spec, mod: str, text: str) -> dict[str, str]:
    """Return by file name a copy of a user's `text` for each rule in which it is plastic."""
    files = {}
    for name, learner, synMech in _uses(experiment):
        synapse = experiment.synMechParams[synMech]
        if isinstance(synapse, OwnSynapse) and synapse.mod == mod:
            code = rule_code(learner)
            parts = _OURS.sub(rf"{_PREFIX}\1", _rendered("learner", name, code)).split("@@")
            arguments = [_PREFIX + each for each in code.arguments]
            weight = synapse.weight_variable if isinstance(synapse, OwnHalf) else ""
            files[f"{name}.mod"] = copies.with_learning(text, name, arguments, weight, *parts)
    return files


def _rendered(template: str, name: str, code: RuleCode, **more: object) -> str:
    return render(f"{template}.mod.j2", name=name, rule=code, portable=False, folded=False, **more)
