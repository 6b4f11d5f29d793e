"""A measurement as compact JSON, and back."""

import math
from typing import Any

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.checks.measures import Measured
from olfbulb.measures.registry import Curve

_MOST_POINTS = 240  # of a curve
_VALUE_DIGITS, _SAMPLE_DIGITS, _CURVE_DIGITS = 7, 5, 4


def plain(values: Any, digits: int = _SAMPLE_DIGITS) -> Any:
    """The values rounded, but for whole numbers; None where not finite, as JSON has no nan."""
    if np.ndim(values):
        return [_rounded(value, digits) for value in np.asarray(values, dtype=float).tolist()]
    return _rounded(float(values), digits)


def _rounded(value: float, digits: int) -> float | None:
    if not math.isfinite(value):
        return None
    rounded = value if value.is_integer() else float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() else rounded


def _floats(values: Any) -> Floats:
    return np.array(values, dtype=float)  # None becomes nan


def _thinned(curve: Curve) -> tuple[Floats, Floats]:
    """The least and the greatest point of each stretch, so that spikes keep their height."""
    x, y = _floats(curve[0]), _floats(curve[1])
    if len(x) <= _MOST_POINTS:
        return x, y
    parts = np.array_split(np.arange(len(x)), _MOST_POINTS // 2)
    kept = np.unique([part[pick(y[part])] for part in parts for pick in (np.argmin, np.argmax)])
    return x[kept], y[kept]


def encoded(measured: Measured) -> dict[str, Any]:
    """The measurement as JSON, without the parts that it lacks."""
    data: dict[str, Any] = {"value": plain(measured.value, _VALUE_DIGITS)}
    if not math.isnan(measured.x):
        data["x"] = plain(measured.x)
    if measured.details:
        data["details"] = {name: plain(value) for name, value in measured.details.items()}
    if np.size(measured.sample):
        data["sample"] = plain(measured.sample)
    if np.size(measured.pooled):
        distinct, which = np.unique(_floats(measured.pooled), return_inverse=True)
        values, counts = np.unique(_floats(plain(distinct))[which], return_counts=True)
        data["pooled"] = {"values": plain(values), "counts": counts.tolist()}
    if measured.spikes is not None:
        data["spikes"] = [plain(column) for column in measured.spikes]
    if measured.curve is not None:
        x, y = _thinned(measured.curve)
        data["curve"] = {"x": plain(x), "y": plain(y, _CURVE_DIGITS)}
    return data


def decoded(data: dict[str, Any]) -> Measured:
    pooled = data.get("pooled", {"values": [], "counts": []})
    curve, spikes = data.get("curve"), data.get("spikes")
    return Measured(
        value=_floats(data["value"]).tolist(),
        sample=_floats(data.get("sample", [])),
        curve=(_floats(curve["x"]), _floats(curve["y"])) if curve else None,
        x=float(_floats(data.get("x"))),
        pooled=np.repeat(_floats(pooled["values"]), np.array(pooled["counts"], dtype=int)),
        details={name: float(_floats(value)) for name, value in data.get("details", {}).items()},
        spikes=(_floats(spikes[0]), _floats(spikes[1])) if spikes else None,
    )


def _condition(repeats: list[Measured]) -> dict[str, Any]:
    values = [each.value for each in repeats]
    if isinstance(values[0], list):
        return {"values": plain(values[0])}
    numbers = np.array(values, dtype=float)
    found = {
        "mean": plain(numbers.mean()),
        "sd": plain(numbers.std(ddof=1) if len(numbers) > 1 else math.nan),
        "values": plain(numbers),
    }
    if not all(math.isnan(each.x) for each in repeats):
        found["x"] = plain([each.x for each in repeats])
    if names := list(repeats[0].details):
        found["details"] = {
            name: plain([each.details.get(name, math.nan) for each in repeats]) for name in names
        }
    return found


def summed_up(measured: dict[str, list[Measured]]) -> dict[str, Any]:
    """Return each condition's values with their mean and SD, as a report has them."""
    return {label: _condition(repeats) for label, repeats in measured.items()}
