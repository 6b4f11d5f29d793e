"""Writes a small ABF 2 file, in the layout that Neo's tables describe."""

import struct

import numpy as np
from neo.rawio import axonrawio as axon

BLOCK = 512
STEP, RAMP = 1, 2


def packed(description, **values):
    def blank(form):
        return struct.unpack(form, bytes(struct.calcsize(form)))

    return b"".join(
        struct.pack(form, *([values[key]] if key in values else blank(form)))
        for key, form in description
    )


def write_abf(path, channels, interval_us, command_unit="pA", epochs=(), indexed=True):
    """`channels` has (name, unit, sweeps × samples); an epoch is (type, level, rise, samples)."""
    sweeps, samples = channels[0][2].shape
    texts = ["Cmd 0", command_unit, *(text for name, unit, _ in channels for text in (name, unit))]
    gains = [np.abs(values).max() / 30000 for _, _, values in channels]
    data = np.stack([c[2] / gain for c, gain in zip(channels, gains, strict=True)], axis=-1)
    per_sweep = samples * len(channels)
    protocol = {"nOperationMode": 5, "fADCSequenceInterval": interval_us, "fADCRange": 10}
    protocol |= {"lNumSamplesPerEpisode": per_sweep, "lADCResolution": 32768}
    output = {"lDACChannelNameIndex": 1, "lDACChannelUnitsIndex": 2, "nWaveformSource": 1}
    sections = {
        "Protocol": [packed(axon.protocolInfoDescription, **protocol)],
        "ADC": [
            packed(
                axon.ADCInfoDescription,
                nADCNum=n,
                fInstrumentScaleFactor=10 / 32768 / gain,
                fSignalGain=1,
                fADCProgrammableGain=1,
                lADCChannelNameIndex=3 + 2 * n,
                lADCUnitsIndex=4 + 2 * n,
            )
            for n, gain in enumerate(gains)
        ],
        "DAC": [packed(axon.DACInfoDescription, nWaveformEnable=bool(epochs), **output)],
        "EpochPerDAC": [
            packed(
                axon.EpochInfoPerDACDescription,
                nEpochNum=n,
                nEpochType=kind,
                fEpochInitLevel=level,
                fEpochLevelInc=rise,
                lEpochInitDuration=length,
            )
            for n, (kind, level, rise, length) in enumerate(epochs)
        ],
        "Strings": [b"\0\0" + "\0".join(texts).encode() + b"\0"],
        "Data": [each.tobytes() for each in data.round().astype("<i2").ravel()],
        "SynchArray": [struct.pack("ii", n * per_sweep, per_sweep) for n in range(sweeps)],
    }
    file = bytearray(BLOCK)
    struct.pack_into("4s4bIII", file, 0, b"ABF2", 0, 0, 6, 2, BLOCK, sweeps, 20240101)
    for name, entries in sections.items():
        if entries and (indexed or name != "SynchArray"):
            place = 76 + 16 * axon.sectionNames.index(f"{name}Section")
            struct.pack_into("IIq", file, place, len(file) // BLOCK, len(entries[0]), len(entries))
            file += b"".join(entries)
            file += bytes(-len(file) % BLOCK)
    path.write_bytes(file)
    return path
