"""Measures of one cell, from its voltages alone."""

import math
from collections.abc import Sequence

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.checks.capabilities import Response, TakesCurrent, TakesSniffs, TakesStudies
from olfbulb.execution.one_cell import INPUT_MS, PROBE_MS, PROBE_NA
from olfbulb.fitting import ranking
from olfbulb.measures.registry import Measured, first_or_nan, measure

SPIKE_MV, ONSET_MV_PER_MS = -40, 20
_TRACE = ("Time (ms)", "Voltage (mV)")
_CHARGING = ("Time since −1 pA began (ms)", "Voltage over current (MΩ)")
_F_I = ("Current (nA)", "Rate (Hz)")


def _spikes(response: Response, site: str = "soma") -> Floats:
    v = response.voltages_mv.get(site, np.zeros(len(response.time_ms)))
    times = response.time_ms[1:][(v[:-1] <= SPIKE_MV) & (v[1:] > SPIKE_MV)]
    return np.asarray(times[times < INPUT_MS])


def _trace(
    response: Response, site: str = "soma", until_ms: float = np.inf
) -> tuple[Floats, Floats]:
    shown = response.time_ms <= until_ms
    return response.time_ms[shown], response.voltages_mv[site][shown]


def _all_spikes(responses: list[Response]) -> Measured:
    """The spikes of each response in turn, with the last one's trace."""
    times = np.concatenate([_spikes(each) for each in responses])
    return Measured(times.tolist(), curve=_trace(responses[-1]))


def _probe(model: TakesCurrent, cell: str) -> tuple[Floats, Floats]:
    """The times, and the probe's voltage over its current in MΩ, against a cell at rest."""
    rest, probed = model.inject(cell, [0, PROBE_NA], PROBE_MS)
    return rest.time_ms, (probed.voltages_mv["soma"] - rest.voltages_mv["soma"]) / PROBE_NA


@measure("Input resistance (MΩ)", needs=TakesCurrent)
def input_resistance(model: TakesCurrent, cell: str) -> Measured:
    return Measured(float(_probe(model, cell)[1][-1]))


@measure("Time to 63 % of the final voltage (ms)", _CHARGING, TakesCurrent)
def time_constant(model: TakesCurrent, cell: str) -> Measured:
    time, megohm = _probe(model, cell)
    reached = time[np.argmax(megohm >= megohm[-1] * (1 - 1 / math.e))]
    return Measured(float(reached), curve=(time[time <= 150], megohm[time <= 150]))


def _series(
    model: TakesCurrent, cell: str, up_to_na: float
) -> tuple[Floats, Floats, list[Response]]:
    amps = np.round(np.linspace(0, up_to_na, 31), 9)
    responses = model.inject(cell, amps.tolist(), INPUT_MS)
    return amps, np.array([len(_spikes(each)) for each in responses]) * 1000 / INPUT_MS, responses


@measure("Rheobase (pA)", _F_I, TakesCurrent)
def rheobase(model: TakesCurrent, cell: str, up_to_na: float) -> Measured:
    amps, rates, _ = _series(model, cell, up_to_na)
    return Measured(1000 * first_or_nan(amps[rates > 0]), curve=(amps, rates))


@measure("Slope of rate over current (Hz/nA)", _F_I, TakesCurrent)
def gain(model: TakesCurrent, cell: str, up_to_na: float) -> Measured:
    """The slope of a least-squares line through the steps at which the cell fires."""
    amps, rates, _ = _series(model, cell, up_to_na)
    slope = np.polyfit(amps[rates > 0], rates[rates > 0], 1)[0] if np.sum(rates > 0) > 1 else np.nan
    return Measured(float(slope), curve=(amps, rates))


def _first_spike(response: Response, site: str = "soma") -> tuple[Floats, Floats]:
    """The times and voltages from 2 ms before the first spike passes −10 mV to 4 ms after.

    A slow rise can pass −40 mV long before.
    """
    v = response.voltages_mv.get(site, np.full(len(response.time_ms), -np.inf))
    since = response.time_ms - first_or_nan(response.time_ms[v > -10])
    near = (since >= -2) & (since <= 4)
    return since[near], v[near]


def _shape(
    model: TakesCurrent, cell: str, up_to_na: float
) -> tuple[float, float, tuple[Floats, Floats]]:
    """The height and half-width of the first spike at rheobase, from where it rises fast."""
    _, rates, responses = _series(model, cell, up_to_na)
    time, v = curve = _first_spike(responses[int(np.argmax(rates > 0))])
    if not len(v) or not (fast := np.diff(v) / np.diff(time) >= ONSET_MV_PER_MS).any():
        return math.nan, math.nan, curve
    onset = v[np.argmax(fast)]
    return v.max() - onset, np.sum(v > (v.max() + onset) / 2) * (time[1] - time[0]), curve


