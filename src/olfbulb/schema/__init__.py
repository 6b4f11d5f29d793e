"""What a model may say."""

from olfbulb.schema.experiment import Experiment

__all__ = ["Experiment"]
