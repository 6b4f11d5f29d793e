"""Measures of the network against recordings: a pair in a slice, and imaged cells."""

import math

import numpy as np
import pandas as pd

from olfbulb.analysis.existing import train_ms
from olfbulb.analysis.likeness import agreement, likeness, likeness_by_formula, pairs, responses_hz
from olfbulb.analysis.trials import trial_rates_hz
from olfbulb.arrays import Floats
from olfbulb.checks.capabilities import NotRun, RespondsToOdors
from olfbulb.errors import InputError
from olfbulb.measures.choosing import MITRAL, Span
from olfbulb.measures.registry import Measured, mean_of, measure
from olfbulb.randomness import stream
from olfbulb.readers import chae2019
from olfbulb.results import StoredRun
from olfbulb.schema.stimuli import CurrentStep


@measure("Fall in rate when the partner fires (Hz)", ("Own rate (Hz)", "Fall (Hz)"))
def partner_effect(results: StoredRun, own_hz: Span) -> Measured:
    """The mean over a range of cell 0's own rate, in the protocol of parts/pair."""
    spikes, rates, paired_ms = train_ms(results, 0), [], 0.0
    for name, step in results.spec.stimSourceParams.items():
        if name.startswith("step") and isinstance(step, CurrentStep) and step.pulses:
            onsets = float(step.start_ms or 0) + np.array([0, 1000 / step.pulses.rate_hz])
            first, last = np.searchsorted(spikes, [onsets, onsets + step.pulses.width_ms])
            rates.append((last - first) * 1000 / step.pulses.width_ms)
            paired_ms += step.pulses.width_ms
    alone, paired = np.transpose([(0, 0), *rates])
    rising = slice(int(np.argmax(alone)) + 1)  # a stronger step may block the cell
    falls = pd.Series((alone - paired)[rising]).groupby(alone[rising]).mean()
    within = np.interp(np.linspace(own_hz[0], own_hz[1]), falls.index, falls, right=math.nan)
    partner = {"the partner's rate (Hz)": 1000 * len(train_ms(results, 1)) / paired_ms}
    return Measured(float(within.mean()), curve=(falls.index, falls), details=partner)


@measure("Rate in an odor (Hz)")
def odor_rate(results: StoredRun) -> Measured:
    return mean_of(trial_rates_hz(results, MITRAL).mean())


def _imaged(population: str) -> pd.DataFrame:
    odors = chae2019.common_odors()
    return likeness(pd.DataFrame(field, odors) for field in chae2019.cells(population))


def _score_of(predicted: Floats, covariances: Floats) -> float:
    return float(covariances.mean() / predicted.mean(axis=0).std())


def _over_half_bulbs(runs: list[Measured]) -> Measured:
    """Return the score of the runs' mean matrix, with its standard error by the jackknife."""
    predicted, x = np.array([each.sample for each in runs]), np.array([each.x for each in runs])
    details = {"mean correlation between odors": float(predicted.mean())}
    if len(runs) > 1:
        without = [_score_of(predicted[kept], x[kept]) for kept in ~np.eye(len(runs), dtype=bool)]
        details["standard error"] = float(np.std(without) * math.sqrt(len(runs) - 1))
    return Measured(_score_of(predicted, x), predicted.mean(axis=0), details=details)


@measure("Score against the imaged cells", pool=_over_half_bulbs)
def imaged_score(results: StoredRun, population: str, shuffled: bool = False) -> Measured:
    """One half bulb's correlations between odors, and as `x` their covariance with the cells'.

    Covariances add up, so the record can score all half bulbs without holding the cells' data.
    """
    responses, measured = responses_hz(results, population), _imaged(population)
    order = measured.index
    if shuffled:
        order = order[stream(1, "control").permutation(len(order))]
    predicted, observed = pairs(likeness([responses.loc[order]])).round(3), pairs(measured)
    covariance = float(np.mean(predicted * (observed - observed.mean()) / observed.std()))
    return Measured(covariance / float(predicted.std()), predicted, x=covariance)


@measure("Score against the imaged cells", needs=RespondsToOdors)
def formula_score(_: RespondsToOdors, population: str, formula: str, side: str = "") -> Measured:
    names = [name for name in chae2019.HALF_BULBS if name.endswith(side)]
    try:
        tables, measured = list(map(chae2019.glomeruli, names)), _imaged(population)
    except InputError as error:
        raise NotRun(f"It needs {error}.") from None
    fields = (pd.DataFrame(each.responses, each.odors) for each in tables)
    return Measured(agreement(likeness_by_formula(formula, fields), measured))
