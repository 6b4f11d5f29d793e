"""The papers' claims as SciUnit tests."""

from olfbulb.checks.capabilities import NotRun, Response, TakesCurrent, TakesSniffs
from olfbulb.checks.judging import suite
from olfbulb.checks.model import Model
from olfbulb.checks.scores import ClaimScore

__all__ = ["ClaimScore", "Model", "NotRun", "Response", "TakesCurrent", "TakesSniffs", "suite"]
