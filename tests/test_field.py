"""The field at `recordLFP`, its proxy, and the measures of rhythms."""

import sys
from pathlib import Path

import numpy as np
import pytest
from neuroml_support import export, tool
from support import (
    FORMS,
    TINY,
    TINY_BULB,
    assert_same_on_two_ranks_and_resumed,
    assert_same_results,
    experiment,
    simulate,
)

from olfbulb import InputError, analysis, figures
from olfbulb.engine.worker import stops
from olfbulb.forms.line_sources import transfer_megohm

# From the glomerulus past the somata. 17 are one more than the kernel sums at once.
SHANK = [[905 - 50 * n, 1016 + 5 * n, 818 - 35 * n] for n in range(17)]
FAR = [[905, 1016, z] for z in (200_000, 400_000)]
JOINED = {
    "connParams.tufts": {
        "gapJunction": True,
        "preConds": {"pop": "mitral"},
        "postConds": {"pop": "mitral"},
        "preSec": "tuft",
        "sec": "tuft",
        "weight": 0.005,
    },
    "recordLFP": SHANK + FAR,
}
# The second cell dies after the checkpoint's time, so a junction is cut in the resumed part.
ABLATING = {
    "duration": None,
    "phases": [{"duration": 110}, {"duration": 40, "ablate": {"pop": "mitral", "cellList": [1]}}],
}
ONE_CELL = {
    "bulb.glomeruli.mitral_cells": 1,
    "connParams.reciprocal": None,
    "popParams.granule": None,
    "recordLFP": SHANK,
    "duration": 40,
}


def against_lfpykit(results):
    """Each electrode's greatest error, as a share of its greatest signal; and NEURON's currents."""
    tool(sys.executable, Path(__file__).with_name("field_by_lfpykit.py"), results.folder, cwd=".")
    with np.load("lfpykit.npz") as theirs:
        expected, currents = theirs["lfp_mv"][1:], theirs["currents_na"][:, 1:]
    error = np.abs(results.lfp.to_numpy()[1:] - expected).max(axis=0) / np.abs(expected).max(axis=0)
    return error, currents


@pytest.fixture(scope="module")
def bulb(tmp_path_factory):
    return simulate(TINY_BULB, tmp_path_factory.mktemp("bulb"), JOINED | ABLATING)


def test_a_short_line_is_a_point_source():
    start, end = np.array([[0, 0, -0.5, 1]]), np.array([[0, 0, 0.5, 1]])
    found = transfer_megohm(start, end, np.array([[100, 0, 0], [0, 0, -100]]))
    assert found[0] == pytest.approx([1 / (4 * np.pi * 0.3 * 100)] * 2, rel=1e-4)  # 2.65 µV


@pytest.mark.parametrize("step", [{}, {"dt": 0.1, "hParams.secondorder": 2, "recordStep": 0.2}])
def test_one_cell_agrees_with_lfpykit(step):
    results = simulate(TINY_BULB, "run", ONE_CELL | step)
    assert len(results.spikes) > 0
    error, currents = against_lfpykit(results)
    assert error.max() < 0.01
    assert np.abs(currents.sum(axis=0)).max() < 1e-6 * np.abs(currents).max()


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_a_network_with_folded_or_real_spines_agrees_with_lfpykit(form):
    results = simulate(TINY_BULB, "run", recordLFP=SHANK, duration=20, form=form)
    assert results.synapses.excitatory_spikes.sum() > 0
    assert against_lfpykit(results)[0].max() < 0.01


@pytest.mark.slow
def test_joined_cells_agree_with_lfpykit():
    results = simulate(TINY_BULB, "run", JOINED, duration=20)
    assert results.summary["secondorder"] == 2
    assert len(results.spikes) > 0
    error, currents = against_lfpykit(results)
    assert error.max() < 0.01
    assert np.abs(currents.sum(axis=0)).max() < 1e-9


def test_currents_sum_to_zero_so_the_far_field_falls_as_a_dipoles(bulb):
    nearer, farther = bulb.lfp.iloc[:, -2:].abs().max()
    assert bulb.summary["secondorder"] == 2
    assert nearer / farther == pytest.approx(4, rel=0.02)  # a net current would give 2


def test_field_and_junctions_are_the_same_on_two_ranks_and_resumed(bulb, monkeypatch):
    assert bulb.lfp.shape == (1501, 19)
    assert_same_on_two_ranks_and_resumed(TINY_BULB, JOINED | ABLATING, bulb, 80, monkeypatch)


