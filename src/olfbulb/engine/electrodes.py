"""Voltage clamps, and the currents that vary while they are on."""

import math
from typing import Any, NamedTuple

from neuron import h

from olfbulb.arrays import Flags, Floats
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.switching import step_means_na
from olfbulb.mechanisms.optional import DRAWS_PER_MS
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.protocol import Period
from olfbulb.schema.stimuli import Noise, Ramp, Shaped, Target, VoltageClamp

_UNPLUGGED_MEGOHM = 1e300


class _Clamp(NamedTuple):
    cell: int
    process: Any
    rs: float
    period: Period | None  # the only one in which it acts


class VoltageClamps:
    """NEURON's own SEClamps. Those are on from 0, so each phase has one that waits unplugged."""

    def __init__(self, experiment: Spec) -> None:
        self._experiment = experiment
        self._clamps: list[_Clamp] = []

    def add(self, cell: int, segment: Any, source: VoltageClamp, target: Target) -> list[Any]:
        """Clamp the segment, and return the point processes whose currents add up to its own."""
        made = []
        for period in self._experiment.periods_of(target) if target.phases else [None]:
            made.append(process := h.SEClamp(segment))
            for key, value in source.model_dump(exclude={"type"}).items():
                setattr(process, key, value)
            if period and period.start_ms:
                process.dur1, process.rs = period.start_ms + source.dur1, _UNPLUGGED_MEGOHM
            self._clamps.append(_Clamp(cell, process, source.rs, period))
        return made

    def plug(self, now_ms: int, served: Flags) -> None:
        """Connect those that act in the stretch which starts now, and no others."""
        for cell, process, rs, period in self._clamps:
            is_due = not period or period.start_ms <= now_ms < period.end_ms
            process.rs = rs if is_due and served[cell] else _UNPLUGGED_MEGOHM


class Shapes:
    """The values that make one mechanism a ramp, noise or a waveform."""

    def __init__(self, experiment: Spec, cells: Cells) -> None:
        self._experiment, self._cells = experiment, cells
        self._tables: dict[str, Floats] = {}  # the mechanisms have only their addresses

    def values(self, source: Shaped, label: str, cell: int, site: int) -> dict[str, float]:
        """Return those of one electrode of the target `label`."""
        name = self._experiment.stimTargetParams[label].source
        if isinstance(source, Ramp):
            length_ms = source.pulses.width_ms if source.pulses else float(source.dur or 0)
            return {"start": source.from_na, "slope": (source.to_na - source.from_na) / length_ms}
        if isinstance(source, Noise):
            own = f"noise {label} into {self._cells.population[cell]} {site}"
            purpose = (f"noise of {name}", 0) if source.shared else (own, self._cells.index[cell])
            seed = self._experiment.seed if source.seed is None else source.seed
            key = stream(seed, purpose[0], int(purpose[1])).integers(2**53)
            kept = math.exp(-1 / DRAWS_PER_MS / source.tau_ms) if source.tau_ms else 0
            return {"start": source.mean_na, "sd": source.sd_na, "kept": kept, "key": float(key)}
        if name not in self._tables:
            self._tables[name] = step_means_na(source, self._experiment)
        return {"table_at": self._tables[name].ctypes.data, "rows": len(self._tables[name])}
