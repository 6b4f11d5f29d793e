"""The current-clamp series of an NWB file. PyNWB reads them, as Neo does not tell their stimuli."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.readers.current_clamp.sweeps import (
    VOLTAGE_CLAMP,
    Recorded,
    Signal,
    check_size,
    chosen,
    one_channel,
)
from olfbulb.schema.current_clamp import UNITS, RecordingFile


class _Part(NamedTuple):
    """Some samples of a series, as the table of intracellular recordings refers to them."""

    start: int
    length: int
    series: Any

    def values(self) -> Floats:
        stored = np.asarray(self.series.data[self.start : self.start + self.length], dtype=float)
        return np.asarray(stored * float(self.series.conversion) + float(self.series.offset))

    def times_s(self) -> Floats:
        if self.series.timestamps is not None:
            return np.asarray(self.series.timestamps[self.start : self.start + self.length])
        return np.arange(self.length) / float(self.series.rate)


def read_nwb(file: RecordingFile) -> list[Recorded]:
    """Return the chosen sweeps of one electrode."""
    try:
        import pynwb
    except ImportError:
        raise InputError(f"{file.file}: NWB files need PyNWB: pip install pynwb") from None
    with (
        warnings.catch_warnings(action="ignore"),  # of the versions of its namespaces
        pynwb.NWBHDF5IO(file.file, "r") as opened,
    ):
        contents = opened.read()
        pairs = _pairs(contents, pynwb.icephys)
        if not pairs:
            kind = pynwb.icephys.VoltageClampSeries
            is_clamped = any(isinstance(each, kind) for each in contents.objects.values())
            why = VOLTAGE_CLAMP if is_clamped else "has no CurrentClampSeries"
            raise InputError(f"{file.file}: {why}")
        electrodes = sorted({response.series.electrode.name for response, _ in pairs})
        electrode = electrodes[one_channel("voltage", electrodes, file)]
        pairs = [pair for pair in pairs if pair[0].series.electrode.name == electrode]
        names = _names([response.series for response, _ in pairs])
        places = chosen(names, file)
        check_size(sum(pairs[place][0].length for place in places), file)
        return [_recorded(names[place], *pairs[place]) for place in places]


def _pairs(contents: Any, icephys: Any) -> list[tuple[_Part, _Part | None]]:
    """Return each response with its stimulus: by the file's table, or else by their sweep."""
    responses, stimuli = (
        [each for each in contents.objects.values() if isinstance(each, kind)]
        for kind in (icephys.CurrentClampSeries, icephys.CurrentClampStimulusSeries)
    )
    pairs: list[tuple[_Part, _Part | None]] = []
    if table := contents.intracellular_recordings:
        columns = table.category_tables
        rows = zip(
            columns["responses"]["response"][:], columns["stimuli"]["stimulus"][:], strict=True
        )
        pairs = [
            (_Part(*response), _Part(*stimulus) if stimulus.timeseries in stimuli else None)
            for response, stimulus in rows
            if response.timeseries in responses
        ]
    in_table = [response.series for response, _ in pairs]
    played = [each for each in stimuli if each not in contents.stimulus_template.values()]
    for series in sorted(responses, key=lambda each: (*_sweep_of(each), each.name)):
        if series not in in_table:
            own = [each for each in played if _sweep_of(each) == _sweep_of(series)]
            pairs.append((_whole(series), _whole(own[0]) if len(own) == 1 else None))
    return pairs


def _whole(series: Any) -> _Part:
    return _Part(0, len(series.data), series)


def _sweep_of(series: Any) -> tuple[str, int, float]:
    """Return what a response and its stimulus share: the electrode, the number and the start."""
    start = series.starting_time if series.timestamps is None else series.timestamps[0]
    number = -1 if series.sweep_number is None else int(series.sweep_number)
    return series.electrode.name, number, round(float(start), 6)


def _names(responses: list[Any]) -> list[str]:
    """Return the sweeps' numbers if those tell them apart, or their names, or their places."""
    for key in ("sweep_number", "name"):
        names = [getattr(series, key) for series in responses]
        if len(set(names) - {None}) == len(responses):
            return list(map(str, names))
    return [str(place + 1) for place in range(len(responses))]


def _recorded(name: str, response: _Part, stimulus: _Part | None) -> Recorded:
    series, times = response.series, response.times_s()
    current = None
    if series.neurodata_type == "IZeroClampSeries":
        current = Signal(np.zeros(len(times)), "A")
    elif stimulus and stimulus.length <= 10 * response.length:
        wanted, known = times - times[0], stimulus.times_s()
        known = known - known[0]
        # It may have another rate. If it has another duration, its timing is not known.
        if abs(known[-1] - wanted[-1]) <= 1.5 * max(known[1], wanted[1]):
            latest = np.searchsorted(known, wanted + 1e-9, side="right") - 1
            current = Signal(stimulus.values()[latest], "A")
    bias_na = float(np.nan_to_num(series.bias_current or 0)) * UNITS["current"]["A"]
    time = Signal(times - times[0], "s")
    return Recorded(name, time, Signal(response.values(), "V"), current, bias_na=bias_na)