@measure("Spike height (mV)", _TRACE, TakesCurrent)
def spike_height(model: TakesCurrent, cell: str, up_to_na: float) -> Measured:
    height, _, curve = _shape(model, cell, up_to_na)
    return Measured(float(height), curve=curve)


@measure("Spike half-width (ms)", _TRACE, TakesCurrent)
def spike_width(model: TakesCurrent, cell: str, up_to_na: float) -> Measured:
    _, width, curve = _shape(model, cell, up_to_na)
    return Measured(float(width), curve=curve)


@measure("Spike times (ms)", _TRACE, TakesCurrent)
def step_spikes(model: TakesCurrent, cell: str, amps_na: Sequence[float]) -> Measured:
    return _all_spikes(model.inject(cell, amps_na, INPUT_MS))


@measure("First spike (ms)", _TRACE, TakesCurrent)
def step_latency(model: TakesCurrent, cell: str, amp_na: float) -> Measured:
    (response,) = model.inject(cell, [amp_na], INPUT_MS)
    return Measured(first_or_nan(_spikes(response)), curve=_trace(response, until_ms=100))


@measure("Spike times (ms)", _TRACE, TakesSniffs)
def sniff_spikes(model: TakesSniffs, totals_ns: Sequence[float]) -> Measured:
    return _all_spikes(model.sniff(totals_ns, INPUT_MS))


@measure("Spikes after one sniff", _TRACE, TakesSniffs)
def sniff_count(model: TakesSniffs, total_ns: float) -> Measured:
    (response,) = model.sniff([total_ns], INPUT_MS)
    return Measured(len(_spikes(response)), curve=_trace(response))


@measure("First spike (ms)", ("Sniff (nS)", "First spike (ms)"), TakesSniffs)
def sniff_latencies(model: TakesSniffs, totals_ns: Sequence[float]) -> Measured:
    firsts = [first_or_nan(_spikes(each)) for each in model.sniff(totals_ns, INPUT_MS)]
    return Measured(firsts, curve=(totals_ns, firsts))


@measure("Peak rate (Hz)", ("Sniff (nS)", "Peak rate (Hz)"), TakesSniffs)
def sniff_peak_rates(model: TakesSniffs, totals_ns: Sequence[float]) -> Measured:
    intervals = (np.diff(_spikes(each)) for each in model.sniff(totals_ns, INPUT_MS))
    rates = [1000 / float(each.min(initial=np.inf)) for each in intervals]
    return Measured(rates, curve=(totals_ns, rates))


@measure("First spike's height above rest (mV)", _TRACE, TakesSniffs)
def height_at(model: TakesSniffs, site: str, total_ns: float) -> Measured:
    (response,) = model.sniff([total_ns], INPUT_MS)
    _, v = curve = _first_spike(response, site)
    return Measured(
        float(v.max() - response.voltages_mv["soma"][0]) if len(v) else 0.0, curve=curve
    )


@measure("Share of the somatic spikes", _TRACE, TakesSniffs)
def reaching(model: TakesSniffs, site: str, total_ns: float) -> Measured:
    (response,) = model.sniff([total_ns], INPUT_MS)
    if site not in response.voltages_mv or not (count := len(_spikes(response))):
        return Measured(math.nan)
    return Measured(len(_spikes(response, site)) / count, curve=_trace(response, site))


@measure(
    "Lead of the dendrite's first spike (ms)",
    ("Sniff (nS)", "Lead over the soma (ms)"),
    TakesSniffs,
)
def dendritic_lead(model: TakesSniffs, totals_ns: Sequence[float]) -> Measured:
    """The greatest lead over the sniffs, at 0 mV, as the sniff alone can pass −40 mV."""
    leads = []
    for response in model.sniff(totals_ns, INPUT_MS):
        first = {
            site: response.time_ms[v > 0].min(initial=np.inf)
            for site, v in response.voltages_mv.items()
        }
        dendrite = min(first.get(site, np.inf) for site in ("tuft", "apical"))
        leads.append(
            first["soma"] - dendrite if np.isfinite([first["soma"], dendrite]).all() else np.nan
        )
    return Measured(float(np.fmax.reduce(leads)), curve=(totals_ns, leads))


@measure("Score in the ranking", needs=TakesStudies)
def ranking_score(model: TakesStudies, cell: str, study: str | None = None) -> Measured:
    """The score on all the studies of that cell, or on one; with each test's z."""
    studies = ranking.studies_of(cell)
    values = model.repeat(cell, studies)
    z = ranking.z_by_test({study: studies[study]} if study else studies, values)
    return Measured(
        ranking.score(z), details={f"z of {k}": ranking.counted(v) for k, v in z.items()}
    )
