"""What a fit came to, as the plain values of fit.json."""

import math
from typing import Any

from olfbulb.fitting.evidence import Evidence
from olfbulb.fitting.fit_file import Fit
from olfbulb.fitting.optimiser import History
from olfbulb.fitting.protocols import Values
from olfbulb.fitting.ranking import score, study_z, z_by_test
from olfbulb.fitting.tasks import Outcome

_NEAR_A_BOUND = 0.02  # as a share of the range


def account(fit: Fit, outcome: Outcome, history: History) -> dict[str, Any]:
    fitted, before, after = fit.fitted, outcome.before.values, outcome.after.values
    parts = {"fitted": fitted} | (
        {"left_out": fit.evidence.only(fit.left_out)} if fit.left_out else {}
    )
    counts = {"study": len(fitted.studies), "sweep": len(fitted.sweeps)}
    plurals = {"study": "studies", "sweep": "sweeps"}
    return {
        "model": fit.model.name,
        "cell": fit.single.populations[0],
        "fitted_to": " and ".join(
            f"{count} {kind if count == 1 else plurals[kind]}"
            for kind, count in counts.items()
            if count
        ),
        "left_out": fit.left_out,
        "evaluations": sum(map(len, history.distances)),
        "improved": outcome.point is not None,
        "distance": {
            part: {"before": _plain(own.distance(before)), "after": _plain(own.distance(after))}
            for part, own in parts.items()
        },
        "score": {
            part: _plain(score(z_by_test(own.studies, after)))
            for part, own in parts.items()
            if own.studies
        },
        "values": _values(fit, outcome),
        "features": _features(fit.evidence, fit.left_out, before, after),
    }


def _plain(value: float) -> float | None:
    return float(f"{value:.4g}") if math.isfinite(value) else None


def _values(fit: Fit, outcome: Outcome) -> list[dict[str, Any]]:
    free, point = fit.free, outcome.point
    return [
        {
            "key": key,
            "is_factor": bool(bounds.scale),
            "low": bounds.range[0],
            "high": bounds.range[1],
            "before": free.at_first(key),
            "after": free.at_first(key) if point is None else free.values(point)[key],
            "at_bound": point is not None and bool(abs(point[index] - 0.5) > 0.5 - _NEAR_A_BOUND),
        }
        for index, (key, bounds) in enumerate(free.bounds.items())
    ]


def _features(
    evidence: Evidence, left_out: list[str], before: Values, after: Values
) -> list[dict[str, Any]]:
    """Return a row for each feature of each study and sweep. A value that is lacking is None."""
    wanted = {
        (name, feature): (observed.mean, study_z(study, feature, after[name][feature]))
        for name, study in evidence.studies.items()
        for feature, observed in study.measured.items()
    } | {
        (name, feature): (target.features[feature], z)
        for name, target in evidence.targets.items()
        for feature, z in target.z(after[name]).items()
    }
    return [
        {
            "of": name,
            "feature": feature,
            "left_out": name in left_out,
            "measured": _plain(measured),
            "before": _plain(before[name][feature]),
            "after": _plain(after[name][feature]),
            "z": round(z, 2),
        }
        for (name, feature), (measured, z) in wanted.items()
    ]
