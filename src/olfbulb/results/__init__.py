"""The run folder: written as a run goes, and read back as `Results`."""

from olfbulb.results.learned import load_learned
from olfbulb.results.reader import Results, load

__all__ = ["Results", "load", "load_learned"]
