"""The stage of the glomerular layer after which responses drive the cells."""

from typing import Annotated

from olfbulb.schema.fields import one_of

STAGES = ("none", "receptors", "normalised", "contrast")
GlomerularLayer = Annotated[str, one_of("stage", *STAGES)]
