"""The range in which the second-order step has been shown to agree with a fine one.

It lists what is allowed, so whatever is new or changed is outside it. `make test-random` draws
circuits from all over this range: run it after widening anything here.
"""

import hashlib
import json
import math
import operator
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from olfbulb.schema.cells import Membrane
from olfbulb.schema.connections import Connection
from olfbulb.schema.drugs import during
from olfbulb.schema.experiment import Spec
from olfbulb.schema.glomerular_layer import RECEPTORS
from olfbulb.schema.populations import MAX_CELLS
from olfbulb.schema.protocol import Period
from olfbulb.schema.rule_expressions import flattened
from olfbulb.schema.stimuli import NetStim, Sniffs, Target, Train, VoltageClamp, expressions_of
from olfbulb.schema.synapse_checks import factors_of, synapse_counts

# Digests, and no comparison with netparams/, as that is where a user may edit a cell.
CELLS = {
    "20790f49d02b": "the ring's mitral cell",
    "f897a519baf1": "the ring's granule cell",
    "c723f433b4eb": "the ring's mitral cell, in segments of 5 µm",
    "b92ddd909c88": "the ring's granule cell, in segments of 5 µm",
    "23a90574a7d4": "the bulb's mitral cell",
    "d704e09c4019": "the bulb's mitral cell, without noise in its diameters",
    "8d473e7b1d79": "the bulb's granule cell",
    "52ef3c7fce75": "the bulb's granule cell, off the grid",
    "893e0f05a82c": "the tufted cell",
    "94f6d49668cc": "the cortical cell",
}
SPINES = {"0a6271f1d37d": "the ring's", "17363a507460": "the bulb's"}
# Outside the range, but each was compared with the published step as a whole: see docs/animals.md.
COMPARED = {
    "2d3388fc2e67": "the thinned bulb of mouse cells",
    "3f61c59babb6": "the thinned bulb of 2014",
}
# By the kind of thing, the least and the greatest value of its keys.
LIMITS: dict[str, dict[str, tuple[float, float]]] = {
    "experiment": {"second_order_dt": (0, 0.1), "defaultThreshold": (-40, -40)},
    # Between 22 and 29 °C, three random circuits erred too much at this step.
    "hParams": {"celsius": (30, 37), "v_init": (-70, -60)},
    "AmpaNmda": {
        "peak_ns": (0, 1),
        "e": (0, 0),
        "ampa_decay_ms": (2, 6),
        "nmda_ratio": (0, 5),
        "nmda_pulse_ms": (0.5, 2),
        "nmda_binding_per_ms": (0, 0.5),
        "nmda_unbinding_per_ms": (0.01, 0.1),
        "magnesium_ratio": (0, 1),
        "magnesium_slope_per_mv": (0.05, 0.08),
    },
    "Gaba": {"peak_ns": (0, 30), "e": (-90, -65), "tau1": (0.5, math.inf)},
    "Exp2Syn": {"e": (-90, 0), "tau1": (0.5, math.inf)},
    "IClamp": {"amp": (-0.5, 0.5)},
    "Light": {
        "peak_ns": (0, 100),
        "e": (-90, 0),
        "opening_ms": (0.5, math.inf),
        "closing_ms": (0.5, math.inf),
    },
    **{train: {} for train in ("Sniffs", "Background", "NetStim")},  # see MOST_NS
}
MOST_NS = 50  # that one input builds up in a synapse, or that one ordinary rule gives a cell
# A recipe's keys that say how far and where the lateral dendrites grow.
_EXTENT = {"fork_probability", "path_um", "fork_angle_rad", "wander_theta_rad", "wander_phi_rad"}


def outside_tested_range(experiment: Spec) -> str | None:
    """Return the first thing that lies outside the range, as a clause; or None."""
    return next(_departures(experiment), None)


