"""The measures that need a capable model, and not a run. They join the one registry."""

from olfbulb.checks.measures import cells, parts, shapes
from olfbulb.measures import MEASURES, Measured

__all__ = ["MEASURES", "Measured", "cells", "parts", "shapes"]
