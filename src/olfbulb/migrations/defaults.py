"""Defaults that have changed. A run that goes on from a stored one keeps those that it had.

The user names the same experiment as then, so it is that one which has to be changed.
"""

import warnings
from collections.abc import Callable

from olfbulb.migrations.netpyne_keys import with_former_meaning
from olfbulb.schema import Spec
from olfbulb.schema.glomerular_layer import SATURATION

_CHOOSING = (
    *("connParams", "stimTargetParams", "recordTraces", "phases", "ablate", "renew"),
    "position_seed",
)


def wired_as(stored: Spec, experiment: Spec, built_in_of: Callable[[Spec], Spec | None]) -> Spec:
    """Return a copy that is wired by the stored run's rules, but for those that the user sets."""
    experiment = _with_draws_of(stored, experiment)
    if stored.in_bulb and (built_in := built_in_of(experiment)):
        return _with_bulb_of(stored, experiment, built_in)
    return experiment


def _with_draws_of(stored: Spec, experiment: Spec) -> Spec:
    """Up to 0.2.0 a rule drew for each pair, however many there were."""
    earlier, rules = stored.connections | stored.junctions, dict(experiment.connParams)
    for label, rule in (experiment.connections | experiment.junctions).items():
        if label in earlier and earlier[label].draw_each_pair and rule.draw_each_pair is None:
            rules[label] = rule.model_copy(update={"draw_each_pair": True})
    return experiment.model_copy(update={"connParams": rules})


def _with_bulb_of(stored: Spec, experiment: Spec, built_in: Spec) -> Spec:
    """0.1.0 placed spines from the inner surface, searched a smaller box, and grew no noise."""
    earlier = {
        label: rule
        for label, rule in stored.rules.items()
        if rule.connFunc == "geometric" and rule.spine_jitter_um is None
    }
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


def _with_keys_as_begun(begun: Spec, experiment: Spec) -> Spec:
    then = with_former_meaning(experiment)
    if then.position_seed == 1:  # a pair's seed 'loc' had to be that, and had no effect
        then.position_seed = None
    for key in _CHOOSING:
        if getattr(experiment, key) != getattr(then, key) == getattr(begun, key):
            setattr(experiment, key, getattr(then, key))
            warnings.warn(
                f"{key}: keeps the meaning that it had when this run began, and a new run has "
                "NetPyNE's",
                stacklevel=1,  # so that it is shown once
            )
    return experiment


def resumed_as(begun: Spec, experiment: Spec, is_unfinished: bool) -> Spec:
    """Return a copy with the keys' meaning, and the concentration, that the run began with."""
    experiment = _with_keys_as_begun(begun, experiment.model_copy(deep=True))
    for name, mod in experiment.mod_files.items():
        then = begun.mod_files.get(name)
        if then is None or then.text != mod.text:
            continue
        if not then.in_rest and "in_rest" not in mod.model_fields_set:
            mod.in_rest = False
            warnings.warn(
                f"mod_files.{name}: rest_mv leaves its current out, as it did when this run began",
                stacklevel=2,
            )
        if then.summed_branches and mod.summed_branches is None:
            mod.summed_branches = True
    # In 0.2.0 the glomerular layer's default was 1.
    if is_unfinished and experiment.concentration == SATURATION and begun.concentration == 1:
        experiment.concentration = 1.0
    return experiment
