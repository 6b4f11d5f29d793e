"""The papers' claims as SciUnit tests."""

from olfbulb.checks.capabilities import Response, TakesCurrent
from olfbulb.checks.judging import suite
from olfbulb.checks.model import Model

__all__ = ["Model", "Response", "TakesCurrent", "suite"]
