"""The measures that only claims use, such as those of a model. They join the one registry."""

from olfbulb.checks.measures import animals, coupling, glomerular_layer, one_cell, shapes
from olfbulb.measures import MEASURES, Measured

__all__ = ["MEASURES", "Measured", "animals", "coupling", "glomerular_layer", "one_cell", "shapes"]
