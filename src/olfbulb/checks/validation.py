"""Judging the chosen claims, and holding the verdicts against the recorded ones."""

import json
import subprocess
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from olfbulb import __version__
from olfbulb.checks.claims import FOLDER, WORDING, Claim, all_claims, chosen
from olfbulb.checks.entries import FAIL, NOT_RUN, VERDICTS, entry, unjudged
from olfbulb.checks.judging import ClaimTest
from olfbulb.checks.model import Model
from olfbulb.checks.store import Store
from olfbulb.errors import InputError
from olfbulb.exchange.files import staged
from olfbulb.execution.batch import RUNS
from olfbulb.report.validation import html_page, markdown_summary
from olfbulb.results.folder import is_finished

FORMAT = 1
JSON, HTML, MARKDOWN = "report.json", "report.html", "README.md"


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


def recorded() -> dict[str, dict[str, Any]]:
    claims = json.loads((FOLDER / JSON).read_text(encoding="utf-8"))["claims"]
    return {claim["id"]: claim for claim in claims}


def validate(request: Request, tell: Callable[[str], None]) -> dict[str, Any]:
    """Write the report, and give it. Its `changed` lists the verdicts that are not as recorded."""
    claims, edited = chosen(request.tier, request.only), bool(request.model or request.settings)
    if edited and request.with_recorded:
        raise InputError("--with-recorded: the recorded verdicts are not about an edited model")
    _claim_folder(request.out)
    store = Store(request.out / RUNS, _run_folders(request.runs), request.jobs, tell)
    sources = [request.model] if request.model else dict.fromkeys(claim.model for claim in claims)
    # Without the offer, a claim that is about another step keeps it.
    changes = request.settings | ({"second_order_dt": None} if request.published_step else {})
    models = {m.built_in: m.changed(changes) for m in (Model(s, store) for s in sources)}
    if not (claims := [claim for claim in claims if claim.model in models]):
        raise InputError(f"{request.model}: none of those claims is about {', '.join(models)}")
    old, commit, entries = recorded(), _commit(), {}
    for claim in claims:
        score = ClaimTest(claim).judge(models[claim.model], deep_error=True)
        entries[claim.id] = entry(claim, score) | {"commit": commit}
        reason = entries[claim.id].get("reason")
        tell(f"{entries[claim.id]['verdict']:8}{claim.id}" + (f": {reason}" if reason else ""))
    for results in store.unused:
        warnings.warn(f"{results.folder}: fits none of the chosen claims", stacklevel=2)
    changed = [
        {"id": name, "recorded": verdict, "verdict": own["verdict"]}
        for name, own in entries.items()
        if NOT_RUN != own["verdict"] != (verdict := old.get(name, own)["verdict"]) != NOT_RUN
    ]
    if request.with_recorded:
        claims = all_claims()
        entries = {c.id: _newest(c, entries.get(c.id), old.get(c.id, {})) for c in claims}
    for claim in claims:
        entries[claim.id] |= _findings(claim, entries[claim.id], edited)
    libraries = {name: version(name) for name in ("neuron", "netpyne", "sciunit")}
    report = {
        "format_version": FORMAT,
        "tier": request.tier.casefold(),
        "model": request.model and Path(request.model).name,
        "settings": request.settings,
        "versions": {"olfbulb": __version__, **libraries},
        "tally": {v: sum(own["verdict"] == v for own in entries.values()) for v in VERDICTS},
        "changed": changed,
        "claims": list(entries.values()),
    }
    with staged(request.out, overwrite=True) as staging:
        (staging / JSON).write_text(_json_text(report), encoding="utf-8")
        (staging / HTML).write_text(html_page(report), encoding="utf-8")
        (staging / MARKDOWN).write_text(markdown_summary(report), encoding="utf-8")
    return report


def _claim_folder(out: Path) -> None:
    """A report there is replaced, so it has to be one of ours."""
    mark = out / RUNS / "validation"
    if not mark.exists() and (taken := [n for n in (JSON, HTML, MARKDOWN) if (out / n).exists()]):
        raise InputError(f"{out}: its {taken[0]} is not from a validation; choose another folder")
    try:
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch()
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}") from None


def _run_folders(paths: list[Path]) -> list[Path]:
    """A sweep's folder stands for its runs."""
    inside = {path: [*filter(is_finished, sorted(path.glob(f"{RUNS}/*")))] for path in paths}
    return [folder for path in paths for folder in inside[path] or [path]]


def _newest(claim: Claim, own: dict[str, Any] | None, old: dict[str, Any]) -> dict[str, Any]:
    if (not own or own["verdict"] == NOT_RUN) and old.get("digest") == claim.digest:
        words = claim.model_dump(include=WORDING)
        return {key: value for key, value in old.items() if key not in ("cause", "caveat")} | words
    if not own and any(run.too_large for run in claim.runs):
        return entry(claim, ClaimTest(claim).judge(Model(claim.model, Store(Path()))))
    command = f"olfbulb validate --tier full --only {claim.id} --out DIR"
    return own or unjudged(claim, f"Not simulated yet: `{command}`.")


def _findings(claim: Claim, own: dict[str, Any], edited: bool) -> dict[str, Any]:
    """What we found about the built-in model need not hold for the user's."""
    if edited or own["verdict"] == NOT_RUN:
        return {}
    if own["verdict"] != FAIL:
        return {"caveat": claim.caveat} if claim.caveat else {}
    return {"cause": claim.cause.model_dump() if claim.cause else {"kind": "unknown", "text": ""}}


def _commit() -> str | None:
    """Of the checkout that this code runs from, if it does."""

    def git(*arguments: str) -> str:
        here = Path(__file__).parent
        return subprocess.check_output(
            ["git", *arguments], cwd=here, text=True, stderr=subprocess.DEVNULL
        ).strip()

    try:
        if not Path(git("rev-parse", "--show-toplevel"), "src", "olfbulb").is_dir():
            return None
        return git("describe", "--always", "--abbrev=10", "--dirty", "--exclude=*")
    except (OSError, subprocess.CalledProcessError):
        return None


def _json_text(report: dict[str, Any]) -> str:
    """A claim to a line, so that a change shows in a diff."""
    head = json.dumps({key: value for key, value in report.items() if key != "claims"})
    lines = ",\n".join(json.dumps(claim, allow_nan=False) for claim in report["claims"])
    return f'{head[:-1]}, "claims": [\n{lines}\n]}}\n'
