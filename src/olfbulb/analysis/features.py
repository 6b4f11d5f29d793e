"""Features of a soma's voltage, as slice studies define them. One that a trace lacks is nan."""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import find_peaks

from olfbulb.arrays import Floats

ONSET_MV_PER_MS = 20
_REARMS_MV = 5  # under a spike's level, so that noise does not make one crossing several
_UPSTROKE_MS = 3  # before the crossing, within which a spike's threshold lies
_DERIVATIVE_MS = 0.1  # the same for every step of simulation, as a third derivative depends on it
_DIP_MV = 0.01
FEWEST_IN_TRAIN = 4


class Voltage(NamedTuple):
    time_ms: Floats
    v_mv: Floats

    def between(self, start_ms: float, end_ms: float = math.inf) -> "Voltage":
        first = np.searchsorted(self.time_ms, start_ms)
        last = np.searchsorted(self.time_ms, end_ms, "right")
        return Voltage(self.time_ms[first:last], self.v_mv[first:last])

    def at(self, time_ms: float) -> float:
        return float(np.interp(time_ms, self.time_ms, self.v_mv))

    def first_reaches(self, level_mv: float) -> float:
        """Return the first time at that voltage, from whichever side the trace starts on."""
        if len(self.v_mv) < 2:
            return math.nan
        gap = (self.v_mv - level_mv) * (1 if self.v_mv[0] < level_mv else -1)
        if not (after := int(np.argmax(gap >= 0))):
            return float(self.time_ms[0]) if gap[0] == 0 else math.nan
        return float(np.interp(0, gap[after - 1 : after + 1], self.time_ms[after - 1 : after + 1]))


class Spike(NamedTuple):
    threshold_mv: float = math.nan
    peak_mv: float = math.nan
    amplitude_mv: float = math.nan
    half_width_ms: float = math.nan
    ahp_mv: float = math.nan
    to_half_ahp_ms: float = math.nan  # from the peak
    to_least_ms: float = math.nan


def spike_times(trace: Voltage, level_mv: float = 0) -> Floats:
    """Return the times at which the voltage rises through the level."""
    time, v = trace
    rises = np.flatnonzero((v[:-1] < level_mv) & (v[1:] >= level_mv))
    low_so_far = np.cumsum(v < level_mv - _REARMS_MV)[rises]
    rises = rises[np.diff(low_so_far, prepend=0) > 0]
    share = (level_mv - v[rises]) / (v[rises + 1] - v[rises])
    return np.asarray(time[rises] + share * (time[rises + 1] - time[rises]))


def fires(trace: Voltage) -> bool:
    """Return whether the voltage passes 0 mV and comes down again, which mere charging does not."""
    after = trace.between(spike_times(trace).min(initial=math.inf))
    return bool(np.any(after.v_mv < -_REARMS_MV))


def peak(trace: Voltage, crossing_ms: float, level_mv: float = 0) -> tuple[float, float]:
    """Return the time and the voltage of the top of the spike that crosses the level then."""
    time, v = trace.between(crossing_ms, crossing_ms + 20)
    over = v[: int(np.argmax(v < level_mv - _REARMS_MV)) or len(v)]
    return float(time[np.argmax(over)]), float(over.max())


def width_ms(trace: Voltage, peak_ms: float, level_mv: float) -> float:
    """Return how long the spike with that peak stays above the level."""
    time, v = trace.between(peak_ms - 20, peak_ms)
    rise = Voltage(-time[::-1], v[::-1]).first_reaches(level_mv)
    return trace.between(peak_ms, peak_ms + 50).first_reaches(level_mv) + rise


def _onset_by_slope(trace: Voltage, crossing_ms: float) -> float:
    time, v = trace.between(crossing_ms - _UPSTROKE_MS, crossing_ms + 0.2)
    slopes = Voltage((time[1:] + time[:-1]) / 2, np.diff(v) / np.diff(time))
    slow = slopes.time_ms[slopes.v_mv < ONSET_MV_PER_MS]  # the current's own onset can be steep
    return slopes.between(slow.min(initial=math.inf)).first_reaches(ONSET_MV_PER_MS)


