"""A waveform's points: a list of [ms, nA], or packed as text where a list would be too long."""

import base64
import re
import zlib
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, TypeAdapter, model_validator

from olfbulb.arrays import Floats
from olfbulb.schema.current_clamp import UNITS
from olfbulb.schema.fields import Block, Number, Positive, one_of, refuse_keys

MAX_POINTS = 2_000_000
MAX_PACKED_BYTES = 30_000_000  # of all the waveforms in an experiment
PACKED = re.compile(r"packed-[\w+/=]+")
_MOST_LISTED = 200
_TICKS_PER_MS = 1e6
_GAP, _CURRENT = np.dtype("<i8"), np.dtype("<f4")
_POINT_BYTES = _GAP.itemsize + _CURRENT.itemsize
_PAIRS = TypeAdapter(list[tuple[Number, Number]])

Stored = list[tuple[float, float]] | str


def stored(time_ms: Floats, amp_na: Floats) -> Stored:
    """Return the points as an experiment holds them: to a nanosecond and seven digits, if many."""
    if len(time_ms) <= _MOST_LISTED:
        return list(zip(time_ms.tolist(), amp_na.tolist(), strict=True))
    gaps = np.diff(np.round(time_ms * _TICKS_PER_MS), prepend=0)  # which mostly repeat
    raw = gaps.astype(_GAP).tobytes() + amp_na.astype(_CURRENT).tobytes()
    return f"packed-{base64.b64encode(zlib.compress(raw)).decode()}"


def columns_of(points: Stored) -> tuple[Floats, Floats]:
    """Return the times in ms and the currents in nA."""
    if not isinstance(points, str):
        table = np.array(points, dtype=float).reshape(-1, 2)
        return table[:, 0], table[:, 1]
    unpacker = zlib.decompressobj()
    raw = unpacker.decompress(base64.b64decode(points.partition("-")[2]), MAX_POINTS * _POINT_BYTES)
    count, rest = divmod(len(raw), _POINT_BYTES)
    if rest or not unpacker.eof:
        raise ValueError("is cut short")
    amp_na = np.frombuffer(raw, _CURRENT, count, count * _GAP.itemsize)
    return np.cumsum(np.frombuffer(raw, _GAP, count)) / _TICKS_PER_MS, amp_na.astype(float)


def check_points(time_ms: Floats, amp_na: Floats) -> None:
    """Raise a ValueError unless these make a waveform."""
    if not 2 <= len(time_ms) <= MAX_POINTS:
        raise ValueError(f"has {len(time_ms):,} point(s), and should have 2 to {MAX_POINTS:,}")
    if len(falls := np.flatnonzero(np.diff(time_ms) < 0)):
        earlier, later = time_ms[falls[0] : falls[0] + 2]
        raise ValueError(f"its times should rise, and {later:g} ms follows {earlier:g} ms")
    if not 0 <= time_ms[0] < time_ms[-1] <= 1e9:
        span = f"from {time_ms[0]:g} to {time_ms[-1]:g} ms"
        raise ValueError(f"runs {span}, and should last a while between 0 and 1e9 ms")
    if not np.abs(amp_na).max() <= 1e6:
        raise ValueError(f"reaches {np.abs(amp_na).max():g} nA: check its unit")


def _points(given: Any) -> Stored:
    try:
        is_packed = isinstance(given, str) and PACKED.fullmatch(given)
        columns = columns_of(given if is_packed else _PAIRS.validate_python(given))
    except (ValueError, zlib.error):
        raise ValueError("should be a list of [ms, nA], or packed as a run stored it") from None
    check_points(*columns)
    return given if is_packed else stored(*columns)


Points = Annotated[Stored, BeforeValidator(_points)]


class WaveformFile(Block):
    """The keys of a Waveform that name a file, and settle how it is read."""

    file: str
    sheet: str | None = None  # of a workbook; or the variable of a mat or npz file
    time_unit: Annotated[str, one_of("unit", *UNITS["time"])] | None = None
    current_unit: Annotated[str, one_of("unit", *UNITS["current"])] | None = None
    time_column: str | None = None  # by its heading, or its number from 1
    current_column: str | None = None
    sample_rate_hz: Positive | None = None  # of a file that has no times
    decimal: Annotated[str, one_of("mark", "point", "comma")] | None = None
    zero_ms: Number | None = None  # the file's time at which the source goes on

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        if self.sample_rate_hz:
            refuse_keys(self, ("time_unit", "time_column"), "cannot go with 'sample_rate_hz'")
        return self
