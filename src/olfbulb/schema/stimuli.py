"""Input: `stimSourceParams`, `stimTargetParams` and odors."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, TypeAdapter, field_validator, model_validator

from olfbulb.schema.cells import SOMA
from olfbulb.schema.fields import (
    Block,
    Count,
    CountRange,
    Fraction,
    Mistake,
    NotNegative,
    NotNegativeRange,
    Number,
    Positive,
    PositiveRange,
    Whole,
    chosen_by,
    one_of,
)
from olfbulb.schema.network import Conditions

NO_ODOR = "none"
MAX_SYNTHETIC_ODORS = 1000


class Pace(NamedTuple):
    """Intervals drawn evenly from a range, or the inverses of rates that are."""

    interval_ms: tuple[float, float] | None
    rate_hz: tuple[float, float] | None

    @property
    def shortest_ms(self) -> float:
        return 1000 / self.rate_hz[1] if self.rate_hz else min(self.interval_ms or ())

    @classmethod
    def check(cls, *given: tuple[float, float] | None) -> None:
        if given.count(None) != 1:
            raise Mistake("needs either 'interval_ms' or 'rate_hz'; set the other to null")
        if cls(*given).shortest_ms < 1:
            raise Mistake("events must be 1 ms apart at least")


class Train(Block):
    """Events at random intervals, each with a conductance of peak_ns × U(1 ± spread)."""

    interval_ms: PositiveRange | None = None
    rate_hz: PositiveRange | None = None
    peak_ns: NotNegative
    spread: Fraction = 0

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        Pace.check(*self.pace)
        return self

    @property
    def pace(self) -> Pace:
        return Pace(self.interval_ms, self.rate_hz)


class Sniffs(Train):
    type: Literal["Sniffs"]
    start_ms: NotNegative = 0
    latency_ms: NotNegativeRange = (0, 0)
    independent: bool = False


class Background(Train):
    type: Literal["Background"]


class CurrentStep(Block):
    type: Literal["IClamp"]
    start_ms: NotNegative = Field(alias="del")
    dur: NotNegative
    amp: Number


Source = Annotated[
    Sniffs | Background | CurrentStep,
    BeforeValidator(
        chosen_by("type", {"Sniffs": Sniffs, "Background": Background, "IClamp": CurrentStep})
    ),
]


class Site(Block):
    sec: str = SOMA
    loc: Fraction = 0.5
    branch: Count | None = None  # of a section that a morphology shapes


def _sections(given: Any) -> str | list[str]:
    names = given if isinstance(given, list | tuple) else [given]
    if not names or not all(isinstance(name, str | int) for name in names):
        raise ValueError("should be a section's name, or a list of names")
    return str(names[0]) if len(names) == 1 else list(map(str, names))


class Target(Block):
    sec: Annotated[str | list[str], BeforeValidator(_sections)] = SOMA
    loc: Fraction = 0.5
    branch: Count | None = None
    source: str
    conds: Conditions
    synMech: str | None = None

    @property
    def secs(self) -> list[str]:
        return [self.sec] if isinstance(self.sec, str) else self.sec


class Response(Block):
    level: NotNegative
    glomeruli: list[Count]


_BY_LEVEL, _BY_GLOMERULUS = TypeAdapter(list[Response]), TypeAdapter(list[NotNegative])


def _odor(given: Any) -> Any:
    in_order = isinstance(given, list) and given and not isinstance(given[0], dict)
    return (_BY_GLOMERULUS if in_order else _BY_LEVEL).validate_python(given)


# Glomeruli grouped by level, or a level for each glomerulus in order.
Odor = Annotated[list[Response] | list[float], BeforeValidator(_odor)]


class OdorFile(Block):
    file: str
    sheet: str | None = None
    odors_in: Annotated[str, one_of("choice", "rows", "columns")] | None = None
    scale: Number | None = None
    labels: Annotated[str, one_of("choice", "row", "column", "both", "none")] | None = None
    where: dict[str, str] | None = None
    leave_out: list[str] | None = None
    negate: bool = False

    @field_validator("leave_out", mode="before")
    @classmethod
    def _as_list(cls, names: Any) -> Any:
        return names if isinstance(names, list | tuple) else [names]

    @model_validator(mode="after")
    def _has_one_sign(self) -> Self:
        if self.scale == 0:
            raise Mistake("should not be 0", "scale")
        if self.negate and self.scale is not None and self.scale < 0:
            raise Mistake("is negative, which undoes 'negate'; give only one of the two", "scale")
        return self


class GeneratedOdors(Block):
    """Dense random patterns. Each depends on its name alone."""

    names: list[str]
    mean: NotNegativeRange
    sd: NotNegative
    within: NotNegativeRange


class ActiveGlomeruli(Block):
    mean: Positive
    sd: NotNegative
    within: CountRange

    @model_validator(mode="after")
    def _possible(self) -> Self:
        low, high = self.within
        if not low <= self.mean <= high:
            raise Mistake(f"lies outside 'within', [{low}, {high}]", "mean")
        if self.sd and self.sd**2 >= (most := (self.mean - low) * (high - self.mean)):
            raise Mistake(f"should be under {most**0.5:.3g}, with this mean and range", "sd")
        return self


class SyntheticOdors(Block):
    """Sparse random patterns, named synthetic-1, synthetic-2 and so on."""

    count: Annotated[Whole, Field(ge=1, le=MAX_SYNTHETIC_ODORS)]
    active: ActiveGlomeruli
    level_shares: Annotated[list[NotNegative], Field(min_length=1)]  # of levels 1, 2 ...
    spread: Positive  # in glomeruli, about the odor's own centre

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if not any(self.level_shares):
            raise Mistake("needs one share above 0", "level_shares")
        return self

    @property
    def names(self) -> list[str]:
        return [f"synthetic-{number}" for number in range(1, self.count + 1)]


# The factor of each odor in it. Their levels add up.
Mixture = Annotated[dict[str, NotNegative], Field(min_length=1)]
