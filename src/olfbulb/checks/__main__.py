"""The maintainers' command behind `make validation`: simulate what the record lacks, and report.

It cannot name a model or set a value: the record is of the built-in ones.
"""

import argparse
import contextlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from olfbulb.checks import reports, taking
from olfbulb.checks.capabilities import NotRun
from olfbulb.checks.claims import FOLDER, Claim, all_claims, chosen
from olfbulb.checks.entries import verdict_line
from olfbulb.checks.model import Model
from olfbulb.checks.readings import Subject, all_readings, subjects_of
from olfbulb.checks.record import RECORD, Record
from olfbulb.checks.store import Store, finished_runs
from olfbulb.checks.subjects import core_minutes, cost_in_words, description, key
from olfbulb.checks.validation import filled_in
from olfbulb.disk import writing_output
from olfbulb.errors import InputError, SimulationError, cause_of
from olfbulb.locks import BusyError, locked
from olfbulb.report.opening import Entry


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m olfbulb.checks", description=__doc__)
    add = parser.add_argument
    add("--tier", default="quick", metavar="quick|full")
    add("--only", action="append", default=[], metavar="PREFIX", help="worked on in this order")
    add("--limit", type=int, metavar="N", help="stop after so many runs")
    add("--large", action="store_true", help="also simulate the full bulb for long")
    add("--no-simulation", dest="simulate", action="store_false", help="take what is there")
    add("--folder", type=Path, default=FOLDER, metavar="DIR", help="of the record and the report")
    add("--runs-in", type=Path, default=Path("runs/validation"), metavar="DIR")
    add("--runs", type=Path, action="append", default=[], metavar="DIR", help="a finished run")
    add("--add", type=Path, action="append", default=[], metavar="RECORD", help="from elsewhere")
    add("--again", action="store_true", help="forget the chosen claims' runs first")
    add("--same-results", action="store_true", help="the models' text has changed, and no result")
    add("--prune", action="store_true", help="drop the runs that no claim uses")
    return parser


def _tell(news: str) -> None:
    print(time.strftime("%m-%d %H:%M"), news, file=sys.stderr, flush=True)


def _tidy(record: Record, asked: argparse.Namespace) -> None:
    """Do what is asked of the record before anything is simulated."""
    subjects = [subject for claim in all_claims() for subject in subjects_of(claim)]
    for path in asked.add:
        record.merge(Record.read(path / RECORD if path.is_dir() else path))
    if asked.same_results:
        record.rekey(subjects)
    if asked.again:
        claims = chosen(asked.tier, asked.only)
        record.drop({key(subject) for claim in claims for subject in subjects_of(claim)})
    unused = record.keys - {key(subject) for subject in subjects}
    if asked.prune:
        record.drop(unused)
    elif unused:
        _tell(
            f"{len(unused)} recorded run(s) fit no claim of today. If a model's text has "
            "changed and its results have not, keep them with --same-results; else --prune."
        )


def _waiting(record: Record, stages: list[list[Claim]]) -> Iterator[Subject]:
    """Yield what the record lacks, stage by stage, and for the cheapest claim first."""
    for claims in stages:
        left = [claim for claim in claims if record.lacking(claim)]
        while left:
            left.sort(
                key=lambda claim: (claim.tier != "quick", core_minutes(record.lacking(claim)))
            )
            yield from record.lacking(left.pop(0))


def _fill(record: Record, asked: argparse.Namespace, failed: list[str]) -> Iterator[None]:
    """Yield at the start, and after recording all that any claim asks of each further run."""
    stages = [chosen(asked.tier, [prefix]) for prefix in asked.only or [""]]
    store = Store(asked.runs_in, finished_runs(asked.runs), jobs=1)
    store.simulates, store.simulates_large, store.is_exact = asked.simulate, asked.large, True
    readings = [reading for claim in all_claims() for reading in all_readings(claim)]
    commit, passed_over = reports.checkout_commit(), set[str]()
    yield
    for subject in _waiting(record, stages):
        own, told = key(subject), description(subject).partition(" after ")[0]
        is_blocked = any(key(each) in passed_over for each in subject.with_earlier)
        if is_blocked or not (asked.simulate or subject.is_simulated):
            continue
        if asked.simulate:
            _tell(f"{told}: {cost_in_words(core_minutes([subject]))}")
        wanted = [each for each in readings if key(each.subject) == own and not record.has(each)]
        try:
            record.add(subject, taking.take(Model(subject.model, store), subject, wanted), commit)
        except NotRun as reason:
            passed_over.add(own)
            if asked.simulate:
                _tell(f"  passed over. {reason}")
        except Exception as error:  # days of other runs need not wait for this one
            passed_over.add(own)
            failed.append(told)
            _tell(f"  failed: {cause_of(error)}")
        else:
            yield


def _remaining(record: Record) -> dict[str, int]:
    """The core-minutes still to record, by group. A run that two share counts for the first."""
    groups: dict[str, list[Subject]] = {}
    counted = set[str]()
    for claim in all_claims():
        if new := [each for each in record.lacking(claim) if key(each) not in counted]:
            groups.setdefault(claim.group, []).extend(new)
            counted.update(map(key, new))
    return {group: round(core_minutes(subjects)) for group, subjects in groups.items()}


def _go_on(asked: argparse.Namespace, failed: list[str]) -> reports.Report:
    """Return the report as it stands at the end. It and the record are written after each run."""
    start = asked.folder if (asked.folder / RECORD).exists() else FOLDER
    record = Record.read(start / RECORD)
    shown = start if (start / reports.JSON).exists() else FOLDER
    old = reports.entries_of(reports.read_report(shown / reports.JSON))
    _tidy(record, asked)
    entries: dict[str, Entry] = {}
    for taken, _ in enumerate(_fill(record, asked, failed)):
        record.write(asked.folder / RECORD)
        before, entries = entries or old, filled_in(entries, record, old)
        for name, own in entries.items():
            is_new = any(before.get(name, {}).get(k) != own[k] for k in ("digest", "verdict"))
            if is_new and own["prediction"]:
                _tell(verdict_line(own))
        report = reports.assemble(entries.values(), remaining_core_minutes=_remaining(record))
        reports.write_report(report, asked.folder, with_page=False)  # the site draws that
        if taken == asked.limit:
            break
    return report


def main(arguments: list[str]) -> int:
    """The exit status: 2 for a mistake, and 1 if a simulation failed."""
    parser, failed = _parser(), list[str]()
    asked = parser.parse_args(arguments)
    if asked.limit is not None and asked.limit < 0:
        parser.error("--limit should be 0 or more")
    try:
        with contextlib.ExitStack() as held:
            with writing_output(asked.folder):
                lock = reports.claim_folder(asked.folder, Path(RECORD)).with_suffix(".lock")
                held.enter_context(locked(lock, wait=False))
            report = _go_on(asked, failed)
    except BusyError:
        print(f"error: {asked.folder}: another process is recording there", file=sys.stderr)
        return 2
    except (InputError, SimulationError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("Stopped. The same command goes on.", file=sys.stderr)
        return 130
    print(", ".join(f"{count} {verdict}" for verdict, count in report["tally"].items()) + ".")
    for group, minutes in report["remaining_core_minutes"].items():
        print(f"Still to record for {group}: {cost_in_words(minutes)}.")
    for run in failed:
        print(f"Failed: {run}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
