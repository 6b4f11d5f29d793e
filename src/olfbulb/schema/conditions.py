"""Choosing cells: `conds`, `preConds`, `postConds`, `ablate` and `renew`."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, model_validator

from olfbulb.schema.fields import (
    Block,
    Count,
    FractionRange,
    Mistake,
    Names,
    Range,
    as_list,
    listed,
)
from olfbulb.schema.rule_expressions import PLACES

_NARROWING = ("cellList", "members", "glomeruli", *PLACES, "fraction")


def _from_zero(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else (0, given)


def _unless_all(given: Any) -> Any:
    return None if given == "all" else given


class Conditions(Block):
    """The cells that meet all of these."""

    in_netpyne: ClassVar[tuple[str, ...]] = ("conds",)

    pop: Names | None = None
    # Counted among the cells that the other keys leave, but for `fraction`.
    cellList: Annotated[list[Count] | None, BeforeValidator(_unless_all)] = None
    members: list[Count] | None = None  # counted through the whole populations
    cellType: Names | None = None
    cellModel: Names | None = None
    glomeruli: Annotated[list[Count], BeforeValidator(as_list)] | None = None
    x: Range | None = None  # from the first number up to, but not with, the second
    y: Range | None = None
    z: Range | None = None
    xnorm: Range | None = None  # as shares of the box
    ynorm: Range | None = None
    znorm: Range | None = None
    # The cells are put in a seeded order, and those from the first share to the second are taken.
    fraction: Annotated[FractionRange, BeforeValidator(_from_zero)] | None = None

    @model_validator(mode="after")
    def _has_ranges(self) -> Self:
        for axis in PLACES:
            if (bounds := getattr(self, axis)) and bounds[0] == bounds[1]:
                raise Mistake(
                    f"should be a range{' in µm' * (axis in 'xyz')}, as [low, high]", axis
                )
        return self

    @property
    def pops(self) -> list[str]:
        """The populations' names. A checked experiment has here all that its tags choose."""
        return listed(self.pop)

    @property
    def narrowing(self) -> list[str]:
        """The keys by which it takes only a part of its populations."""
        return [key for key in _NARROWING if getattr(self, key) is not None]
