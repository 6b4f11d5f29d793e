"""A claim as a SciUnit test."""

import copy
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from olfbulb.checks.capabilities import Changes, NotRun, RunsExperiments, WiresNetworks
from olfbulb.checks.claims import Claim, Condition, Control, chosen
from olfbulb.checks.criteria import hold
from olfbulb.checks.framework import sciunit
from olfbulb.checks.measures import MEASURES, Measured
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.results import Results
from olfbulb.schema.network import HALVES


class Prediction(NamedTuple):
    conditions: dict[str, list[Measured]]
    control: dict[str, list[Measured]] | None
    summaries: list[dict[str, Any]]  # of the runs behind it, without the control's


class ClaimTest(sciunit.Test):
    """It passes if the claim holds, and does not hold under its control."""

    score_type = sciunit.scores.BooleanScore

    def __init__(self, claim: Claim) -> None:
        self.claim, self.measure, self.description = claim, MEASURES[claim.measure], claim.says
        changes = any(each.set for each in claim.of.values()) or claim.control
        self.required_capabilities = (self.measure.needs, *[Changes] * bool(changes))
        super().__init__(claim.expect, name=claim.id)

    def generate_prediction(self, model: Any) -> Prediction | NotRun:
        try:
            conditions, runs = self._measured(model, None)
            control = self._measured(model, self.claim.control)[0] if self.claim.control else None
        except NotRun as reason:
            return reason
        return Prediction(conditions, control, [results.summary for results in runs])

    def compute_score(self, observation: dict[str, Any], prediction: Prediction | NotRun) -> Any:
        if isinstance(prediction, NotRun):
            return sciunit.scores.NoneScore(str(prediction))
        outcome = hold(observation, list(prediction.conditions.values()))
        control = prediction.control and hold(observation, list(prediction.control.values()))
        passes = outcome.passes and not (control and control.passes)
        return self.score_type(passes, {"outcome": outcome, "control": control or None})

    def _measured(
        self, model: Any, control: Control | None
    ) -> tuple[dict[str, list[Measured]], list[Results]]:
        changed = {
            label for label in self.claim.of if control and label in (control.only or [label])
        }
        subjects = {
            label: _subject(model, condition, control if label in changed else None)
            for label, condition in self.claim.of.items()
        }
        measured, used = {}, []
        if self.measure.needs is RunsExperiments and not changed:  # all at once, to fill the cores
            model.simulate([c.run for own, c in subjects.values() if own is model])
        for label, (own, condition) in subjects.items():
            arguments, given = dict(condition.model_extra or {}), [own]
            if self.measure.needs is WiresNetworks:
                given = [own.wire(condition.run)]
            elif self.measure.needs is RunsExperiments:
                given, *others = own.simulate([r for r in (condition.run, condition.against) if r])
                arguments |= {"against": others[0]} if others else {}
                used += given
            if control and control.shuffle and label in changed:
                given = [_shuffled(results, control.shuffle) for results in given]
            measured[label] = [self.measure.function(each, **arguments) for each in given]
        return measured, used


def _subject(model: Any, condition: Condition, control: Control | None) -> tuple[Any, Condition]:
    if control and control.run:
        condition = condition.model_copy(update={"run": control.run})
    settings = condition.set | (control.set if control else {})
    return model.changed(settings) if settings else model, condition


def _shuffled(results: Results, what: str) -> Results:
    """With the final weights dealt out anew over the synapses, or each spike to any cell
    of its population.
    """
    other, random = copy.copy(results), stream(results.summary["seed"], "control")
    if what == "cells":
        cell = results.spikes.cell.to_numpy().copy()
        for _, members in results.cells.groupby("population").cell:
            own = np.isin(cell, members)
            cell[own] = random.choice(members, own.sum())
        other.spikes = results.spikes.assign(cell=cell)
    else:
        order, table = random.permutation(len(results.synapses)), results.synapses
        names = [f"{half}_weight" for half in HALVES]
        other.synapses = table.assign(**{name: table[name].to_numpy()[order] for name in names})
    return other


def suite(model: str, only: str | Sequence[str] = (), tier: str = "quick") -> Any:
    """The claims about a built-in `model` whose ids start with `only`, as a `sciunit.TestSuite`."""
    claims = chosen(tier, [only] if isinstance(only, str) else list(only))
    if not (tests := [ClaimTest(claim) for claim in claims if claim.model == model]):
        models = ", ".join(dict.fromkeys(claim.model for claim in claims))
        raise InputError(f"none of those claims is about '{model}'; they are about {models}")
    return sciunit.TestSuite(tests, name=model)