def test_the_figure_has_traces_spectra_and_a_spectrogram(bulb):
    labels = [axis.get_xlabel() for axis in figures.lfp(bulb).axes]
    assert {"Time (s)", "Frequency (Hz)", "Time since the sniff (ms)"} <= set(labels)


def test_the_proxy_is_the_mean_of_the_mitral_somata_also_beyond_one_stretch():
    keys = {"recordLFP": "mean_voltage", "recordCells": ["mitral"], "recordStep": 0.5}
    results = simulate("mctavish2012/synchrony", "run", keys, duration=1100, weights_every_ms=1000)
    assert list(results.lfp) == ["mean_voltage_proxy"]
    assert len(results.spikes) > 0
    expected = results.voltages.mean(axis=1).to_numpy()
    assert results.lfp.mean_voltage_proxy.to_numpy() == pytest.approx(expected, abs=1e-4)
    assert "proxy" in figures.lfp(results).axes[0].get_title(loc="left")


def test_a_run_without_a_pause_gives_what_one_with_many_does():
    keys = {"recordLFP": "mean_voltage", "duration": 2500, "weights_every_ms": 2500}
    paused = simulate(TINY, "paused", keys, checkpoint_every_ms=500)
    assert stops(experiment(TINY, keys, checkpoint_every_ms=2500), 0) == [0, 2500]
    simulate(TINY, "unbroken", keys, checkpoint_every_ms=2500)
    assert_same_results(paused.folder, "unbroken")


def test_electrodes_are_no_part_of_the_model():
    assert experiment(TINY_BULB, recordLFP=SHANK).model_hash() == experiment(TINY_BULB).model_hash()
    assert experiment(TINY_BULB, recordLFP=[]).as_json(()) == experiment(TINY_BULB).as_json(())


@pytest.mark.parametrize(
    ("source", "given", "told"),
    [
        (TINY, SHANK, "electrodes need a bulb.*mean_voltage"),
        (TINY_BULB, [1, 2, 3], "recordLFP.0: should be three numbers"),
        (TINY_BULB, [[1, 2, 3], [1, 2]], "recordLFP.1: should be three numbers"),
        (TINY_BULB, [[0, 0, 1e9]], "within 1,000,000 µm"),
        (TINY_BULB, True, "should be a list of places"),
        (TINY_BULB, [[0, 0, z] for z in range(129)], "the limit is 128"),
    ],
)
def test_wrong_electrodes_are_named(source, given, told):
    with pytest.raises(InputError, match=told):
        experiment(source, recordLFP=given)


def test_an_export_refuses_it_by_name():
    with pytest.raises(InputError, match="recordLFP: cannot be exported"):
        export(TINY, "folder", recordLFP="mean_voltage")


TIME_S = np.arange(2000) / 1000


def sine(hz, phase=0.0):
    return np.sin(2 * np.pi * hz * TIME_S + phase)


def test_a_spectrum_holds_the_variance_and_peaks_at_the_sine():
    signal = 3 * sine(40) + 5 * sine(8) - 65
    frequencies_hz, power = analysis.spectrum(signal, 1)
    assert power.sum() * frequencies_hz[1] == pytest.approx((9 + 25) / 2, rel=0.01)
    assert analysis.peak_hz(signal, 1) == 40
    assert np.isnan(analysis.peak_hz(np.zeros(500), 1))


def test_a_band_correlation_is_the_cosine_of_the_phase_and_ignores_other_bands():
    shared = 10 * sine(5) + 10 * sine(200)
    found = analysis.band_correlation(sine(40) + shared, sine(40, np.pi / 3) + shared, 1)
    assert found == pytest.approx(0.5)


def test_a_spectrogram_finds_a_burst_after_each_sniff():
    sniffs_ms = np.array([100, 530, 910, 1400, 1900])  # the last has too little after it
    since = 1000 * TIME_S[:, None] - sniffs_ms[:-1]
    signal = 2 * sine(60) * ((since > 100) & (since < 250)).any(axis=1)
    power = analysis.sniff_spectrogram(signal, 1, sniffs_ms, 300, [20, 60, 140])
    assert power[1, 175] == pytest.approx(4, rel=0.01)
    assert max(power[1, 30], power[0, 175], power[2, 175]) < 0.04
    with pytest.raises(InputError, match="cannot show 600 Hz"):
        analysis.sniff_spectrogram(signal, 1, sniffs_ms, 300, [600])
