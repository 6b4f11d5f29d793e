"""Sniffs and background input, as events with a time and a conductance."""

from dataclasses import dataclass

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cells import Cells
from olfbulb.circuit.sites import input_sites, unreachable
from olfbulb.odors import responses
from olfbulb.randomness import between, stream
from olfbulb.schema import Experiment
from olfbulb.schema.stimuli import Pace, Sniffs, Train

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
    events, nose = {}, _Nose(experiment)
    for label, target in experiment.stimTargetParams.items():
        source = experiment.stimSourceParams[target.source]
        parts = [
            (np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64), np.empty(0), np.empty(0))
        ]
        first = int(np.argmax(cells.population == target.conds.pop))
        for cell in cells.matching(target.conds).tolist():
            glomerulus = int(cells.glomerulus[cell])
            if isinstance(source, Sniffs) and not nose.levels[:, glomerulus].any():
                continue
            secs, shares = input_sites(experiment, target, trees.get(cell))
            if not secs:
                raise unreachable(experiment, target, cell - first, trees.get(cell))
            if not isinstance(source, Train):
                continue
            for site, share in enumerate(shares):
                purpose = f"input {label} {site}" if site else f"input {label}"
                if isinstance(source, Sniffs):
                    time, peak = nose.train(target.source, glomerulus, purpose, cell - first, share)
                else:
                    random = stream(experiment.seed, purpose, cell - first)
                    time, peak = _background(source, experiment.duration, random, share)
                kept = time < experiment.duration
                count = int(kept.sum())
                parts.append((np.full(count, cell), np.full(count, site), time[kept], peak[kept]))
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        order = np.argsort(columns[2], kind="stable")
        events[label] = Events(*(column[order] for column in columns))
    return events, nose.sniffs()


class _Nose:
    """The sniffs of each period, which start anew with it, and what they bring to a synapse."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment, self._periods = experiment, experiment.timeline
        self.levels = np.array([responses(experiment, period) for period in self._periods])
        self._onsets: dict[tuple[str, int, int], Floats] = {}
        for label, source in experiment.stimSourceParams.items():
            if isinstance(source, Sniffs) and not source.independent:
                for index in range(len(self._periods)):
                    self._sniffs(label, ALL_GLOMERULI, index)

    def _source(self, label: str) -> Sniffs:
        source = self._experiment.stimSourceParams[label]
        assert isinstance(source, Sniffs)
        return source

    def _stream(self, purpose: str, period: int, index: int) -> np.random.Generator:
        return stream(self._experiment.seed, f"{purpose}, {period}" if period else purpose, index)

    def _sniffs(self, label: str, glomerulus: int, index: int) -> Floats:
        if (label, glomerulus, index) not in self._onsets:
            source, period = self._source(label), self._periods[index]
            pace = period.pace or source.pace
            random = self._stream(f"sniffs {label}", index, glomerulus + 1)
            draws = random.random(_most_events(pace, period.end_ms - period.start_ms) - 1)
            since = np.concatenate([[0], np.cumsum(_intervals(pace, draws))])
            onsets = period.start_ms + source.start_ms + since
            self._onsets[label, glomerulus, index] = onsets[onsets < period.end_ms]
        return self._onsets[label, glomerulus, index]

    def train(
        self, label: str, glomerulus: int, purpose: str, cell: int, share: float
    ) -> tuple[Floats, Floats]:
        source, times, peaks = self._source(label), [], []
        for index in np.flatnonzero(self.levels[:, glomerulus]).tolist():
            onsets = self._sniffs(label, glomerulus if source.independent else ALL_GLOMERULI, index)
            timing, size = self._stream(purpose, index, cell).random((len(onsets), 2)).T
            times.append(onsets + between(source.latency_ms, timing))
            peaks.append(_peaks(source, size) * (share * self.levels[index, glomerulus]))
        return np.concatenate(times), np.concatenate(peaks)

    def sniffs(self) -> SniffTimes:
        taken = sorted(
            (time, glomerulus)
            for (_, glomerulus, _), times in self._onsets.items()
            for time in times.tolist()
        )
        table = np.array(taken).reshape(-1, 2)
        return SniffTimes(table[:, 0], table[:, 1].astype(np.int64))


def _background(
    source: Train, duration: int, random: np.random.Generator, share: float
) -> tuple[Floats, Floats]:
    timing, size = random.random((_most_events(source.pace, duration), 2)).T
    return np.cumsum(_intervals(source.pace, timing)), _peaks(source, size) * share


def _peaks(source: Train, draws: Floats) -> Floats:
    return source.peak_ns * between((1 - source.spread, 1 + source.spread), draws)


def _most_events(pace: Pace, duration: int) -> int:
    return int(duration / pace.shortest_ms) + 1


def _intervals(pace: Pace, draws: Floats) -> Floats:
    if pace.rate_hz:
        return 1000 / between(pace.rate_hz, draws)
    assert pace.interval_ms
    return between(pace.interval_ms, draws)
