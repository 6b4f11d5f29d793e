"""Taking a reading from a model, or as a control from a run with something dealt out anew."""

import copy
from itertools import groupby
from typing import Any

import numpy as np

from olfbulb.analysis.existing import cells_at, synapses_at
from olfbulb.checks.claims import Claim
from olfbulb.checks.encoding import encoded
from olfbulb.checks.measures import MEASURES
from olfbulb.checks.readings import Prediction, Reading, Subject, Taken, all_readings, predict
from olfbulb.measures.choosing import GRANULE, MITRAL
from olfbulb.randomness import stream
from olfbulb.results import StoredRun
from olfbulb.schema.network import HALVES

_SIZE = ("duration_ms", "form", "dt", "secondorder", "synthetic")


def prediction_of(claim: Claim, model: Any) -> Prediction:
    """Return the claim's measurements, taken afresh on `model`. Raises NotRun."""
    readings: dict[str, list[Reading]] = {}
    for reading in all_readings(claim):
        readings.setdefault(repr(reading.subject), []).append(reading)
    subjects = [own[0].subject for own in readings.values()]
    # The runs are asked for in as few calls as their settings allow, so that they fill the cores.
    for settings, own in groupby(subjects, lambda subject: subject.settings):
        if runs := [subject.run for subject in own if subject.is_simulated]:
            (model.changed(settings) if settings else model).simulate(runs)
    taken = {repr(subject): take(model, subject, readings[repr(subject)]) for subject in subjects}
    return predict(claim, lambda subject: taken[repr(subject)])


def take(model: Any, subject: Subject, readings: list[Reading]) -> Taken:
    """Return those readings of the subject's run, of its wiring, or of the model itself."""
    given, size = model.changed(subject.settings) if subject.settings else model, {}
    if subject.is_simulated:
        (given,) = given.simulate([subject.run])
        cells = given.summary["populations"]
        size = {f"{name}_cells": cells.get(name, 0) for name in (MITRAL, GRANULE)}
        size |= {key: given.summary[key] for key in _SIZE}
    elif subject.run:
        given = given.wire(subject.run)
    measured = {}
    for name, reading in {each.name: each for each in readings}.items():
        own = shuffled(given, reading.shuffle) if reading.shuffle else given
        measured[name] = encoded(MEASURES[reading.measure].function(own, **reading.arguments))
    return Taken(measured, size)


def shuffled(results: StoredRun, what: str) -> StoredRun:
    """A copy with other "weights", or with spikes that have other "cells" or "times"."""
    other, random = copy.copy(results), stream(results.summary["seed"], "control")
    {"weights": _deal_weights, "cells": _deal_spikes, "times": _shift_spikes}[what](other, random)
    return other


def _deal_weights(results: StoredRun, random: np.random.Generator) -> None:
    """Give each synapse the final weights of another."""
    table = results.synapses
    order, kept = np.arange(len(table)), np.flatnonzero(synapses_at(results))
    order[kept] = kept[random.permutation(len(kept))]
    names = [f"{half}_weight" for half in HALVES]
    results.synapses = table.assign(**{name: table[name].to_numpy()[order] for name in names})


def _deal_spikes(results: StoredRun, random: np.random.Generator) -> None:
    """Give each spike to any cell of its population that is never ablated."""
    cell = results.spikes.cell.to_numpy().copy()
    for _, members in results.cells[cells_at(results)].groupby("population").cell:
        own = np.isin(cell, members)
        cell[own] = random.choice(members, own.sum())
    results.spikes = results.spikes.assign(cell=cell)


def _shift_spikes(results: StoredRun, random: np.random.Generator) -> None:
    """Shift each cell's spikes around the run by a time of its own."""
    spikes, duration = results.spikes, results.summary["duration_ms"]
    shifts = random.uniform(0, duration, len(results.cells))
    moved = spikes.assign(time_ms=(spikes.time_ms + shifts[spikes.cell]) % duration)
    results.spikes = moved.sort_values("time_ms", ignore_index=True)
