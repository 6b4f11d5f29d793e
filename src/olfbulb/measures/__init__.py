"""What can be measured of a run, by name: for its summary, for sweeps and for the claims."""

from olfbulb.measures import coding, copies, dendrites, firing, rhythms, timing, weights
from olfbulb.measures.registry import MEASURES, Measured

__all__ = [
    "MEASURES",
    "Measured",
    "coding",
    "copies",
    "dendrites",
    "firing",
    "rhythms",
    "timing",
    "weights",
]
