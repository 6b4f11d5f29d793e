"""From YAML and `--set` to a checked `Experiment`."""

from olfbulb.spec.experiment import Experiment
from olfbulb.spec.resolve import as_yaml, resolve

__all__ = ["Experiment", "as_yaml", "resolve"]
