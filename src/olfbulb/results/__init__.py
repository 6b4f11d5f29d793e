"""The run folder: written as a run goes, and read back as a `StoredRun`."""

from olfbulb.results.learned import load_learned
from olfbulb.results.reader import StoredRun, open_run

__all__ = ["StoredRun", "load_learned", "open_run"]
