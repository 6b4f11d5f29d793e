"""Odors: measured, from a table, generated, and mixed."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from olfbulb.schema.fields import (
    Block,
    Count,
    CountRange,
    Mistake,
    NotNegative,
    NotNegativeRange,
    Number,
    Positive,
    Whole,
    as_list,
    one_of,
)

NO_ODOR = "none"
MAX_SYNTHETIC_ODORS = 1000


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
    leave_out: Annotated[list[str], BeforeValidator(as_list)] | None = None
    keep: Annotated[list[str], BeforeValidator(as_list)] | None = None
    decimal: Annotated[str, one_of("mark", "point", "comma")] | None = None
    negate: bool = False

    @model_validator(mode="after")
    def _has_one_sign(self) -> Self:
        if self.scale == 0:
            raise Mistake("should not be 0", "scale")
        if self.negate and self.scale is not None and self.scale < 0:
            raise Mistake("is negative, which undoes 'negate'; give only one of the two", "scale")
        return self


class Placing(Block):
    um_per_unit: Positive | tuple[Positive, Positive]  # of the table's positions; or of x and of y


class ResponseFile(OdorFile):
    place_glomeruli: Placing | None = None  # the bulb takes the table's as its own
    mean_level: Positive | None = None  # in place of `scale`

    @model_validator(mode="after")
    def _has_one_scale(self) -> Self:
        if self.scale and self.mean_level:
            raise Mistake("and 'scale' both set the factor; give only one", "mean_level")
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
