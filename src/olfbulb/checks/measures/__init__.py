"""What a claim can measure, by name. Each is a plain function in a registry."""

from olfbulb.checks.measures import cells, coding, firing, shapes, timing, weights
from olfbulb.checks.measures.registry import MEASURES, Measured

__all__ = ["MEASURES", "Measured", "cells", "coding", "firing", "shapes", "timing", "weights"]
