"""Features of a voltage trace, against closed forms and against eFEL."""

import math
import warnings

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from olfbulb.analysis import features
from olfbulb.analysis.features import Voltage, spike_times
from olfbulb.fitting.recordings import Target
from olfbulb.readers.current_clamp import Sweep

ONSET_MS, STEP_MS, DT = 100, 400, 0.01


def squid(ua_per_cm2):
    """Hodgkin and Huxley's membrane with a slow potassium current, so that it accommodates."""

    def change(t, state):
        v, m, h, n, w = state
        rates = [
            (0.1 * (v + 40) / -np.expm1(-(v + 40) / 10), 4 * np.exp(-(v + 65) / 18)),
            (0.07 * np.exp(-(v + 65) / 20), 1 / (1 + np.exp(-(v + 35) / 10))),
            (0.01 * (v + 55) / -np.expm1(-(v + 55) / 10), 0.125 * np.exp(-(v + 65) / 80)),
        ]
        out = 120 * m**3 * h * (v - 50) + (36 * n**4 + w) * (v + 77) + 0.3 * (v + 54.3)
        gates = [a * (1 - x) - b * x for x, (a, b) in zip((m, h, n), rates, strict=True)]
        injected = ua_per_cm2 * (ONSET_MS <= t < ONSET_MS + STEP_MS)
        return [injected - out, *gates, (2 / (1 + np.exp(-(v + 20) / 5)) - w) / 100]

    time = np.arange(0, 600, DT)
    start = [-65, 0.0529, 0.596, 0.3177, 0]
    solved = solve_ivp(change, (0, 600), start, "LSODA", time, rtol=1e-7, atol=1e-8, max_step=1)
    return Voltage(time, solved.y[0])


def by_efel(trace, *names):
    with warnings.catch_warnings(action="ignore"):
        import efel

    efel.reset()
    for key, value in {"interp_step": DT, "DerivativeThreshold": 20, "Threshold": 0}.items():
        efel.set_setting(key, value)
    efel.set_setting("ignore_first_ISI", False)
    given = {"T": trace.time_ms, "V": trace.v_mv, "stim_start": [ONSET_MS]}
    return efel.get_feature_values([given | {"stim_end": [ONSET_MS + STEP_MS]}], list(names))[0]


@pytest.fixture(scope="module")
def firing():
    return squid(14)


def test_spikes_have_the_shapes_that_efel_finds(firing):
    names = ("AP_begin_voltage", "peak_voltage", "AP_amplitude", "AP_begin_time", "peak_time")
    theirs = by_efel(firing, *names, "AP_duration_half_width", "min_AHP_values")
    times = spike_times(firing)
    assert len(times) == len(theirs["peak_time"]) > 15
    for index in (0, 1, 10):
        ours = features.spike(firing, times[index], by_slope=True, ahp_within_ms=10)
        threshold = theirs["AP_begin_voltage"][index]
        # eFEL takes a sample where we interpolate, and one sample is 0.2 mV at the threshold.
        assert ours.threshold_mv == pytest.approx(threshold, abs=0.25)
        assert ours.peak_mv == pytest.approx(theirs["peak_voltage"][index], abs=0.01)
        assert ours.amplitude_mv == pytest.approx(theirs["AP_amplitude"][index], abs=0.25)
        assert ours.half_width_ms == pytest.approx(
            theirs["AP_duration_half_width"][index], abs=2 * DT
        )
        assert ours.ahp_mv == pytest.approx(threshold - theirs["min_AHP_values"][index], abs=0.25)


def test_a_train_has_the_intervals_that_efel_finds(firing):
    theirs = by_efel(firing, "ISI_CV", "inv_first_ISI", "inv_last_ISI")
    times = spike_times(firing)
    assert features.interval_cv(times) == pytest.approx(theirs["ISI_CV"][0], abs=0.002)
    slowing = theirs["inv_last_ISI"][0] - theirs["inv_first_ISI"][0]
    assert slowing < -3
    assert features.accommodation_hz(times) == pytest.approx(slowing, abs=0.4)


def test_the_sag_is_the_one_that_efel_finds():
    trace = squid(-3)
    step = trace.between(ONSET_MS, ONSET_MS + STEP_MS - 1)
    theirs = by_efel(trace, "sag_amplitude")["sag_amplitude"][0]
    assert theirs > 0.5
    assert features.sag_mv(step, 100) == pytest.approx(-theirs, abs=0.01)


def test_a_passive_membrane_gives_its_time_constant_and_no_dip():
    time, tau = np.arange(0, 800, 0.1), 40
    v = -70 - 20 * -np.expm1(-np.minimum(time, 500) / tau) * np.exp(-(time - 500).clip(0) / tau)
    assert features.recovery_ms(Voltage(time, v), 500) == pytest.approx(tau, abs=0.11)
    still_to_go = 20 * math.exp(-100 / tau)
    assert features.sag_mv(Voltage(time, v).between(0, 500), 100) == pytest.approx(
        still_to_go, 1e-3
    )


def test_the_accommodation_time_is_that_of_the_rates():
    times = [0.0, 10.0]
    while times[-1] < 1000:  # each interval has the rate of its own end
        end = times[-1]
        for _ in range(20):
            end = times[-1] + 1000 / (30 + 70 * math.exp(-(end - 10) / 150))
        times.append(end)
    assert features.accommodation_time_ms(np.array(times), 1000) == pytest.approx(150, rel=0.02)
    assert features.accommodation_time_ms(np.array(times[:3]), 1000) == 1000


def test_the_third_derivative_finds_the_foot_of_a_spike_at_any_step():
    # Of a logistic rise of width w, it peaks 2.29 w before the middle, at 9.2 % of the height.
    for dt in (0.1, 0.025, 0.005):
        time = np.arange(0, 40, dt)
        v = -60 + 120 / (1 + np.exp(-(time - 10.013) / 0.3)) - 130 / (1 + np.exp(-(time - 16)))
        trace = Voltage(time, v)
        found = features.spike(trace, spike_times(trace)[0], by_slope=False, ahp_within_ms=100)
        assert found.threshold_mv == pytest.approx(-60 + 0.092 * 120, abs=2)


def test_the_after_depolarisation_of_a_spike_that_decays():
    time = np.arange(0, 300, 0.01)
    v = -80 + 100 * np.minimum(time / 0.5, np.exp(-(time - 0.5) / 30))
    depth, lasts = features.after_depolarisation(Voltage(time, v))
    assert depth == pytest.approx(-100 * math.exp(-99.9 / 30), abs=0.01)
    assert lasts == pytest.approx(30 * math.log(4) + 0.1, abs=0.02)
    assert np.isnan(features.after_depolarisation(Voltage(time, v - 30))).all()


def test_noise_changes_a_recordings_features_by_less_than_their_tolerances(firing):
    current = 0.1 * ((firing.time_ms >= ONSET_MS) & (firing.time_ms < ONSET_MS + STEP_MS))
    noise = np.random.default_rng(1).normal(0, 1, len(current))
    target = Target(Sweep("noisy", firing.time_ms, firing.v_mv + noise, current, 0), -20)
    z = target.z(target.measure(firing))
    assert z["spikes"] == 0
    assert len(z) == 9
    assert max(map(abs, z.values())) < 1
    silent = target.z(target.measure(Voltage(firing.time_ms, np.full(len(current), -65.0))))
    assert silent["spikes"] < -10
    assert silent["first_spike_ms"] == 3
