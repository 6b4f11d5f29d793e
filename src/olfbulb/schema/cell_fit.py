"""The file of `fit-cell`: which values of which cell to fit, to what, and how to search."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from olfbulb.schema.current_clamp import RecordingFile
from olfbulb.schema.fields import (
    Block,
    Count,
    Format,
    Mistake,
    Names,
    Number,
    Positive,
    PositiveRange,
    Range,
    Voltage,
    Whole,
    as_list,
)
from olfbulb.schema.studies import Celsius, Study


class Bounds(Block):
    """Those of a value itself, or of a factor on it."""

    value: Range | None = None
    scale: PositiveRange | None = None

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"value": given}

    @model_validator(mode="after")
    def _one_range(self) -> Self:
        if (self.value is None) == (self.scale is None) or self.range[0] == self.range[1]:
            raise Mistake("should be [low, high], or {scale: [low, high]}, with low under high")
        return self

    @property
    def range(self) -> tuple[float, float]:
        return self.value or self.scale or (0, 0)


class Search(Block):
    generations: Annotated[Whole, Field(ge=1, le=10_000)] = 40
    population: Annotated[Whole, Field(ge=4, le=1024)] = 16
    spread: Annotated[Number, Field(gt=0, le=0.5)] = 0.2  # of the first one, as a share of a range
    seed: Count = 1
    # These make the search cheaper. The result is measured without them.
    second_order_dt: Annotated[Positive, Field(le=0.25)] | None = None
    quiet_dt: Annotated[Positive, Field(le=2)] | None = None
    segment_um: Annotated[Number, Field(ge=1)] | None = None
    rheobase_within: Annotated[Positive, Field(le=0.5)] | None = None


def _files(given: Any) -> list[Any]:
    return [each if isinstance(each, dict) else {"file": str(each)} for each in as_list(given)]


class CellFit(Block):
    format: Format = 1
    model: Any
    cell: str
    fit: Annotated[dict[str, Bounds], Field(min_length=1, max_length=100)]
    recordings: Annotated[list[RecordingFile], BeforeValidator(_files)] = Field(
        default_factory=list
    )
    celsius: Celsius | None = None  # of the recordings
    spike_mv: Voltage = -20  # a spike in them is a rise through this
    ranking: str | None = None  # the kind of cell whose studies to take
    studies: dict[str, Study] = Field(default_factory=dict)
    leave_out: Names | None = None  # studies or sweeps, which are then only reported
    search: Search = Search()

    @model_validator(mode="after")
    def _has_data(self) -> Self:
        if not (self.recordings or self.ranking or self.studies):
            raise Mistake("needs something to fit to: 'recordings', 'ranking' or 'studies'")
        return self
