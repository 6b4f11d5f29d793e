"""Measures of activity and of weights, as pure functions on arrays. Times are in ms."""

from olfbulb.analysis.activity import intervals_ms, latencies_ms, rates_hz, sniff_histogram_hz
from olfbulb.analysis.coding import (
    half_time_ms,
    response_correlation,
    signal_to_noise_db,
    sparseness,
    sparseness_by_sniff,
)
from olfbulb.analysis.rhythms import band_correlation, peak_hz, sniff_spectrogram, spectrum
from olfbulb.analysis.timing import coherence, correlogram, lag_ms, synchrony
from olfbulb.analysis.weights import cluster, weight_profile

__all__ = [
    "band_correlation",
    "cluster",
    "coherence",
    "correlogram",
    "half_time_ms",
    "intervals_ms",
    "lag_ms",
    "latencies_ms",
    "peak_hz",
    "rates_hz",
    "response_correlation",
    "signal_to_noise_db",
    "sniff_histogram_hz",
    "sniff_spectrogram",
    "sparseness",
    "sparseness_by_sniff",
    "spectrum",
    "synchrony",
    "weight_profile",
]
