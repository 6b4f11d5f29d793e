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

_NARROWING = ("cellList", "glomeruli", "x", "y", "z", "fraction")


def _from_zero(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else (0, given)


class Conditions(Block):
    """The cells that meet all of these."""

    in_netpyne: ClassVar[bool] = True

    pop: Names | None = None
    cellList: list[Count] | None = None  # counted within the population
    cellType: Names | None = None
    glomeruli: Annotated[list[Count], BeforeValidator(as_list)] | None = None
    x: Range | None = None  # from the first number up to, but not with, the second
    y: Range | None = None
    z: Range | None = None
    # The cells are put in a seeded order, and those from the first share to the second are taken.
    fraction: Annotated[FractionRange, BeforeValidator(_from_zero)] | None = None

    @model_validator(mode="after")
    def _names_its_cells(self) -> Self:
        if self.pop is None and self.cellType is None:
            raise Mistake("is missing", "pop")
        for axis in "xyz":
            if (bounds := getattr(self, axis)) and bounds[0] == bounds[1]:
                raise Mistake("should be a range in µm, as [low, high]", axis)
        return self

    @property
    def pops(self) -> list[str]:
        """The populations' names. A checked experiment has those of `cellType` here too."""
        return listed(self.pop)

    @property
    def narrowing(self) -> list[str]:
        """The keys by which it takes only a part of its populations."""
        return [key for key in _NARROWING if getattr(self, key) is not None]
