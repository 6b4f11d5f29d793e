"""Sniffs and background input, as events with a time and a conductance."""

from dataclasses import dataclass

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import Cells
from olfbulb.circuit.randomness import between, stream
from olfbulb.spec import Experiment
from olfbulb.spec.stimuli import Sniffs, Train

ALL_GLOMERULI = -1


@dataclass(frozen=True)
class Events:
    """In order of time."""

    cell: Ints
    time_ms: Floats
    peak_ns: Floats


@dataclass(frozen=True)
class SniffTimes:
    time_ms: Floats
    glomerulus: Ints  # ALL_GLOMERULI, unless each sniffs for itself


def draw_inputs(experiment: Experiment, cells: Cells) -> tuple[dict[str, Events], SniffTimes]:
    """Every draw is made in order of time, so a longer run begins like a shorter one."""
    events = {}
    sniffs: dict[tuple[str, int], Floats] = {}
    for label, target in experiment.stimTargetParams.items():
        source = experiment.stimSourceParams[target.source]
        if not isinstance(source, Train):
            continue
        if isinstance(source, Sniffs) and not source.independent:
            sniffs[target.source, ALL_GLOMERULI] = _sniffs(experiment, target.source, ALL_GLOMERULI)
        parts = [(np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))]
        first = np.argmax(cells.population == target.conds.pop)
        for cell in cells.matching(target.conds).tolist():
            if isinstance(source, Sniffs) and cells.input[cell] == 0:
                continue
            random = stream(experiment.seed, f"input {label}", int(cell - first))
            timing, size = random.random((_most_events(experiment, source), 2)).T
            peak = source.peak_ns * between((1 - source.spread, 1 + source.spread), size)
            if isinstance(source, Sniffs):
                nose = int(cells.glomerulus[cell]) if source.independent else ALL_GLOMERULI
                if (target.source, nose) not in sniffs:
                    sniffs[target.source, nose] = _sniffs(experiment, target.source, nose)
                time = sniffs[target.source, nose] + between(source.latency_ms, timing)
                peak *= cells.input[cell]
            else:
                time = np.cumsum(_intervals(source, timing))
            kept = time < experiment.duration
            parts.append((np.full(kept.sum(), cell), time[kept], peak[kept]))
        cell_of, time, peak = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(time, kind="stable")
        events[label] = Events(cell_of[order], time[order], peak[order])
    taken = sorted(
        (time, nose)
        for (_, nose), times in sniffs.items()
        for time in times[times < experiment.duration].tolist()
    )
    table = np.array(taken).reshape(-1, 2)
    return events, SniffTimes(table[:, 0], table[:, 1].astype(np.int64))


def _most_events(experiment: Experiment, source: Train) -> int:
    return int(experiment.duration / source.shortest_ms) + 1


def _intervals(source: Train, draws: Floats) -> Floats:
    if source.rate_hz:
        return 1000 / between(source.rate_hz, draws)
    assert source.interval_ms
    return between(source.interval_ms, draws)


def _sniffs(experiment: Experiment, label: str, glomerulus: int) -> Floats:
    source = experiment.stimSourceParams[label]
    assert isinstance(source, Sniffs)
    random = stream(experiment.seed, f"sniffs {label}", glomerulus + 1)
    intervals = _intervals(source, random.random(_most_events(experiment, source) - 1))
    return np.asarray(source.start_ms + np.concatenate([[0], np.cumsum(intervals)]))
