"""From a file of sniff times, or of a breathing trace, to times in ms and an account of them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.sniffs import headings, onsets
from olfbulb.readers.sniffs.columns import Column, Columns, read_columns
from olfbulb.readers.tables.labels import listed
from olfbulb.schema.stimuli import SniffFile

# Rodents breathe at 1 to 15 Hz. Well outside that, the unit is likelier to be wrong.
SHORTEST_MS, LONGEST_MS = 30, 20_000
FINEST_STEP_MS = 0.02  # between the samples of a trace
FEWEST_SAMPLES = 20
OTHER_THRESHOLDS = (0.22, 0.45)  # at which a clear trace has the same inhalations
MOST_IN_DOUBT = 0.02  # as a share of the inhalations


class Recording(NamedTuple):
    times_ms: list[float]
    account: str


def read_sniffs(source: SniffFile) -> Recording:
    table = read_columns(Path(source.file), source.sheet, source.decimal)
    try:
        times_ms, how = _onsets(table, source)
        kept = _from_zero(times_ms, source.zero_ms)
    except InputError as error:
        raise InputError(f"{table.place}: {error}") from None
    name = table.place.replace(source.file, Path(source.file).name)
    told = f"{len(kept):,} sniff(s) are from {name}, from {kept[0]:g} to {kept[-1]:g} ms"
    if len(kept) > 1:
        told += f", at a median of {1000 / np.median(np.diff(kept)):.3g} Hz"
    if source.zero_ms:
        left_out = len(times_ms) - len(kept)
        how += f" The run starts at its {source.zero_ms:g} ms, after {left_out:,} earlier ones."
    return Recording(kept.tolist(), f"{told}. {how}")


def _onsets(table: Columns, source: SniffFile) -> tuple[Floats, str]:
    """Return the times in ms, and how they were found."""
    if source.sample_rate_hz:
        signal = _signal(table.columns, source.signal_column, table)
        time_ms = np.arange(len(signal.values)) * 1000 / source.sample_rate_hz
        return _in_trace(time_ms, signal, source)
    time = _time(table, source.time_column)
    others = [column for column in table.columns if column is not time]
    unit, why = _unit(time, table, source)
    time_ms = time.values * headings.MS_PER_UNIT[unit]
    if _is_trace(time, time_ms, others, source):
        if np.nanmedian(np.diff(time_ms)) < FINEST_STEP_MS:
            raise InputError(_in_seconds("samples", time_ms))
        times_ms, how = _in_trace(time_ms, _signal(others, source.signal_column, table), source)
        return times_ms, f"{how} Its times are in {unit}, {why}."
    times_ms = time_ms[~np.isnan(time_ms)]
    _check_rise(time.values[~np.isnan(time_ms)])
    if source.unit is None:
        _check_pace(times_ms, unit, why)
    where = f" under '{time.heading}'" if time.heading else ""
    how = f"They are the times{where}, in {unit}, {why}."
    if missing := len(time_ms) - len(times_ms):
        how += f" {missing:,} missing time(s) are left out."
    return times_ms, how


def _names(columns: list[Column], table: Columns) -> list[str]:
    """Return their headings, or else their numbers from 1."""
    numbers = {id(column): number for number, column in enumerate(table.columns, 1)}
    return [column.heading or str(numbers[id(column)]) for column in columns]


def _named(table: Columns, name: str, key: str) -> Column:
    names = _names(table.columns, table)
    if found := same_name(name, names):
        return table.columns[names.index(found)]
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return table.columns[int(name) - 1]
    raise InputError(f"{key}: {unknown('column', name, names)}")


def _steps(column: Column) -> Floats:
    return np.diff(column.values[~np.isnan(column.values)])


def _counts(column: Column) -> bool:
    """Return whether it numbers the rows, from 0 or 1."""
    return bool(column.values[0] in (0, 1) and (_steps(column) == 1).all())


def _time(table: Columns, name: str | None) -> Column:
    """Return the column of times: the one named, the one so headed, or the only one that rises."""
    if name is not None:
        return _named(table, name, "time_column")
    columns = [each for each in table.columns if not headings.NO_ONSET.search(each.heading)]
    rising = [each for each in columns if (_steps(each) > 0).all()]
    timed = [each for each in columns if headings.TIME.search(each.heading)]
    for candidates in (
        [each for each in rising if headings.ONSET.search(each.heading)],
        [each for each in timed if not _counts(each)],
        timed,
        [each for each in rising if not _counts(each)],
        rising,
        columns if len(table.columns) == 1 else [],
    ):
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            names = listed(_names(candidates, table))
            raise InputError(f"has several columns of times; choose with 'time_column': {names}")
    raise InputError(
        "has no column of rising onset times; name one with 'time_column', or for a trace without "
        f"times give 'sample_rate_hz'. Its columns: {listed(_names(table.columns, table))}"
    )


def _unit(time: Column, table: Columns, source: SniffFile) -> tuple[str, str]:
    """Return the unit of a column of times, and how that is known."""
    if source.unit:
        return source.unit, "as 'unit' says"
    named = headings.units_in(time.heading) or headings.units_in_title(table.title)
    if named == {"s", "other"} or named == {"ms", "other"}:  # as in "frame time (s)"
        named.remove("other")
    if "other" in named:
        raise InputError(f"'{time.heading}' is neither in s nor in ms; convert it to one of them")
    if len(named) > 1:
        raise InputError("names both s and ms; say which with 'unit'")
    if named:
        return named.pop(), "as the file says"
    return "ms", "as the file names no unit"


def _is_trace(time: Column, time_ms: Floats, others: list[Column], source: SniffFile) -> bool:
    """Return whether this is a trace, and no list of sniffs with their amplitudes or the like."""
    if source.signal_column or source.inhalation or source.threshold:
        return True
    if all(map(_counts, others)) or len(time_ms) < FEWEST_SAMPLES:
        return False
    if headings.ONSET.search(time.heading):
        return False
    steps = np.diff(time_ms[~np.isnan(time_ms)])
    return bool(
        np.median(steps) < SHORTEST_MS and np.percentile(steps, 90) < 1.5 * np.median(steps)
    )


def _signal(columns: list[Column], name: str | None, table: Columns) -> Column:
    if name is not None:
        return _named(table, name, "signal_column")
    columns = [each for each in columns if not _counts(each)]
    columns = [each for each in columns if headings.BREATHING.search(each.heading)] or columns
    if len(columns) != 1:
        names = listed(_names(columns or table.columns, table))
        raise InputError(f"say which column is the breathing with 'signal_column': {names}")
    return columns[0]


def _inhalation(signal: Column, given: str | None) -> tuple[str, str]:
    """Return the signal's sign during inhalation, and how that is known."""
    if headings.NO_FLOW.search(signal.heading):
        raise InputError(
            f"'{signal.heading}' is no flow or pressure, and turns where those cross their "
            "baseline; give its derivative under the heading 'flow', or the onsets themselves"
        )
    if given:
        return given, "as 'inhalation' says"
    flow, pressure = (kind.search(signal.heading) for kind in (headings.FLOW, headings.PRESSURE))
    if bool(flow) == bool(pressure):
        raise InputError(
            "is a breathing trace, and does not say which way inhalation goes; set 'inhalation' "
            "to positive or negative, or head the column 'flow' (positive) or 'pressure' (negative)"
        )
    sign, kind = ("positive", "flow") if flow else ("negative", "pressure")
    return sign, f"as is usual for {kind}; 'inhalation' can say otherwise"


