"""The run folder: written as a run goes, and read back as `Results`."""

from olfbulb.results.reader import Results, load, load_learned

__all__ = ["Results", "load", "load_learned"]
