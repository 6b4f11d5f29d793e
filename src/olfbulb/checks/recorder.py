"""Going on with the record: simulating what it lacks, a run at a time, and reporting from it."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from olfbulb.checks import reports, taking
from olfbulb.checks.capabilities import NotRun
from olfbulb.checks.claims import FOLDER, Claim, all_claims, chosen
from olfbulb.checks.entries import Entry, entry, unjudged, verdict_line, with_earlier, with_findings
from olfbulb.checks.model import Model
from olfbulb.checks.readings import Reading, Subject, all_readings, predict
from olfbulb.checks.record import RECORD, Record
from olfbulb.checks.store import Store, run_folders
from olfbulb.checks.subjects import core_minutes, cost_in_words, description, key
from olfbulb.disk import writing_output
from olfbulb.errors import InputError, cause_of
from olfbulb.locks import BusyError, locked

_LOCK = "record.lock"


@dataclass(frozen=True)
class Request:
    """What to record. It cannot name a model or set a value: the record is of the built-in ones."""

    folder: Path  # of the record and its report
    runs_in: Path
    tier: str = "quick"
    only: list[str] = field(default_factory=list)  # in the order in which they are worked on
    add: list[Path] = field(default_factory=list)  # other records
    runs: list[Path] = field(default_factory=list)  # finished runs from elsewhere
    simulate: bool = True
    limit: int | None = None
    large: bool = False
    again: bool = False
    same_results: bool = False
    prune: bool = False


def go_on(request: Request, tell: Callable[[str], None]) -> tuple[reports.Report, list[str]]:
    """The report as it stands at the end, and the runs that failed."""
    stages = [chosen(request.tier, [prefix]) for prefix in request.only or [""]]
    with _held(request.folder):
        recorder = _Recorder(request, tell)
        recorder.tidy([claim for claims in stages for claim in claims])
        report = recorder.save()
        while recorder.taken != request.limit and (subject := recorder.next_subject(stages)):
            if recorder.measure(subject):
                report = recorder.save()
    return report, recorder.failed


@contextlib.contextmanager
def _held(folder: Path) -> Iterator[None]:
    """Keep others from writing the folder's record, and ours from replacing their files."""
    if not (folder / RECORD).exists():
        for name in reports.WRITTEN:
            if (folder / name).exists():
                raise InputError(f"{folder}: has a {name} and no {RECORD}; choose another folder")
    with contextlib.ExitStack() as held:
        try:
            with writing_output(folder):
                folder.mkdir(parents=True, exist_ok=True)
                held.enter_context(locked(folder / _LOCK, wait=False))
        except BusyError:
            raise InputError(f"{folder}: another process is recording there") from None
        yield


def _own_or_shipped(folder: Path, name: str) -> Path:
    return folder / name if (folder / name).exists() else FOLDER / name


def subjects_of(claim: Claim) -> list[Subject]:
    """The claim's subjects, each after the runs that it starts from."""
    own = [reading.subject for reading in all_readings(claim)]
    return [each for subject in own for each in subject.with_earlier]


def lacking(claim: Claim, record: Record) -> list[Subject]:
    """The subjects that the claim still needs, each after the unrecorded runs it starts from."""
    found: dict[str, Subject] = {}
    known = record.keys
    for reading in all_readings(claim):
        if not record.has(reading):
            earlier = [each for each in reading.subject.earlier if key(each) not in known]
            found |= {key(each): each for each in (*earlier, reading.subject)}
    return list(found.values())


def recorded_entry(claim: Claim, record: Record) -> Entry:
    """The claim as the record alone decides it."""
    subjects = lacking(claim, record)
    if not subjects:
        commits = {record.commit(reading.subject) for reading in all_readings(claim)}
        commit = ", ".join(sorted(each for each in commits if each))
        return entry(claim, predict(claim, record.value, record.size), commit or None)
    total = len({key(subject) for subject in subjects_of(claim)})
    runs = [subject.run for subject in subjects if subject.run]
    command = f"--tier full --only {claim.id}"
    if any(run.too_large for run in runs):
        command += " --large"
    reason = (
        f"Runs still to record: {len(subjects)} of {total}, "
        f"{cost_in_words(core_minutes(subjects))}. `make validation CLAIMS='{command}'`"
    )
    if any(run.data for run in runs):
        reason += ", after `olfbulb data fetch`"
    return unjudged(claim, reason + ".")


