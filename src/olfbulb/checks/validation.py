"""Judging the chosen claims afresh, and holding the verdicts against the recorded ones."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from olfbulb.checks import reports
from olfbulb.checks.capabilities import NotRun
from olfbulb.checks.claims import FOLDER, Claim, all_claims, chosen
from olfbulb.checks.entries import (
    NOT_RUN,
    Entry,
    entry,
    unjudged,
    verdict_line,
    with_earlier,
    with_findings,
)
from olfbulb.checks.judging import prediction_of
from olfbulb.checks.model import Model
from olfbulb.checks.readings import all_readings
from olfbulb.checks.store import Store, run_folders
from olfbulb.checks.subjects import core_minutes, cost_in_words
from olfbulb.disk import writing_output
from olfbulb.errors import InputError, caseless
from olfbulb.execution.batch import RUNS

_LONG_MINUTES = 15  # from here on, the cost is told beforehand


@dataclass(frozen=True)
class Request:
    out: Path
    tier: str = "quick"
    only: list[str] = field(default_factory=list)
    model: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    runs: list[Path] = field(default_factory=list)
    jobs: int | None = None
    with_recorded: bool = False
    published_step: bool = False


def recorded() -> dict[str, Entry]:
    """The entries of the report that comes with olfbulb, by id."""
    return reports.entries_of(reports.read_report(FOLDER / reports.JSON))


def validate(request: Request, tell: Callable[[str], None]) -> dict[str, Any]:
    """Write and return the report. Its `changed` lists the verdicts that are not as recorded."""
    claims, edited = chosen(request.tier, request.only), bool(request.model or request.settings)
    if edited and request.with_recorded:
        raise InputError("--with-recorded: the recorded verdicts are not about an edited model")
    _claim_folder(request.out)
    store = Store(request.out / RUNS, run_folders(request.runs), request.jobs, tell)
    models = _models(request, claims, store)
    if not (claims := [claim for claim in claims if claim.model in models]):
        raise InputError(f"{request.model}: none of those claims is about {', '.join(models)}")
    _tell_cost(claims, tell)
    commit, entries = reports.checkout_commit(), {}
    for claim in claims:
        entries[claim.id] = own = _judged(claim, models[claim.model], commit)
        tell(verdict_line(own if edited else with_findings(claim, own)))
    for results in store.unused:
        warnings.warn(f"{results.folder}: fits none of the chosen claims", stacklevel=2)
    old = recorded()
    changed = _changes(entries, old)
    if request.with_recorded:
        claims = all_claims()
        entries = {c.id: _newest(c, entries.get(c.id), old.get(c.id)) for c in claims}
    if not edited:  # what we found about the built-in model need not hold for the user's
        entries = {claim.id: with_findings(claim, entries[claim.id]) for claim in claims}
    report = reports.assemble(
        entries.values(),
        tier=caseless(request.tier),
        model=request.model and Path(request.model).name,
        settings=request.settings,
        changed=changed,
    )
    reports.write_report(report, request.out)
    return report


def _claim_folder(out: Path) -> None:
    """Mark the folder as a validation's. A report there is replaced, so it has to be ours."""
    mark = out / RUNS / "validation"
    if not mark.exists() and (taken := [n for n in reports.WRITTEN if (out / n).exists()]):
        raise InputError(f"{out}: its {taken[0]} is not from a validation; choose another folder")
    with writing_output(out):
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch()


def _models(request: Request, claims: list[Claim], store: Store) -> dict[str, Model]:
    """The models to judge, by the name of the built-in one that each is or extends."""
    sources = [request.model] if request.model else {claim.model: None for claim in claims}
    changes = dict(request.settings)
    if request.published_step:
        changes["second_order_dt"] = None  # so a claim that is about another step keeps it
    models = [Model(source, store) for source in sources]
    return {model.built_in: model.changed(changes) for model in models}


def _tell_cost(claims: list[Claim], tell: Callable[[str], None]) -> None:
    asked = [reading.subject for claim in claims for reading in all_readings(claim)]
    runs = [subject for subject in asked if subject.run and not subject.run.too_large]
    subjects = [each for subject in runs for each in subject.with_earlier]
    if (minutes := core_minutes(subjects)) >= _LONG_MINUTES:
        tell(f"From the start this takes {cost_in_words(minutes)}. It may be stopped, and go on.")


def _judged(claim: Claim, model: Model, commit: str | None) -> Entry:
    try:
        return entry(claim, prediction_of(claim, model), commit)
    except NotRun as reason:
        minutes = core_minutes(reading.subject for reading in all_readings(claim))
        return unjudged(claim, f"{reason} It costs {cost_in_words(minutes)}.")


def _changes(entries: dict[str, Entry], old: dict[str, Entry]) -> list[dict[str, str]]:
    changes = []
    for name, own in entries.items():
        before, now = old.get(name, own)["verdict"], own["verdict"]
        if before != now and NOT_RUN not in (before, now):
            changes.append({"id": name, "recorded": before, "verdict": now})
    return changes


def _newest(claim: Claim, own: Entry | None, old: Entry | None) -> Entry:
    """The fresh verdict; or else the recorded entry, if that is of today's claim."""
    if own and own["verdict"] != NOT_RUN:
        return own
    command = f"olfbulb validate --tier full --only {claim.id} --out DIR"
    own = own or unjudged(claim, f"Not simulated yet: `{command}`.")
    if old and old.get("digest") == own["digest"]:
        return old
    return with_earlier(own, old)
