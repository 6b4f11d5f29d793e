"""What the voltage of a cell on its own shows: a rest, firing without input, or block."""

from typing import NamedTuple

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.schema.recording import BLOCK_AFTER_MS

STEADY_MV = 0.05  # the most that a resting voltage moves in the last fifth of the time
_PLATEAU_MV = -40  # a block can lie under a higher threshold


class Trace(NamedTuple):
    """A soma's voltage, with its spikes and the threshold that they crossed."""

    time_ms: Floats
    v_mv: Floats
    spikes_ms: Floats
    threshold_mv: float

    def during(self, start_ms: float, length_ms: float) -> "Trace":
        """Return that part of it, with times that count from its start."""
        times, spikes = (np.round(each - start_ms, 9) for each in (self.time_ms, self.spikes_ms))
        kept, fired = (times >= 0) & (times <= length_ms), (spikes >= 0) & (spikes < length_ms)
        return Trace(times[kept], self.v_mv[kept], spikes[fired], self.threshold_mv)

    @property
    def late_rate_hz(self) -> float:
        """The rate in the second half of the time."""
        half_ms = self.time_ms[-1] / 2
        return float(np.sum(self.spikes_ms > half_ms) * 1000 / half_ms)

    @property
    def late_swing_mv(self) -> float:
        """The range of the voltage in the last fifth of the time."""
        return float(np.ptp(self.v_mv[self.time_ms >= 0.8 * self.time_ms[-1]]))

    @property
    def blocks_ms(self) -> list[list[float]]:
        """The first and the last time of each stay at a spike's voltages, without a new spike."""
        above = self.v_mv > min(self.threshold_mv, _PLATEAU_MV)
        above[np.maximum(np.searchsorted(self.time_ms, self.spikes_ms) - 1, 0)] = False
        changes = np.flatnonzero(np.diff(above, prepend=False, append=False))
        spans = np.column_stack([self.time_ms[changes[::2]], self.time_ms[changes[1::2] - 1]])
        return [[start, end] for start, end in spans.tolist() if end - start > BLOCK_AFTER_MS]

    @property
    def ends_in_block(self) -> bool:
        return any(end == self.time_ms[-1] for _, end in self.blocks_ms)
