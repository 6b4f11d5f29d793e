"""Rhythms in an evenly sampled signal, such as a field potential or a voltage."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from olfbulb.arrays import Floats
from olfbulb.errors import InputError

WAVELET_CYCLES = 5


def _signal(values: ArrayLike, step_ms: float, highest_hz: float = 0) -> Floats:
    signal = np.asarray(values, dtype=float)
    if signal.ndim != 1 or len(signal) < 2 or not np.isfinite(signal).all():
        raise InputError("the signal should be one row of at least two finite numbers")
    if not step_ms > 0:
        raise InputError(f"step_ms should be above 0, not {step_ms}")
    if highest_hz >= 500 / step_ms:
        raise InputError(f"samples {step_ms:g} ms apart cannot show {highest_hz:g} Hz")
    return signal


def spectrum(values: ArrayLike, step_ms: float, window_ms: float = 250) -> tuple[Floats, Floats]:
    """Frequencies in Hz, and Welch's power density there, in the signal's unit squared per Hz."""
    from scipy.signal import welch  # slow to import

    signal = _signal(values, step_ms)
    samples = min(len(signal), max(2, round(window_ms / step_ms)))
    frequencies_hz, power = welch(signal, 1000 / step_ms, nperseg=samples)
    return frequencies_hz, power


def peak_hz(
    values: ArrayLike,
    step_ms: float,
    band_hz: tuple[float, float] = (15, 100),
    window_ms: float = 250,
) -> float:
    """The frequency in the band at which the spectrum is greatest; nan if it has no power there."""
    frequencies_hz, power = spectrum(values, step_ms, window_ms)
    inside = (band_hz[0] <= frequencies_hz.round(6)) & (frequencies_hz.round(6) <= band_hz[1])
    if not power[inside].any():
        return float("nan")
    return float(frequencies_hz[inside][power[inside].argmax()])


def band_correlation(
    first: ArrayLike, second: ArrayLike, step_ms: float, band_hz: tuple[float, float] = (25, 80)
) -> float:
    """Pearson's correlation of what two signals have in the band; nan if one has nothing there."""
    signals = [_signal(each, step_ms, band_hz[1]) for each in (first, second)]
    if len(signals[0]) != len(signals[1]):
        raise InputError("the two signals should have the same length")
    frequencies_hz = np.fft.rfftfreq(len(signals[0]), step_ms / 1000)
    inside = (band_hz[0] <= frequencies_hz) & (frequencies_hz <= band_hz[1])
    a, b = (np.fft.rfft(signal - signal.mean())[inside] for signal in signals)
    scale = np.linalg.norm(a) * np.linalg.norm(b)
    return float(np.vdot(a, b).real / scale) if scale else float("nan")


def sniff_spectrogram(
    values: ArrayLike,
    step_ms: float,
    sniffs_ms: ArrayLike,
    length_ms: float,
    frequencies_hz: ArrayLike,
) -> Floats:
    """Morlet power by frequency (a row) and sample since the sniff, as a mean over sniffs.

    The signal starts at 0 ms. A sniff counts if `length_ms` of signal follow it, and without any
    all is nan. A sine of amplitude a gives a² at its frequency.
    """
    from scipy.signal import fftconvolve  # slow to import

    frequencies = np.atleast_1d(np.asarray(frequencies_hz, dtype=float))
    if not len(frequencies) or not (frequencies > 0).all():
        raise InputError("frequencies_hz should be numbers above 0")
    signal, count = _signal(values, step_ms, frequencies.max()), round(length_ms / step_ms)
    starts = np.round(np.atleast_1d(sniffs_ms) / step_ms).astype(np.int64)
    starts = starts[(starts >= 0) & (starts + count <= len(signal))]
    power = np.full((len(frequencies), count), np.nan)
    for row, frequency in enumerate(frequencies if len(starts) else ()):
        wavelet = _morlet(frequency, step_ms)
        # Mirrored, as a jump to zero at either end would show at every frequency.
        padded = np.pad(signal - signal.mean(), len(wavelet) // 2, mode="reflect")
        whole = np.abs(fftconvolve(padded, wavelet, mode="valid")) ** 2
        power[row] = whole[starts[:, None] + np.arange(count)].mean(axis=0)
    return power


def _morlet(frequency_hz: float, step_ms: float) -> NDArray[np.complex128]:
    width_ms = 1000 * WAVELET_CYCLES / (2 * np.pi * frequency_hz)
    reach = round(4 * width_ms / step_ms)
    time_ms = np.arange(-reach, reach + 1) * step_ms
    envelope = np.exp(-0.5 * (time_ms / width_ms) ** 2)
    return np.asarray(
        2 * envelope / envelope.sum() * np.exp(2j * np.pi * frequency_hz * time_ms / 1000)
    )
