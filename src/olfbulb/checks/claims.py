"""The claims in validation/*.yaml. docs/validation.md explains their keys."""

import hashlib
import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, Field

from olfbulb.config import resolve
from olfbulb.config.resolve import Setting
from olfbulb.errors import InputError, unknown

FOLDER = Path(str(files("olfbulb.validation")))
WORDING = {"group", "says", "source", "tier"}  # the keys that no verdict depends on


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Run(_Strict):
    """An experiment, repeated over seeds or over the values of one key."""

    experiment: str
    set: dict[str, Any] = Field(default_factory=dict)
    seeds: int = 1
    vary: dict[str, list[Any]] = Field(default_factory=dict, max_length=1)
    after: "Run | None" = None  # the run whose weights it starts with
    too_large: str | None = None  # its cost, if it is judged only when the user brings it

    @property
    def repeats(self) -> list[dict[str, Any]]:
        seeds = [{"seed": seed} for seed in range(1, self.seeds + 1)]
        return [{key: value} for key, values in self.vary.items() for value in values] or seeds


class Condition(BaseModel):
    """Its other keys are arguments of the measure."""

    model_config = ConfigDict(extra="allow", frozen=True)
    run: Run | None = None
    against: Run | None = None  # for a measure that compares with other runs
    set: dict[str, Any] = Field(default_factory=dict)


class Control(_Strict):
    """A change under which the claim has to fail."""

    says: str
    set: dict[str, Any] = Field(default_factory=dict)
    run: Run | None = None
    shuffle: Literal["weights", "cells"] | None = None
    only: list[str] | None = None  # the conditions that it changes


class Cause(_Strict):
    kind: Literal["paper", "model", "size", "seed", "open", "us", "unknown"]
    text: str


class Claim(_Strict):
    id: str
    group: str
    model: str
    source: str
    says: str
    evidence: Literal["paper", "release", "animals"] = "paper"
    tier: Literal["quick", "full"] = "full"
    measure: str
    of: dict[str, Condition]
    expect: dict[str, Any]
    control: Control | None = None
    cause: Cause | None = None  # of its failure, for the built-in model
    caveat: str | None = None  # on its pass, for the built-in model

    @property
    def runs(self) -> list[Run]:
        named = [run for each in self.of.values() for run in (each.run, each.against) if run]
        for run in named:
            named += [run.after] if run.after else []
        return named

    @property
    def digest(self) -> str:
        """Of all that its verdict rests on, but for the code."""
        content = self.model_dump_json(exclude={"cause", "caveat", *WORDING})
        hashes = map(_model_hash, [self.model, *(run.experiment for run in self.runs)])
        return hashlib.sha256(" ".join([content, *hashes]).encode()).hexdigest()[:16]


@cache
def _model_hash(name: str) -> str:
    return resolve(name, [Setting("public_data", None, "")]).model_hash()


@cache
def all_claims() -> list[Claim]:
    """The papers in order of their years."""
    found = []
    for path in sorted(FOLDER.glob("*.yaml"), key=lambda path: re.findall(r"\d+", path.stem)):
        content = yaml.safe_load(path.read_text(encoding="utf-8"))
        for name, claim in content["claims"].items():
            claim = content.get("defaults", {}) | claim
            if figure := claim.pop("figure", None):
                claim["source"] += f", Figure {figure}"
            found.append(Claim(id=f"{path.stem}.{name}", group=content["title"], **claim))
    return found


def chosen(tier: str, prefixes: list[str]) -> list[Claim]:
    if tier.casefold() not in ("quick", "full"):
        raise InputError(f"--tier: {unknown('tier', tier, ['quick', 'full'])}")
    claims = [claim for claim in all_claims() if tier.casefold() in ("full", claim.tier)]
    starts = tuple(prefix.strip().casefold().rstrip("*") for prefix in prefixes or [""])
    for start in starts:
        if not any(claim.id.startswith(start) for claim in claims):
            ids = [claim.id for claim in all_claims()]
            if any(each.startswith(start) for each in ids):
                raise InputError(f"--only {start}: those claims are not quick; add --tier full")
            like = [each for each in ids if each.partition(".")[0] == start.partition(".")[0]]
            groups = dict.fromkeys(each.partition(".")[0] for each in ids)
            raise InputError(f"--only: {unknown('claim', start, like or groups)}")
    return [claim for claim in claims if claim.id.startswith(starts)]
