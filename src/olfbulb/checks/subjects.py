"""What is known of a built-in model's subjects without simulating: their keys and their costs.

Nothing here takes a user's edits, or needs the published tables to be present.
"""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from olfbulb.checks.claims import Claim
from olfbulb.checks.readings import Subject, all_readings
from olfbulb.checks.store import content_key
from olfbulb.circuit.size import expected_size
from olfbulb.config import resolve
from olfbulb.config.resolve import Setting
from olfbulb.config.trainings import trainings
from olfbulb.engine import costs
from olfbulb.readers.public_data import checksums
from olfbulb.results.weight_file import read_weights
from olfbulb.schema import Spec
from olfbulb.schema.odors import NO_ODOR
from olfbulb.schema.steps import with_long_step, with_step


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


@cache
def _resolved(name: str, settings: str) -> Spec:
    """The named experiment with `settings`, which are a JSON list of keys with their values."""
    pairs = [*json.loads(settings), ("public_data", None)]
    pairs = [pair for pair in pairs if "place_glomeruli" not in pair[0]]  # it reads the table
    return resolve(name, [Setting(key, value, name) for key, value in pairs])


@cache
def _checksum(table: str) -> str:
    return " ".join(checksums(table).values())


class Shipped(NamedTuple):
    digest: str | None  # of its weights, once its training is finished
    lacks: str = ""  # or else why there is none


@cache
def shipped(name: str) -> Shipped:
    """Return how far that learned network has come."""
    training = trainings()[name]
    learned = read_weights(training.path, name) if training.path.exists() else None
    if learned and training.is_done(learned.history):
        return Shipped(learned.digest)
    state = "whose training is not finished" if learned else "which is not installed"
    return Shipped(None, f"It starts from {name}, {state}: `make learned NETWORK={name}`.")


def _experiment(subject: Subject) -> Spec:
    """The subject's experiment without its seed, its earlier weights and its published tables."""
    run = subject.run
    pairs = [*(run.settings.items() if run else []), *subject.settings.items()]
    return _resolved(run.experiment if run else subject.model, json.dumps(pairs))


def description(subject: Subject) -> str:
    """The subject as the claims state it."""
    run = subject.run
    settings = (run.set | {"seed": run.seeds[0]} if run else {}) | subject.settings
    words = [run.experiment if run else subject.model, json.dumps(settings, ensure_ascii=False)]
    if run and run.recorded_cells:
        words.append(f"recording {run.recorded_cells} cells")
    if not subject.is_simulated:
        words.append("wired" if run else "cells")
    if run and run.weights:
        words.append(f"from {run.weights} ({shipped(run.weights).digest})")
    if earlier := subject.earlier:
        words.append(f"after {description(earlier[-1])}")
    return " ".join(words)


_keys: dict[str, str] = {}  # by description


def key(subject: Subject) -> str:
    """A digest of the subject's content: two ways to state the same run have the same key."""
    told = description(subject)
    if told not in _keys:
        experiment, run = _experiment(subject), subject.run
        if run:
            experiment = experiment.model_copy(update={"seed": run.seeds[0]})
        elif experiment.step_is_open:
            experiment = with_long_step(experiment)  # single cells take no step of the network
        weights = [run.weights, shipped(run.weights).digest] if run and run.weights else []
        _keys[told] = _digest(
            content_key(experiment),
            [subject.is_simulated, run is not None],
            [_checksum(table) for table in run.data] if run else [],
            weights or [key(each) for each in subject.earlier],
        )
    return _keys[told]


def claim_digest(claim: Claim) -> str:
    """A digest of all that the claim's verdict rests on, but for the code."""
    readings = [(key(reading.subject), reading.name) for reading in all_readings(claim)]
    return _digest(claim.expect, list(claim.of), readings)


def core_minutes(subjects: Iterable[Subject]) -> float:
    """Return the time that the subjects' runs should take. One that is named twice counts once."""
    distinct = {key(subject): subject for subject in subjects if subject.is_simulated}
    return sum(map(_core_seconds, distinct.values())) / 60


def _core_seconds(subject: Subject) -> float:
    assert subject.run
    experiment = with_step(_experiment(subject))
    if subject.run.size:
        return costs.seconds(experiment, **subject.run.size)
    # Without odors, as their table may be missing.
    size = expected_size(experiment.model_copy(update={"odor": NO_ODOR, "phases": None}))
    return costs.seconds(experiment, size.compartments, sum(size.synapses) + size.connections)


def cost_in_words(minutes: float) -> str:
    if minutes < 90:
        return f"about {max(minutes, 1):.0f} core-minute{'s' if minutes >= 1.5 else ''}"
    return f"about {minutes / 60:.1f} core-hours"
