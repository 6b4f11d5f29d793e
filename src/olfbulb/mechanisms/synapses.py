"""The synapse mechanisms. Their numbers are globals, so a new value needs no new compilation."""

import math
from dataclasses import dataclass

from olfbulb.mechanisms.instruments import trigger_values
from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Experiment
from olfbulb.schema.synapses import AmpaNmda, Gaba, Plastic

# What each connection stores in its weight vector. `peak` is in µS.
CONNECTION = ("peak", "p", "lowest", "highest", "last", "spikes")
EXCITATORY, INHIBITORY = "excitatory", "inhibitory"
FOLDED_SPINE, POOLED_SPINE, SHARED_INHIBITORY = "folded_spine", "pooled_spine", "shared_inhibitory"
PHANTOM, PHANTOM_MODULUS = "olfbulb_phantom", 2**31 - 1  # a seed lies strictly between 0 and this


@dataclass(frozen=True)
class PointProcess:
    """A template with its values. Each wiring rule has its own copy, as globals are per copy."""

    template: str
    rule: int
    values: dict[str, float]

    @property
    def name(self) -> str:
        return f"{self.template}_{self.rule}"

    @property
    def globals(self) -> dict[str, float]:
        return {f"{key}_{self.name}": value for key, value in self.values.items()}


def synapse_files(template: str, rules: int) -> dict[str, str]:
    # One copy even without rules: a single cell then shares its network's compiled library.
    files = {}
    for rule in range(max(rules, 1)):
        name, pool = PointProcess(template, rule, {}).name, pool_name(rule)
        files[f"{name}.mod"] = render(
            f"{template}.mod.j2", name=name, pool=pool, connection=CONNECTION, portable=False
        )
        if template == POOLED_SPINE:
            files[f"{pool}.mod"] = render("spine_pool.mod.j2", name=pool)
    return files


def pool_name(rule: int) -> str:
    """The mechanism that a section needs beside the pooled spines of this rule."""
    return f"spine_pool_{rule}"


def portable_name(template: str) -> str:
    return f"olfbulb_{template}"


def portable_files(learning_windows: list[tuple[int, int]], duration: int) -> dict[str, str]:
    """Both halves with all their numbers as RANGE variables, and a trigger of their own."""
    times = [
        f"t > {start} - 1e-4" + f" && t < {end} - 1e-4" * (end < duration)
        for start, end in learning_windows
    ]
    return {
        f"{name}.mod": render(f"{template}.mod.j2", name=name, portable=True, learning_times=times)
        for template in (EXCITATORY, INHIBITORY)
        for name in [portable_name(template)]
    }


def phantom_files() -> dict[str, str]:
    return {f"{PHANTOM}.mod": render("phantom.mod.j2", name=PHANTOM, modulus=PHANTOM_MODULUS)}


def kernel_files() -> dict[str, str]:
    """The C++ that the fast form's mechanisms include."""
    return {name: render(name) for name in ("lanes.h", "synapse_kernels.h", "pool_kernels.h")}


def _common(synapse: Plastic) -> dict[str, float]:
    return {
        "e": synapse.e,
        "half": synapse.learning.half,
        "slope": synapse.learning.slope,
        "potentiate_under": synapse.learning.potentiate_under_ms,
        "depress_up_to": synapse.learning.depress_up_to_ms,
    }


def _nmda(synapse: AmpaNmda) -> dict[str, float]:
    return _common(synapse) | {
        "nmda_ratio": synapse.nmda_ratio,
        "pulse_length": synapse.nmda_pulse_ms,
        "mg_ratio": synapse.magnesium_ratio,
        "mg_slope": synapse.magnesium_slope_per_mv,
    }


def peak_factor(synapse: Gaba) -> float:
    """What brings the difference of the two exponentials to a peak of 1."""
    rise, decay = synapse.tau1, synapse.tau2
    peak_time = rise * decay / (decay - rise) * math.log(decay / rise)
    peak = math.exp(-peak_time / decay) - math.exp(-peak_time / rise)
    return 1 / peak


def _gaba(synapse: Gaba) -> dict[str, float]:
    return _common(synapse) | {"to_peak": peak_factor(synapse)}


def excitatory(rule: int, synapse: AmpaNmda) -> PointProcess:
    values = {
        "ampa_decay": synapse.ampa_decay_ms,
        "binding": synapse.nmda_binding_per_ms,
        "unbinding": synapse.nmda_unbinding_per_ms,
    }
    return PointProcess(EXCITATORY, rule, _nmda(synapse) | values)


def folded_spine(
    rule: int, synapse: AmpaNmda, experiment: Experiment, neck_megohm: float, pooled: bool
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
    return PointProcess(POOLED_SPINE if pooled else FOLDED_SPINE, rule, _nmda(synapse) | values)


def inhibitory(rule: int, synapse: Gaba) -> PointProcess:
    values = {"tau1": synapse.tau1, "tau2": synapse.tau2}
    return PointProcess(INHIBITORY, rule, _gaba(synapse) | values)


def shared_inhibitory(rule: int, synapse: Gaba, dt: float) -> PointProcess:
    values = {
        "rising_kept": math.exp(-dt / synapse.tau1),
        "falling_kept": math.exp(-dt / synapse.tau2),
    }
    return PointProcess(SHARED_INHIBITORY, rule, _gaba(synapse) | values)
