"""The synapses with their learning rules. Their numbers are globals, so none needs compiling."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from olfbulb.mechanisms.instruments import trigger_values
from olfbulb.mechanisms.rendering import in_lines, render
from olfbulb.schema import Spec
from olfbulb.schema.connections import Connection
from olfbulb.schema.expressions import LINOID_LIMIT
from olfbulb.schema.learning import (
    CURVE,
    SINCE_POST,
    VARIABLES,
    Learning,
    digest_of,
    fixed,
    is_published,
    names_read,
    published_change,
)
from olfbulb.schema.synapses import AmpaNmda, DoubleExponential, Gaba, OwnHalf, Plastic

# What each connection stores in its weight vector. `peak` is in µS.
CONNECTION = ("peak", "p", "lowest", "highest", "last", "spikes")
SHORT_TERM = ("primed", "spent")  # and then these, if it depresses or facilitates
EXCITATORY, INHIBITORY = "excitatory", "inhibitory"
FOLDED_SPINE, POOLED_SPINE, SHARED_INHIBITORY = "folded_spine", "pooled_spine", "shared_inhibitory"
PHANTOM, PHANTOM_MODULUS = "olfbulb_phantom", 2**31 - 1  # a seed lies strictly between 0 and this
_AT_ONCE_MS = 1e-9  # in place of a time constant of 0

Learner = Plastic | Connection


@dataclass(frozen=True)
class PointProcess:
    """A template with its values. Each wiring rule has its own copy, as globals are per copy."""

    template: str
    rule: int
    values: dict[str, float]
    learning: Learning

    @property
    def name(self) -> str:
        return f"{self.template}_{self.rule}"

    @property
    def globals(self) -> dict[str, float]:
        return {f"{key}_{self.name}": value for key, value in self.values.items()}


def synapse_files(template: str, experiment: Spec) -> dict[str, str]:
    """A copy of the template for each wiring rule, with that rule's way of learning."""
    half = INHIBITORY if template in (INHIBITORY, SHARED_INHIBITORY) else EXCITATORY
    synapses = [experiment.synapse(rule, half) for rule in experiment.rules.values()]
    codes = {
        rule: rule_code(each)
        for rule, each in enumerate(synapses)
        if not (isinstance(each, OwnHalf) or each.release)
    }
    # One copy even without rules: a single cell then shares its network's compiled library.
    if not synapses:
        codes[0] = _rule_code(published_change() or "0", {})
    files = {}
    for rule, code in codes.items():
        name, pool = f"{template}_{rule}", pool_name(rule)
        files[f"{name}.mod"] = render(
            f"{template}.mod.j2",
            name=name,
            pool=pool,
            portable=False,
            rule=code,
            folded=template in (FOLDED_SPINE, POOLED_SPINE),
        )
        if template == POOLED_SPINE:
            files[f"{pool}.mod"] = render("spine_pool.mod.j2", name=pool)
    return files


def _learning_of(experiment: Spec, half: str) -> list[Learning]:
    return [experiment.synapse(rule, half).learning for rule in experiment.rules.values()]


def pool_name(rule: int) -> str:
    """The mechanism that a section needs beside the pooled spines of this rule."""
    return f"spine_pool_{rule}"


def portable_name(template: str, learning: Learning) -> str:
    """The mechanism's name. A rule other than the published one adds a digest of its text."""
    if learning.is_published:
        return f"olfbulb_{template}"
    return f"olfbulb_{template}_{digest_of(repr((learning.change, learning.where)))}"


def portable_values(process: PointProcess) -> dict[str, float]:
    """Return the values as the portable form names them. It works out `to_peak` itself."""
    values = {key: value for key, value in process.values.items() if key != "to_peak"}
    if process.template == EXCITATORY:
        values |= {"tau1": 0.0, "tau2": values.pop("ampa_decay")}
    return values


def portable_files(experiment: Spec, learning_windows: list[tuple[int, int]]) -> dict[str, str]:
    """Both halves with all their numbers as RANGE variables, and a trigger of their own."""
    times = [
        f"t > {start} - 1e-4" + f" && t < {end} - 1e-4" * (end < experiment.duration)
        for start, end in learning_windows
    ]
    files = {}
    for half in (EXCITATORY, INHIBITORY):
        # The published rule is always there, so that every export has something to compile.
        codes = {f"olfbulb_{half}": _rule_code(published_change() or "0", {})}
        for learning in _learning_of(experiment, half):
            codes[portable_name(half, learning)] = _rule_code(learning.change, learning.where)
        for name, code in codes.items():
            files[f"{name}.mod"] = render(
                f"{half}.mod.j2",
                name=name,
                portable=True,
                learning_times=times,
                rule=code,
                folded=False,
            )
    return files


def phantom_files() -> dict[str, str]:
    return {f"{PHANTOM}.mod": render("phantom.mod.j2", name=PHANTOM, modulus=PHANTOM_MODULUS)}


def kernel_files() -> dict[str, str]:
    """The C++ that the fast form's mechanisms include."""
    names = ["lanes", "lookahead", "kept", "crossings", "post", "own_step"]
    names += ["cable_kernels", "exp2syn_kernels", "synapse_kernels", "pool_kernels"]
    return {f"{name}.h": render(f"{name}.h") for name in names}


def _common(synapse: AmpaNmda | Gaba) -> dict[str, float]:
    return {"e": synapse.e} | _rule_values(synapse)


