"""Spikes by trial, and what they tell of the odor."""

import threading
import warnings
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from olfbulb.analysis.block import cells_in_block
from olfbulb.analysis.existing import cells_at, in_glomeruli
from olfbulb.analysis.trains import bin_edges, counts, spikes_of
from olfbulb.arrays import Floats, Ints
from olfbulb.errors import InputError
from olfbulb.results import StoredRun
from olfbulb.schema.trials import Trials

FOLDS, SHUFFLES = 5, 99
Window = tuple[float, float]  # in ms since the odor's onset
_ONE_AT_A_TIME = threading.Lock()  # a sweep's threads share the filters of warnings


class Decoded(NamedTuple):
    accuracy: float  # the share of trials whose odor is told right
    shuffled: Floats  # the same with shuffled odors
    p: float


def design_of(results: StoredRun) -> Trials:
    if not (design := results.spec.trials):
        raise InputError(f"{results.folder}: has no trials; give its experiment 'trials'")
    return design


def trial_counts(
    results: StoredRun, population: str, bin_ms: float | None = None, ms: Window | None = None
) -> Ints:
    """Return the spikes by trial, cell of the population and bin."""
    design, onsets = design_of(results), results.trials.start_ms.to_numpy()
    start, end = ms or (0, design.duration)
    if not -design.rest_ms <= start < end <= design.duration:
        raise InputError(
            f"ms from {start:g} to {end:g}: should rise, and lie from {-design.rest_ms} to "
            f"{design.duration}. It counts from the odor's onset, after 'trials.rest_ms'"
        )
    members = np.flatnonzero(results.cells.population == population)
    width = end - start if bin_ms is None else bin_ms
    edges = bin_edges(start, end, width, len(onsets) * len(members))
    if not np.isclose(edges[-1], end, rtol=0, atol=1e-6):
        raise InputError(
            f"bin_ms of {width:g} should divide the {end - start:g} ms into whole bins"
        )
    own = results.spikes[results.spikes.cell.isin(members)]
    cell, time = spikes_of(np.searchsorted(members, own.cell), own.time_ms, len(members))
    found = np.zeros((len(onsets), len(members), len(edges) - 1), dtype=np.int64)
    for trial, onset in enumerate(onsets):
        borders = np.round(onset + edges, 9)  # as the spikes' times are
        rows = slice(*np.searchsorted(time, borders[[0, -1]], side="right"))
        found[trial] = counts(cell[rows], time[rows], len(members), borders)
    return found


def trial_rates_hz(results: StoredRun, population: str, ms: Window | None = None) -> pd.DataFrame:
    """Return the rates with a row for each trial, and a column for each cell that exists."""
    start, end = ms or (0, design_of(results).duration)
    members = results.cells.cell[results.cells.population == population]
    rates = trial_counts(results, population, ms=ms)[:, :, 0] * 1000 / (end - start)
    table = pd.DataFrame(rates, results.trials.index, pd.Index(members, name="cell"))
    return table.loc[:, cells_at(results)[members]]


def rate_changes_hz(
    results: StoredRun, population: str, ms: Window | None = None, baseline_ms: Window | None = None
) -> pd.DataFrame:
    """Return each trial's rates less those of its baseline, by default the rest's second half."""
    if not (rest_ms := design_of(results).rest_ms):
        raise InputError(f"{results.folder}: its trials have no baseline; set 'trials.rest_ms'")
    baseline = trial_rates_hz(results, population, baseline_ms or (-rest_ms / 2, 0))
    return trial_rates_hz(results, population, ms) - baseline


def odor_responses_hz(results: StoredRun, population: str) -> pd.DataFrame:
    """Return by odor and cell the mean change in rate; without a rest, the mean rate."""
    design = design_of(results)
    by_trial = (rate_changes_hz if design.rest_ms else trial_rates_hz)(results, population)
    return by_trial.groupby(results.trials.odor).mean().reindex(design.odors)


def decode(features: Any, odors: Any, repeats: Any, shuffles: int = SHUFFLES) -> Decoded | None:
    """Tell each trial's odor by the nearest of the odors' means over other repeats.

    A fold holds whole repeats, and odors are shuffled within a repeat, as the trials were.
    Return None for fewer than two odors or repeats, and if there is nothing to learn from.
    """
    from sklearn.model_selection import GroupKFold, cross_val_score, permutation_test_score
    from sklearn.neighbors import NearestCentroid

    features, labels = np.asarray(features, dtype=float), pd.factorize(np.asarray(odors))[0]
    if min(len(set(labels)), len(set(repeats))) < 2:
        return None
    folds = list(GroupKFold(min(FOLDS, len(set(repeats)))).split(features, labels, repeats))
    if not all(np.ptp(features[taught], axis=0).any() for taught, _ in folds):
        return None
    given = NearestCentroid(), features, labels
    # It also works out a spread that it does not use here, and which a silent cell lacks.
    with _ONE_AT_A_TIME, warnings.catch_warnings(), np.errstate(divide="ignore", invalid="ignore"):
        warnings.filterwarnings("ignore", "self.within_class_std_dev_")
        warnings.filterwarnings("ignore", "The number of unique classes")  # with few repeats
        if not shuffles:
            return Decoded(float(cross_val_score(*given, cv=folds).mean()), np.empty(0), np.nan)
        accuracy, shuffled, p = permutation_test_score(
            *given, groups=repeats, cv=folds, n_permutations=shuffles, random_state=0
        )
    return Decoded(float(accuracy), shuffled, float(p))


def decoded(
    results: StoredRun, population: str, ms: Window | None = None, shuffles: int = SHUFFLES
) -> Decoded | None:
    """Decode the odor from the population's rates, in the repeats that the run finished."""
    rates, odors = trial_rates_hz(results, population, ms), len(design_of(results).odors)
    trials = results.trials[: len(rates) // odors * odors]
    return decode(rates[: len(trials)], trials.odor, trials["repeat"], shuffles)


def trial_outcomes(results: StoredRun) -> dict[str, Any]:
    """Return by population the decoding, and how many trials ended with a cell in block."""
    found = {name: decoded(results, name) for name in in_glomeruli(results)}
    blocked: Counter[str] = Counter()
    for end_ms in results.trials.end_ms:
        blocked.update(results.cells.population[cells_in_block(results, end_ms)].unique())
    return {
        "decoding": {
            name: {"accuracy": each.accuracy, "shuffled": float(each.shuffled.mean()), "p": each.p}
            for name, each in found.items()
            if each
        },
        "trials_with_block": dict(sorted(blocked.items())),
    }
