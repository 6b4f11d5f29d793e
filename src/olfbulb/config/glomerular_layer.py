"""Giving an experiment that has a glomerular layer the constants of that layer."""

from typing import Any

from olfbulb.config.overlays import Overlays, block_in
from olfbulb.errors import same_name
from olfbulb.readers import catalog
from olfbulb.schema.fields import Mistake, with_defaults
from olfbulb.schema.glomerular_layer import OFF, STAGES, LayerParams

STAGE, PARAMS = "glomerular_layer", "glomerular_layer_params"


def _built_in() -> dict[str, Any]:
    overlays = Overlays()
    overlays.add_file(catalog.parts()["parts/glomerular-layer"])
    return block_in(overlays.data, PARAMS)


def built_in_params() -> LayerParams:
    return LayerParams.model_validate(_built_in())


def has_layer(data: dict[str, Any]) -> bool:
    """Whether data that are not yet checked turn the layer on."""
    stage = data.get(same_name(STAGE, data) or "")
    return stage is not None and not same_name(str(stage), [OFF])


def add_layer_params(data: dict[str, Any]) -> None:
    """With the layer off, the experiment is left as one that never had it."""
    stage, params = same_name(STAGE, data), same_name(PARAMS, data)
    if has_layer(data):
        data[params or PARAMS] = with_defaults(data.get(params or "") or {}, _built_in())
        return
    if params and data.pop(params) and not (stage and data[stage]):
        raise Mistake(f"needs '{STAGE}', one of {', '.join(STAGES)}", params)
    data.pop(stage or "", None)
