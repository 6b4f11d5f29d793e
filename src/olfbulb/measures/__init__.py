"""What can be measured of a run, by name: for its summary, for sweeps and for the claims."""

# Importing a module puts its measures into the registry.
from olfbulb.measures import (  # noqa: F401
    coding,
    copies,
    dendrites,
    firing,
    rhythms,
    timing,
    trials,
    variability,
    weights,
)
from olfbulb.measures.registry import MEASURES, Measured

__all__ = ["MEASURES", "Measured"]
