"""Keeping spines real where folding them would change the results.

Folding takes a spine's own membrane to be at its dendrite's voltage, which holds only while
little of that membrane's current has to pass the neck.
"""

import warnings

from olfbulb.anatomy.cable import axial_resistance_megohm, segment_areas_um2
from olfbulb.circuit.variation import greatest
from olfbulb.forms.membranes import currents_of
from olfbulb.schema import Spec
from olfbulb.schema.network import Rule, Spine

# Up to here, folding errs about as much as the published step: see docs/agreement.md.
MOST_LOAD = 0.15  # the neck's resistance times the spine's conductance with all channels open
MOST_LAG_US = 5.0  # and times its capacitance


def neck_megohm(spine: Spine) -> float:
    """Return the resistance from the dendrite to the synapse, in the middle of the head."""
    neck, head = (axial_resistance_megohm(part.geom) for part in spine.parts.values())
    return neck + head / 2


def with_foldable_spines(experiment: Spec, begun: Spec | None = None) -> tuple[Spec, str | None]:
    """Return the experiment with real spines in the rules that need them, and the reason.

    The run `begun`, which this one resumes, keeps its folded ones. So does a second-order step
    that has been asked for, as real spines ring under it.
    """
    if experiment.form != "fast" or experiment.hParams.secondorder:
        return experiment, None
    kept = _obstacles(begun) if begun else {}
    found = {label: why for label, why in _obstacles(experiment).items() if kept.get(label) != why}
    if not found:
        return experiment, None
    experiment = experiment.model_copy(deep=True)
    for label in found:
        experiment.rules[label].spine.fold = False
    reason = "; ".join(f"in connParams.{label}.spine {why}" for label, why in found.items())
    warnings.warn(f"this run takes real spines, which are slower, as {reason}", stacklevel=2)
    return experiment, reason


def _obstacles(experiment: Spec) -> dict[str, str]:
    return {
        label: why
        for label, rule in experiment.rules.items()
        if rule.spine.fold and (why := _obstacle(experiment, rule))
    }


def _obstacle(experiment: Spec, rule: Rule) -> str | None:
    if any(part.calcium for part in experiment.folded_together(rule)):
        return "a part or the dendrite has a calcium pool, whose level is each compartment's own"
    if not experiment.can_fold(rule):
        return None
    load = lag_us = 0.0
    for part in map(greatest(experiment, rule.spine_pop).membrane, rule.spine.parts.values()):
        currents = currents_of(part, experiment.cell(rule.spine_pop), experiment.with_block(None))
        scale = neck_megohm(rule.spine) * segment_areas_um2(part.geom).sum() / 100  # in Ω·cm²
        load += scale * (currents.leak + sum(currents.densities.values()))
        lag_us += scale * part.geom.cm
    neck = "the neck's resistance times the spine's"
    if load > MOST_LOAD:
        return f"{neck} conductance is {load:.3g}, and folding holds up to {MOST_LOAD:g}"
    if lag_us > MOST_LAG_US:
        return f"{neck} capacitance is {lag_us:.3g} µs, and folding holds up to {MOST_LAG_US:g}"
    return None
