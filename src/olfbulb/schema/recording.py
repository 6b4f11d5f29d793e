"""What to record: `recordCells` and `recordTraces`."""

from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, TypeAdapter

from olfbulb.schema.cells import SOMA
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.fields import Block, Count, Fraction

ALL_CELLS = ("all", "allCells")
VOLTAGE, CONDUCTANCE = "v", "g"
BLOCK_AFTER_MS = 20  # above the threshold for longer than this, a place is in block
_COUNT = TypeAdapter(Count)


class Site(Block):
    in_netpyne: ClassVar[bool] = True

    sec: str = SOMA
    loc: Fraction = 0.5
    branch: Count | None = None  # of a section that a morphology shapes
    var: str | None = None  # the voltage, if not given
    mech: str | None = None
    synMech: str | None = None
    conds: Conditions | None = None

    @property
    def is_voltage(self) -> bool:
        return self.var in (None, VOLTAGE)


def _cells(given: Any) -> Any:
    if isinstance(given, str) and given[:1].isalpha():
        return given
    if not isinstance(given, list | tuple):
        return _COUNT.validate_python(given)
    if len(given) != 2 or not isinstance(given[0], str):
        raise ValueError("should be a cell's number, a population, or [population, [0, 1]]")
    indices = given[1] if isinstance(given[1], list | tuple) else [given[1]]
    return given[0], [_COUNT.validate_python(index) for index in indices]


# A cell's number; "all", or a population; or a population with some of its cells, counted from 0.
RecordedCells = Annotated[int | str | tuple[str, list[int]], BeforeValidator(_cells)]
