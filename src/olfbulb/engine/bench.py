"""Unconnected cells side by side, each with an electrode in its soma. A sweep starts at rest."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from neuron import coreneuron, h

from olfbulb.arrays import Floats
from olfbulb.engine.balance import blocks
from olfbulb.engine.bulk import SCALAR, Segments
from olfbulb.engine.resting import at_rest
from olfbulb.engine.sections import describe
from olfbulb.engine.state import variables_of
from olfbulb.forms import Form, derive
from olfbulb.mechanisms.fused import CAPACITANCE, aligned_room
from olfbulb.mechanisms.instruments import ELECTRODE
from olfbulb.schema.cells import SOMA

REST_MS = 1000  # before every sweep
_CLAMP_US = 1e4
_BETWEEN_EXCHANGES_MS = 50  # a block of cells runs for so long while it is in cache


class Stretch(NamedTuple):
    duration_ms: float
    # A current for each cell, or one for all at each of the given times.
    na: Floats | float | Callable[[Floats], Floats] = 0.0
    quiet: bool = False  # no spike is expected, so a longer step may do


class TableRoom:
    """Where a process keeps the gates' tables. CoreNEURON reads their addresses only once."""

    def __init__(self, one_cell: Form, most_cells: int) -> None:
        (cell,), self._rooms = one_cell.experiment.cellParams.values(), {}
        for variable, table in one_cell.tables().items():
            # Each section of each cell may get a table of its own. What is unused takes no memory.
            self._rooms[variable] = aligned_room(table.size * len(cell.secs) * most_cells)
            setattr(h, variable, self._rooms[variable].ctypes.data)

    def fill(self, tables: dict[str, Floats]) -> None:
        for variable, table in tables.items():
            self._rooms[variable][: table.size] = table.ravel()


