"""A learning rule: how a spike changes a synapse's state, written as an expression."""

import hashlib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, Self

import numpy as np
import yaml
from pydantic import Field, model_validator

from olfbulb.errors import nearest
from olfbulb.schema.expressions import evaluate, names_in, with_definitions
from olfbulb.schema.fields import (
    Block,
    Expression,
    Mistake,
    Name,
    NotNegative,
    Number,
    Positive,
    Whole,
    check_new,
    check_reads,
    check_where,
)

MAX_STATE = 30_000  # states are stored in 16 bits
NEVER_MS = 1e9  # how long ago a spike was, before there has been one
SINCE_POST = "since_post"
VARIABLES = ("interval", SINCE_POST, "p")
CURVE = ("half", "slope")
PUBLISHED_KEYS = ("potentiate_under_ms", "depress_up_to_ms")

_PUBLISHED_DIGEST = "8de0a0d9"
_TIMES_MS = np.array([0, *np.geomspace(0.01, 10_000, 61), NEVER_MS])


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


@cache
def published_change() -> str:
    """The expression in parts/synapses.yaml, or "" if someone has put another in its place.

    A stored experiment without `change` means this one, and a model's hash leaves it out. So an
    edited file must not pass for it.
    """
    text = (files("olfbulb.netparams") / "parts" / "synapses.yaml").read_text(encoding="utf-8")
    try:
        change = str(yaml.safe_load(text)["synMechParams"]["excitatory"]["learning"]["change"])
    except (yaml.YAMLError, KeyError, TypeError):
        return ""
    return change if digest_of(change) == _PUBLISHED_DIGEST else ""


def is_published(change: str, where: Mapping[str, str]) -> bool:
    return change == published_change() and not where


def names_read(change: str, where: Mapping[str, str]) -> set[str]:
    """The variables and parameters that a rule's expressions read."""
    return {name for text in (change, *where.values()) for name in names_in(text)} - set(where)


class Learning(Block):
    half: Annotated[Whole, Field(ge=1, le=MAX_STATE // 2)]
    slope: Positive
    potentiate_under_ms: NotNegative | None = None  # these two are the published rule's
    depress_up_to_ms: NotNegative | None = None
    parameters: dict[Name, Number] = Field(default_factory=dict)
    where: dict[Name, Expression] = Field(default_factory=dict)
    change: Expression = Field(default_factory=published_change)

    @model_validator(mode="after")
    def _can_be_worked_out(self) -> Self:
        if not self.change:
            raise Mistake("is missing", "change")
        self._check_names()
        self._check_values()
        return self

    @property
    def state_range(self) -> tuple[int, int]:
        return 0, 2 * self.half

    @property
    def is_published(self) -> bool:
        return is_published(self.change, self.where)

    @property
    def is_fixed(self) -> bool:
        return self == fixed()

    @property
    def reads_post(self) -> bool:
        """Whether the rule needs the spikes of the postsynaptic side."""
        return SINCE_POST in names_read(self.change, self.where)

    @property
    def values(self) -> dict[str, float]:
        """The parameters that the rule reads, but for `half` and `slope`."""
        read = names_read(self.change, self.where)
        given = {key: getattr(self, key) for key in PUBLISHED_KEYS} | self.parameters
        return {name: value for name, value in given.items() if name in read}

    def samples(self) -> dict[str, Any]:
        """All that `change` can read, on a grid of the times and states that can occur."""
        states = [0, self.half, 2 * self.half]
        values: dict[str, Any] = {"half": self.half, "slope": self.slope, **self.values}
        values |= zip(VARIABLES, np.meshgrid(_TIMES_MS[1:], _TIMES_MS, states), strict=True)
        return with_definitions(self.where, values)

    def _check_names(self) -> None:
        known = [*VARIABLES, *CURVE, *PUBLISHED_KEYS]
        for name in self.parameters:
            check_new(name, known, "parameters", name)
        check_reads(self.change, check_where(self.where, [*known, *self.parameters]), "change")
        read = names_read(self.change, self.where)
        if lacking := [key for key in PUBLISHED_KEYS if key in read and getattr(self, key) is None]:
            raise Mistake("is missing", lacking[0])
        if unread := [name for name in self.parameters if name not in read]:
            hint = "Set it to null, or use it"
            if guess := nearest(unread[0], sorted(read)):
                hint = f"Did you mean '{guess}'?"
            raise Mistake(f"the rule does not read this. {hint}", "parameters", unread[0])

    def _check_values(self) -> None:
        values = self.samples()
        change = evaluate(self.change, values) + np.zeros_like(values["interval"])
        if not np.isfinite(change).all():
            place = np.argmin(np.isfinite(change))
            read = [name for name in VARIABLES if name in names_read(self.change, self.where)]
            given = " and ".join(f"{name} is {values[name].flat[place]:g}" for name in read)
            when = f" when {given}" if given else ""
            raise Mistake(f"is not a finite number{when}", "change")
        if 0 < (largest := np.abs(change).max()) < 0.5:
            raise Mistake(
                f"is at most {largest:.2g} in size, which rounds to 0, as p is a whole number. For "
                "finer steps, multiply the change, half and slope by the same factor",
                "change",
            )


@cache
def fixed() -> Learning:
    """Return the rule of a synapse that does not learn. Its highest state is a weight of 1."""
    return Learning(half=1, slope=0.01, change="0")
