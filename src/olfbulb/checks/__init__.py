"""The papers' claims, and the slice studies' measurements, as SciUnit tests."""

from olfbulb.checks.capabilities import NotRun, Response, TakesCurrent, TakesSniffs, TakesStudies
from olfbulb.checks.judging import suite
from olfbulb.checks.model import Model
from olfbulb.checks.scores import ClaimScore
from olfbulb.checks.slice_studies import ranking, ranking_score

__all__ = [
    "ClaimScore",
    "Model",
    "NotRun",
    "Response",
    "TakesCurrent",
    "TakesSniffs",
    "TakesStudies",
    "ranking",
    "ranking_score",
    "suite",
]
