"""A validation's report as data, and its files."""

import json
import subprocess
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from olfbulb import versions
from olfbulb.checks.claims import all_claims, introductions, topic_sizes
from olfbulb.disk import staged
from olfbulb.errors import InputError
from olfbulb.migrations import reports
from olfbulb.report.opening import VERDICTS, Entry, opening
from olfbulb.report.validation import PAGES, SUMMARY, html_page, markdown_pages, page_of

JSON, HTML = "report.json", "report.html"
WRITTEN = (JSON, HTML, SUMMARY, PAGES)  # all that a report replaces in its folder

Report = dict[str, Any]


def assemble(entries: Iterable[Entry], **facts: Any) -> Report:
    """The report on these entries. By default its `facts` are those of the recorded one."""
    entries = list(entries)
    claims = [each for each in entries if each["observation"]]
    libraries = {name: version(name) for name in ("neuron", "netpyne", "sciunit")}
    return {
        "format_version": versions.VALIDATION_REPORT,
        **({"tier": "full", "model": None, "settings": {}, "changed": []} | facts),
        "versions": {"olfbulb": versions.__version__, **libraries},
        "tally": {name: sum(each["verdict"] == name for each in claims) for name in VERDICTS},
        "opening": opening(claims, topic_sizes(), introductions()),
        "measurements": [each for each in entries if not each["observation"]],
        "claims": claims,
    }


def as_html(report: Report) -> str:
    return html_page(report, topic_sizes())


def as_markdown(report: Report, beside_page: bool = True) -> dict[str, str]:
    """Return the texts of its pages, by their paths in its folder."""
    return markdown_pages(report, topic_sizes(), beside_page)


def claim_folder(folder: Path, mark: Path) -> Path:
    """Make the folder, and return the path of its `mark`. Without that, no report is replaced."""
    if not (folder / mark).exists() and (taken := [n for n in WRITTEN if (folder / n).exists()]):
        raise InputError(
            f"{folder}: its {taken[0]} is not from a validation; choose another folder"
        )
    (folder / mark).parent.mkdir(parents=True, exist_ok=True)
    return folder / mark


def write_report(report: Report, folder: Path, with_page: bool = True) -> None:
    texts = {JSON: _json_text(report), **as_markdown(report, with_page)}
    if with_page:
        texts[HTML] = as_html(report)
    with staged(folder, overwrite=True) as staging:
        (staging / PAGES).mkdir()
        for name, text in texts.items():
            (staging / name).write_text(text, encoding="utf-8")
        # The page of a group that an earlier report had would pass for part of this one.
        for name in {page_of(claim.id) for claim in all_claims()} - texts.keys():
            (folder / name).unlink(missing_ok=True)


def _json_text(report: Report) -> str:
    """The report as JSON with an entry to a line, so that a change shows in a diff."""
    lists = ("measurements", "claims")
    text = json.dumps({key: value for key, value in report.items() if key not in lists})[:-1]
    for name in lists:
        lines = [json.dumps(each, separators=(",", ":"), allow_nan=False) for each in report[name]]
        text += f', "{name}": [\n' + ",\n".join(lines) + "\n]"
    return text + "}\n"


def read_report(path: Path) -> Report:
    """Return the contents of a report.json."""
    try:
        report: Report = json.loads(path.read_text(encoding="utf-8"))
        stored = int(report["format_version"])
        report = reports.up_to_date(report | {"claims": list(report["claims"])})
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is not the report of a validation, or is damaged") from None
    versions.check_readable(path, stored, versions.VALIDATION_REPORT)
    return report


def entries_of(report: Report) -> dict[str, Entry]:
    """A report's claims and measurements, by id."""
    return {each["id"]: each for each in (*report["claims"], *report["measurements"])}


def checkout_commit() -> str | None:
    """The commit that this code runs from, if in a checkout. What it has recorded is no change."""

    def git(*arguments: str) -> str:
        here = Path(__file__).parent
        return subprocess.check_output(
            ["git", *arguments], cwd=here, text=True, stderr=subprocess.DEVNULL
        ).strip()

    try:
        if not Path(git("rev-parse", "--show-toplevel"), "src", "olfbulb").is_dir():
            return None
        written = [f":(top,exclude)validation/{name}" for name in ("re*.*", SUMMARY, PAGES)]
        is_dirty = git("status", "--porcelain", "--untracked-files=no", "--", ":/", *written)
        return git("rev-parse", "--short=10", "HEAD") + ("-dirty" if is_dirty else "")
    except (OSError, subprocess.CalledProcessError):
        return None
