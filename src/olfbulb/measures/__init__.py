"""What can be measured of a run, by name: for its summary, for sweeps and for the claims."""

# Importing a module puts its measures into the registry.
from olfbulb.measures import coding, copies, dendrites, firing, rhythms, timing, trials, weights  # noqa: F401
from olfbulb.measures.registry import MEASURES, Measured

__all__ = ["MEASURES", "Measured"]
