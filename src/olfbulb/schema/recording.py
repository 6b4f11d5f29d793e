"""What to record and measure: `recordCells`, `recordTraces`, `recordLFP` and `measures`."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, TypeAdapter

from olfbulb.errors import same_name
from olfbulb.schema.cells import SOMA
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.fields import Block, Count, Fraction, Mistake, Name, Point, as_list

ALL_CELLS = ("all", "allCells")
VOLTAGE, CONDUCTANCE, CURRENT = "v", "g", "i"
BLOCK_AFTER_MS = 20  # above the threshold for longer than this, a place is in block
_COUNT = TypeAdapter(Count)
MEAN_VOLTAGE = "mean_voltage"
MAX_ELECTRODES = 128
MAX_DISTANCE_UM = 1e6
_POINT = TypeAdapter(Point)


class Site(Block):
    in_netpyne: ClassVar[tuple[str, ...]] = ("recordTraces",)

    sec: str = SOMA
    loc: Fraction = 0.5
    branch: Count | None = None  # of a section that a morphology shapes
    var: str | None = None  # the voltage, if not given
    mech: str | None = None
    synMech: str | None = None
    whole_cell: bool | None = None  # sums the synMech over the cell, and not over one segment
    stim: str | None = None  # an entry of stimTargetParams, whose electrodes in the cell are summed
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
    return given[0], [_COUNT.validate_python(index) for index in as_list(given[1])]


# A cell's number; "all", or a population; or a population with some of its cells, counted from 0.
RecordedCells = Annotated[int | str | tuple[str, list[int]], BeforeValidator(_cells)]


def _electrodes(given: Any) -> Any:
    if given is None:
        return None
    if isinstance(given, str) and same_name(given, [MEAN_VOLTAGE]):
        return MEAN_VOLTAGE
    if not isinstance(given, list | tuple):
        raise ValueError(f"should be a list of places in µm, as [[x, y, z]], or {MEAN_VOLTAGE}")
    if len(given) > MAX_ELECTRODES:
        raise ValueError(f"has {len(given):,} electrodes; the limit is {MAX_ELECTRODES}")
    return [_place(place, index) for index, place in enumerate(given)] or None


def _place(given: Any, index: int) -> tuple[float, float, float]:
    try:
        place = _POINT.validate_python(given)
    except ValueError:
        raise Mistake("should be three numbers, as in [[x, y, z], [x, y, z]]", index) from None
    if max(map(abs, place)) > MAX_DISTANCE_UM:
        raise Mistake(f"should lie within {MAX_DISTANCE_UM:,.0f} µm of the origin", index)
    return place


Electrodes = Annotated[list[Point] | Literal["mean_voltage"] | None, BeforeValidator(_electrodes)]


def _by_label(given: Any) -> Any:
    if isinstance(given, str):
        given = [given]
    if isinstance(given, list | tuple):
        return {str(name): {} for name in given}
    if isinstance(given, dict):
        return {label: arguments for label, arguments in given.items() if arguments is not None}
    return given


# By label, a measure's arguments. `measure` names it, if the label does not.
Measures = Annotated[dict[Name, dict[str, Any]], BeforeValidator(_by_label)]
