"""What the glomerular layer makes of an experiment's odors, for its summary and its warnings."""

import warnings
from typing import Any

import numpy as np

from olfbulb.errors import InputError, same_name
from olfbulb.odors import measured_responses, responses
from olfbulb.odors.glomerular_layer import at_concentration, is_sparse
from olfbulb.schema import Spec
from olfbulb.schema.glomerular_layer import SATURATION
from olfbulb.schema.protocol import Period


def _with_odor(experiment: Spec) -> list[Period]:
    """One period for each odor and concentration that is presented."""
    periods = {(period.odor, period.concentration): period for period in experiment.timeline}
    return [p for p in periods.values() if p.concentration and experiment.ingredients(p.odor)]


def _is_measured(experiment: Spec, odor: str) -> bool:
    """Return whether a table, or the user, has said which responses the mean is over."""
    params = experiment.glomerular_layer_params
    measured = (params and params.measured) or {}
    return all(same_name(name, measured) for name in experiment.ingredients(odor))


def _has_generated_surround(experiment: Spec, odor: str) -> bool:
    """Return whether random responses stand in for those of glomeruli that are not simulated."""
    known = len(measured_responses(experiment, odor))
    return not _is_measured(experiment, odor) and known > experiment.glomeruli


def check_surround(experiment: Spec) -> None:
    """Refuse the layer on a part of a bulb if nothing says how the other glomeruli respond."""
    bulb, simulated = experiment.bulb, experiment.glomeruli
    if not (experiment.glomerular_layer_params and bulb and simulated < bulb.glomeruli.count):
        return
    for odor in (period.odor for period in _with_odor(experiment)):
        if not (_is_measured(experiment, odor) or _has_generated_surround(experiment, odor)):
            raise InputError(
                f"{experiment.name}: the glomerular layer takes away the mean of all glomeruli, "
                f"and '{odor}' has levels for only {simulated} of {bulb.glomeruli.count}. Give a "
                "table with --odors, or list the levels that the mean is over in "
                f"glomerular_layer_params.measured.{next(iter(experiment.ingredients(odor)))}"
            )


def layer_facts(experiment: Spec) -> dict[str, Any]:
    """Return how many glomeruli each odor and concentration drives; nothing without the layer."""
    if experiment.glomerular_layer_params is None:
        return {}
    odors = [
        {
            "odor": period.odor,
            "concentration": period.concentration,
            "driven_glomeruli": int(np.count_nonzero(responses(experiment, period))),
            "glomeruli": experiment.glomeruli,
            "mean_over": len(measured_responses(experiment, period.odor)),
            "generated": _has_generated_surround(experiment, period.odor),
        }
        for period in _with_odor(experiment)
    ]
    return {"glomerular_layer_odors": odors}


def check_layer(experiment: Spec) -> None:
    """Refuse an odor that the layer cannot take, and warn of what would surprise."""
    params, doubts = experiment.glomerular_layer_params, []
    if params is None:
        return
    for period in _with_odor(experiment):
        measured, odor = measured_responses(experiment, period.odor), f"'{period.odor}'"
        sparse = is_sparse(params, measured)
        saturating = period.concentration >= SATURATION
        if not responses(experiment, period).any():
            cure = "" if sparse or saturating else "; a higher concentration may get through"
            doubts.append(f"{at_concentration(period.concentration)}, {odor} is silent{cure}")
        if sparse and not saturating:
            doubts.append(f"{odor} is sparse, so it is saturated and concentration has no effect")
    for doubt in dict.fromkeys(doubts):
        warnings.warn(f"glomerular_layer: {doubt}", stacklevel=2)
