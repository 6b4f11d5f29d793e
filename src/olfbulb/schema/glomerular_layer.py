"""The glomerular layer: its stages, and the keys of netparams/parts/glomerular-layer.yaml."""

from typing import Annotated

from pydantic import Field

from olfbulb.schema.fields import Block, NotNegative, Positive, one_of

OFF, RECEPTORS, NORMALISED, CONTRAST = STAGES = ("none", "receptors", "normalised", "contrast")
GlomerularLayer = Annotated[str, one_of("stage", *STAGES)]  # the last stage that is applied
# The concentration where none is given. It stands for infinity, which JSON lacks.
SATURATION = 1e12


class LayerParams(Block):
    greatest: Positive
    hill: Annotated[Positive, Field(ge=0.1, le=20)]
    inhibition: NotNegative
    inhibition_half: Annotated[Positive, Field(le=1)]
    at_unit_concentration: Positive
    at_saturation: Positive
    # The level that counts as a response of 1: by default, the greatest of the model's own odors.
    full_level: Positive | None = None
    # By odor, the levels of all measured glomeruli, where the model has only some of them.
    measured: dict[str, Annotated[list[NotNegative], Field(min_length=1)]] | None = None
