"""How alike odors are in one layer of the bulb, and how well that foretells another's."""

import math
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from olfbulb.analysis.existing import cell_rates_hz
from olfbulb.analysis.trials import design_of, trial_rates_hz
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.results import StoredRun
from olfbulb.schema import Spec

SPONTANEOUS = "spontaneous"  # the phase that a change in rate counts from


def _less_their_mean(levels: Floats) -> Floats:
    return np.asarray(np.maximum(levels - levels.mean(axis=1, keepdims=True), 0))


# What the glomeruli give with no circuit, from their levels by odor and glomerulus.
FORMULAS: dict[str, Callable[[Floats], Floats]] = {
    "the glomeruli as they are": lambda levels: levels,
    "less their mean, rectified": _less_their_mean,
}


def baseline_ms(experiment: Spec) -> tuple[int, int]:
    for period in experiment.timeline:
        if period.name == SPONTANEOUS:
            return period.start_ms, period.end_ms
    raise InputError(f"{experiment.name}: needs a phase named '{SPONTANEOUS}' as its baseline")


def responses_hz(results: StoredRun, population: str) -> pd.DataFrame:
    """Return by odor and cell the rate in the trials, less that in the phase `SPONTANEOUS`."""
    rates = trial_rates_hz(results, population).groupby(results.trials.odor).mean()
    baseline = cell_rates_hz(results, *baseline_ms(results.spec))[rates.columns]
    return rates.reindex(design_of(results).odors) - baseline


def likeness(fields: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Return the correlation of each two odors over a field's units, as a mean over the fields.

    A field has a row for each odor, and counts for the pairs that it has a correlation for.
    """
    stacked = pd.concat([field.T.corr() for field in fields])
    return stacked.groupby(level=0).mean().reindex(stacked.columns)


def likeness_by_formula(formula: str, glomeruli: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Return the `likeness` of what one of `FORMULAS` makes of each table of glomeruli."""
    return likeness(
        pd.DataFrame(FORMULAS[formula](each.to_numpy()), each.index) for each in glomeruli
    )


def pairs(matrix: pd.DataFrame) -> Floats:
    """Return the values above the diagonal: one for each pair of odors."""
    return np.asarray(matrix.to_numpy()[np.triu_indices(len(matrix), 1)], dtype=float)


def agreement(predicted: pd.DataFrame, measured: pd.DataFrame) -> float:
    """Return the correlation of two such matrices over the pairs of odors that both have."""
    shared = predicted.index.intersection(measured.index)
    one, other = (pd.Series(pairs(each.loc[shared, shared])) for each in (predicted, measured))
    return float(one.corr(other)) if min(one.nunique(), other.nunique()) > 1 else math.nan