class Bench:
    """All cells of a form. A process holds one bench at a time, so use it in a `with`."""

    def __init__(self, form: Form, room: TableRoom, quiet_dt: float | None = None) -> None:
        """With `quiet_dt`, the rests, the clamps and the quiet stretches take that step."""
        self._form, self._room, self._quiet_dt = at_rest(form), room, quiet_dt
        self.size = len(form.circuit.cells)
        for name, value in self._form.sim_config()["hParams"].items():
            if name != "v_init":
                setattr(h, name, value)
        self._starts_mv: list[tuple[Any, float]] = []
        self._somata = [self._make(gid) for gid in range(self.size)]
        self._electrodes = [getattr(h, ELECTRODE)(soma(0.5)) for soma in self._somata]
        self._pc = h.ParallelContext()
        self._per_block = self._split_into_blocks()
        self._state = self._state_variables()
        self._tables: dict[tuple[float, float], dict[str, Floats]] = {}
        self._in_room: tuple[float, float] | None = None
        self._rests: dict[tuple[float, float], list[Floats]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *ending: object) -> None:
        self._pc.partition()
        self._pc.nthread(1, 0)
        del self._electrodes, self._per_block, self._state, self._somata
        for section, _ in self._starts_mv:
            h.delete_section(sec=section)

    def _make(self, gid: int) -> Any:
        """Make a cell, and return its soma."""
        rule, usual = self._form.cell_rule(gid)["secs"], self._form.experiment.hParams.v_init
        sections = {name: h.Section(name=f"cell{gid}.{name}") for name in rule}
        for name, values in rule.items():
            if topol := values.get("topol"):
                sections[name].connect(sections[topol["parentSec"]], topol["parentX"], 0)
        for name, values in rule.items():
            describe(sections[name], values)
            self._starts_mv.append((sections[name], values.get("vinit", usual)))
        return sections[SOMA]

    def _split_into_blocks(self) -> list[Any]:
        """Make threads as a network's run does, and return what has to stay alive for them."""
        form, pc = self._form, self._pc
        coreneuron.enable, coreneuron.verbose, coreneuron.cell_permute = form.coreneuron, 0, 0
        h.CVode().cache_efficient(1)
        pc.set_maxstep(_BETWEEN_EXCHANGES_MS)
        if not form.coreneuron:
            return []
        sizes = [sum(section.nseg for section in soma.wholetree()) for soma in self._somata]
        groups = blocks(np.array(sizes, dtype=float), np.arange(self.size))
        pc.nthread(len(groups), 0)
        for index, members in enumerate(groups):
            pc.partition(index, h.SectionList([self._somata[i] for i in members]))
        pc.optimize_node_order(1)
        return [getattr(h, CAPACITANCE)(self._somata[members[0]](0.5)) for members in groups]

    def _state_variables(self) -> list[tuple[Segments, str, int]]:
        sections = [section for section, _ in self._starts_mv]
        having = defaultdict(list)
        for section in sections:
            for mechanism in section(0.5):
                having[mechanism.name()].append(section)
        found = [(Segments(sections, True), "v", SCALAR)]
        for mechanism, own in having.items():
            segments = Segments(own, False)
            found += [(segments, v.name, i) for v in variables_of(mechanism) for i in v.indices]
        return found

    def _take_step(self, celsius: float, quiet: bool) -> None:
        """Set the temperature and the step, with the gates' tables for them."""
        experiment = self._form.experiment
        dt, order = experiment.dt, experiment.hParams.secondorder or 0
        if quiet and self._quiet_dt:
            dt, order = self._quiet_dt, 0
        if (celsius, dt) not in self._tables:
            values = experiment.hParams.model_copy(update={"celsius": celsius})
            there = experiment.model_copy(update={"dt": dt, "hParams": values})
            self._tables[celsius, dt] = derive(there, self._form.circuit).tables()
        if self._in_room != (celsius, dt):
            self._in_room = celsius, dt
            self._room.fill(self._tables[celsius, dt])
        h.celsius, h.dt, h.secondorder = celsius, dt, order

    def _come_to_rest(self, celsius: float, holding_na: float) -> None:
        if saved := self._rests.get((celsius, holding_na)):
            for (segments, name, index), values in zip(self._state, saved, strict=True):
                segments.write(name, values, index)
            return
        self._take_step(celsius, quiet=True)
        for section, v in self._starts_mv:
            section.v = v
        h.finitialize()
        self._advance(Stretch(REST_MS, holding_na))
        self._rests[celsius, holding_na] = [
            segments.read(name, index) for segments, name, index in self._state
        ]

    def _advance(self, stretch: Stretch) -> tuple[Floats, Floats]:
        """Return times since the stretch began, and each soma's voltage then."""
        steps = max(1, round(stretch.duration_ms / h.dt))
        middles = (np.arange(steps) + 0.5) * h.dt
        na = stretch.na(middles) if callable(stretch.na) else np.reshape(stretch.na, (-1, 1))
        currents, voltages = np.empty((self.size, steps)), np.empty((self.size, steps + 1))
        currents[:], voltages[:, 0] = na, self._voltages()
        for electrode, played, filled in zip(self._electrodes, currents, voltages, strict=True):
            electrode.currents, electrode.voltages = played.ctypes.data, filled[1:].ctypes.data
            electrode.amp, electrode.done, electrode.count = played[0], 0, steps
        h.t = 0
        h.fcurrent()  # NEURON's threads have clocks of their own, which only this sets
        self._pc.psolve((steps + 0.25) * h.dt)
        if h.secondorder:  # that method solves for the middle of a step, and can ring at its ends
            return middles, (voltages[:, 1:] + voltages[:, :-1]) / 2
        return middles + h.dt / 2, voltages[:, 1:]

    def _voltages(self) -> Floats:
        return np.array([soma(0.5).v for soma in self._somata])

    def sweep(
        self, celsius: float, stretches: Sequence[Stretch], holding_na: float = 0
    ) -> tuple[Floats, Floats]:
        """Return the times from 0, and a row of voltages for each cell."""
        self._come_to_rest(celsius, holding_na)
        times, voltages, now = [np.zeros(1)], [self._voltages()[:, None]], 0.0
        for stretch in stretches:
            self._take_step(celsius, stretch.quiet)
            time, v = self._advance(stretch)
            times, voltages, now = [*times, now + time], [*voltages, v], now + len(time) * h.dt
        return np.concatenate(times), np.concatenate(voltages, axis=1)

    def clamp(self, celsius: float, mv: float, duration_ms: float) -> Floats:
        """Return the current, in nA, that holds each soma at that voltage after so long."""
        self._come_to_rest(celsius, 0)
        self._take_step(celsius, quiet=True)
        h.secondorder = 0  # or so stiff a clamp would ring
        for electrode in self._electrodes:
            electrode.g, electrode.held = _CLAMP_US, mv
        self._advance(Stretch(duration_ms))
        for electrode in self._electrodes:
            electrode.g = 0
        return np.asarray(_CLAMP_US * (mv - self._voltages()))
