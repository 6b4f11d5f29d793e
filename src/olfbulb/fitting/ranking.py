"""The score of Birgiolas's ranking: how far a cell is from the slice studies. Lower is better."""

import math
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
import yaml

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.fitting.protocols import Values
from olfbulb.schema.studies import FEATURES, Study

WORST_Z = 6  # of a protocol that fails, and the most that any test counts
NOT_SCORED = "sag_mv"  # the ranking's test has the opposite sign to the measurements


@cache
def _shipped() -> dict[str, dict[str, Study]]:
    text = (files("olfbulb.validation") / "animals" / "cells.yaml").read_text(encoding="utf-8")
    return {
        kind: {name: Study.model_validate(study) for name, study in studies.items()}
        for kind, studies in yaml.safe_load(text).items()
    }


def studies_of(kind: str) -> dict[str, Study]:
    """Return the studies of "mitral", "tufted" or "granule" cells, by name."""
    if not (known := same_name(kind, _shipped())):
        raise InputError(f"no studies are known: {unknown('kind of cell', kind, _shipped())}")
    return dict(_shipped()[known])


def study_z(study: Study, feature: str, value: float) -> float:
    observed = study.measured[feature]
    return WORST_Z if math.isnan(value) else (value - observed.mean) / observed.sd


def z_of_test(studies: Mapping[str, Study], feature: str, values: Mapping[str, float]) -> float:
    """Return the mean z of a feature's values by study, weighted by the studies' cells."""
    if any(map(math.isnan, values.values())):
        return float(WORST_Z)
    z = [study_z(studies[name], feature, value) for name, value in values.items()]
    return float(np.average(z, weights=[studies[name].measured[feature].cells for name in values]))


def counted(z: float) -> float:
    """Return a test's z as the ranking counts it."""
    return float(np.clip(z, -WORST_Z, WORST_Z))


def z_by_test(studies: Mapping[str, Study], values: Values) -> dict[str, float]:
    """Return the z of each feature that any of the studies measured."""
    return {
        feature: z_of_test(studies, feature, own)
        for feature in FEATURES
        if (own := {n: values[n][feature] for n, s in studies.items() if feature in s.measured})
    }


def score(z: Mapping[str, float]) -> float:
    """Return the root of the tests' summed z², without the sag's."""
    return math.sqrt(sum(counted(each) ** 2 for name, each in z.items() if name != NOT_SCORED))


def by_study(studies: Mapping[str, Study], values: Values) -> pd.DataFrame:
    """Return a row for each feature and study, with the measurement, the cell's value and its z."""
    rows = [
        (feature, name, *study.measured[feature], value, study_z(study, feature, value))
        for feature in FEATURES
        for name, study in studies.items()
        if (value := values[name].get(feature)) is not None
    ]
    return pd.DataFrame(rows, columns=["feature", "study", "mean", "sd", "cells", "model", "z"])
