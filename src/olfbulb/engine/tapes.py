"""NEURON's variables at every step, each taken for the time that it belongs to.

After a second-order step, the voltage and a synapse's states are those of its end, and the voltage
rings. Currents and conductances are those of its middle, and gates those of the next one's middle.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Floats, middles
from olfbulb.mechanisms.release import ORDINARY
from olfbulb.mechanisms.synapses import INHIBITORY
from olfbulb.schema import Spec
from olfbulb.schema.protocol import Period

# For that many of the latest steps, two rows: what each tells of its start, and of its end.
Reader = Callable[[int], Floats]

_STATE = 3  # NEURON's kind of variable
# The two states whose difference is the conductance. `g` itself is a step behind them.
_RISE_AND_FALL = {
    "Exp2Syn": ("A", "B"),
    **dict.fromkeys([INHIBITORY, ORDINARY], ("rising", "falling")),
}


def summed(parts: list[Reader]) -> Reader:
    return lambda steps: np.asarray(sum(part(steps) for part in parts))


def latest_period(experiment: Spec) -> Period:
    """Return the period of the steps that were last made."""
    return next(period for period in experiment.timeline if h.t - h.dt / 2 < period.end_ms)


class Tapes:
    """Recordings at every step, as CoreNEURON cannot record at an interval.

    After a first-order step, all is taken as NEURON has it.
    """

    def __init__(self, second_order: bool) -> None:
        self.second_order = second_order
        self._tapes: list[tuple[Any, Any]] = []
        self._starts: list[float] = []

    def rewind(self) -> None:
        """Forget the steps so far. The next one starts from the present state."""
        self._starts = [pointer[0] for pointer, _ in self._tapes]
        for _, vector in self._tapes:
            vector.resize(0)

    def at_ends(self, holder: Any, name: str, index: int | None = None) -> Reader:
        """Record a variable as it stands before and after each step."""
        pointer = getattr(holder, f"_ref_{name}")
        pointer = pointer if index is None else pointer[index]
        vector, place = h.Vector().record(_process_near(holder), pointer), len(self._tapes)
        self._tapes.append((pointer, vector))

        def read(steps: int) -> Floats:
            ends = vector.as_numpy()[-steps:]
            start = self._starts[place] if self._starts else ends[0]
            return np.stack([np.append(start, ends[:-1]), ends])

        return read

    def as_used(self, ends: Reader, pick: Callable[[Floats], Any]) -> Reader:
        """Return a reader of the one value that each second-order step worked with."""
        if not self.second_order:
            return ends
        return lambda steps: np.broadcast_to(pick(ends(steps)), (2, steps))

    def voltage(self, segment: Any) -> Reader:
        return self.as_used(self.at_ends(segment, "v"), lambda ends: middles(*ends))

    def computed(self, holder: Any, name: str, index: int | None = None) -> Reader:
        """Record what a step works out for its own use, such as a current."""
        return self.as_used(self.at_ends(holder, name, index), lambda ends: ends[1])

    def of_membrane(self, mechanism: Any, name: str) -> Reader:
        if not _is_state(mechanism.name(), f"{name}_{mechanism.name()}"):
            return self.computed(mechanism, name)
        return self.as_used(self.at_ends(mechanism, name), lambda ends: ends[0])

    def of_synapse(self, process: Any, name: str) -> Reader:
        kind = process.hname().partition("[")[0]
        pair = _RISE_AND_FALL.get(kind.removeprefix("shared_").rstrip("_0123456789"))
        if not self.second_order or _is_state(kind, name):
            return self.at_ends(process, name)
        if name == "g" and pair:
            rising, falling = (self.at_ends(process, state) for state in pair)
            return lambda steps: falling(steps) - rising(steps)
        if name == "i" and kind in ("ExpSyn", "Exp2Syn"):  # theirs has the voltage that rings
            g, v, e = self.of_synapse(process, "g"), self.voltage(process.get_segment()), process.e
            return lambda steps: g(steps) * (v(steps) - e)
        return self.computed(process, name)


def _process_near(holder: Any) -> Any:
    """Return a point process of the same cell. Without it NEURON would search every block."""
    if hasattr(holder, "get_segment"):
        return holder
    segment = holder if hasattr(holder, "sec") else holder.segment()
    return sim.net.detectors[segment.sec.cell().gid]


def _is_state(mechanism: str, variable: str) -> bool:
    states, name = h.MechanismStandard(mechanism, _STATE), h.ref("")
    return any(states.name(name, i) and name[0] == variable for i in range(int(states.count())))
