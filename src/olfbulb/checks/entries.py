"""A judged claim as an entry of report.json."""

import math
from typing import Any

import numpy as np

from olfbulb.checks.claims import WORDING, Claim
from olfbulb.checks.judging import Prediction
from olfbulb.checks.measures import MEASURES, Measured

PASS, FAIL, NOT_RUN = VERDICTS = ("pass", "fail", "not run")
_MOST_POINTS = 240  # of a curve


def _plain(values: Any) -> Any:
    """For JSON, which has no nan. Five digits, or more to keep a count whole."""
    if np.ndim(values):
        return [_plain(value) for value in values]
    if not math.isfinite(values):
        return None
    return float(f"{values:.5g}" if abs(values) < 1e5 else f"{values:.0f}")


def _thinned(curve: Any) -> dict[str, Any]:
    """The least and the greatest of each stretch, so that spikes keep their height."""
    x, y = (np.asarray(values, dtype=float) for values in curve)
    if len(x) > _MOST_POINTS:
        parts = np.array_split(np.arange(len(x)), _MOST_POINTS // 2)
        kept = np.unique([part[pick(y[part])] for part in parts for pick in (np.argmin, np.argmax)])
        x, y = x[kept], y[kept]
    return {"x": _plain(x), "y": _plain(y)}


def _condition(repeats: list[Measured]) -> dict[str, Any]:
    values = [each.value for each in repeats]
    if isinstance(values[0], list):
        return {"values": _plain(values[0])}
    known = np.array([value for value in values if np.isfinite(value)])
    return {
        "mean": _plain(known.mean() if len(known) else math.nan),
        "sd": _plain(known.std(ddof=1) if len(known) > 1 else math.nan),
        "values": _plain(values),
    }


def _size(claim: Claim, summaries: list[dict[str, Any]]) -> str:
    if not summaries:
        cells = max(getattr(each, "cells", 0) for each in claim.of.values())
        if claim.runs:
            return "the wiring of one seed"
        return f"{cells} grown cells" if cells else "one cell, without spines"
    sizes = {f"{s['mitral_cells']:,} + {s['granule_cells']:,}": None for s in summaries}
    durations = {f"{s['duration_ms'] / 1000:g} s": None for s in summaries}
    first = claim.runs[0]
    repeats = f"{len(first.repeats)} {'odor' if first.vary.keys() - {'seed'} else 'seed'}(s)"
    synthetic = {name for s in summaries for name in s.get("synthetic", [])}
    step = "second-order step, " if summaries[0].get("secondorder") else ""
    return (
        f"{' and '.join(sizes)} mitral + granule cells, "
        f"{' and '.join(durations)}, "
        f"{summaries[0]['form']} form, {step}{repeats}"
        + "".join(f"; synthetic {name}" for name in sorted(synthetic))
    )


def unjudged(claim: Claim, reason: str) -> dict[str, Any]:
    return claim.model_dump(include={"id", "model", "evidence", *WORDING}) | {
        "verdict": NOT_RUN,
        "observation": claim.expect,
        "prediction": None,
        "reason": reason,
    }


def entry(claim: Claim, score: Any) -> dict[str, Any]:
    prediction, measure = getattr(score, "prediction", None), MEASURES[claim.measure]
    if not isinstance(prediction, Prediction):
        return unjudged(claim, str(score.score))
    outcome, control = score.related_data["outcome"], score.related_data["control"]
    judged = {
        "verdict": PASS if score.score else FAIL,
        "prediction": {label: _condition(each) for label, each in prediction.conditions.items()},
        "quantity": measure.label,
        "expected": outcome.expected,
        "found": outcome.found,
        "size": _size(claim, prediction.summaries),
        "digest": claim.digest,
        "figure": {
            "axes": measure.axes,
            "band": outcome.band and _plain(outcome.band),
            "curves": {
                label: [_thinned(each.curve) for each in repeats if each.curve]
                for label, repeats in prediction.conditions.items()
            },
        },
    }
    if claim.control and prediction.control:
        values = {label: _condition(each) for label, each in prediction.control.items()}
        judged["control"] = {
            "says": claim.control.says,
            "fails": not control.passes,
            "prediction": values,
        }
    return {key: value for key, value in unjudged(claim, "").items() if key != "reason"} | judged
