"""The sweeps of an Axon binary file (ABF), which Neo reads."""

from typing import Any

import numpy as np

from olfbulb.errors import InputError, same_name
from olfbulb.readers.current_clamp.sweeps import (
    ASK_STEPS,
    VOLTAGE_CLAMP,
    Recorded,
    Signal,
    check_size,
    chosen,
    one_channel,
)
from olfbulb.schema.current_clamp import UNITS, RecordingFile

_EPISODIC = 5  # the mode of acquisition in which a protocol's waveform is played
_FROM_EPOCHS = 1  # as opposed to a stimulus file
_OFF, _STEP = 0, 1  # types of epoch


def read_abf(file: RecordingFile) -> list[Recorded]:
    """Return the chosen sweeps, with the recorded current, or else the protocol's."""
    try:
        from neo.rawio.axonrawio import AxonRawIO, parse_axon_soup
    except ImportError:
        raise InputError(f"{file.file}: ABF files need Neo: pip install neo") from None
    reader, header = AxonRawIO(file.file), parse_axon_soup(file.file)
    reader.parse_header()
    channels = reader.header["signal_channels"]
    voltage = _channel("voltage", channels, file)
    played = {_unit(each) for each in header.get("listDACInfo", []) if each["nWaveformEnable"]}
    # With two amplifiers, the command in mV may be the other cell's.
    is_clamped = "mV" in played and not played & set(UNITS["current"]) and not file.voltage_channel
    if voltage is None or is_clamped:
        raise InputError(f"{file.file}: {VOLTAGE_CLAMP}")
    current = None if file.steps_na else _channel("current", channels, file, voltage)
    spans = _spans(reader, header)
    places = chosen([str(n + 1) for n in range(len(spans))], file)
    check_size(sum(len(spans[place][1]) for place in places), file)
    commands = _commands(reader, header, file) if current is None and not file.steps_na else None

    def signal(quantity: str, place: int, channel: int) -> Signal:
        which = {"stream_index": 0, "channel_indexes": [channel]}
        segment, samples = spans[place]
        raw = reader.get_analogsignal_chunk(0, segment, samples.start, samples.stop, **which)
        values = reader.rescale_signal_raw_to_float(raw, "float64", **which)[:, 0]
        return Signal(values, same_name(channels["units"][channel], UNITS[quantity]))

    sweeps = []
    for place in places:
        time = np.arange(len(spans[place][1])) / reader.get_signal_sampling_rate(0)
        injected = commands[place] if commands else None
        if current is not None:
            injected = signal("current", place, current)
        sweeps.append(
            Recorded(str(place + 1), Signal(time, "s"), signal("voltage", place, voltage), injected)
        )
    return sweeps


def _spans(reader: Any, header: dict[str, Any]) -> list[tuple[int, range]]:
    """Return each sweep's segment and samples. Neo joins the sweeps of a file with no index."""
    sizes = [reader.get_signal_size(0, n, 0) for n in range(reader.segment_count(0))]
    if len(sizes) == 1 and header.get("protocol", header)["nOperationMode"] == _EPISODIC:
        each = sizes[0] // (count := max(1, header["lActualEpisodes"]))
        return [(0, range(n * each, (n + 1) * each)) for n in range(count)]
    return [(segment, range(size)) for segment, size in enumerate(sizes)]


def _channel(quantity: str, channels: Any, file: RecordingFile, taken: int = -1) -> int | None:
    """Return the place of the channel that holds this quantity, if one may."""
    units = {place: unit for place, unit in enumerate(channels["units"]) if place != taken}
    # Channels in V are mostly triggers, so they count only where there is none in mV.
    fitting = [place for place in units if units[place] in UNITS[quantity] and units[place] != "V"]
    if quantity == "voltage" and not fitting:
        fitting = [place for place in units if units[place] not in UNITS["current"]]
    if getattr(file, f"{quantity}_channel"):
        fitting = list(units)
    elif not fitting:
        return None
    return fitting[one_channel(quantity, [str(channels["name"][i]) for i in fitting], file)]


def _unit(output: dict[str, Any]) -> str:
    return str(output["DACChUnits"].decode("latin-1").strip())


def _commands(reader: Any, header: dict[str, Any], file: RecordingFile) -> list[Signal] | None:
    """Return the protocol's current in each sweep, if it has one."""
    outputs = [
        (place, output)
        for place, output in enumerate(header.get("listDACInfo", []))
        if output["nWaveformEnable"] and _unit(output) in UNITS["current"]
    ]
    if not outputs or header["protocol"]["nOperationMode"] != _EPISODIC:
        return None
    place, output = outputs[0]
    epochs = header["dictEpochInfoPerDAC"].get(place, {}).values()
    # Neo draws every waveform as steps from the holding level, whatever it was.
    if (
        len(outputs) > 1
        or output["nWaveformSource"] != _FROM_EPOCHS
        or output["nInterEpisodeLevel"]
        or header["sections"]["UserListSection"]["llNumEntries"]
        or header["protocol"]["nAlternateDACOutputState"]
        or any(
            epoch["nEpochType"] != _STEP
            and (epoch["nEpochType"] != _OFF or epoch["lEpochInitDuration"])
            for epoch in epochs
        )
    ):
        raise InputError(
            f"{file.file}: has no recorded current, and its protocol is more than plain steps on "
            f"one output; {ASK_STEPS}, or save the sweeps with their current as a table"
        )
    check_size(header["sections"]["DataSection"]["llNumEntries"], file)  # Neo draws them all
    return [Signal(sweep[place], _unit(output)) for sweep in reader.read_raw_protocol()[0]]
