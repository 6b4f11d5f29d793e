"""Measures of how trials tell odors apart."""

import math

from olfbulb.analysis.likeness import pairs
from olfbulb.analysis.trials import decoded, odor_responses_hz
from olfbulb.measures.choosing import population_of
from olfbulb.measures.registry import Measured, mean_of, measure
from olfbulb.results import StoredRun
from olfbulb.schema.odors import NO_ODOR


@measure("Trials whose odor is told right (%)")
def decoding(
    results: StoredRun,
    population: str | None = None,
    since_onset_ms: tuple[float, float] | None = None,
) -> Measured:
    found = decoded(results, population_of(results, population), since_onset_ms, shuffles=0)
    return Measured(100 * found.accuracy if found else math.nan)


@measure("Mean correlation between the trials' odors")
def correlation_between_odors(results: StoredRun, population: str | None = None) -> Measured:
    responses = odor_responses_hz(results, population_of(results, population))
    return mean_of(pairs(responses.drop(NO_ODOR, errors="ignore").T.corr()))
