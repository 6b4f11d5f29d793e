"""Finding where each inhalation starts in a sampled breathing trace."""

import math
from typing import NamedTuple

import numpy as np

from olfbulb.arrays import Floats

THRESHOLD = 0.3  # as a share of the typical peak
_PEAK_PERCENTILE = 95
_LEAST_SMOOTHING_MS = 3  # a fast sniff's inhalation lasts some 40 ms
_LEAST_BASELINE_MS = 2000
_BREATHING_HZ = (0.1, 20)
_MOST_NOISE = 0.035  # that the smoothing leaves, as a share of the typical peak


class Filters(NamedTuple):
    baseline_ms: float  # the width of a running mean, which is taken three times
    smoothing_ms: float  # the SD of a Gaussian


def filters_for(inflow: Floats, step_ms: float) -> Filters:
    """Return a baseline that spans several breaths, and as much smoothing as the noise needs."""
    from scipy.signal import periodogram  # slow to import

    hz, power = periodogram(inflow, 1000 / step_ms, window="tukey", detrend="linear")
    below = np.cumsum(power * ((hz >= _BREATHING_HZ[0]) & (hz <= _BREATHING_HZ[1])))
    breath_ms = 1000 / max(hz[np.searchsorted(below, below[-1] / 2)], _BREATHING_HZ[0])
    baseline_ms = max(_LEAST_BASELINE_MS, round(4 * breath_ms, -2))
    peak = _flow(inflow, step_ms, Filters(baseline_ms, breath_ms / 50))[1]
    # Fourth differences hold little of a breath, and 70 times the variance of white noise.
    noise = float(np.median(np.abs(np.diff(inflow, 4)))) / 0.6745 / math.sqrt(70)
    needed_ms = step_ms * (noise / (_MOST_NOISE * peak)) ** 2 / (2 * math.sqrt(math.pi))
    return Filters(baseline_ms, max(_LEAST_SMOOTHING_MS, round(min(needed_ms, breath_ms / 15))))


def _flow(inflow: Floats, step_ms: float, filters: Filters) -> tuple[Floats, float]:
    """Return the smoothed flow above its baseline, and its typical peak."""
    from scipy.ndimage import gaussian_filter1d, uniform_filter1d

    baseline = inflow
    for _ in range(3):
        baseline = uniform_filter1d(baseline, max(3, round(filters.baseline_ms / step_ms)))
    flow = gaussian_filter1d(inflow - baseline, filters.smoothing_ms / step_ms)
    peak = float(np.percentile(flow, _PEAK_PERCENTILE))
    return flow, peak if peak > 0 and np.ptp(inflow) else math.inf


def inhalation_onsets_ms(
    time_ms: Floats, inflow: Floats, filters: Filters, threshold: float
) -> Floats:
    """Return the onsets in evenly spaced samples of `inflow`, which is high during inhalation.

    An inhalation is a rise from the baseline past the threshold. Its onset is where the line
    through there and half that height meets the baseline: noise in the pause does not move that.
    """
    step_ms = float(np.median(np.diff(time_ms)))
    flow, peak = _flow(inflow, step_ms, filters)
    flow, foot = flow / peak, threshold / 2
    # A breath counts once, however it wavers, until the flow is back near the baseline.
    decided = np.flatnonzero((flow >= threshold) | (flow < foot / 2))
    inhaling = flow[decided] >= threshold
    at_flank = decided[1:][inhaling[1:] & ~inhaling[:-1]]
    under_foot = np.flatnonzero(flow < foot)
    before_foot = under_foot[np.searchsorted(under_foot, at_flank) - 1]

    def crossing_ms(before: np.ndarray, level: float) -> Floats:
        share = (level - flow[before]) / (flow[before + 1] - flow[before])
        return np.asarray(time_ms[before] + share * step_ms)

    foot_ms, flank_ms = crossing_ms(before_foot, foot), crossing_ms(at_flank - 1, threshold)
    onsets = foot_ms - (flank_ms - foot_ms)
    # A slow foot must not put an onset before the trace, or into the breath before it.
    return np.asarray(np.maximum(onsets, np.concatenate([time_ms[:1], flank_ms])[:-1]))
