"""The record of what was measured on the built-in models, run by run: record.jsonl."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any, Self

from olfbulb import versions
from olfbulb.checks.encoding import decoded, encoded
from olfbulb.checks.measures import Measured
from olfbulb.checks.readings import Reading, Subject
from olfbulb.checks.subjects import description, key
from olfbulb.errors import InputError
from olfbulb.results.folder import whole_file

RECORD = "record.jsonl"


class Record:
    """A line for each subject: its `key`, `what` it is, its `commit` and `size`, and `measured`."""

    def __init__(self) -> None:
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

    def value(self, reading: Reading) -> Measured:
        return decoded(self._lines[key(reading.subject)]["measured"][reading.name])

    def size(self, subject: Subject) -> dict[str, Any]:
        return dict(self._lines[key(subject)]["size"])

    def commit(self, subject: Subject) -> str | None:
        commit: str | None = self._lines[key(subject)]["commit"]
        return commit

    def add(
        self,
        subject: Subject,
        measured: dict[str, Measured],
        size: dict[str, Any],
        commit: str | None,
    ) -> None:
        """Take in a subject's measurements, which go by the names of their readings."""
        line = {"key": key(subject), "what": description(subject), "commit": commit, "size": size}
        self._take(line | {"measured": {name: encoded(each) for name, each in measured.items()}})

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
