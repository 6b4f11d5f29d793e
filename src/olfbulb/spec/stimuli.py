"""Input: `stimSourceParams`, `stimTargetParams` and odors."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from olfbulb.spec.cells import SOMA
from olfbulb.spec.fields import (
    Block,
    Count,
    Fraction,
    Mistake,
    NotNegative,
    NotNegativeRange,
    Number,
    Positive,
    PositiveRange,
    chosen_by,
    one_of,
)
from olfbulb.spec.network import Conditions

NO_ODOR = "none"


class Train(Block):
    """Events at random intervals, each with a conductance of peak_ns × U(1 ± spread)."""

    interval_ms: PositiveRange | None = None
    rate_hz: PositiveRange | None = None
    peak_ns: NotNegative
    spread: Fraction = 0

    @model_validator(mode="after")
    def _one_pace(self) -> Self:
        if (self.interval_ms is None) == (self.rate_hz is None):
            raise Mistake("needs either 'interval_ms' or 'rate_hz'; set the other to null")
        if self.shortest_ms < 1:
            raise Mistake("events must be 1 ms apart at least")
        return self

    @property
    def shortest_ms(self) -> float:
        return 1000 / self.rate_hz[1] if self.rate_hz else min(self.interval_ms or ())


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


class Target(Site):
    source: str
    conds: Conditions
    synMech: str | None = None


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
    scale: Positive | None = None


class GeneratedOdors(Block):
    """Dense random patterns. Each depends on its name alone."""

    names: list[str]
    mean: NotNegativeRange
    sd: NotNegative
    within: NotNegativeRange
