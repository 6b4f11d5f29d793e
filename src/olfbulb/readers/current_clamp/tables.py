"""The sweeps in a table: side by side, or one under another."""

import re

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.errors import InputError, caseless, unknown
from olfbulb.readers.current_clamp.columns import Column, read_columns
from olfbulb.readers.current_clamp.headings import Heading
from olfbulb.readers.current_clamp.sweeps import (
    VOLTAGE_CLAMP,
    Recorded,
    Signal,
    chosen,
    one_channel,
)
from olfbulb.readers.numbers import is_number, number_in
from olfbulb.readers.tables.labels import listed
from olfbulb.schema.current_clamp import UNITS, RecordingFile

_MOST_SWEEPS = 10_000


def read_table(file: RecordingFile) -> list[Recorded]:
    """Return the chosen sweeps."""
    columns = _with_time(read_columns(file), file)
    voltages, currents = _holding("voltage", columns, file), _holding("current", columns, file)
    if not voltages or any(column.heading.holds == "clamped" for column in columns):
        if not currents and all(column.heading.holds != "clamped" for column in columns):
            raise InputError(f"{file.file}: has no column of voltages")
        raise InputError(f"{file.file}: has currents for its responses, so it {VOLTAGE_CLAMP}")
    currents = [] if file.steps_na else [place for place in currents if place not in voltages]
    if stacked := _stacked(columns, file):
        voltages = [i for i in voltages if columns[i].heading.holds == "voltage"] or voltages
        for quantity, places in (("voltage", voltages), ("current", currents)):
            if len(places) > 1:
                places[:] = [places[one_channel(quantity, _texts(columns, places), file)]]
        whole = _side_by_side(columns, voltages, currents, file)[0]
        sweeps = [_rows_of(whole, name, rows) for name, rows in stacked.items()]
    else:
        sweeps = _side_by_side(columns, voltages, currents, file)
    return [sweeps[place] for place in chosen([sweep.name for sweep in sweeps], file)]


def _texts(columns: list[Column], places: list[int]) -> list[str]:
    return [columns[place].heading.text for place in places]


def _with_time(columns: list[Column], file: RecordingFile) -> list[Column]:
    """Return the columns, of which one at least is the time."""
    if file.sample_rate_hz:
        time = np.arange(max(len(each.values) for each in columns)) * 1000 / file.sample_rate_hz
        others = [column for column in columns if column.heading.holds != "time"]
        return [Column(Heading("", "time", "ms"), time), *others]
    if any(column.heading.holds == "time" for column in columns):
        return columns
    first, *others = columns
    if first.heading.holds in (None, "row") and np.all(np.diff(first.values[:10]) > 0):
        return [Column(Heading(first.heading.text, "time"), first.values), *others]
    raise InputError(
        f"{file.file}: has no column of times; head one 'time', or give 'sample_rate_hz'"
    )


def _holding(quantity: str, columns: list[Column], file: RecordingFile) -> list[int]:
    """Return the places of this quantity's columns. One that says nothing is a voltage."""
    key = f"{quantity}_channel"
    places = [
        i for i, column in enumerate(columns) if column.heading.holds not in ("time", "sweep")
    ]
    if not (wanted := getattr(file, key)):
        kinds = ("voltage", None) if quantity == "voltage" else (quantity,)
        # Only the first column can count the rows; another without a heading is a sweep.
        return [
            i
            for i in places
            if columns[i].heading.holds in kinds
            or (None in kinds and columns[i].heading == Heading("", "row") and i > 1)
        ]
    word = re.compile(rf"(?<![^\W_]){re.escape(caseless(wanted))}(?![^\W_])")
    if not (found := [i for i in places if word.search(caseless(columns[i].heading.text))]):
        choices = _texts(columns, places)
        raise InputError(f"{file.file}: '{key}': {unknown('heading', wanted, choices)}")
    return found


def _stacked(columns: list[Column], file: RecordingFile) -> dict[str, Ints]:
    """Return the rows of each sweep, if a column names them or the time starts again."""
    named = [column.labels for column in columns if column.labels]
    if named:
        labels = np.array([" ".join(row) for row in zip(*named, strict=True)])
        if not all(all(each) for each in named):
            raise InputError(f"{file.file}: its column of sweeps has gaps; fill in every row")
    else:
        time = next(column.values for column in columns if column.heading.holds == "time")
        labels = np.cumsum(np.r_[True, (time[1:] == time[0]) & (time[:-1] > time[0])])
        if labels[-1] == 1:
            return {}
    names = dict.fromkeys(labels.tolist())
    if len(names) > _MOST_SWEEPS:
        raise InputError(f"{file.file}: has more than the limit of {_MOST_SWEEPS:,} sweeps")
    return {str(name): np.flatnonzero(labels == name) for name in names}


def _rows_of(whole: Recorded, name: str, rows: Ints) -> Recorded:
    def cut(signal: Signal) -> Signal:
        return Signal(signal.values[rows], signal.unit)

    current = cut(whole.current) if whole.current else None
    return Recorded(name, cut(whole.time), cut(whole.voltage), current)


def _side_by_side(
    columns: list[Column], voltages: list[int], currents: list[int], file: RecordingFile
) -> list[Recorded]:
    """Return a sweep for each voltage, with the nearest time on its left and its own current."""
    names = _texts(columns, voltages)
    if currents and len(currents) != len(voltages):
        raise InputError(
            f"{file.file}: its voltages ({listed(names)}) and currents "
            f"({listed(_texts(columns, currents))}) do not pair up; choose them with "
            "'voltage_channel' and 'current_channel'"
        )
    if len(set(names) - {""}) < len(names):
        names = [str(number + 1) for number in range(len(names))]
    times = [i for i, column in enumerate(columns) if column.heading.holds == "time"]

    def signal(quantity: str, place: int) -> Signal:
        unit = columns[place].heading.unit
        return Signal(columns[place].values, unit if unit in UNITS[quantity] else None)

    return [
        Recorded(
            names[number],
            signal("time", max((i for i in times if i < place), default=times[0])),
            signal("voltage", place),
            signal("current", currents[number]) if currents else None,
            _step_na(columns[place].heading, file),
        )
        for number, place in enumerate(voltages)
    ]


def _step_na(heading: Heading, file: RecordingFile) -> float | None:
    """Return the heading's step. A bare number is one only if `current_unit` gives its unit."""
    if file.current_unit and is_number(heading.text):
        return (number_in(heading.text) or 0) * UNITS["current"][file.current_unit]
    return heading.step_na
