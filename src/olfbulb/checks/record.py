"""The record of what was measured on the built-in models, run by run: record.jsonl."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any, Self

from olfbulb import versions
from olfbulb.checks.capabilities import NotRun, Remembers
from olfbulb.checks.claims import Claim
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.readings import (
    Prediction,
    Reading,
    Subject,
    Taken,
    all_readings,
    predict,
    subjects_of,
)
from olfbulb.checks.subjects import core_minutes, cost_in_words, description, key, shipped
from olfbulb.errors import InputError
from olfbulb.results.folder import whole_file

RECORD = "record.jsonl"


class Record(sciunit.Model, Remembers):
    """A line for each subject: its `key`, `what` it is, its `commit` and `size`, and `measured`."""

    def __init__(self) -> None:
        super().__init__(name=RECORD)
        self._lines: dict[str, dict[str, Any]] = {}

    @classmethod
    def read(cls, path: Path) -> Self:
        record = cls()
        try:
            head, *lines = map(json.loads, path.read_text(encoding="utf-8").splitlines())
            version = head["format_version"]
            if version <= versions.VALIDATION_RECORD:
                record._lines = {line["key"]: line for line in lines}
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path}: is not a record of measurements, or is damaged") from None
        versions.check_readable(path, version, versions.VALIDATION_RECORD)
        return record

    def write(self, path: Path) -> None:
        """Replace the file once the new one is whole."""
        ordered = sorted(self._lines.values(), key=lambda line: (line["what"], line["key"]))
        lines = [
            json.dumps(line, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
            for line in [{"format_version": versions.VALIDATION_RECORD}, *ordered]
        ]
        with whole_file(path) as partial:
            partial.write_text("\n".join(lines) + "\n", encoding="utf-8")

    @property
    def keys(self) -> set[str]:
        return set(self._lines)

    def has(self, reading: Reading) -> bool:
        line = self._lines.get(key(reading.subject))
        return line is not None and reading.name in line["measured"]

    def lacking(self, claim: Claim) -> list[Subject]:
        """Return the subjects that the claim still needs, each after those that it starts from."""
        found: dict[str, Subject] = {}
        for reading in all_readings(claim):
            if not self.has(reading):
                earlier = [each for each in reading.subject.earlier if key(each) not in self._lines]
                found |= {key(each): each for each in (*earlier, reading.subject)}
        return list(found.values())

    def recall(self, claim: Claim) -> Prediction:
        if lacking := self.lacking(claim):
            raise NotRun(_still_to_record(claim, lacking))
        return predict(claim, self._taken)

    def _taken(self, subject: Subject) -> Taken:
        line = self._lines[key(subject)]
        return Taken(line["measured"], line["size"], line["commit"])

    def add(self, subject: Subject, taken: Taken, commit: str | None) -> None:
        line = {"key": key(subject), "what": description(subject), "commit": commit}
        self._take(line | {"size": taken.size, "measured": taken.measured})

    def merge(self, other: "Record") -> None:
        """Take what the other has, and this one lacks."""
        for line in other._lines.values():
            self._take(line)

    def _take(self, line: dict[str, Any]) -> None:
        own = self._lines.get(line["key"], line)
        self._lines[line["key"]] = own | {"measured": line["measured"] | own["measured"]}

    def drop(self, keys: Collection[str]) -> None:
        self._lines = {name: line for name, line in self._lines.items() if name not in keys}

    def rekey(self, subjects: Collection[Subject]) -> None:
        """Give each line today's key and description, after a change of no consequence."""
        keys = {description(subject): key(subject) for subject in subjects}
        told = {own: what for what, own in keys.items()}
        lines, self._lines = self._lines, {}
        for line in lines.values():
            own = keys.get(line["what"], line["key"])
            what = line["what"] if line["what"] in keys else told.get(own, line["what"])
            self._take(line | {"key": own, "what": what})


def _still_to_record(claim: Claim, lacking: list[Subject]) -> str:
    total = len({key(subject) for subject in subjects_of(claim)})
    runs = [subject.run for subject in lacking if subject.run]
    large = " --large" if any(run.too_large for run in runs) else ""
    fetch = ", after `olfbulb data fetch`" if any(run.data for run in runs) else ""
    waits = dict.fromkeys(shipped(run.weights).lacks for run in runs if run.weights)
    told = (
        f"Runs still to record: {len(lacking)} of {total}, {cost_in_words(core_minutes(lacking))}. "
        f"`make validation CLAIMS='--tier full --only {claim.id}{large}'`{fetch}."
    )
    return " ".join(filter(None, [*waits, told]))
