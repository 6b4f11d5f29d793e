"""From a table of times and currents to a waveform's points. No unit is ever assumed."""

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.current_clamp.columns import Column, read_columns
from olfbulb.readers.tables.labels import listed
from olfbulb.schema.current_clamp import UNITS, RecordingFile
from olfbulb.schema.waveforms import Stored, WaveformFile, check_points, stored


def read_waveform(source: WaveformFile) -> Stored:
    file = RecordingFile(file=source.file, sheet=source.sheet, decimal=source.decimal)
    columns = [column for column in read_columns(file) if column.labels is None]
    try:
        time_ms, amp_na = _from_zero(*_in_ms_and_na(columns, source), source.zero_ms)
        check_points(time_ms, amp_na)
    except ValueError as error:
        raise InputError(f"{source.file}: {error}") from None
    return stored(time_ms, amp_na)


def _in_ms_and_na(columns: list[Column], source: WaveformFile) -> tuple[Floats, Floats]:
    if source.sample_rate_hz:
        amp_na = _converted(_chosen("current", columns, columns, source), "current", source)
        time_ms = np.arange(len(amp_na)) * 1000 / source.sample_rate_hz
    else:
        time = _chosen("time", columns, columns, source)
        others = [column for column in columns if column is not time]
        amp_na = _converted(_chosen("current", others, columns, source), "current", source)
        time_ms = _converted(time, "time", source)
    if len(gaps := np.flatnonzero(np.isnan(time_ms + amp_na))):
        raise InputError(f"lacks a number in sample {gaps[0] + 1:,}")
    return time_ms, amp_na


def _chosen(
    quantity: str, among: list[Column], columns: list[Column], source: WaveformFile
) -> Column:
    """Return the column that is named, or so headed; or else the only one that it can be."""
    key = f"{quantity}_column"
    names = [column.heading.text or str(number) for number, column in enumerate(columns, 1)]
    if (given := getattr(source, key)) is not None:
        numbers = [str(number + 1) for number in range(len(columns))]
        if not (name := same_name(given, [*names, *numbers])):
            raise InputError(f"'{key}': {unknown('column', given, names)}")
        return columns[[*names, *numbers].index(name) % len(columns)]
    found = [column for column in among if column.heading.holds == quantity]
    unsaid = [column for column in among if column.heading.holds is None]
    if quantity == "time":
        unsaid = [each for each in unsaid if len(among) == 2 and np.all(np.diff(each.values) >= 0)]
    if len(found := found or unsaid) != 1:
        otherwise = ", or for a file without times give 'sample_rate_hz'" * (quantity == "time")
        raise InputError(
            f"say which column is the {quantity} with '{key}'{otherwise}. Its columns: "
            f"{listed(names)}"
        )
    return found[0]


def _converted(column: Column, quantity: str, source: WaveformFile) -> Floats:
    factors, key = UNITS[quantity], f"{quantity}_unit"
    if (unit := getattr(source, key) or column.heading.unit) not in factors:
        raise InputError(
            f"does not say in which unit its {quantity} is; set '{key}' to one of "
            f"{', '.join(factors)}, or add that to the column's heading"
        )
    return column.values * factors[unit]


def _from_zero(time_ms: Floats, amp_na: Floats, zero_ms: float | None) -> tuple[Floats, Floats]:
    if zero_ms is None and time_ms[0] < 0:
        raise InputError(
            f"starts at {time_ms[0]:g} ms; set 'zero_ms' to the file's time at which the source "
            "goes on, and earlier samples are left out"
        )
    shifted = np.round(time_ms - (zero_ms or 0), 6)
    kept = np.maximum.accumulate(shifted) >= 0
    return shifted[kept], amp_na[kept]
