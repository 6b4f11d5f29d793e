"""Taking a reading from a model, or as a control from a run with something dealt out anew."""

import copy
from typing import Any

import numpy as np

from olfbulb.analysis.existing import cells_at, synapses_at
from olfbulb.checks.encoding import decoded, encoded
from olfbulb.checks.measures import MEASURES, Measured
from olfbulb.checks.readings import Reading, Subject
from olfbulb.measures.choosing import GRANULE, MITRAL
from olfbulb.randomness import stream
from olfbulb.results import StoredRun
from olfbulb.schema.network import HALVES

_SIZE = ("duration_ms", "form", "dt", "secondorder", "synthetic")


def prepare(model: Any, subject: Subject) -> Any:
    """What a measure takes: the subject's `Results`, its `Layout`, or the model with its values."""
    own = model.changed(subject.settings) if subject.settings else model
    if subject.run is None:
        return own
    if not subject.is_simulated:
        return own.wire(subject.run)
    (results,) = own.simulate([subject.run])
    return results


def take(reading: Reading, prepared: Any) -> Measured:
    """The measurement, rounded as in the record, so that fresh and recorded verdicts agree."""
    if reading.shuffle:
        prepared = shuffled(prepared, reading.shuffle)
    return decoded(encoded(MEASURES[reading.measure].function(prepared, **reading.arguments)))


def size(results: StoredRun) -> dict[str, Any]:
    """The facts that a report gives about a run."""
    summary = results.summary
    cells = {f"{name}_cells": summary["populations"].get(name, 0) for name in (MITRAL, GRANULE)}
    return cells | {key: summary[key] for key in _SIZE}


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
