"""`recordLFP`: the places of electrodes, or the proxy that stands in for them."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, TypeAdapter

from olfbulb.schema.fields import Mistake, Point

MEAN_VOLTAGE = "mean_voltage"
MAX_ELECTRODES = 128
MAX_DISTANCE_UM = 1e6
_POINT = TypeAdapter(Point)


def _electrodes(given: Any) -> Any:
    if given is None:
        return None
    if isinstance(given, str) and given.casefold() == MEAN_VOLTAGE:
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