def _departures(experiment: Spec) -> Iterator[str]:
    if experiment.form != "fast":
        yield f"it is in the {experiment.form} form"
    for _, what in experiment.unpublished_synapses():
        yield f"it has {what}"
    if not all(map(experiment.can_fold, experiment.rules.values())):
        yield "its spines are real, and not folded"
    if experiment.mod_files:
        yield "it has mod files of your own"
    if any(share for _, block in experiment.channel_blocks() for share in block.values()):
        yield "it blocks a channel"
    yield from _beyond_limits("", "experiment", experiment)
    yield from _beyond_limits("hParams.", "hParams", experiment.hParams)
    for name in experiment.populations:
        if (shape := experiment.cell(name).morphology) and shape.files:
            yield "it has traced cells"
        if experiment.popParams[name].spreads:
            yield f"its {name} cells vary"
        if cell_digest(experiment, name) not in CELLS:
            yield f"its {name} cells differ from the tested ones in shape, membrane or channels"
    for label in experiment.rules:
        if spine_digest(experiment, label) not in SPINES:
            yield f"connParams.{label}.spine differs from the tested spines"
    for period in experiment.timeline:
        yield from _untested_inputs(during(experiment, period), period)


def _untested_inputs(experiment: Spec, period: Period) -> Iterator[str]:
    for label, synapse in experiment.synMechParams.items():
        yield from _beyond_limits(f"synMechParams.{label}.", synapse.mod, synapse)
    for label, source in experiment.stimSourceParams.items():
        if isinstance(source, VoltageClamp):
            yield f"the voltage clamp stimSourceParams.{label} would ring under it"
        elif expressions_of(source):
            yield f"stimSourceParams.{label} has an expression with no known limit"
        else:
            yield from _beyond_limits(f"stimSourceParams.{label}.", source.type, source)
    loads = {
        f"connParams.{label}": _rule_ns(experiment, rule)
        for label, rule in experiment.connections.items()
    } | {
        f"stimTargetParams.{label}": _input_ns(experiment, target, period)
        for label, target in experiment.stimTargetParams.items()
    }
    for key, load_ns in loads.items():
        if math.isnan(load_ns):
            yield f"{key}.weight is an expression with no known limit, or negative"
        if load_ns > MOST_NS:
            yield f"{key} can add up to {load_ns:.0f} nS, beyond the tested {MOST_NS}"


def _beyond_limits(place: str, kind: str, block: Any) -> Iterator[str]:
    if kind not in LIMITS:
        yield f"{place.rstrip('.')} is of the untested kind {kind}"
    for key, (low, high) in LIMITS.get(kind, {}).items():
        if (value := getattr(block, key)) is not None and not low <= value <= high:
            side, limit = ("below", low) if value < low else ("above", high)
            yield f"{place}{key} is {value:g}, {side} the tested {limit:g}"


def cell_digest(experiment: Spec, population: str) -> str:
    """Return a digest of the population's cell, with its channels and the way it is grown."""
    cell, radial = experiment.cell(population), experiment.popParams[population].radial
    recipe = experiment.recipe_of(population) if cell.morphology else None
    cell = cell.model_copy(update={"secs": {k: _acting(sec) for k, sec in cell.secs.items()}})
    return _digest(
        cell.model_dump(exclude_defaults=True, exclude={"morphology": {"recipe", "tuft_inputs"}}),
        recipe and recipe.model_dump(exclude_defaults=True, exclude=_EXTENT),
        radial and radial.model_dump(),
        _channels_in(experiment, *cell.secs.values()),
    )


def spine_digest(experiment: Spec, rule: str) -> str:
    """Return a digest of the rule's spine, with its channels and the section that bears it."""
    spine = experiment.rules[rule].spine
    spine = spine.model_copy(update={k: _acting(part) for k, part in spine.parts.items()})
    own = spine.model_dump(exclude_defaults=True, exclude={"loc"})
    return _digest(own, _channels_in(experiment, *spine.parts.values()))


def circuit_digest(experiment: Spec) -> str:
    """Return a digest of the step, cells, synapses and stimuli, whatever the size and the odors."""
    stated = {"dt", "hParams", "form", "block", "synMechParams", "stimSourceParams"}
    return _digest(
        experiment.model_dump(mode="json", include=stated, exclude_defaults=True),
        [cell_digest(experiment, name) for name in experiment.populations],
        [spine_digest(experiment, label) for label in experiment.rules],
    )


