"""The glomerular layer's transform, from receptor responses to the drive of mitral cells."""

from dataclasses import replace

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.config.glomerular_layer import built_in_params
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.tables.odor_table import OdorTable
from olfbulb.schema.glomerular_layer import (
    NORMALISED,
    OFF,
    RECEPTORS,
    SATURATION,
    STAGES,
    LayerParams,
)


def transform(
    params: LayerParams, stage: str, responses: Floats, measured: Floats, concentration: float
) -> Floats:
    """What becomes of some glomeruli's `responses` to an odor, given those of all `measured` ones.

    The greatest response to any odor should be 1.
    """
    if not concentration or not measured.any():
        return np.zeros(len(responses))
    peak_over_mean = float(measured.max() - measured.mean())
    if params.at_saturation * max(*responses, measured.max()) >= params.greatest * peak_over_mean:
        raise InputError(
            f"its {len(measured)} glomeruli respond too much alike for the glomerular layer, which "
            f"needs the strongest to be {params.at_saturation / params.greatest:.0%} above the mean"
        )
    activation = _receptors(params, responses, peak_over_mean, concentration)
    if stage == RECEPTORS:
        return activation
    mean = _receptors(params, measured, peak_over_mean, concentration).mean()
    normalised = np.maximum(activation - mean, 0)
    if stage == NORMALISED:
        return np.asarray(normalised)
    half = params.inhibition_half
    inhibition = params.inhibition * normalised / (normalised + half * (1 - normalised))
    return np.asarray(np.maximum(normalised - inhibition, 0))


def _receptors(
    params: LayerParams, responses: Floats, peak_over_mean: float, concentration: float
) -> Floats:
    """Return the activations on the Hill curve through those at 1 and at saturation."""
    answering = responses > 0
    saturated = params.at_saturation * responses[answering] / peak_over_mean
    # In a sparse odor this would lie above saturation, and K would be negative. K is then 0.
    at_one = np.minimum(params.at_unit_concentration * responses[answering], saturated)
    eta = (params.greatest / saturated - 1) ** (-1 / params.hill)
    k = eta * (params.greatest / at_one - 1) ** (1 / params.hill) - 1
    activation = np.zeros(len(responses))
    with np.errstate(over="ignore"):
        ratio = (1 + np.where(at_one < saturated, k, 0) / concentration) / eta
        activation[answering] = params.greatest / (1 + ratio**params.hill)
    return activation


def is_sparse(params: LayerParams, measured: Floats) -> bool:
    """Whether an odor's strongest response stands out so far that its receptors are saturated."""
    limit = params.at_saturation / params.at_unit_concentration
    return bool(measured.max() - measured.mean() >= limit)


def at_concentration(concentration: float) -> str:
    if concentration >= SATURATION:
        return "at saturation"
    return f"at a concentration of {concentration:g}"


def table_after(table: OdorTable, stage: str, concentration: float | None = None) -> OdorTable:
    """The table with its responses after that stage; without a concentration, at saturation."""
    if not (known := same_name(stage, STAGES)):
        raise InputError(f"--glomerular-layer: {unknown('stage', stage, STAGES)}")
    if concentration is not None and not concentration >= 0:
        raise InputError(f"--concentration: should be 0 or more, not {concentration:g}")
    if known == OFF:
        return table
    params, responses = built_in_params(), np.fmax(table.responses, 0)
    if not (greatest := responses.max()):
        raise InputError(f"{table.source}: has no response above 0 for the glomerular layer")
    amount = SATURATION if concentration is None else concentration
    after, sparse = [], []
    for name, row in zip(table.odors, responses / greatest, strict=True):
        try:
            after.append(transform(params, known, row, row, amount))
        except InputError as error:
            raise InputError(f"{table.source}: odor '{name}': {error}; leave it out") from None
        if is_sparse(params, row):
            sparse.append(name)
    at = at_concentration(amount)
    notes = [
        f"These are the responses after the glomerular layer's stage '{known}', {at}. The "
        f"table's greatest, {greatest:.4g}, went in as 1, and negative and missing ones as 0."
    ]
    if sparse:
        notes.append(
            f"{len(sparse)} odor(s), such as '{sparse[0]}', are so sparse that the layer takes "
            "their receptors as saturated at any concentration."
        )
    return replace(table, responses=np.array(after), notes=(*table.notes, *notes))
