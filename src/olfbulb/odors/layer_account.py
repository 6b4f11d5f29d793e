"""What the glomerular layer makes of an experiment's odors, for its summary and its warnings."""

import warnings
from typing import Any

import numpy as np

from olfbulb.errors import same_name
from olfbulb.odors import measured_responses, responses
from olfbulb.odors.glomerular_layer import at_concentration, is_sparse
from olfbulb.schema import Spec
from olfbulb.schema.glomerular_layer import SATURATION
from olfbulb.schema.protocol import Period


def _with_odor(experiment: Spec) -> list[Period]:
    """One period for each odor and concentration that is presented."""
    periods = {(period.odor, period.concentration): period for period in experiment.timeline}
    return [p for p in periods.values() if p.concentration and experiment.ingredients(p.odor)]


def _has_generated_surround(experiment: Spec, odor: str) -> bool:
    """Whether random responses stand in for those of glomeruli that are not simulated."""
    params = experiment.glomerular_layer_params
    measured = (params and params.measured) or {}
    known = all(same_name(name, measured) for name in experiment.ingredients(odor))
    return not known and len(measured_responses(experiment, odor)) > experiment.glomeruli


def layer_facts(experiment: Spec) -> dict[str, Any]:
    """For each odor and concentration, how many glomeruli it drives. Nothing without the layer."""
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
    in_whole_bulb = experiment.bulb.glomeruli.count if experiment.bulb else 0
    for period in _with_odor(experiment):
        measured, odor = measured_responses(experiment, period.odor), f"'{period.odor}'"
        sparse = is_sparse(params, measured)
        saturating = period.concentration >= SATURATION
        if not responses(experiment, period).any():
            cure = "" if sparse or saturating else "; a higher concentration may get through"
            doubts.append(f"{at_concentration(period.concentration)}, {odor} is silent{cure}")
        if sparse and not saturating:
            doubts.append(f"{odor} is sparse, so it is saturated and concentration has no effect")
        if len(measured) == experiment.glomeruli < in_whole_bulb:
            doubts.append(
                f"the mean for {odor} is over only {len(measured)} glomeruli; a table of all "
                "measured ones, given with --odors, would supply the others"
            )
    for doubt in dict.fromkeys(doubts):
        warnings.warn(f"glomerular_layer: {doubt}", stacklevel=2)
