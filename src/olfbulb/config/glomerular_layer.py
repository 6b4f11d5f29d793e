"""Giving an experiment that has a glomerular layer the constants of that layer."""

from typing import Any

from olfbulb.config.overlays import Overlays
from olfbulb.config.unchecked import block_in, value_in
from olfbulb.errors import same_name
from olfbulb.readers import catalog
from olfbulb.schema.fields import Mistake, with_defaults
from olfbulb.schema.glomerular_layer import OFF, SATURATION, STAGES, LayerParams

STAGE, PARAMS = "glomerular_layer", "glomerular_layer_params"


def _built_in() -> dict[str, Any]:
    overlays = Overlays()
    overlays.add_file(catalog.parts()["parts/glomerular-layer"])
    return block_in(overlays.data, PARAMS)


def built_in_params() -> LayerParams:
    return LayerParams.model_validate(_built_in())


def has_layer(data: dict[str, Any]) -> bool:
    """Whether data that are not yet checked turn the layer on."""
    stage = value_in(data, STAGE)
    return stage is not None and not same_name(str(stage), [OFF])


def add_layer_params(data: dict[str, Any]) -> None:
    """Add its constants and its default concentration; with the layer off, take them away."""
    stage, params = same_name(STAGE, data), same_name(PARAMS, data)
    concentration = same_name("concentration", data) or "concentration"
    if has_layer(data):
        data[params or PARAMS] = with_defaults(data.get(params or "") or {}, _built_in())
        if data.get(concentration) is None:
            data[concentration] = SATURATION
        return
    if str(data.get(concentration)) == str(SATURATION):  # from a file it comes as text
        del data[concentration]
    if params and data.pop(params) and not (stage and data[stage]):
        raise Mistake(f"needs '{STAGE}', one of {', '.join(STAGES)}", params)
    data.pop(stage or "", None)
