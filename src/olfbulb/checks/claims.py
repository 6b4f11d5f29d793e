"""The claims in validation/*.yaml. docs/validation.md explains their keys."""

import re
from collections import Counter
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, Self

import yaml
from pydantic import BaseModel, ConfigDict, Field

from olfbulb.errors import InputError, caseless, unknown

FOLDER = Path(str(files("olfbulb.validation")))
# The keys that no verdict depends on.
WORDING = {"group", "topic", "says", "source", "tier", "revised", "key_figure"}


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Run(_Strict):
    """An experiment, repeated over seeds, the values of one key, or the runs that it follows."""

    experiment: str
    set: dict[str, Any] = Field(default_factory=dict)
    seeds: list[int] = Field(default=[1], min_length=1)
    vary: dict[str, list[Any]] = Field(default_factory=dict, max_length=1)
    next_seeds: bool = False  # whether each further value of `vary` adds one to the seed
    after: "Run | None" = None  # whose weights it starts with
    weights: str | None = None  # or the learned network that it starts as
    recorded_cells: int | None = None  # short for recordCells: [0, 1, ...]
    data: list[str] = Field(default_factory=list)  # the published tables that it needs
    size: dict[str, int] | None = None  # `compartments` and `synapses`, where wiring takes long
    too_large: bool = False  # to be simulated without being asked for
    needs_its_seed: bool = False  # set in a repeat, if a run with another seed would not do

    @property
    def repeats(self) -> list[Self]:
        """A run of its own for each repeat."""
        varied = [{key: value} for key, values in self.vary.items() for value in values] or [{}]
        common = {"vary": {}, "needs_its_seed": bool(self.seeds[1:] or self.vary or self.after)}
        return [
            self.model_copy(
                update=common | {"set": self.set | values, "seeds": [seed], "after": earlier}
            )
            for earlier in (self.after.repeats if self.after else [None])
            for number, values in enumerate(varied)
            for seed in (each + number * self.next_seeds for each in self.seeds)
        ]

    @property
    def settings(self) -> dict[str, Any]:
        """The values that it sets in its experiment, but for the seed."""
        if self.recorded_cells:
            return self.set | {"recordCells": list(range(self.recorded_cells))}
        return self.set


class Condition(BaseModel):
    """One of the things that a claim compares. Its other keys are arguments of the measure."""

    model_config = ConfigDict(extra="allow", frozen=True)
    run: Run | None = None
    against: Run | None = None  # for a measure that compares each repeat with the others of these
    set: dict[str, Any] = Field(default_factory=dict)


class Control(_Strict):
    """A change to each condition's own run, under which the claim has to fail."""

    says: str
    set: dict[str, Any] = Field(default_factory=dict)
    untrained: bool = False  # without the run that it comes after, or its `weights`
    shuffle: Literal["weights", "cells", "times"] | None = None
    arguments: dict[str, Any] = Field(default_factory=dict)  # of the measure
    only: list[str] | None = None  # the conditions that it changes, in a claim of no difference


class Cause(_Strict):
    kind: Literal["paper", "published", "model", "size", "seed", "open", "chosen", "us", "unknown"]
    brief: str  # to follow "because"
    text: str


class Claim(_Strict):
    """A claim; or without `expect` a measurement, which is reported and has no verdict."""

    id: str
    group: str
    topic: str | None = None  # what the report's opening calls it
    model: str
    source: str
    says: str
    evidence: Literal["paper", "release", "animals"] = "paper"
    tier: Literal["quick", "full"] = "full"
    measure: str
    of: dict[str, Condition]
    expect: dict[str, Any] | None = None
    control: Control | None = None
    own_control: str | None = None  # how the comparison is its own control, so that it has no other
    revised: str | None = None  # why its test is not the one that it first had
    key_figure: bool = False
    cause: Cause | None = None  # of its failure, for the built-in model
    caveat: str | None = None  # on its pass, for the built-in model


def _place_in_report(path: Path) -> tuple[bool, str, str]:
    """Sort the cells first, then the papers by year, and then the rest by name."""
    year = re.search(r"\d{4}", path.stem)
    return path.stem != "cell", year[0] if year else "9999", path.stem


@cache
def _files() -> dict[str, dict[str, Any]]:
    """Return the contents of the claims' files by name, in the report's order."""
    paths = sorted(FOLDER.glob("*.yaml"), key=_place_in_report)
    return {path.stem: yaml.safe_load(path.read_text(encoding="utf-8")) for path in paths}


def introductions() -> dict[str, str]:
    """What each group's model is, by the group's title."""
    return {content["title"]: content["about"] for content in _files().values()}


def _topic(name: str, topics: dict[str, list[str]]) -> str | None:
    """The first topic that lists the name, or a part of it that ends with a dot."""
    for topic, names in topics.items():
        if any(name == each or (each.endswith(".") and name.startswith(each)) for each in names):
            return topic
    return None


@cache
def all_claims() -> list[Claim]:
    """The claims and the measurements of all files, in the report's order."""
    found = []
    for stem, content in _files().items():
        for name, given in content["claims"].items():
            claim = content["defaults"] | given
            if figure := claim.pop("figure", None):
                claim["source"] += f", Figure {figure}"
            topic = _topic(name, content["topics"])
            found.append(Claim(id=f"{stem}.{name}", group=content["title"], topic=topic, **claim))
    return found


def topic_sizes() -> Counter[tuple[str, str | None]]:
    return Counter((claim.group, claim.topic) for claim in all_claims() if claim.expect)


def chosen(tier: str, prefixes: list[str]) -> list[Claim]:
    """The claims of a tier whose ids start with one of the prefixes; all of it without any."""
    if caseless(tier) not in ("quick", "full"):
        raise InputError(f"--tier: {unknown('tier', tier, ['quick', 'full'])}")
    claims = [claim for claim in all_claims() if caseless(tier) in ("full", claim.tier)]
    starts = tuple(caseless(prefix.strip()).rstrip("*") for prefix in prefixes or [""])
    for start in starts:
        if not any(claim.id.startswith(start) for claim in claims):
            raise InputError(_no_such_claim(start))
    return [claim for claim in claims if claim.id.startswith(starts)]


def _no_such_claim(start: str) -> str:
    ids = [claim.id for claim in all_claims()]
    if any(each.startswith(start) for each in ids):
        return f"--only {start}: those claims are not quick; add --tier full"
    in_group = [each for each in ids if each.partition(".")[0] == start.partition(".")[0]]
    return f"--only: {unknown('claim', start, in_group or _files())}"
