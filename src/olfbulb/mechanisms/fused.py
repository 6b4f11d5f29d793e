"""All of a membrane's channels and its leak as one mechanism that reads a table.

The compiled code knows only how many gates each channel has, and their powers. The table comes
when a run starts, so another step, temperature or gate curve needs no new compilation.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.mechanisms.rendering import render
from olfbulb.schema import Spec
from olfbulb.schema.channels import VOLTAGE_RANGE_MV

CAPACITANCE = "olfbulb_capacitance"  # one to a block of cells
TABLE_STEP_MV = 0.125
_VOLTAGES = np.arange(VOLTAGE_RANGE_MV[0], VOLTAGE_RANGE_MV[1] + TABLE_STEP_MV / 2, TABLE_STEP_MV)


class Kinetics(NamedTuple):
    """A channel with the values of its parameters: all that decides how its gates move."""

    channel: str
    parameters: tuple[tuple[str, float], ...]


Fusion = tuple[Kinetics, ...]  # a mechanism's `gbar0`, `e0`, `gbar1` ... belong to these in turn


class FusedMechanisms:
    """The mechanisms that an experiment's fusions need. Those with like gates share one."""

    def __init__(self, experiment: Spec, fusions: Iterable[Fusion]) -> None:
        self._experiment = experiment
        self._sharing: dict[str, list[Fusion]] = {}
        self._names = {fusion: self._name(fusion) for fusion in sorted(set(fusions) - {()})}
        for fusion, name in self._names.items():
            self._sharing.setdefault(name, []).append(fusion)

    def _powers(self, fusion: Fusion) -> list[list[int]]:
        channels = self._experiment.channels
        return [[gate.power for gate in channels[each.channel].gates.values()] for each in fusion]

    def _name(self, fusion: Fusion) -> str:
        return "fused" + "".join("_g" + "".join(map(str, each)) for each in self._powers(fusion))

    def entry(self, fusion: Fusion) -> tuple[str, int]:
        """The name of the fusion's mechanism, and the row at which its table begins."""
        name = self._names[fusion]
        return name, self._sharing[name].index(fusion) * len(_VOLTAGES)

    def gates(self, fusion: Fusion, kinetics: Kinetics) -> range:
        """The places of one channel's gates in the mechanism's array `x`."""
        counts = [len(powers) for powers in self._powers(fusion)]
        place = fusion.index(kinetics)
        return range(sum(counts[:place]), sum(counts[: place + 1]))

    def files(self) -> dict[str, str]:
        files = {f"{CAPACITANCE}.mod": render("capacitance.mod.j2", name=CAPACITANCE)}
        for name, fusions in self._sharing.items():
            factors, gates = [], 0  # for each channel, the gates whose product opens it
            for powers in self._powers(fusions[0]):
                factors.append(np.repeat(gates + np.arange(len(powers)), powers).tolist())
                gates += len(powers)
            values = {"name": name, "factors": factors, "gates": gates, "rows": len(_VOLTAGES)}
            values |= {"low": VOLTAGE_RANGE_MV[0], "per_mv": 1 / TABLE_STEP_MV}
            for kind in ("mod", "h"):
                files[f"{name}.{kind}"] = render(f"fused.{kind}.j2", **values)
        return files

    def tables(self) -> dict[str, Floats]:
        """By the global variable that takes its address, each mechanism's tables in one array."""
        tables = {}
        for name, fusions in self._sharing.items():
            rows = np.concatenate([self._table(each) for each in fusions])
            tables[f"tables_{name}"] = _aligned(np.pad(rows, [(0, 0), (0, -rows.shape[1] % 8)]))
        return tables

    def _table(self, fusion: Fusion) -> Floats:
        """A row per voltage, in the layout that fused.h.j2 describes."""
        experiment, gains, losses = self._experiment, [], []
        for name, parameters in fusion:
            channel = experiment.channels[name]
            rates = channel.rates(_VOLTAGES, experiment.hParams.celsius, dict(parameters))
            for inf, tau in rates.values():
                share = -np.expm1(-experiment.dt / tau)
                gains.append(share * inf)
                losses.append(share)
        # To ten digits, as stored runs had them: those then resume and replay digit for digit.
        values = to_ten_digits(np.array([gains, losses]))
        parts = np.concatenate([values, np.diff(values, append=values[..., -1:])])
        grouped = len(gains) - len(gains) % 4
        groups = [parts[:, j : j + 4] for j in range(0, grouped, 4)]
        groups += [parts[:, j] for j in range(grouped, len(gains))]
        return np.concatenate([group.reshape(-1, len(_VOLTAGES)) for group in groups]).T


def to_ten_digits(values: Floats) -> Floats:
    """Return what printing with ten digits would give. Only the doubtful ones are printed."""
    powers = np.array([float(10**n) for n in range(23)])  # all that are exact
    scale = powers[np.clip(9 - np.floor(np.log10(np.maximum(values, 1e-30))), 0, 22).astype(int)]
    scaled = values * scale
    rounded = np.rint(scaled) / scale
    doubtful = (scaled < 1e9) | (scaled >= 1e10) | (np.abs(scaled % 1 - 0.5) < 1e-4)
    rounded[doubtful] = [float(f"{each:.10g}") for each in values[doubtful].tolist()]
    return np.asarray(rounded)


def aligned_room(size: int) -> Floats:
    """An empty array that starts on a cache line, so that no four numbers are read across two."""
    room = np.empty(size + 8)
    start = -room.ctypes.data % 64 // room.itemsize
    return room[start : start + size]


def _aligned(table: Floats) -> Floats:
    copy = aligned_room(table.size).reshape(table.shape)
    copy[:] = table
    return copy
