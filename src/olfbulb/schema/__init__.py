"""What a model may say."""

from olfbulb.schema.experiment import Spec

__all__ = ["Spec"]
