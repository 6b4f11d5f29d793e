"""The tests of the public ranking of bulb cells, as SciUnit tests that give a z."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from olfbulb.checks.capabilities import NotRun, TakesStudies
from olfbulb.checks.judging import Suite
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.scores import NotRunScore
from olfbulb.fitting.protocols import Values
from olfbulb.fitting.ranking import counted, score, studies_of, z_of_test
from olfbulb.schema.studies import FEATURES, Study


class FeatureTest(sciunit.Test):
    """One feature against the studies that measured it, each repeated with its own protocol."""

    score_type = sciunit.scores.ZScore
    required_capabilities = (TakesStudies,)

    def __init__(
        self, feature: str, studies: Mapping[str, Study], repeat: Callable[[Any], Values]
    ) -> None:
        self._studies, self._repeat, self.description = studies, repeat, FEATURES[feature]
        observation = {
            name: study.measured[feature]._asdict()
            for name, study in studies.items()
            if feature in study.measured
        }
        super().__init__(observation, name=feature)

    def validate_observation(self, observation: Any) -> Any:
        return (
            observation  # a ZScore would ask for one mean and SD, and here each study has its own
        )

    def check_capabilities(self, model: Any, *arguments: Any, **options: Any) -> bool:
        # SciUnit would ask for `step` and `clamp` also of a model that has its own `repeat`.
        return isinstance(model, TakesStudies) or super().check_capabilities(
            model, *arguments, **options
        )

    def generate_prediction(self, model: Any) -> dict[str, float] | NotRun:
        try:
            return {name: self._repeat(model)[name][self.name] for name in self.observation}
        except NotRun as reason:
            return reason

    def compute_score(self, observation: Any, prediction: dict[str, float] | NotRun) -> Any:
        if isinstance(prediction, NotRun):
            return NotRunScore(str(prediction))
        return sciunit.scores.ZScore(counted(z_of_test(self._studies, self.name, prediction)))


def ranking(cell: str) -> Any:
    """Return the ranking's tests of one kind of cell as a `sciunit.TestSuite`.

    Args:
        cell: "mitral", "tufted" or "granule".
    """
    studies = studies_of(cell)
    repeat = cache(lambda model: model.repeat(cell, studies))  # the tests share their sweeps
    measured = [name for name in FEATURES if any(name in s.measured for s in studies.values())]
    return Suite([FeatureTest(name, studies, repeat) for name in measured], name=f"{cell} cells")


def ranking_score(scores: Iterable[Any]) -> float:
    """Return a model's score in the ranking, which is nan unless all its tests were run.

    Args:
        scores: Its scores in the tests of `ranking`, such as `suite.judge(model)`.
    """
    z = {each.test.name: each.score for each in scores}
    return score(z) if all(isinstance(each, float) for each in z.values()) else math.nan
