"""Sniffs and background input, as events with a time and a conductance."""

from dataclasses import dataclass

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import Cells
from olfbulb.circuit.sites import input_sites, unreachable
from olfbulb.randomness import between, stream
from olfbulb.spec import Experiment
from olfbulb.spec.stimuli import Sniffs, Train

ALL_GLOMERULI = -1


@dataclass(frozen=True)
class Events:
    """In order of time."""

    cell: Ints
    site: Ints  # counts the cell's input sites
    time_ms: Floats
    peak_ns: Floats


@dataclass(frozen=True)
class SniffTimes:
    time_ms: Floats
    glomerulus: Ints  # ALL_GLOMERULI, unless each sniffs for itself


def draw_inputs(
    experiment: Experiment, cells: Cells, trees: dict[int, Tree]
) -> tuple[dict[str, Events], SniffTimes]:
    """Every draw is made in order of time, so a longer run begins like a shorter one."""
    events = {}
    sniffs: dict[tuple[str, int], Floats] = {}
    for label, target in experiment.stimTargetParams.items():
        source = experiment.stimSourceParams[target.source]
        if isinstance(source, Sniffs) and not source.independent:
            sniffs[target.source, ALL_GLOMERULI] = _sniffs(experiment, target.source, ALL_GLOMERULI)
        parts = [
            (np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))
        ]
        first = np.argmax(cells.population == target.conds.pop)
        for cell in cells.matching(target.conds).tolist():
            if isinstance(source, Sniffs) and cells.input[cell] == 0:
                continue
            secs, share = input_sites(experiment, target, trees.get(cell))
            if not secs:
                raise unreachable(experiment, target, int(cell - first))
            if not isinstance(source, Train):
                continue
            onsets = None
            if isinstance(source, Sniffs):
                nose = int(cells.glomerulus[cell]) if source.independent else ALL_GLOMERULI
                if (target.source, nose) not in sniffs:
                    sniffs[target.source, nose] = _sniffs(experiment, target.source, nose)
                onsets, share = sniffs[target.source, nose], share * cells.input[cell]
            for site in range(len(secs)):
                purpose = f"input {label} {site}" if site else f"input {label}"
                random = stream(experiment.seed, purpose, int(cell - first))
                time, peak = _train(experiment, source, onsets, random)
                parts.append(
                    (np.full(len(time), cell), np.full(len(time), site), time, peak * share)
                )
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        order = np.argsort(columns[2], kind="stable")
        events[label] = Events(*(column[order] for column in columns))
    taken = sorted(
        (time, nose)
        for (_, nose), times in sniffs.items()
        for time in times[times < experiment.duration].tolist()
    )
    table = np.array(taken).reshape(-1, 2)
    return events, SniffTimes(table[:, 0], table[:, 1].astype(np.int64))


def _train(
    experiment: Experiment, source: Train, onsets: Floats | None, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """The times and peaks at one synapse. `onsets` are those of the sniffs that it follows."""
    timing, size = random.random((_most_events(experiment, source), 2)).T
    peak = source.peak_ns * between((1 - source.spread, 1 + source.spread), size)
    if isinstance(source, Sniffs) and onsets is not None:
        time = onsets + between(source.latency_ms, timing)
    else:
        time = np.cumsum(_intervals(source, timing))
    kept = time < experiment.duration
    return time[kept], peak[kept]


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
