"""How far a cell's voltage is from a recorded sweep, by features that noise leaves alone."""

import math
from typing import NamedTuple

import numpy as np

from olfbulb.analysis import features
from olfbulb.analysis.features import Voltage, spike_times
from olfbulb.arrays import Floats
from olfbulb.readers.current_clamp import Sweep

_BIN_MS = 5
_LACKING_Z = 3  # for a feature of spikes that the cell does not have


class Tolerance(NamedTuple):
    """The difference that counts as 1: so much, and this share of the recorded value."""

    label: str
    amount: float
    share: float = 0


TOLERANCES = {
    "spikes": Tolerance("Spikes", 0.5, 0.03),
    "first_spike_ms": Tolerance("First spike (ms)", 1, 0.05),
    "first_interval_ms": Tolerance("First interval (ms)", 0.5, 0.05),
    "mean_interval_ms": Tolerance("Mean interval (ms)", 0, 0.03),
    "last_interval_ms": Tolerance("Last interval (ms)", 0.5, 0.1),
    "peak_mv": Tolerance("Spike peak (mV)", 3),
    "width_ms": Tolerance("Spike width (ms)", 0.05, 0.05),
    "trough_mv": Tolerance("Trough after a spike (mV)", 2),
    "voltage_mv": Tolerance("Voltage, RMS difference (mV)", 0.5),
}


def _spiking(trace: Voltage, onset_ms: float, level_mv: float) -> dict[str, float]:
    spikes = spike_times(trace, level_mv)
    found = {"spikes": float(len(spikes))}
    if len(spikes):
        peak_ms, found["peak_mv"] = features.peak(trace, spikes[0], level_mv)
        found["first_spike_ms"] = spikes[0] - onset_ms
        found["width_ms"] = features.width_ms(trace, peak_ms, level_mv)
        _, least = _binned(trace.between(peak_ms, min([peak_ms + 20, *spikes[1:2]])), 0.5)
        found["trough_mv"] = least.min()
    if len(intervals := np.diff(spikes)):
        found |= {"first_interval_ms": intervals[0], "last_interval_ms": intervals[-1]}
        found["mean_interval_ms"] = intervals.mean()
    return {name: float(value) for name, value in found.items() if math.isfinite(value)}


def _binned(trace: Voltage, bin_ms: float) -> tuple[Floats, Floats]:
    """Return the start and the mean voltage of each bin that has samples."""
    bins, places = np.unique(trace.time_ms // bin_ms, return_inverse=True)
    return bins * bin_ms, np.bincount(places, trace.v_mv) / np.bincount(places)


class Target:
    """A recorded sweep, ready to be compared with many cells' answers."""

    def __init__(self, sweep: Sweep, level_mv: float) -> None:
        recorded, self._level = Voltage(sweep.time_ms, sweep.v_mv), level_mv
        change = np.abs(sweep.injected_na - sweep.before_na)
        self._onset_ms = float(sweep.time_ms[np.argmax(change > change.max() / 2)])
        self.features = _spiking(recorded, self._onset_ms, level_mv) | {"voltage_mv": 0.0}
        # Once a cell fires, its voltage depends on the phase, so only what comes before counts.
        until_ms = spike_times(recorded, level_mv).min(initial=math.inf)
        self._quiet = recorded.between(0, self._onset_ms + (until_ms - self._onset_ms) / 2)

    def measure(self, trace: Voltage) -> dict[str, float]:
        """Return a cell's value of each feature that the recording has; nan if it lacks that."""
        time, recorded = self._quiet
        _, gaps = _binned(Voltage(time, np.interp(time, *trace) - recorded), _BIN_MS)
        own = _spiking(trace, self._onset_ms, self._level)
        own["voltage_mv"] = float(np.sqrt(np.mean(gaps**2)))
        return {name: own.get(name, math.nan) for name in self.features}

    def z(self, measured: dict[str, float]) -> dict[str, float]:
        found = {}
        for name, wanted in self.features.items():
            _, amount, share = TOLERANCES[name]
            z = (measured[name] - wanted) / (amount + share * abs(wanted))
            found[name] = _LACKING_Z if math.isnan(z) else z
        return found
