"""Finding where each inhalation starts in a sampled breathing trace."""

import numpy as np

from olfbulb.arrays import Floats

SMOOTHING_MS = 3  # the SD of a Gaussian; a fast sniff's inhalation lasts some 40 ms
BASELINE_MS = 2000  # the width of a running mean, which is taken three times
FOOT, FLANK = 0.15, 0.3  # as shares of the typical peak
PEAK_PERCENTILE = 95


def inhalation_onsets_ms(time_ms: Floats, inflow: Floats) -> Floats:
    """The samples are evenly spaced, and `inflow` is high during inhalation.

    An inhalation is a rise from the baseline past FLANK. Its onset is where the line through
    FOOT and FLANK meets the baseline: noise in the pause before it does not move that.
    """
    from scipy.ndimage import gaussian_filter1d, uniform_filter1d  # slow to import

    step_ms = float(np.median(np.diff(time_ms)))
    baseline = inflow
    for _ in range(3):
        baseline = uniform_filter1d(baseline, max(3, round(BASELINE_MS / step_ms)))
    flow = gaussian_filter1d(inflow - baseline, SMOOTHING_MS / step_ms)
    peak = float(np.percentile(flow, PEAK_PERCENTILE))
    if not np.ptp(inflow) or peak <= 0:
        return np.empty(0)
    flow /= peak
    # A breath counts once, however it wavers, until the flow is back near the baseline.
    decided = np.flatnonzero((flow >= FLANK) | (flow < FOOT / 2))
    inhaling = flow[decided] >= FLANK
    at_flank = decided[1:][inhaling[1:] & ~inhaling[:-1]]
    under_foot = np.flatnonzero(flow < FOOT)
    before_foot = under_foot[np.searchsorted(under_foot, at_flank) - 1]

    def crossing_ms(before: np.ndarray, level: float) -> Floats:
        share = (level - flow[before]) / (flow[before + 1] - flow[before])
        return np.asarray(time_ms[before] + share * step_ms)

    foot_ms, flank_ms = crossing_ms(before_foot, FOOT), crossing_ms(at_flank - 1, FLANK)
    onsets = foot_ms - (flank_ms - foot_ms) * FOOT / (FLANK - FOOT)
    # A slow foot must not put an onset before the trace, or into the breath before it.
    return np.asarray(np.maximum(onsets, np.concatenate([time_ms[:1], flank_ms])[:-1]))
