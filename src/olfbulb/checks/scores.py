"""A claim's score, which shows its numbers, and tables of scores that display."""

from typing import Any

import numpy as np
import pandas as pd

from olfbulb.checks.criteria import hold
from olfbulb.checks.encoding import summed_up
from olfbulb.checks.measures import MEASURES
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.readings import Prediction
from olfbulb.report.validation import control_in_words, in_words


class ClaimScore(sciunit.scores.BooleanScore):
    """Whether a claim holds, and does not hold under its control. It prints with its numbers.

    Attributes:
        score: True for a pass.
        values: By condition, the model's `values` in each repeat, with their `mean` and `sd`.
        observation: The criterion and its values, as the claim states them.
        distance: Of the prediction from the observation, in the terms that the score prints.
    """

    # SciUnit's `json` reads every property, and its own raise for a failed score.
    log_norm_score = log2_norm_score = log10_norm_score = property(
        lambda self: 0.0 if self.score else -np.inf
    )

    def __init__(self, observation: dict[str, Any], prediction: Prediction) -> None:
        self.outcome = hold(observation, list(prediction.conditions.values()))
        self.values, self.distance = summed_up(prediction.conditions), self.outcome.distance
        self.control: dict[str, Any] = {}
        passes, changed = self.outcome.passes, None
        if control := prediction.control:
            changed = hold(observation, list(control.values()))
            # An empty control fails whatever the model does, and so shows nothing.
            is_empty = any(np.isnan(each.value).any() for own in control.values() for each in own)
            self.control = {"fails": not changed.passes, "is_empty": is_empty}
            self.control |= {"found": changed.found, "prediction": summed_up(control)}
            passes &= not (changed.passes or is_empty)
        super().__init__(passes, {"outcome": self.outcome, "control": changed})

    def _facts(self) -> dict[str, str]:
        claim, outcome = self.test.claim, self.outcome
        distance = outcome.unit and f"{outcome.distance:+.3g} {outcome.unit}"
        facts = {
            "verdict": super().__str__(),
            "prediction": f"{MEASURES[claim.measure].label}: {in_words(self.values)}",
            "observation": outcome.expected,
            "distance": ", ".join(filter(None, (distance, outcome.found))),
        }
        if self.control:
            facts["control"] = control_in_words(self.control | {"says": claim.control.says})
        return facts

    def __str__(self) -> str:
        (_, verdict), (_, prediction), *others = self._facts().items()
        return ". ".join([verdict, prediction, *(f"{k.title()}: {text}" for k, text in others)])

    def _repr_html_(self) -> str:
        return _Shown.table([self]).T.to_html(header=False)  # type: ignore[no-any-return]


class NotRunScore(sciunit.scores.InsufficientDataScore):
    """Neither a pass nor a fail. Its `score` says what is lacking."""

    description = "Not run"


class _Shown:
    """Shows SciUnit's tables with a row for each score, as their own display fails on pandas 3."""

    values: Any

    @staticmethod
    def table(scores: Any) -> pd.DataFrame:
        rows = [
            {"claim": str(score.test), "model": str(score.model)}
            | (score._facts() if isinstance(score, ClaimScore) else {"verdict": str(score)})
            for score in scores
        ]
        return pd.DataFrame(rows).fillna("")

    def __repr__(self) -> str:
        return "\n".join(f"{each.test} on {each.model}: {each}" for each in self.values.flat)

    def _repr_html_(self) -> str:
        return self.table(self.values.flat).to_html(index=False)  # type: ignore[no-any-return]


class _Row(_Shown, sciunit.scores.collections.ScoreArray):
    """The scores of one model, or of one test."""


class Scores(_Shown, sciunit.scores.collections.ScoreMatrix):
    """SciUnit's table of scores, by model and test."""

    applymap = pd.DataFrame.map  # its name before pandas 3, which SciUnit still calls

    def __getitem__(self, item: Any) -> Any:
        found = super().__getitem__(item)
        if isinstance(found, pd.Series):
            return _Row(list(found.index), list(found), self.weights, found.name)
        return found

    def copy(self, transpose: bool = False) -> "Scores":
        scores = self.values.T if self.transposed else self.values
        return Scores(self.tests, self.models, scores, self.weights, transpose)
