"""Keeping a stored run's wiring, where the rules or the way to draw them have since changed.

The first release placed spines from the inner mitral surface, searched a smaller box for their
granule cells, and grew dendrites without noise. A run that goes on from such a bulb does too.
"""

import warnings

from olfbulb.config.no_effect import built_in_of
from olfbulb.schema import Spec


def with_draws_of(stored: Spec, experiment: Spec) -> Spec:
    """A copy whose rules draw their pairs as the stored ones did, unless the user says how."""
    earlier, rules = stored.connections | stored.junctions, dict(experiment.connParams)
    for label, rule in (experiment.connections | experiment.junctions).items():
        if label in earlier and earlier[label].draw_each_pair and rule.draw_each_pair is None:
            rules[label] = rule.model_copy(update={"draw_each_pair": True})
    return experiment.model_copy(update={"connParams": rules})


def with_rules_of(stored: Spec, experiment: Spec) -> Spec:
    """A copy with the stored bulb's earlier rules, but for those that the user has set."""
    earlier = {
        label: rule
        for label, rule in stored.rules.items()
        if rule.connFunc == "geometric" and rule.spine_jitter_um is None
    }
    if not stored.in_bulb or not (built_in := built_in_of(experiment)):
        return experiment
    kept = experiment.model_copy(deep=True)
    for label in earlier.keys() & kept.rules.keys() & built_in.rules.keys():
        for key in ("search_um", "spine_jitter_um"):
            if getattr(kept.rules[label], key) == getattr(built_in.rules[label], key):
                setattr(kept.rules[label], key, getattr(earlier[label], key))
    if stored.recipe and kept.recipe and built_in.recipe and not stored.recipe.diameter.noise:
        is_built_in = kept.recipe.diameter.noise == built_in.recipe.diameter.noise
        kept.recipe.diameter.noise = None if is_built_in else kept.recipe.diameter.noise
    if kept != experiment:
        warnings.warn(
            "the stored bulb was made with other rules for its spines or diameters than "
            f"{built_in.name} has, and this run keeps those",
            stacklevel=1,  # so that it is shown once
        )
    return kept