def _in_trace(time_ms: Floats, signal: Column, source: SniffFile) -> tuple[Floats, str]:
    sign, why = _inhalation(signal, source.inhalation)
    known = ~np.isnan(time_ms) & ~np.isnan(signal.values)
    time_ms, values = time_ms[known], signal.values[known]
    if len(values) < FEWEST_SAMPLES:
        raise InputError(f"has {len(values)} samples, and a trace needs {FEWEST_SAMPLES} at least")
    _check_rise(time_ms)
    steps = np.diff(time_ms)
    if not FINEST_STEP_MS <= np.median(steps) < SHORTEST_MS:
        raise InputError(
            f"has a sample every {np.median(steps):g} ms, and a trace needs one every "
            f"{FINEST_STEP_MS:g} to {SHORTEST_MS} ms; check 'unit' or 'sample_rate_hz'"
        )
    if steps.max() > max(SHORTEST_MS, 2 * np.median(steps)) or steps.mean() > 2 * np.median(steps):
        gap = f"{steps.max():g} ms after {time_ms[steps.argmax()]:g} ms"
        raise InputError(f"has no samples for {gap}; give one unbroken stretch")
    even_ms = np.linspace(time_ms[0], time_ms[-1], round(steps.sum() / np.median(steps)) + 1)
    inflow = np.interp(even_ms, time_ms, values if sign == "positive" else -values)
    usual = onsets.filters_for(inflow, float(np.median(steps)))
    filters = onsets.Filters(
        source.baseline_ms or usual.baseline_ms, source.smoothing_ms or usual.smoothing_ms
    )
    threshold = source.threshold or onsets.THRESHOLD
    found = onsets.inhalation_onsets_ms(even_ms, inflow, filters, threshold)
    if len(found) < 2:
        raise InputError(
            f"has {len(found)} inhalation(s) in its {steps.sum():g} ms, and should have two at "
            "least; if its times are in seconds, set 'unit' to s"
        )
    if close := int(np.sum(np.diff(found) < SHORTEST_MS)):
        raise InputError(
            f"has {close} inhalation(s) within {SHORTEST_MS} ms of the last, which is noise or "
            f"hum; raise 'smoothing_ms' from {filters.smoothing_ms:g}, or check 'unit' and "
            "'signal_column'"
        )
    if source.threshold is None:
        _check_clear(found, even_ms, inflow, filters)
    return np.round(found, 1), (
        f"They are the onsets of inhalation in {len(values):,} samples of "
        f"'{signal.heading or 'the signal'}', smoothed over {filters.smoothing_ms:g} ms: each rise "
        f"past {threshold:.0%} of the typical peak, followed back to a running baseline of "
        f"{filters.baseline_ms:g} ms. Inhalation is taken to be {sign}, {why}."
    )


