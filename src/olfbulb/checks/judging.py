"""Judging a claim, also as a SciUnit test; and a suite of those with its table of scores."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from olfbulb.checks import taking
from olfbulb.checks.capabilities import Changes, NotRun, RunsExperiments
from olfbulb.checks.claims import Claim, chosen
from olfbulb.checks.criteria import Outcome, hold
from olfbulb.checks.measures import MEASURES, Measured
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.readings import Prediction, Reading, Subject, all_readings, predict
from olfbulb.errors import InputError


class Judgement(NamedTuple):
    outcome: Outcome
    control: Outcome | None
    control_is_empty: bool  # it then fails whatever the model does, and so shows nothing

    @property
    def passes(self) -> bool:
        """Whether the claim holds, and does not hold under its control."""
        if self.control and (self.control.passes or self.control_is_empty):
            return False
        return self.outcome.passes


def judge(expect: dict[str, Any], prediction: Prediction) -> Judgement:
    outcome = hold(expect, list(prediction.conditions.values()))
    if prediction.control is None:
        return Judgement(outcome, None, False)
    conditions = list(prediction.control.values())
    is_empty = any(np.isnan(each.value).any() for repeats in conditions for each in repeats)
    return Judgement(outcome, hold(expect, conditions), is_empty)


def prediction_of(claim: Claim, model: Any) -> Prediction:
    """The claim's measurements, taken afresh on `model`. Raises NotRun."""
    _simulate_together(claim, model)
    prepared: dict[str, Any] = {}

    def prepare(subject: Subject) -> Any:
        if repr(subject) not in prepared:
            prepared[repr(subject)] = taking.prepare(model, subject)
        return prepared[repr(subject)]

    def value_of(reading: Reading) -> Measured:
        return taking.take(reading, prepare(reading.subject))

    return predict(claim, value_of, lambda subject: taking.size(prepare(subject)))


def _simulate_together(claim: Claim, model: Any) -> None:
    """Ask for the runs in as few calls as their settings allow, so that they fill the cores."""
    batches: dict[str, list[Subject]] = {}
    for reading in all_readings(claim):
        if reading.subject.is_simulated:
            batches.setdefault(json.dumps(reading.subject.settings), []).append(reading.subject)
    for subjects in batches.values():
        settings = subjects[0].settings
        own = model.changed(settings) if settings else model
        own.simulate([subject.run for subject in subjects])


class ClaimTest(sciunit.Test):
    """A test that passes if the claim holds, and does not hold under its control."""

    score_type = sciunit.scores.BooleanScore

    def __init__(self, claim: Claim) -> None:
        self.claim, self.description = claim, claim.says
        needed = [MEASURES[claim.measure].needs or RunsExperiments]
        if any(reading.subject.settings for reading in all_readings(claim)):
            needed.append(Changes)
        self.required_capabilities = tuple(needed)
        super().__init__(claim.expect, name=claim.id)

    def generate_prediction(self, model: Any) -> Prediction | NotRun:
        try:
            return prediction_of(self.claim, model)
        except NotRun as reason:
            return reason

    def compute_score(self, observation: dict[str, Any], prediction: Prediction | NotRun) -> Any:
        if isinstance(prediction, NotRun):
            return sciunit.scores.NoneScore(str(prediction))
        judgement = judge(observation, prediction)
        related = {"outcome": judgement.outcome, "control": judgement.control}
        return self.score_type(judgement.passes, related)


def suite(model: str, only: str | Sequence[str] = (), tier: str = "quick") -> Any:
    """The claims about a built-in `model` whose ids start with `only`, as a `sciunit.TestSuite`."""
    claims = chosen(tier, [only] if isinstance(only, str) else list(only))
    if not any(claim.model == model for claim in claims):
        models = ", ".join(dict.fromkeys(claim.model for claim in claims))
        raise InputError(f"none of those claims is about '{model}'; they are about {models}")
    tests = [ClaimTest(claim) for claim in claims if claim.model == model and claim.expect]
    if not tests:
        raise InputError("those are measurements, which have no verdict; `validate` reports them")
    return Suite(tests, name=model)


class Scores(sciunit.scores.collections.ScoreMatrix):
    """SciUnit's table of scores, with the `applymap` that it draws with and pandas 3 lacks."""

    def applymap(self, function: Any) -> pd.DataFrame:
        rows = [[function(score) for score in row] for row in self.to_numpy()]
        return pd.DataFrame(rows, index=self.index, columns=self.columns)

    def _in_words(self) -> pd.DataFrame:
        """The scores as text, with a row for each test, as there are many of them."""
        words = self.applymap(str)
        return words.rename(index=str, columns=str).transpose()

    def __repr__(self) -> str:
        return str(self._in_words().to_string())

    def _repr_html_(self) -> str:
        return str(self._in_words().to_html())


class Suite(sciunit.TestSuite):
    def judge(self, models: Any, *arguments: Any, **options: Any) -> Scores:
        judged = super().judge(models, *arguments, **options)
        return Scores(judged.tests, judged.models, judged.to_numpy(), judged.weights_)
