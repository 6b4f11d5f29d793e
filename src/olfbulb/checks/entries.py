"""A claim, or a measurement, as an entry of report.json."""

import math
from typing import Any

import numpy as np

from olfbulb.checks.claims import WORDING, Claim
from olfbulb.checks.encoding import encoded, plain
from olfbulb.checks.judging import judge
from olfbulb.checks.measures import MEASURES, Measured
from olfbulb.checks.readings import Prediction
from olfbulb.checks.subjects import claim_digest

PASS, FAIL, NOT_RUN = VERDICTS = ("pass", "fail", "not run")
MEASURED = "measured"  # stands in for the verdict of a measurement

Entry = dict[str, Any]


def _condition(repeats: list[Measured]) -> dict[str, Any]:
    values = [each.value for each in repeats]
    if isinstance(values[0], list):
        return {"values": plain(values[0])}
    numbers = np.array(values, dtype=float)
    found = {
        "mean": plain(numbers.mean()),
        "sd": plain(numbers.std(ddof=1) if len(numbers) > 1 else math.nan),
        "values": plain(numbers),
    }
    if not all(math.isnan(each.x) for each in repeats):
        found["x"] = plain([each.x for each in repeats])
    if names := list(repeats[0].details):
        found["details"] = {
            name: plain([each.details.get(name, math.nan) for each in repeats]) for name in names
        }
    return found


def _conditions(measured: dict[str, list[Measured]]) -> dict[str, Any]:
    return {label: _condition(repeats) for label, repeats in measured.items()}


def _either(values: list[str]) -> str:
    return " and ".join(dict.fromkeys(values))


def _size(claim: Claim, sizes: list[dict[str, Any]]) -> str:
    runs = [condition.run for condition in claim.of.values() if condition.run]
    if not runs:
        cells = max(getattr(condition, "cells", 0) for condition in claim.of.values())
        return f"{cells} grown cells" if cells else "one cell, without spines"
    if not sizes:
        return "the wiring of one seed"
    most = max(runs, key=lambda run: len(run.repeats))
    is_varied = most.vary or (most.after and most.after.vary)
    count, unit = len(most.repeats), "odor" if is_varied else "seed"
    cells_told = _either([f"{s['mitral_cells']:,} + {s['granule_cells']:,}" for s in sizes])
    granule = sorted({size["granule_cells"] for size in sizes})
    if len(granule) > 2 and len({size["mitral_cells"] for size in sizes}) == 1:
        cells_told = f"{sizes[0]['mitral_cells']:,} + {granule[0]:,} to {granule[-1]:,}"
    parts = [
        f"{cells_told} mitral + granule cells",
        _either([f"{size['duration_ms'] / 1000:g} s" for size in sizes]),
        f"{sizes[0]['form']} form",
        _either([f"{'second' if s['secondorder'] else 'first'}-order" for s in sizes]) + " step",
        f"{count} {unit}s" if count > 1 else f"one {unit}",
    ]
    synthetic = sorted({name for size in sizes for name in size["synthetic"] or []})
    return ", ".join(parts) + "".join(f"; synthetic {name}" for name in synthetic)


def _heading(claim: Claim) -> Entry:
    words = claim.model_dump(include={"id", "model", "evidence", *WORDING})
    return words | {"observation": claim.expect, "digest": claim_digest(claim)}


def unjudged(claim: Claim, reason: str) -> Entry:
    return _heading(claim) | {"verdict": NOT_RUN, "prediction": None, "reason": reason}


def entry(claim: Claim, prediction: Prediction, commit: str | None) -> Entry:
    measure = MEASURES[claim.measure]
    curves = {
        label: [encoded(each)["curve"] for each in repeats if each.curve]
        for label, repeats in prediction.conditions.items()
    }
    found: Entry = _heading(claim) | {
        "verdict": MEASURED,
        "prediction": _conditions(prediction.conditions),
        "quantity": measure.label,
        "size": _size(claim, prediction.sizes),
        "commit": commit,
        "figure": {"axes": measure.axes and list(measure.axes), "band": None, "curves": curves},
    }
    if claim.expect is None:
        return found
    judgement = judge(claim.expect, prediction)
    outcome = judgement.outcome
    found |= {"verdict": PASS if judgement.passes else FAIL}
    found |= {"expected": outcome.expected, "found": outcome.found}
    found["figure"]["band"] = outcome.band and plain(outcome.band)
    if claim.own_control:
        found["own_control"] = claim.own_control
    if claim.control and prediction.control and judgement.control:
        found["control"] = {
            "says": claim.control.says,
            "fails": not judgement.control.passes,
            "is_empty": judgement.control_is_empty,
            "found": judgement.control.found,
            "prediction": _conditions(prediction.control),
        }
    return found


def with_findings(claim: Claim, own: Entry) -> Entry:
    """The entry with today's wording, and what we found about the built-in model's verdict."""
    found = {key: value for key, value in own.items() if key not in ("cause", "caveat")}
    found |= claim.model_dump(include=WORDING)
    if own["verdict"] == FAIL:
        unknown = {"kind": "unknown", "brief": "", "text": ""}
        found["cause"] = claim.cause.model_dump() if claim.cause else unknown
    elif own["verdict"] != NOT_RUN and claim.caveat:
        found["caveat"] = claim.caveat
    return found


def with_earlier(own: Entry, old: Entry | None) -> Entry:
    """An entry that is not run, with the last verdicts that an older report has for it."""
    if old is None:
        return own
    if old["verdict"] == NOT_RUN:
        earlier = old.get("earlier", [])
    else:
        earlier = [{key: value for key, value in old.items() if key not in WORDING}]
    return own | {"earlier": earlier} if earlier else own


def verdict_line(own: Entry) -> str:
    """The line that tells an entry's verdict in a terminal."""
    line = f"{own['verdict']:7} {own['id']}"
    if "reason" in own:
        return f"{line}: {own['reason']}"
    return f"{line}, with a caveat" if "caveat" in own else line
