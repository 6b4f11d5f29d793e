"""What a claim needs measured. A reading is one measure, with its arguments, of one subject."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from olfbulb.checks.capabilities import RunsExperiments
from olfbulb.checks.claims import Claim, Condition, Control, Run
from olfbulb.checks.encoding import decoded
from olfbulb.checks.measures import MEASURES, Measured


@dataclass(frozen=True)
class Subject:
    """One run, one wired network, or else the model's own cells."""

    model: str
    settings: dict[str, Any]  # a condition's or a control's, which come after all others
    run: Run | None
    is_simulated: bool  # as a run; else it is only wired, or its cells are probed or grown

    @property
    def earlier(self) -> "list[Subject]":
        """The runs that it comes after, from the first."""
        if not (self.run and self.run.after):
            return []
        last = Subject(self.model, self.settings, self.run.after, True)
        return last.with_earlier

    @property
    def with_earlier(self) -> "list[Subject]":
        return [*self.earlier, self]


@dataclass(frozen=True)
class Reading:
    subject: Subject
    measure: str
    arguments: dict[str, Any]
    shuffle: str | None = None

    @property
    def name(self) -> str:
        """The text that tells it from the subject's other readings."""
        words = [self.measure, json.dumps(self.arguments, sort_keys=True, separators=(",", ":"))]
        if (version := MEASURES[self.measure].version) > 1:
            words.append(f"version {version}")
        if self.shuffle:
            words.append(f"shuffled {self.shuffle}")
        return " ".join(words)


class Planned(NamedTuple):
    """The readings of one condition: one for each repeat, and those that they are compared with."""

    repeats: list[Reading]
    against: list[Reading]


def plan(claim: Claim, control: Control | None = None) -> dict[str, Planned]:
    """The claim's readings by condition; under `control`, if that is given."""
    planned = {}
    for label, condition in claim.of.items():
        own = control if control and label in (control.only or claim.of) else None
        repeats = _readings(claim, condition, condition.run, own)
        against = _readings(claim, condition, condition.against, own) if condition.against else []
        planned[label] = Planned(repeats, against)
    return planned


def _readings(
    claim: Claim, condition: Condition, run: Run | None, control: Control | None
) -> list[Reading]:
    control = control or Control(says="none")
    if run and control.untrained:
        run = run.model_copy(update={"after": None, "weights": None})
    settings = condition.set | control.set
    arguments = (condition.model_extra or {}) | control.arguments
    is_simulated = MEASURES[claim.measure].needs in (None, RunsExperiments)
    repeats: list[Run | None] = [*run.repeats] if run else [None]
    subjects = [Subject(claim.model, settings, repeat, is_simulated) for repeat in repeats]
    return [Reading(subject, claim.measure, arguments, control.shuffle) for subject in subjects]


def all_readings(claim: Claim) -> Iterator[Reading]:
    """Yield the readings of the claim itself, and then those of its control."""
    for control in [None, claim.control] if claim.control else [None]:
        for planned in plan(claim, control).values():
            yield from planned.repeats
            yield from planned.against


def subjects_of(claim: Claim) -> list[Subject]:
    """Return the claim's subjects, each after the runs that it starts from."""
    return [each for reading in all_readings(claim) for each in reading.subject.with_earlier]


class Taken(NamedTuple):
    """What was measured on one subject."""

    measured: Mapping[str, Any]  # as JSON, by the names of the readings
    size: dict[str, Any]  # the facts that a report gives about a run
    commit: str | None = None  # that recorded it


class Prediction(NamedTuple):
    conditions: dict[str, list[Measured]]
    control: dict[str, list[Measured]] | None
    sizes: list[dict[str, Any]]  # of the runs behind it, without the control's
    commit: str | None = None


def predict(claim: Claim, taken: Callable[[Subject], Taken]) -> Prediction:
    """Return a claim's measurements. Fresh ones are rounded as recorded ones are, so both agree."""

    def values(readings: list[Reading]) -> list[Measured]:
        return [decoded(taken(each.subject).measured[each.name]) for each in readings]

    def gathered(planned: Planned) -> list[Measured]:
        own, others = values(planned.repeats), values(planned.against)
        if compare := MEASURES[claim.measure].compare:
            return [compare(each, others[:i] + others[i + 1 :]) for i, each in enumerate(own)]
        pool = MEASURES[claim.measure].pool
        return [pool(own)] if pool else own

    def conditions(control: Control | None) -> dict[str, list[Measured]]:
        return {label: gathered(each) for label, each in plan(claim, control).items()}

    subjects = [reading.subject for each in plan(claim).values() for reading in each.repeats]
    commits = {taken(reading.subject).commit for reading in all_readings(claim)}
    return Prediction(
        conditions(None),
        conditions(claim.control) if claim.control else None,
        [taken(subject).size for subject in subjects if subject.is_simulated],
        ", ".join(sorted(filter(None, commits))) or None,
    )