def _check_clear(found: Floats, time_ms: Floats, inflow: Floats, filters: onsets.Filters) -> None:
    """Ask for the threshold if a lower or a higher one finds other inhalations."""
    low, high = (
        onsets.inhalation_onsets_ms(time_ms, inflow, filters, each) for each in OTHER_THRESHOLDS
    )
    near_ms = np.median(np.diff(found)) / 8
    in_doubt = max(
        max(
            _unmatched(found, other, near_ms),
            _unmatched(other, found, near_ms),
            abs(len(found) - len(other)),
        )
        for other in (low, high)
    )
    if in_doubt > MOST_IN_DOUBT * len(found):
        raise InputError(
            f"its inhalations are not clear: {len(low)} rise past {OTHER_THRESHOLDS[0]} of the "
            f"typical peak, {len(found)} past {onsets.THRESHOLD} and {len(high)} past "
            f"{OTHER_THRESHOLDS[1]}, and {in_doubt} onset(s) differ. Choose with 'threshold'; or "
            f"raise 'smoothing_ms' from {filters.smoothing_ms:g} against noise, or change "
            f"'baseline_ms' from {filters.baseline_ms:g} against drift"
        )


def _unmatched(ours: Floats, theirs: Floats, near_ms: float) -> int:
    """Return how many of our times have none of theirs within `near_ms`."""
    before, after = (np.searchsorted(theirs, ours + shift) for shift in (-near_ms, near_ms))
    return int(np.sum(before == after))


def _check_rise(times: Floats) -> None:
    if not len(times):
        raise InputError("holds no times")
    if len(falls := np.flatnonzero(np.diff(times) <= 0)):
        raise InputError(
            f"its times should rise, and {times[falls[0] + 1]:g} follows {times[falls[0]]:g}. Give "
            "one trial's times, in order; or for a trace without times, give 'sample_rate_hz'"
        )


def _in_seconds(what: str, times_ms: Floats) -> str:
    return (
        f"its {what} would be {np.nanmedian(np.diff(times_ms)):.3g} ms apart, which looks like "
        "seconds; set 'unit' to s, or head the column time_s"
    )


def _check_pace(times_ms: Floats, unit: str, why: str) -> None:
    if len(times_ms) < 2:
        if why.endswith("no unit"):
            raise InputError("has one time, and no unit; set 'unit' to s or ms")
        return
    interval = float(np.median(np.diff(times_ms)))
    if interval < SHORTEST_MS and unit == "ms":
        raise InputError(_in_seconds("sniffs", times_ms))
    if interval < SHORTEST_MS:
        raise InputError(
            f"its sniffs would be {interval:.3g} ms apart, as the samples of a trace are; add the "
            "column of flow or pressure, or confirm them by setting 'unit'"
        )
    if interval > LONGEST_MS:
        raise InputError(
            f"its sniffs would be {interval / 1000:.3g} s apart; set 'unit' to s or ms, to confirm "
            "or correct that"
        )


def _from_zero(times_ms: Floats, zero_ms: float | None) -> Floats:
    if zero_ms is None and times_ms[0] < 0:
        raise InputError(
            f"has a sniff at {times_ms[0]:g} ms; set 'zero_ms' to the file's time at which the run "
            "starts, and earlier sniffs are left out"
        )
    shifted = np.round(times_ms - (zero_ms or 0), 6)
    if shifted[-1] < 0:
        raise InputError(f"has its last sniff at {times_ms[-1]:g} ms, before 'zero_ms'")
    return np.asarray(shifted[shifted >= 0])