def _nmda(synapse: AmpaNmda) -> dict[str, float]:
    return _common(synapse) | {
        "nmda_ratio": synapse.nmda_ratio,
        "pulse_length": synapse.nmda_pulse_ms,
        "mg_ratio": synapse.magnesium_ratio,
        "mg_slope": synapse.magnesium_slope_per_mv,
    }


def peak_factor(synapse: DoubleExponential) -> float:
    """What brings the difference of the two exponentials to a peak of 1."""
    rise, decay = synapse.tau1, synapse.tau2
    peak_time = rise * decay / (decay - rise) * math.log(decay / rise)
    peak = math.exp(-peak_time / decay) - math.exp(-peak_time / rise)
    return 1 / peak


def _gaba(synapse: Gaba) -> dict[str, float]:
    return _common(synapse) | {"to_peak": peak_factor(synapse)}


def excitatory(rule: int, synapse: AmpaNmda, experiment: Spec) -> PointProcess:
    values = {
        "ampa_decay": synapse.ampa_decay_ms,
        "binding": synapse.nmda_binding_per_ms,
        "unbinding": synapse.nmda_unbinding_per_ms,
        **_watching_values(synapse.learning, experiment),
    }
    return PointProcess(EXCITATORY, rule, _nmda(synapse) | values, synapse.learning)


def folded_spine(
    rule: int, synapse: AmpaNmda, experiment: Spec, neck_megohm: float, pooled: bool
) -> PointProcess:
    dt, rate = experiment.dt, synapse.nmda_binding_per_ms + synapse.nmda_unbinding_per_ms
    # The second-order method needs conductances as they are in the middle of a step.
    lead_ms = dt / 2 if experiment.hParams.secondorder else 0
    values = {
        "ampa_jump": math.exp(-lead_ms / synapse.ampa_decay_ms),
        "ampa_kept": math.exp(-dt / synapse.ampa_decay_ms),
        "bound_share": synapse.nmda_binding_per_ms / rate,
        "kept_in_pulse": math.exp(-dt * rate),
        "kept_after": math.exp(-dt * synapse.nmda_unbinding_per_ms),
        "neck": neck_megohm,
        **trigger_values(experiment),
    }
    template = POOLED_SPINE if pooled else FOLDED_SPINE
    return PointProcess(template, rule, _nmda(synapse) | values, synapse.learning)


def inhibitory(rule: int, synapse: Gaba, experiment: Spec) -> PointProcess:
    values = {"tau1": synapse.tau1, "tau2": synapse.tau2}
    values |= _watching_values(synapse.learning, experiment)
    return PointProcess(INHIBITORY, rule, _gaba(synapse) | values, synapse.learning)


def shared_inhibitory(rule: int, synapse: Gaba, experiment: Spec) -> PointProcess:
    values = {
        "rising_kept": math.exp(-experiment.dt / synapse.tau1),
        "falling_kept": math.exp(-experiment.dt / synapse.tau2),
        **_watching_values(synapse.learning, experiment),
    }
    return PointProcess(SHARED_INHIBITORY, rule, _gaba(synapse) | values, synapse.learning)


class RuleCode(NamedTuple):
    parameters: list[str]
    steps: dict[str, str]  # local variables, in the order in which they are worked out
    reads_post: bool
    is_checked: bool  # for a change that is no number, which the published rule cannot give
    linoid_limit: float = LINOID_LIMIT
    short_term: bool = False
    by_spike: bool = True  # a graded synapse depresses by equations of its own

    @property
    def arguments(self) -> tuple[str, ...]:
        return CONNECTION + SHORT_TERM * (self.short_term and self.by_spike)


def rule_code(learner: Learner) -> RuleCode:
    learning = learner.learning or fixed()
    return _rule_code(learning.change, learning.where)._replace(short_term=bool(learner.short_term))


def learner_values(learner: Learner, experiment: Spec) -> dict[str, float]:
    """Return the globals that learning and short-term plasticity need."""
    return _rule_values(learner) | _watching_values(learner.learning or fixed(), experiment)


def _rule_code(change: str, where: Mapping[str, str]) -> RuleCode:
    read = names_read(change, where)
    # Users' names get an ending, so that none can clash with a word of NMODL or C++.
    parameters = {name: f"{name}_param" for name in sorted(read - {*VARIABLES, *CURVE})}
    names = {name: name for name in (*VARIABLES, *CURVE)} | parameters
    names |= {name: f"{name}_value" for name in where}
    steps = {names[name]: in_lines(text, names, 12) for name, text in where.items()}
    steps["change"] = in_lines(change, names, 12)
    return RuleCode(
        list(parameters.values()), steps, SINCE_POST in read, not is_published(change, where)
    )


def _rule_values(learner: Learner) -> dict[str, float]:
    """The rule's numbers, by their names in NMODL."""
    learning = learner.learning or fixed()
    own = {f"{name}_param": value for name, value in learning.values.items()}
    if short_term := learner.short_term:
        own["use"] = short_term.use
        own["recovery"] = short_term.recovery_ms or _AT_ONCE_MS
        own["facilitation"] = short_term.facilitation_ms or _AT_ONCE_MS
    return {"half": learning.half, "slope": learning.slope, **own}


def _watching_values(learning: Learning, experiment: Spec) -> dict[str, float]:
    """What a synapse needs to tell its own compartment's spikes, if its rule reads them."""
    if not learning.reads_post:
        return {}
    return {f"post_{name}": value for name, value in trigger_values(experiment).items()}
