"""From sweeps as a file has them to sweeps in ms, mV and nA, which a cell could have given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.numbers import is_number
from olfbulb.readers.tables.labels import listed
from olfbulb.schema.current_clamp import UNITS, RecordingFile

MAX_SAMPLES = 20_000_000  # in the chosen sweeps of an ABF or NWB file
VOLTAGE_CLAMP = "is a voltage-clamp recording, and only current clamp can be read"
ASK_STEPS = "give 'steps_na', 'step_start_ms' and 'step_ms'"
_SHORTEST_MS, _INTERVAL_MS = 20, (0.0009, 2.001)
_FARTHEST_MV, _HIGHEST_REST_MV = 250, -20
_CURRENT_NA = (0.0009, 20)  # of the largest in a file
_NOISE_NA = 0.003  # of a recorded current
_ROUNDING_MS = 1e-6


@dataclass(frozen=True)
class Sweep:
    """One sweep. Its arrays are of one length, and a current holds until the next sample."""

    name: str
    time_ms: Floats  # from 0, rising
    v_mv: Floats
    injected_na: Floats
    before_na: float  # the current before the first sample, at which a step may start


class Signal(NamedTuple):
    values: Floats
    unit: str | None  # one of UNITS, if the file says which


class Recorded(NamedTuple):
    """A sweep in the file's own units."""

    name: str
    time: Signal
    voltage: Signal
    current: Signal | None = None
    step_na: float | None = None  # as its heading says
    bias_na: float = 0.0


def chosen(names: Sequence[str], file: RecordingFile) -> list[int]:
    """Return the places of the sweeps that `sweeps` names, or of all."""
    if not file.sweeps:
        return list(range(len(names)))
    places = {name: place for place, name in enumerate(names)}
    if not any(map(is_number, names)):
        places |= {str(place + 1): place for place in range(len(names))}
    found = []
    for wanted in file.sweeps:
        if (name := same_name(wanted, places)) is None:
            raise InputError(f"{file.file}: 'sweeps': {unknown('sweep', wanted, places)}")
        found.append(places[name])
    if len(set(found)) < len(found):
        raise InputError(f"{file.file}: 'sweeps' names a sweep twice")
    return found


def one_channel(quantity: str, names: Sequence[str], file: RecordingFile) -> int:
    """Return the place of the only channel, or of the one that the quantity's key names."""
    key = f"{quantity}_channel"
    if (wanted := getattr(file, key)) is None:
        if len(names) == 1:
            return 0
        raise InputError(
            f"{file.file}: has several {quantity}s; choose one with '{key}': {listed(list(names))}"
        )
    if (name := same_name(wanted, names)) is None:
        raise InputError(f"{file.file}: '{key}': {unknown('channel', wanted, names)}")
    return names.index(name)


def check_size(samples: int, file: RecordingFile) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"{file.file}: has more than the limit of {MAX_SAMPLES:,} samples; "
            "choose fewer with 'sweeps'"
        )


def as_sweeps(recorded: list[Recorded], file: RecordingFile) -> list[Sweep]:
    """Return the sweeps, with the keys applied."""
    if file.steps_na and len(file.steps_na) != len(recorded):
        raise InputError(
            f"{file.file}: 'steps_na' has {len(file.steps_na)} steps for {len(recorded)} sweeps: "
            + listed([each.name for each in recorded])
        )
    if file.steps_na:
        recorded = [
            each._replace(current=None, step_na=step)
            for each, step in zip(recorded, file.steps_na, strict=True)
        ]
    # A current that changes in no sweep tells the steps' sizes, and not their times.
    currents = [each.current for each in recorded if each.current]
    are_levels = all(np.all(c.values[np.isfinite(c.values)] == c.values[0]) for c in currents)
    if file.step_ms and not are_levels:
        raise InputError(
            f"{file.file}: has its own current; leave out 'step_start_ms' and 'step_ms', "
            "or replace that current with 'steps_na'"
        )
    one_clock = len({each.time.values[0] for each in recorded}) == 1
    sweeps = [_sweep(each, file, are_levels, one_clock) for each in recorded]
    largest = max(np.abs(sweep.injected_na).max() for sweep in sweeps)
    if largest and not _CURRENT_NA[0] <= largest <= _CURRENT_NA[1]:
        raise InputError(
            f"{file.file}: its largest current would be {largest:.3g} nA, and should be from 1 pA "
            f"to {_CURRENT_NA[1]} nA; check 'current_unit', 'steps_na' and 'holding_na'"
        )
    return sweeps


