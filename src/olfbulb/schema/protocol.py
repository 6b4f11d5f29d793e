"""Protocols: the `phases` that an experiment goes through, one after another."""

from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from olfbulb.errors import same_name
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.fields import (
    Block,
    Fraction,
    Mistake,
    NotNegative,
    PositiveRange,
    Whole,
    as_list,
    pick,
)
from olfbulb.schema.rule_expressions import Value
from olfbulb.schema.stimuli import Pace

MAX_PHASES = 1000


def _dotted(values: Any) -> Any:
    """Nested blocks, as `--set` makes them, under dotted keys."""
    if not isinstance(values, dict):
        return values
    flat: dict[str, Any] = {}
    for key, value in values.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": each for inner, each in _dotted(value).items()}
        else:
            flat[str(key)] = value
    return {key: value for key, value in flat.items() if value is not None}


def _by_channel(given: Any) -> Any:
    """Return the shares by name. A name on its own stands for a full block."""
    shares = (
        _dotted(given) if isinstance(given, dict) else dict.fromkeys(map(str, as_list(given)), 1)
    )
    return shares or None


# By channel, the share of it that a drug blocks.
Shares = Annotated[dict[str, Fraction] | None, BeforeValidator(_by_channel)]


class Phase(Block):
    """One stretch of a protocol. What it leaves out is as the experiment has it."""

    name: str | None = None
    duration: Annotated[Whole, Field(ge=1)]
    odor: str | None = None
    concentration: NotNegative | None = None
    plasticity: bool | None = None
    interval_ms: PositiveRange | None = None
    rate_hz: PositiveRange | None = None
    branch_from: str | None = None  # an earlier phase, with whose final weights this one starts
    set: Annotated[dict[str, Value], BeforeValidator(_dotted)] | None = None  # as under a drug
    block: Shares = None
    ablate: Conditions | None = None
    renew: Conditions | None = None

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        if self.interval_ms or self.rate_hz:
            Pace.check(self.interval_ms, self.rate_hz)
        return self


Phases = Annotated[list[Phase], Field(min_length=1, max_length=MAX_PHASES)]


class Period(NamedTuple):
    """A phase with its times, and with everything filled in."""

    name: str
    start_ms: int
    end_ms: int
    odor: str
    concentration: float
    plasticity: bool
    pace: Pace | None = None  # of the sniffs, in place of their own
    weights_at_ms: int | None = None  # the time whose weights it starts with, if it branches
    changes: tuple[tuple[str, float | str], ...] = ()  # its `set`
    block: tuple[tuple[str, float], ...] = ()  # the experiment's, with the phase's own laid over it


def periods_of(phases: list[Phase], whole: Period) -> list[Period]:
    """Return the periods that begin within the `whole` run, which fills in their gaps."""
    periods: list[Period] = []
    ends: dict[str | None, int] = {}
    for phase in phases:
        if (start := periods[-1].end_ms if periods else 0) >= whole.end_ms:
            break
        own = phase.model_dump(
            include={"name", "odor", "concentration", "plasticity"}, exclude_none=True
        )
        pace = Pace(phase.interval_ms, phase.rate_hz)
        periods.append(
            whole._replace(
                **own,
                start_ms=start,
                end_ms=min(start + phase.duration, whole.end_ms),
                pace=pace if any(pace) else None,
                weights_at_ms=None if phase.branch_from is None else ends[phase.branch_from],
                changes=tuple((phase.set or {}).items()),
                block=tuple((dict(whole.block) | (phase.block or {})).items()),
            )
        )
        ends[phase.name] = periods[-1].end_ms
    return periods


def check_branches(phases: list[Phase]) -> None:
    named: list[str] = []
    for index, phase in enumerate(phases):
        if phase.branch_from is not None:
            path = ("phases", index, "branch_from")
            phase.branch_from = pick("earlier phase", phase.branch_from, named, *path)
        if phase.name is not None:
            if same_name(phase.name, named) is not None:
                raise Mistake("an earlier phase has this name", "phases", index, "name")
            named.append(phase.name)
