"""A claim's score as an entry of report.json."""

from typing import Any

from olfbulb.checks.capabilities import RespondsToOdors
from olfbulb.checks.claims import WORDING, Claim
from olfbulb.checks.encoding import encoded, plain, summed_up
from olfbulb.checks.measures import MEASURES
from olfbulb.checks.scores import NotRunScore
from olfbulb.checks.subjects import claim_digest
from olfbulb.report.opening import FAIL, NOT_RUN, PASS, Entry

MEASURED = "measured"  # stands in for the verdict of a measurement


def _either(values: list[str]) -> str:
    return " and ".join(dict.fromkeys(values))


def _cells(sizes: list[dict[str, Any]]) -> str:
    """Return each network's mitral and granule cells; or their ranges, if there are many."""
    pairs = list(dict.fromkeys((size["mitral_cells"], size["granule_cells"]) for size in sizes))
    if len(pairs) <= 2:
        return _either([f"{mitral:,} + {granule:,}" for mitral, granule in pairs])
    ends = (dict.fromkeys((min(counts), max(counts))) for counts in zip(*pairs, strict=True))
    return " + ".join(" to ".join(f"{count:,}" for count in own) for own in ends)


def _size(claim: Claim, sizes: list[dict[str, Any]]) -> str:
    runs = [condition.run for condition in claim.of.values() if condition.run]
    if not runs and MEASURES[claim.measure].needs is RespondsToOdors:
        return "no cells"
    if not runs:
        cells = max(getattr(condition, "cells", 0) for condition in claim.of.values())
        return f"{cells} grown cells" if cells else "one cell, without spines"
    if not sizes:
        return "the wiring of one seed"
    most = max(runs, key=lambda run: len(run.repeats))
    is_varied = most.vary or (most.after and most.after.vary)
    count, unit = len(most.repeats), "odor" if is_varied else "seed"
    if "odor_table.file" in most.vary:
        unit = "odor table"
    parts = [
        f"{_cells(sizes)} mitral + granule cells",
        _either([f"{size['duration_ms'] / 1000:g} s" for size in sizes]),
        f"{sizes[0]['form']} form",
        _either([f"{'second' if s['secondorder'] else 'first'}-order" for s in sizes]) + " step",
        f"{count} {unit}s" if count > 1 else f"one {unit}",
    ]
    synthetic = sorted({name for size in sizes for name in size["synthetic"] or []})
    return ", ".join(parts) + "".join(f"; synthetic {name}" for name in synthetic)


def entry(score: Any, commit: str | None = None) -> Entry:
    """Return the entry for a score of a `ClaimTest`. `commit` is that of fresh measurements."""
    claim, prediction = score.test.claim, score.prediction
    found: Entry = claim.model_dump(include={"id", "model", "evidence", *WORDING})
    found |= {"observation": claim.expect, "digest": claim_digest(claim)}
    if isinstance(score, NotRunScore):
        return found | {"verdict": NOT_RUN, "prediction": None, "reason": score.score}
    measure = MEASURES[claim.measure]
    curves = {
        label: [encoded(each)["curve"] for each in repeats if each.curve]
        for label, repeats in prediction.conditions.items()
    }
    found |= {
        "verdict": MEASURED,
        "prediction": summed_up(prediction.conditions),
        "quantity": measure.label,
        "size": _size(claim, prediction.sizes),
        "commit": commit or prediction.commit,
        "figure": {"axes": measure.axes and list(measure.axes), "band": None, "curves": curves},
    }
    if claim.expect is None:
        return found
    outcome = score.outcome
    found |= {"verdict": PASS if score.score else FAIL}
    found |= {"expected": outcome.expected, "found": outcome.found}
    found["figure"]["band"] = outcome.band and plain(outcome.band)
    if claim.own_control:
        found["own_control"] = claim.own_control
    if claim.control:
        found["control"] = {"says": claim.control.says} | score.control
    return found


def with_findings(claim: Claim, own: Entry) -> Entry:
    """Return the entry with what we found about the built-in model's verdict."""
    if own["verdict"] == FAIL:
        unknown = {"kind": "unknown", "brief": "", "text": ""}
        return own | {"cause": claim.cause.model_dump() if claim.cause else unknown}
    return own | {"caveat": claim.caveat} if claim.caveat and own["prediction"] else own


def with_earlier(own: Entry, old: Entry | None) -> Entry:
    """Return the entry; if it is not run, with the last verdicts that an older report has."""
    if old is None or own["verdict"] != NOT_RUN:
        return own
    if old["verdict"] == NOT_RUN:
        earlier = old.get("earlier", [])
    else:
        earlier = [{key: value for key, value in old.items() if key not in WORDING}]
    return own | {"earlier": earlier} if earlier else own


def verdict_line(own: Entry, score: Any = None) -> str:
    """Return the line that tells a verdict in a terminal, with the numbers of a failed `score`."""
    line = f"{own['verdict']:7} {own['id']}" + (", with a caveat" if "caveat" in own else "")
    if score is not None and own["verdict"] == FAIL:
        return f"{line}: {str(score).partition('. ')[2]}"
    return f"{line}: {own['reason']}" if "reason" in own else line