def _sweep(recorded: Recorded, file: RecordingFile, is_level: bool, one_clock: bool) -> Sweep:
    place = f"{file.file}, sweep '{recorded.name}'"
    # A sweep that is shorter than the others ends in gaps.
    length = int(np.flatnonzero(~np.isnan(recorded.voltage.values)).max(initial=-1)) + 1
    if length < 2:
        raise InputError(f"{place}: is empty; choose the others with 'sweeps'")

    def converted(quantity: str, signal: Signal) -> Floats:
        key, values = f"{quantity}_unit", signal.values[:length]
        if not (unit := getattr(file, key) or signal.unit):
            raise InputError(
                f"{place}: does not say the unit of its {quantity}; "
                f"give '{key}': {' or '.join(UNITS[quantity])}"
            )
        if len(gaps := np.flatnonzero(~np.isfinite(values))):
            raise InputError(f"{place}: has no {quantity} at sample {gaps[0] + 1}")
        return np.asarray(values * UNITS[quantity][unit], dtype=float)

    clock, v_mv = converted("time", recorded.time), converted("voltage", recorded.voltage)
    time_ms = clock - clock[0]
    _check_time(time_ms, place)
    _check_voltage(time_ms, v_mv, place)
    if recorded.current and not is_level:
        injected = converted("current", recorded.current)
    else:
        level = converted("current", recorded.current)[0] if recorded.current else recorded.step_na
        injected = _step(level, clock if one_clock else time_ms, file, place)
    is_driven = injected.std() > _NOISE_NA and np.ptp(v_mv) > 5
    if is_driven and np.corrcoef(injected, v_mv)[0, 1] < -0.6:
        raise InputError(
            f"{place}: its voltage moves against its current; positive current should "
            f"depolarise. To say what was injected, {ASK_STEPS}"
        )
    if file.holding_na is None and recorded.bias_na and injected[0]:
        raise InputError(
            f"{place}: its stimulus may or may not include its bias current of "
            f"{recorded.bias_na:.3g} nA; give 'holding_na', which is added to the stimulus"
        )
    holding = recorded.bias_na if file.holding_na is None else file.holding_na
    v_mv -= file.junction_mv or 0
    before = holding + (float(injected[0]) if recorded.current and not is_level else 0)
    return Sweep(recorded.name, time_ms, v_mv, injected + holding, before)


def _step(level_na: float | None, clock: Floats, file: RecordingFile, place: str) -> Floats:
    if level_na is None:
        raise InputError(f"{place}: does not say what current was injected; {ASK_STEPS}")
    if not level_na:
        return np.zeros_like(clock)
    if file.step_start_ms is None or file.step_ms is None:
        raise InputError(
            f"{place}: does not say when its step of {level_na:g} nA is; "
            "give 'step_start_ms' and 'step_ms'"
        )
    start, end = file.step_start_ms, file.step_start_ms + file.step_ms
    during = (clock >= start - _ROUNDING_MS) & (clock < end - _ROUNDING_MS)
    slack = np.diff(clock).max() + _ROUNDING_MS
    if start < clock[0] - slack or end > clock[-1] + slack or not during.any():
        raise InputError(
            f"{place}: runs from {clock[0]:g} to {clock[-1]:g} ms, and does not hold a step from "
            f"{start:g} to {end:g} ms; check 'step_start_ms' and 'step_ms'"
        )
    return np.where(during, level_na, 0.0)


def _check_time(time_ms: Floats, place: str) -> None:
    intervals = np.diff(time_ms)
    if len(stalls := np.flatnonzero(intervals <= 0)):
        raise InputError(f"{place}: its time does not rise at sample {stalls[0] + 2}")
    usual = np.median(intervals)
    if time_ms[-1] < _SHORTEST_MS or not _INTERVAL_MS[0] <= usual <= _INTERVAL_MS[1]:
        raise InputError(
            f"{place}: would last {time_ms[-1]:g} ms with a sample every {usual:.3g} ms, and needs "
            f"{_SHORTEST_MS} ms or more, and a sample every 0.001 to 2 ms; check 'time_unit'"
        )


def _check_voltage(time_ms: Floats, v_mv: Floats, place: str) -> None:
    low, high = v_mv.min(), v_mv.max()
    if not -_FARTHEST_MV <= low <= _HIGHEST_REST_MV or high > _FARTHEST_MV:
        raise InputError(
            f"{place}: would run from {low:.4g} to {high:.4g} mV, which is no membrane potential; "
            "check 'voltage_unit', or leave it out with 'sweeps' or 'voltage_channel'"
        )
    # A membrane takes milliseconds from one level to another, and a clamp does not.
    intervals, margin = np.diff(time_ms), (high - low) / 5
    band = np.digitize(v_mv[:-1], [low + margin, high - margin])
    below, between, above = np.bincount(band, weights=intervals, minlength=3)
    if high - low > 4 and min(below, above) > 10 and between < 1 and intervals.max() < 0.6:
        raise InputError(f"{place}: its voltage is a square step, so it {VOLTAGE_CLAMP}")