class _Recorder:
    def __init__(self, request: Request, tell: Callable[[str], None]) -> None:
        self._request, self._tell = request, tell
        self._record = Record.read(_own_or_shipped(request.folder, RECORD))
        old = reports.read_report(_own_or_shipped(request.folder, reports.JSON))
        self._old = reports.entries_of(old)
        self._judged: dict[str, Entry] = {}
        self._passed_over: set[str] = set()  # the keys of subjects that cannot be had this time
        self._commit = reports.checkout_commit()
        self._store = Store(request.runs_in, run_folders(request.runs), jobs=1)
        self._readings: dict[str, dict[str, Reading]] = {}  # of all claims, by key and by name
        for claim in all_claims():
            for reading in all_readings(claim):
                self._readings.setdefault(key(reading.subject), {})[reading.name] = reading
        self.taken = 0
        self.failed: list[str] = []

    def tidy(self, claims: list[Claim]) -> None:
        """Do what the request asks of the record before anything is simulated."""
        record, request = self._record, self._request
        subjects = [subject for claim in all_claims() for subject in subjects_of(claim)]
        for path in request.add:
            record.merge(Record.read(path / RECORD if path.is_dir() else path))
        if request.same_results:
            record.rekey(subjects)
        if request.again:
            record.drop({key(subject) for claim in claims for subject in subjects_of(claim)})
        unused = record.keys - {key(subject) for subject in subjects}
        if request.prune:
            record.drop(unused)
        elif unused:
            self._tell(
                f"{len(unused)} recorded run(s) fit no claim of today. If a model's text has "
                "changed and its results have not, keep them with --same-results; else --prune."
            )

    def next_subject(self, stages: list[list[Claim]]) -> Subject | None:
        """The next subject of the claim that is cheapest to finish, in the first stage with one."""
        for claims in stages:
            waiting = []
            for claim in claims:
                subjects = [] if claim.id in self._judged else lacking(claim, self._record)
                if subjects := [each for each in subjects if self._may_try(each)]:
                    waiting.append((claim.tier != "quick", core_minutes(subjects), subjects[0]))
            if waiting:
                return min(waiting, key=lambda each: each[:2])[2]
        return None

    def _may_try(self, subject: Subject) -> bool:
        if any(key(each) in self._passed_over for each in subject.with_earlier):
            return False
        may_be_at_hand = self._request.runs_in.is_dir() or bool(self._request.runs)
        return self._request.simulate or (subject.is_simulated and may_be_at_hand)

    def measure(self, subject: Subject) -> bool:
        """Record all that any claim asks of the subject, and say whether that was possible."""
        request, told = self._request, description(subject).partition(" after ")[0]
        is_large = bool(subject.run and subject.run.too_large)
        self._store.simulates = request.simulate and (request.large or not is_large)
        if is_large and subject.run:  # the store decides, and takes no run that is only alike
            run = subject.run.model_copy(update={"too_large": False})
            subject = Subject(subject.model, subject.settings, run, subject.is_simulated)
        if self._store.simulates:
            self._tell(f"{told}: {cost_in_words(core_minutes([subject]))}")
        readings = self._readings.get(key(subject), {})
        try:
            prepared = taking.prepare(Model(subject.model, self._store), subject)
            measured = {
                name: taking.take(reading, prepared)
                for name, reading in readings.items()
                if not self._record.has(reading)
            }
        except NotRun as reason:
            self._passed_over.add(key(subject))
            if request.simulate:
                self._tell(f"  passed over {told}. {reason}")
            return False
        except Exception as error:  # days of other runs need not wait for this one
            self._passed_over.add(key(subject))
            self.failed.append(told)
            self._tell(f"  failed: {cause_of(error)}")
            return False
        size = taking.size(prepared) if subject.is_simulated else {}
        self._record.add(subject, measured, size, self._commit)
        self.taken += 1
        return True

    def save(self) -> reports.Report:
        """Write the record, and then the report that follows from it."""
        self._record.write(self._request.folder / RECORD)
        entries = [with_findings(claim, self._entry(claim)) for claim in all_claims()]
        report = reports.assemble(entries, remaining_core_minutes=self._remaining())
        reports.write_report(report, self._request.folder, with_page=False)  # the site draws it
        return report

    def _entry(self, claim: Claim) -> Entry:
        if claim.id in self._judged:
            return self._judged[claim.id]
        own, old = recorded_entry(claim, self._record), self._old.get(claim.id)
        if own["prediction"] is None:
            return with_earlier(own, old)
        if not old or (old.get("digest"), old["verdict"]) != (own["digest"], own["verdict"]):
            self._tell(verdict_line(with_findings(claim, own)))
        self._judged[claim.id] = own
        return own

    def _remaining(self) -> dict[str, int]:
        """The core-minutes still to record, by group. A run that two share counts for the first."""
        groups: dict[str, list[Subject]] = {}
        counted: set[str] = set()
        for claim in all_claims():
            for subject in lacking(claim, self._record):
                if key(subject) not in counted:
                    counted.add(key(subject))
                    groups.setdefault(claim.group, []).append(subject)
        return {group: round(core_minutes(subjects)) for group, subjects in groups.items()}