def _acting(membrane: Membrane) -> Membrane:
    """Return it without the channels of no strength, which so do not change the step either."""
    mechs = {name: values for name, values in membrane.mechs.items() if values.get("gbar") != 0}
    return membrane.model_copy(update={"mechs": mechs})


def _channels_in(experiment: Spec, *membranes: Membrane) -> dict[str, Any]:
    return {
        name: channel.model_dump(exclude_defaults=True, exclude={"description"})
        for name, channel in experiment.channels.items()
        if any(name in membrane.mechs for membrane in membranes)
    }


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


def _input_ns(experiment: Spec, target: Target, period: Period) -> float:
    """Return the conductance of one event, with what is left of those before it."""
    source = experiment.stimSourceParams[target.source]
    if isinstance(source, NetStim):
        peak_ns = _connection_ns(target, experiment.scaleConnWeightNetStims)
        interval_ms = source.mean_interval_ms
    elif isinstance(source, Sniffs):
        peak_ns = source.peak_ns * _greatest_response(experiment, period)
        if (times := source.times_ms) and not period.pace:
            interval_ms = (times[-1] - times[0]) / (len(times) - 1) if times[1:] else math.inf
        else:
            interval_ms = (period.pace or source.pace).shortest_ms
    elif isinstance(source, Train):
        peak_ns, interval_ms = source.peak_ns, source.pace.shortest_ms
    else:
        return 0
    decay_ms = max(getattr(experiment.synMechParams[name], "tau2", 0) for name in target.synMechs)
    return peak_ns * max(target.share or 1, 1) * (1 + decay_ms / interval_ms)


def _greatest_response(experiment: Spec, period: Period) -> float:
    """Return a level that no glomerulus exceeds, without reading or generating any odor."""
    dense, sparse = experiment.generated_odors, experiment.synthetic_odors
    levels = [experiment.greatest_level]
    if experiment.made_up:
        levels += [dense.within[1] if dense else 0, len(sparse.level_shares) if sparse else 0]
    if (layer := experiment.glomerular_layer_params) and (stage := experiment.glomerular_layer):
        most = layer.greatest if stage == RECEPTORS else layer.at_saturation
        return most * (layer.full_level or experiment.greatest_level)
    return max(levels) * sum(experiment.ingredients(period.odor).values()) * period.concentration


def _rule_ns(experiment: Spec, rule: Connection) -> float:
    """Return what a cell gets if all its senders fire at once; NaN if that has no known limit."""
    return _connection_ns(rule, experiment.scaleConnWeight) * _senders(experiment, rule)


def _connection_ns(block: Connection | Target, scale: float) -> float:
    weights = [scale * _greatest_of(weight) for weight in flattened(block.weight)] or [scale]
    if not all(weight >= 0 for weight in weights):
        return math.nan
    factors = factors_of(block, "weight")
    if isinstance(block.weight, list):  # which they may not act on
        factors = [max(1, factor) for factor in factors]
    return 1000 * max(weights) * sum(map(operator.mul, factors, synapse_counts(block)))


def _greatest_of(weight: float | str) -> float:
    if not isinstance(weight, str):
        return weight
    ends = re.fullmatch(r"uniform\(\s*(\d*\.?\d+)\s*,\s*(\d*\.?\d+)\s*\)", weight.strip())
    return max(map(float, ends.groups())) if ends else math.nan


def _senders(experiment: Spec, rule: Connection) -> float:
    """Return how many cells send to one, on average or at most."""
    if rule.connList is not None:
        return max(Counter(post for _, post in rule.connList).values(), default=0)
    if isinstance(rule.convergence, int):
        return rule.convergence
    senders, receivers = (
        sum(map(experiment.size, conds.pops)) for conds in (rule.preConds, rule.postConds)
    )
    if any(experiment.popParams[name].grid_um for name in rule.preConds.pops):
        senders = MAX_CELLS  # only the wiring will tell
    if isinstance(rule.divergence, int):
        return math.ceil(senders * rule.divergence / max(receivers, rule.divergence, 1))
    return max(1, senders * rule.probability) if isinstance(rule.probability, float) else senders
