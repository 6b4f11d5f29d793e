"""Sniffs, background input and NetStims, as events with a time and a conductance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Flags, Floats, Ints
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.input_sites import Input, Site, unreachable
from olfbulb.errors import InputError
from olfbulb.odors import onsets_ms, responses
from olfbulb.randomness import between, stream
from olfbulb.schema import Spec
from olfbulb.schema.protocol import Period
from olfbulb.schema.sizes import MAX_INPUT_EVENTS
from olfbulb.schema.stimuli import NetStim, Pace, Sniffs, Train

ALL_GLOMERULI = -1
_BATCH = 256  # intervals drawn at once
# By seed and cell, the stream of its first noisy NetStim. In NetPyNE the others have the same.
_Noises = dict[tuple[int, int], str]


@dataclass(frozen=True)
class Events:
    """One input's events, in order of time."""

    cell: Ints
    site: Ints  # counts the cell's input sites
    time_ms: Floats
    peak_ns: Floats


@dataclass(frozen=True)
class SniffTimes:
    time_ms: Floats
    glomerulus: Ints  # ALL_GLOMERULI, unless each sniffs for itself


def draw_inputs(
    experiment: Spec, cells: Cells, trees: dict[int, Tree]
) -> tuple[dict[str, Events], SniffTimes]:
    """Return each input's events, and the sniffs. A longer run begins like a shorter one."""
    events, nose, count = {}, _Nose(experiment), 0
    noises: _Noises = {}
    for label, target in experiment.stimTargetParams.items():
        whole, real = np.empty(0, dtype=np.int64), np.empty(0)
        parts = [(whole, whole, real, real)]
        for cell, site, time, peak in _trains(experiment, cells, trees, label, nose, noises):
            if (count := count + len(time)) > MAX_INPUT_EVENTS:
                raise InputError(
                    f"stimTargetParams.{label}: needs over {MAX_INPUT_EVENTS:,} events"
                )
            parts.append((np.full(len(time), cell), np.full(len(time), site), time, peak))
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        order = np.argsort(columns[2], kind="stable")
        # Left out only now, so that the events of one phase do not depend on which others it has.
        order = order[_within(columns[2][order], experiment.periods_of(target))]
        events[label] = Events(*(column[order] for column in columns))
    return events, nose.sniffs()


def _within(times_ms: Floats, periods: list[Period]) -> Flags:
    borders = [time for period in periods for time in (period.start_ms, period.end_ms)]
    return np.asarray(np.searchsorted(borders, times_ms, side="right") % 2 == 1)


def _trains(
    experiment: Spec,
    cells: Cells,
    trees: dict[int, Tree],
    label: str,
    nose: "_Nose",
    noises: _Noises,
) -> Iterator[tuple[int, int, Floats, Floats]]:
    """The cell, the site, the times and the peaks of each synapse of one input."""
    drawn = Input(experiment, cells, trees, label)
    target, duration = drawn.target, experiment.duration
    for cell in drawn.cells.tolist():
        glomerulus, index = int(cells.glomerulus[cell]), int(cells.index[cell])
        population, source, seed = cells.population[cell], drawn.source(cell), experiment.seed
        if isinstance(source, Sniffs) and not nose.levels[:, glomerulus].any():
            continue
        if not (sites := drawn.sites(cell)):
            raise unreachable(experiment, target, index, trees.get(cell), population)
        stem = f"input {label}"
        if population != target.conds.pops[0]:
            stem += f" into {population}"
        if isinstance(source, NetStim) and source.noise:
            seed = seed if source.seed is None else source.seed
            stem = stem if target.own_draws else noises.setdefault((seed, cell), stem)
        for number, site in enumerate(sites):
            purpose, share = f"{stem} {site.train}" if site.train else stem, site.share
            if isinstance(source, Sniffs):
                yield cell, number, *nose.train(target.source, glomerulus, purpose, index, share)
            elif isinstance(source, Train):
                random = stream(seed, purpose, index)
                yield cell, number, *_background(source, duration, random, share)
            elif isinstance(source, NetStim):
                yield cell, number, *_net_stim(source, site, duration, stream(seed, purpose, index))


class _Nose:
    """The sniffs of each period, which start anew with it, and what they bring to a synapse."""

    def __init__(self, experiment: Spec) -> None:
        self._experiment, self._periods = experiment, experiment.timeline
        self.levels = np.array([responses(experiment, period) for period in self._periods])
        self._delays_ms = [onsets_ms(experiment, period.odor) for period in self._periods]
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
            if source.times_ms and not period.pace:
                onsets = source.start_ms + np.array(source.times_ms)
            else:
                pace = period.pace or source.pace
                random = self._stream(f"sniffs {label}", index, glomerulus + 1)
                draws = random.random(_most_events(pace, period.end_ms - period.start_ms) - 1)
                since = np.concatenate([[0], np.cumsum(_intervals(pace, draws))])
                onsets = period.start_ms + source.start_ms + since
            self._onsets[label, glomerulus, index] = onsets[_within(onsets, [period])]
        return self._onsets[label, glomerulus, index]

    def train(
        self, label: str, glomerulus: int, purpose: str, cell: int, share: float
    ) -> tuple[Floats, Floats]:
        source, times, peaks = self._source(label), [], []
        for index in np.flatnonzero(self.levels[:, glomerulus]).tolist():
            onsets = self._sniffs(label, glomerulus if source.independent else ALL_GLOMERULI, index)
            timing, size = self._stream(purpose, index, cell).random((len(onsets), 2)).T
            times.append(
                onsets + between(source.latency_ms, timing) + self._delays_ms[index][glomerulus]
            )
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


def _net_stim(
    source: NetStim, site: Site, duration: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return times and peaks. As in NEURON, the first follows an interval's random part."""
    mean, times = source.mean_interval_ms, np.empty(0)
    noise, number = float(source.noise), float(source.number)
    last = float(source.start) - (1 - noise) * mean
    while last < duration and len(times) < number:
        intervals = mean * (1 - noise + noise * random.standard_exponential(_BATCH))
        times = np.concatenate([times, last + np.cumsum(intervals)])
        last = times[-1]
    times = np.maximum(times[: math.ceil(number)], 0) + site.delay_ms
    return times, np.full(len(times), 1000 * site.weight)


def _peaks(source: Train, draws: Floats) -> Floats:
    return source.peak_ns * between((1 - source.spread, 1 + source.spread), draws)


def _most_events(pace: Pace, duration: int) -> int:
    return int(duration / pace.shortest_ms) + 1


def _intervals(pace: Pace, draws: Floats) -> Floats:
    if pace.rate_hz:
        return 1000 / between(pace.rate_hz, draws)
    assert pace.interval_ms
    return between(pace.interval_ms, draws)
