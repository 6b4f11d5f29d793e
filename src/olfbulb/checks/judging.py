"""A claim as a SciUnit test, and a suite of those. Every verdict comes from their `judge`."""

from collections.abc import Sequence
from typing import Any

from olfbulb.checks.capabilities import Changes, NotRun, Remembers, RunsExperiments
from olfbulb.checks.claims import Claim, chosen
from olfbulb.checks.measures import MEASURES
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.readings import Prediction, all_readings
from olfbulb.checks.scores import ClaimScore, NotRunScore, Scores
from olfbulb.checks.taking import prediction_of
from olfbulb.errors import InputError


class ClaimTest(sciunit.Test):
    """A test that passes if the claim holds, and does not hold under its control."""

    score_type = ClaimScore

    def __init__(self, claim: Claim) -> None:
        self.claim, self.description = claim, claim.says
        needed = [MEASURES[claim.measure].needs or RunsExperiments]
        if any(reading.subject.settings for reading in all_readings(claim)):
            needed.append(Changes)
        self.required_capabilities = tuple(needed)
        super().__init__(claim.expect or {}, name=claim.id)

    def check_capabilities(self, model: Any, *arguments: Any, **options: Any) -> bool:
        remembers = isinstance(model, Remembers)
        return remembers or super().check_capabilities(model, *arguments, **options)

    def generate_prediction(self, model: Any) -> Prediction | NotRun:
        try:
            if isinstance(model, Remembers):
                return model.recall(self.claim)  # type: ignore[no-any-return]
            return prediction_of(self.claim, model)
        except NotRun as reason:
            return reason

    def compute_score(self, observation: dict[str, Any], prediction: Prediction | NotRun) -> Any:
        if isinstance(prediction, NotRun):
            return NotRunScore(str(prediction))
        if not observation:  # a measurement
            return sciunit.scores.NoneScore(None)
        return ClaimScore(observation, prediction)

    def judge(self, model: Any, *arguments: Any, **options: Any) -> Any:
        if isinstance(model, list | tuple | set):  # SciUnit would make a suite of its own
            return Suite([self], name=self.name).judge(list(model), *arguments, **options)
        return super().judge(model, *arguments, **options)


class Suite(sciunit.TestSuite):
    def judge(self, models: Any, *arguments: Any, **options: Any) -> Scores:
        judged = super().judge(models, *arguments, **options)
        return Scores(judged.tests, judged.models, judged.to_numpy(), judged.weights_)


def suite(model: str, only: str | Sequence[str] = (), tier: str = "quick") -> Any:
    """Return the claims about a built-in model as a `sciunit.TestSuite`.

    Args:
        model: Its name, such as "yu2013".
        only: Take only the claims whose id starts with one of these.
        tier: "quick" takes minutes to judge, and "full" takes hours.
    """
    claims = chosen(tier, [only] if isinstance(only, str) else list(only))
    if not any(claim.model == model for claim in claims):
        models = ", ".join(dict.fromkeys(claim.model for claim in claims))
        raise InputError(f"none of those claims is about '{model}'; they are about {models}")
    tests = [ClaimTest(claim) for claim in claims if claim.model == model and claim.expect]
    if not tests:
        raise InputError("those are measurements, which have no verdict; `validate` reports them")
    return Suite(tests, name=model)
