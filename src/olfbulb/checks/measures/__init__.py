"""The measures that only claims use, such as those of a model. They join the one registry."""

from olfbulb.checks.measures import cells, coupling, parts, shapes
from olfbulb.measures import MEASURES, Measured

__all__ = ["MEASURES", "Measured", "cells", "coupling", "parts", "shapes"]