def _onset_by_third_derivative(trace: Voltage, crossing_ms: float) -> float:
    near = trace.between(crossing_ms - _UPSTROKE_MS - 1, crossing_ms + 1)
    time = crossing_ms + np.arange(-_UPSTROKE_MS, 3 * _DERIVATIVE_MS, _DERIVATIVE_MS)
    time = time[(time >= near.time_ms[0]) & (time <= near.time_ms[-1])]
    if len(time) < 6:
        return math.nan
    third = np.diff(CubicSpline(*near)(time), 3)
    peaks, _ = find_peaks(third, height=third.max() / 10)
    return float(time[peaks[0]] + 1.5 * _DERIVATIVE_MS) if len(peaks) else math.nan


def spike(trace: Voltage, crossing_ms: float, by_slope: bool, ahp_within_ms: float) -> Spike:
    """Return the shape of the spike that crosses 0 mV then. Its AHP ends with the next spike."""
    onset_ms = (_onset_by_slope if by_slope else _onset_by_third_derivative)(trace, crossing_ms)
    peak_ms, peak_mv = peak(trace, crossing_ms)
    after = trace.between(peak_ms, onset_ms + ahp_within_ms)
    if math.isnan(onset_ms) or not len(after.v_mv):
        return Spike(peak_mv=peak_mv)
    after = after.between(peak_ms, spike_times(after).min(initial=math.inf))
    threshold, least = trace.at(onset_ms), float(after.v_mv.min())
    return Spike(
        threshold,
        peak_mv,
        peak_mv - threshold,
        width_ms(trace, peak_ms, (threshold + peak_mv) / 2),
        threshold - least,
        after.first_reaches(max(least, (threshold + least) / 2)) - peak_ms,
        float(after.time_ms[np.argmin(after.v_mv)]) - peak_ms,
    )


def recovery_ms(trace: Voltage, step_ms: float) -> float:
    """Return the time from the step's end until 63.2 % of the way back to the first voltage."""
    during, rest = trace.between(0, step_ms), trace.v_mv[0]
    level = rest + (during.v_mv[-1] - rest) / math.e
    return trace.between(during.time_ms[-1]).first_reaches(level) - step_ms


def sag_mv(step: Voltage, without_dip_ms: float) -> float:
    """Return the least less the last voltage. With no dip, that at the given time is the least."""
    dip = float(step.v_mv.min() - step.v_mv[-1])
    return dip if dip < -_DIP_MV else step.at(without_dip_ms) - float(step.v_mv[-1])


def interval_cv(spikes_ms: Floats) -> float:
    intervals = np.diff(spikes_ms)
    return float(intervals.std(ddof=1) / intervals.mean()) if len(intervals) > 1 else math.nan


def accommodation_hz(spikes_ms: Floats) -> float:
    """Return the last instantaneous rate less the first; 0 without two intervals."""
    rates = 1000 / np.diff(spikes_ms)
    return float(rates[-1] - rates[0]) if len(rates) else 0.0


def accommodation_time_ms(spikes_ms: Floats, step_ms: float) -> float:
    """Return the time constant, from 1 ms to the step's length, that best fits the rates.

    With too few spikes it is the step's length.
    """
    if len(spikes_ms) < FEWEST_IN_TRAIN:
        return step_ms
    rates, taus = 1000 / np.diff(spikes_ms), np.geomspace(1, step_ms, 400)
    decays = np.exp(-(spikes_ms[1:] - spikes_ms[1]) / taus[:, None])
    decays -= decays.mean(axis=1, keepdims=True)
    explained = (decays @ rates) ** 2 / np.sum(decays**2, axis=1)  # by least squares, at each
    return float(taus[np.argmax(explained)])


def after_depolarisation(trace: Voltage) -> tuple[float, float]:
    """Return how far one spike undershoots the rest, and its time to fall to a quarter."""
    if not len(spikes := spike_times(trace)):
        return math.nan, math.nan
    rest, (peak_ms, peak_mv) = float(trace.v_mv[0]), peak(trace, spikes[0])
    fallen = trace.between(peak_ms).first_reaches(rest + (peak_mv - rest) / 4)
    return rest - float(trace.between(spikes[0], spikes[0] + 100).v_mv.min()), fallen - spikes[0]
