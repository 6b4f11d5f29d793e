"""Repeating a slice study on some cells at once, and taking its features from their voltages."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Protocol

import numpy as np

from olfbulb.analysis import features
from olfbulb.analysis.features import Spike, Voltage, spike_times
from olfbulb.arrays import Floats
from olfbulb.schema.studies import Study

RHEOBASE_WITHIN = 0.01
_RHEOBASE_RANGE_NA = (0.001, 4.0)
_RECOVERY_MS = 500  # after the passive step, for the time constant and a rebound
_GAIN_STEPS_NA = np.linspace(0.05, 0.3, 6)
_PULSE_NA, _PULSE_MS, _AFTER_PULSE_MS = 1, 1, 300

Values = dict[str, dict[str, float]]  # one cell's, by study and feature; nan where a protocol fails


class Rig(Protocol):
    """Cells with an electrode in each soma. All that it does starts after a second of rest."""

    @property
    def size(self) -> int: ...

    def inject(
        self, celsius: float, na: Floats, step_ms: float, after_ms: float, quiet: bool = False
    ) -> list[Voltage]:
        """Return each cell's voltage from the onset of its step until `after_ms` after the end.

        In a `quiet` step no spike is expected.
        """

    def clamp(self, celsius: float, mv: float, duration_ms: float) -> Floats:
        """Return the current, in nA, that holds each soma at that voltage after so long."""


class Repeat:
    """A study on a rig's cells. Each sweep is made once, and only if a feature needs it."""

    def __init__(self, study: Study, rig: Rig, rheobase_within: float = RHEOBASE_WITHIN) -> None:
        self.study, self._rig, self._within = study, rig, rheobase_within

    def _inject(
        self, na: Floats | float, after_ms: float = 0, quiet: bool = False
    ) -> list[Voltage]:
        each = np.full(self._rig.size, np.nan_to_num(na), float)  # nan where a protocol has failed
        return self._rig.inject(self.study.celsius, each, self.study.step_ms, after_ms, quiet)

    def _rates_hz(self, traces: list[Voltage]) -> Floats:
        return np.asarray(
            np.array([len(spike_times(each)) for each in traces]) * 1000 / self.study.step_ms
        )

    @cached_property
    def passive_na(self) -> Floats:
        if self.study.test_pa:
            return np.full(self._rig.size, self.study.test_pa / 1000)
        return self._rig.clamp(self.study.celsius, self.study.test_mv, self.study.step_ms)

    @cached_property
    def passive(self) -> list[Voltage]:
        recovers = {"time_constant_ms", "capacitance_pf", "rebound"} & self.study.measured.keys()
        return self._inject(self.passive_na, _RECOVERY_MS if recovers else 0, quiet=True)

    @cached_property
    def at_rheobase(self) -> tuple[Floats, list[Voltage]]:
        """The least current that fires, with its trace; nan if none does, or if every one does."""
        least, most = _RHEOBASE_RANGE_NA
        low, high = np.full(self._rig.size, least), np.full(self._rig.size, most)
        traces = [Voltage(np.zeros(1), np.full(1, math.nan))] * self._rig.size
        for _ in range(math.ceil(math.log2(math.log(most / least) / math.log1p(self._within)))):
            tried = np.sqrt(low * high)
            answers = self._inject(tried)
            fires = np.array([features.fires(each) for each in answers])
            low, high = np.where(fires, low, tried), np.where(fires, tried, high)
            traces = [
                (old, new)[own]
                for old, new, own in zip(traces, answers, fires.tolist(), strict=True)
            ]
        return np.where((low > least) & (high < most), high, math.nan), traces

    @cached_property
    def first_spikes(self) -> list[Spike]:
        return [
            Spike() if math.isnan(na) else self.spike(trace, spike_times(trace)[0])
            for na, trace in zip(*self.at_rheobase, strict=True)
        ]

    def spike(self, trace: Voltage, crossing_ms: float) -> Spike:
        by_slope = self.study.threshold_at == "slope"
        return features.spike(trace, crossing_ms, by_slope, self.study.ahp_within_ms)

    @cached_property
    def trains(self) -> list[Voltage | None]:
        """The answer to the study's current, or to that for its rate. None if that fails."""
        if self.study.train_pa:
            return [*self._inject(self.study.train_pa / 1000)]
        rheobase, traces = self.at_rheobase
        once, twice = self._rates_hz(traces), self._rates_hz(self._inject(2 * rheobase))
        rise = np.where(twice > once, twice - once, math.nan)
        na = rheobase * (1 + (self.study.train_hz - once) / rise)
        return [
            trace if len(spike_times(trace)) >= features.FEWEST_IN_TRAIN else None
            for trace in self._inject(na)
        ]

    @cached_property
    def after_pulse(self) -> Floats:
        """A row for each cell, with the depth and the time."""
        na = np.full(self._rig.size, _PULSE_NA, dtype=float)
        traces = self._rig.inject(self.study.celsius, na, _PULSE_MS, _AFTER_PULSE_MS)
        return np.array([features.after_depolarisation(each) for each in traces])

    def of_passive(self, feature: Callable[[Voltage], float]) -> Floats:
        return np.array([feature(each) for each in self.passive], dtype=float)

    def of_first_spike(self, name: str) -> Floats:
        return np.array([getattr(each, name) for each in self.first_spikes])

    def of_train(self, feature: Callable[[Voltage], float]) -> Floats:
        return np.array([math.nan if each is None else feature(each) for each in self.trains])

    # A method for each feature that is not simply the first spike's, by the feature's name.

    def rest_mv(self) -> Floats:
        return self.of_passive(lambda trace: trace.v_mv[0])

    def input_resistance_megohm(self) -> Floats:
        steady = self.of_passive(lambda trace: trace.between(0, self.study.step_ms).v_mv[-1])
        return (steady - self.rest_mv()) / self.passive_na

    def time_constant_ms(self) -> Floats:
        return self.of_passive(lambda trace: features.recovery_ms(trace, self.study.step_ms))

    def capacitance_pf(self) -> Floats:
        return 1000 * self.time_constant_ms() / self.input_resistance_megohm()

    def sag_mv(self) -> Floats:
        end, at = self.study.step_ms, self.study.sag_at_ms
        return self.of_passive(lambda trace: features.sag_mv(trace.between(0, end), at))

    def rebound(self) -> Floats:
        return self.of_passive(lambda trace: any(spike_times(trace) > self.study.step_ms))

    def rheobase_pa(self) -> Floats:
        return 1000 * self.at_rheobase[0]

    def ahp_time_ms(self) -> Floats:
        def mean_time(trace: Voltage) -> float:
            # The step's end may cut the last spike short.
            spikes = [self.spike(trace, time) for time in spike_times(trace)[:-1]]
            to_half = self.study.ahp_time_to == "half"
            times = [each.to_half_ahp_ms if to_half else each.to_least_ms for each in spikes]
            return float(np.mean(times)) if times else math.nan

        return self.of_train(mean_time)

    def interval_cv(self) -> Floats:
        return self.of_train(lambda trace: features.interval_cv(spike_times(trace)))

    def accommodation_hz(self) -> Floats:
        return self.of_train(lambda trace: features.accommodation_hz(spike_times(trace)))

    def accommodation_time_ms(self) -> Floats:
        step_ms = self.study.step_ms
        return self.of_train(lambda own: features.accommodation_time_ms(spike_times(own), step_ms))

    def gain_hz_per_na(self) -> Floats:
        rates = np.array([self._rates_hz(self._inject(na)) for na in _GAIN_STEPS_NA])
        return np.asarray(np.max(np.diff(rates, axis=0) / np.diff(_GAIN_STEPS_NA)[:, None], axis=0))

    def adp_depth_mv(self) -> Floats:
        return self.after_pulse[:, 0]

    def adp_time_ms(self) -> Floats:
        return self.after_pulse[:, 1]


def measure(
    studies: Mapping[str, Study], rig: Rig, rheobase_within: float = RHEOBASE_WITHIN
) -> list[Values]:
    """Return for each of the rig's cells what the studies would have measured in it."""
    found: list[Values] = [{name: {} for name in studies} for _ in range(rig.size)]
    for name, study in studies.items():
        repeat = Repeat(study, rig, rheobase_within)
        for feature in study.measured:
            is_of_spike = feature in Spike._fields
            values = repeat.of_first_spike(feature) if is_of_spike else getattr(repeat, feature)()
            for own, value in zip(found, values.tolist(), strict=True):
                own[name][feature] = value if math.isfinite(value) else math.nan
    return found
