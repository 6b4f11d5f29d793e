"""The reference form written out cell by cell and connection by connection, for other tools."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from olfbulb.arrays import Groups, Ints
from olfbulb.circuit import Circuit
from olfbulb.circuit.input_sites import Input
from olfbulb.circuit.part import among
from olfbulb.circuit.recorded import Trace, traces
from olfbulb.circuit.switching import is_one_step, on_times_ms
from olfbulb.circuit.variation import varied_cell
from olfbulb.forms.exportable import refuse_what_cannot_be_exported
from olfbulb.forms.points_3d import Points, stand, way_up
from olfbulb.forms.reference import ReferenceForm
from olfbulb.schema import Spec
from olfbulb.schema.cells import SOMA, Cell, Membrane
from olfbulb.schema.network import HALVES
from olfbulb.schema.stimuli import CurrentStep, VoltageClamp, expressions_of

SPINE = "spine"


class Place(NamedTuple):
    cell: int
    sec: str  # as the reference form names it
    loc: float


class Learning(NamedTuple):
    """The plastic state of one half of a reciprocal synapse."""

    rule: int
    half: str
    state: int
    state_range: tuple[int, int]


class Connection(NamedTuple):
    """One row of a projection."""

    pre: Place | None  # a phantom has none
    post: Place
    rule: str  # its label
    synMech: str
    weight: float  # for a conductance in nS, and so 1000 times NetPyNE's
    delay_ms: float
    learning: Learning | None = None


class Junction(NamedTuple):
    pre: Place
    post: Place
    weight_ns: float


@dataclass(frozen=True)
class Kind:
    """Cells that are alike in every section."""

    name: str
    population: str
    cells: list[int]


@dataclass(frozen=True)
class Section:
    name: str  # letters, digits and underscores
    region: str  # the section, or part of a spine, whose membrane it has
    membrane: Membrane
    rule: dict[str, Any]  # its entry in NetPyNE's `secs`
    points: Points


def _apart(name: str, users: Container[str]) -> str:
    """Return a name that the export makes up, lengthened if it is one of the user's."""
    while name in users:
        name += "_own"
    return name


class Explicit:
    def __init__(self, experiment: Spec, circuit: Circuit, cells: Ints | None = None) -> None:
        refuse_what_cannot_be_exported(experiment)
        self.experiment = experiment
        self.cells = np.arange(len(circuit.cells)) if cells is None else np.unique(cells)
        self.circuit = circuit if cells is None else among(circuit, self.cells)
        self.form = ReferenceForm(experiment, self.circuit)
        # This population fires once, at 0 ms. Each input event is a delayed connection from it.
        self.clock = _apart("clock", experiment.popParams)

    def phantom_population(self, rule: int) -> str:
        return _apart(f"phantoms_{rule}", self._kinds_names)

    @cached_property
    def _kinds_names(self) -> set[str]:
        return {kind.name for kind in self.kinds}

    @cached_property
    def kinds(self) -> list[Kind]:
        """The groups of like cells. A population whose cells are all alike keeps its name."""
        alike: dict[str, dict[Any, list[int]]] = {name: {} for name in self.circuit.cells.sizes}
        for gid in self.cells.tolist():
            population = self.experiment.popParams[self.circuit.cells.population[gid]]
            own = population.in_bulb or population.spreads or gid in self.circuit.trees
            key = gid if own else tuple(self._spines(gid).values())
            alike[self.circuit.cells.population[gid]].setdefault(key, []).append(gid)
        return [
            Kind(name if len(groups) == 1 else _apart(f"{name}_{cells[0]}", alike), name, cells)
            for name, groups in alike.items()
            for cells in groups.values()
        ]

    @cached_property
    def homes(self) -> dict[int, tuple[Kind, int]]:
        """Each cell's kind, and its index there."""
        return {gid: (kind, i) for kind in self.kinds for i, gid in enumerate(kind.cells)}

    @cached_property
    def gids(self) -> dict[int, int]:
        """Each cell's number in an export, which counts kind by kind."""
        return {cell: gid for gid, cell in enumerate(self.homes)}

    def _spines(self, gid: int) -> dict[str, tuple[int, float]]:
        """Return each spine's rule and place, by the name of its head."""
        rows = self.form.spines_of[gid]
        rows = rows[self.form.has_sections[rows]]
        columns = (self.form.sides["excitatory"].sec, self.circuit.spines.rule, self.form.spine_loc)
        return {
            head: (rule, loc)
            for head, rule, loc in zip(*(column[rows].tolist() for column in columns), strict=True)
        }

    def spine_names(self, gid: int) -> dict[str, str]:
        """Return the spines' exported names, which count within the cell and so fit its kind."""
        return {
            f"{head.partition('.')[0]}.{part}": _apart(
                f"{SPINE}_{number}_{part}", self._users_sections
            )
            for number, head in enumerate(self._spines(gid))
            for part in ("neck", "head")
        }

    @cached_property
    def _users_sections(self) -> set[str]:
        return {name for cell in self.experiment.cellParams.values() for name in cell.secs}

    def _without_dot(self, sec: str) -> str:
        return _apart(sec.replace(".", "_"), self._users_sections) if "." in sec else sec

    @cached_property
    def _heads(self) -> dict[str, str]:
        names = (
            self.spine_names(gid) for gid in np.unique(self.circuit.spines.spine_cell).tolist()
        )
        return {old: new for each in names for old, new in each.items() if old.endswith("head")}

    def name_of(self, sec: str) -> str:
        """The exported name of a section that a connection, an input or a record is on."""
        return self._heads.get(sec) or self._without_dot(sec)

    def cell_of(self, kind: Kind) -> Cell:
        return varied_cell(self.experiment, self.circuit.cells, kind.cells[0])

    def sections(self, kind: Kind) -> list[Section]:
        """Return the sections of a kind of cell, parents first."""
        gid, rules = kind.cells[0], self.form.rules
        secs, spines = self.form.cell_rule(gid)["secs"], self._spines(gid)
        names = {name: self._without_dot(name) for name in secs} | self.spine_names(gid)
        facing = [
            rule.dendrites
            for rule in rules
            if rule.dendrites and kind.population == rule.dendrite_pop
        ]
        sideways = {
            name: turn for pair in facing for name, turn in zip(pair, (-1.0, 1.0), strict=True)
        }
        sections, cell, own = [], self.cell_of(kind), self.form.variation(gid)
        parts = [{k: own.membrane(v) for k, v in rule.spine.parts.items()} for rule in rules]
        up = way_up(self.experiment, self.circuit.cells, gid)
        for name, points in stand(secs, up, sideways, self.circuit.trees.get(gid)).items():
            stem, _, part = name.partition(".")
            membrane: Membrane
            if spine := spines.get(f"{stem}.head"):
                region, membrane = f"{SPINE}_{part}", parts[spine[0]][part]
            else:
                region, membrane = stem, cell.secs[stem]
            rule = dict(secs[name])
            if "topol" in rule:
                rule["topol"] = {**rule["topol"], "parentSec": names[rule["topol"]["parentSec"]]}
            sections.append(Section(names[name], region, membrane, rule, points))
        return sections

    def connections(self, cells: list[int]) -> Iterator[Connection]:
        """Both halves of the synapses on these cells' spines, and the ordinary ones onto them."""
        for row in np.concatenate([self.form.spines_of[gid] for gid in cells]).tolist():
            yield from self._halves(row)
        table = self.circuit.connections
        for row in np.concatenate([self._connection_rows[gid] for gid in cells]).tolist():
            yield Connection(
                Place(int(table.pre[row]), SOMA, 0.5),
                Place(int(table.post[row]), table.sec[row], float(table.loc[row])),
                table.rule[row],
                table.synMech[row],
                float(table.weight[row]) * 1000,
                float(table.delay_ms[row]),
            )

    def junctions(self) -> Iterator[Junction]:
        table = self.circuit.junctions
        for row in range(len(table)):
            yield Junction(
                Place(int(table.pre[row]), table.preSec[row], float(table.preLoc[row])),
                Place(int(table.post[row]), table.sec[row], float(table.loc[row])),
                float(table.weight[row]) * 1000,
            )

    @cached_property
    def _connection_rows(self) -> Groups:
        return Groups(self.circuit.connections.post)

    def _halves(self, row: int) -> Iterator[Connection]:
        """Yield the halves of a synapse that exist. A phantom has only the first."""
        halves = HALVES if row < len(self.circuit.synapses) else HALVES[:1]
        places = {}
        for half in halves:
            side = self.form.sides[half]
            places[half] = Place(int(side.cell[row]), side.sec[row], float(side.loc[row]))
        index = int(self.circuit.spines.rule[row])
        label = list(self.experiment.rules)[index]
        for half, other in zip(halves, reversed(HALVES), strict=False):
            states, own = self.circuit.states[half], self.form.rules[index].half(half)
            if peak := float(states.peak_ns[row]):
                bounds = (int(states.lowest[row]), int(states.highest[row]))
                learning = Learning(index, half, int(states.initial[row]), bounds)
                pre = places.get(other)
                if pre and own.from_soma:
                    pre = Place(pre.cell, SOMA, 0.5)
                yield Connection(pre, places[half], label, own.synMech, peak, own.delay, learning)

    @cached_property
    def _inputs(self) -> dict[str, Input]:
        cells, trees, labels = self.circuit.cells, self.circuit.trees, self.circuit.events
        return {label: Input(self.experiment, cells, trees, label) for label in labels}

    def events(self, label: str, cells: list[int]) -> Iterator[tuple[Place, str, float, float]]:
        """The place, synMech, time and peak in nS of each event of this target in these cells."""
        events = self.circuit.events[label]
        for gid in cells:
            if len(rows := self._event_rows[label][gid]):
                sites, dt = self._inputs[label].sites(gid), self.experiment.dt
                for row in rows.tolist():
                    time = round(round(events.time_ms[row] / dt) * dt, 9)  # as the engine has it
                    site, peak_ns = sites[events.site[row]], float(events.peak_ns[row])
                    yield Place(gid, site.sec, site.loc), site.synMech, time, peak_ns

    @cached_property
    def _event_rows(self) -> dict[str, Groups]:
        return {label: Groups(events.cell) for label, events in self.circuit.events.items()}

    def clamps(self) -> Iterator[tuple[str, CurrentStep, Place]]:
        """Yield plain steps, each with a label. A current in pulses or phases becomes several."""
        for _, label, source, place in self.electrodes():
            if isinstance(source, CurrentStep):
                yield label, source, place

    def electrodes(self) -> Iterator[tuple[str, str, CurrentStep | VoltageClamp, Place]]:
        """Yield those and the voltage clamps, each after the label of its target."""
        sources = self.experiment.stimSourceParams
        for index, (name, drawn) in enumerate(self._inputs.items()):
            target = drawn.target
            source = sources[target.source]
            if not isinstance(source, CurrentStep | VoltageClamp):
                continue
            steps: dict[str, Any] = {target.source: source}
            if isinstance(source, CurrentStep) and not is_one_step(self.experiment, target):
                times = on_times_ms(self.experiment, target).tolist()
                steps = {
                    _apart(f"{target.source}_{index}_{number}", sources): source.model_copy(
                        update={"start_ms": on, "dur": off - on, "pulses": None}
                    )
                    for number, (on, off) in enumerate(times)
                }
            for gid in np.intersect1d(drawn.cells, self.cells).tolist():
                if expressions_of(source):
                    steps = {_apart(f"{target.source}_{index}_{gid}", sources): drawn.source(gid)}
                for site in drawn.sites(gid):
                    place = Place(gid, site.sec, site.loc)
                    yield from ((name, label, step, place) for label, step in steps.items())

    @property
    def learning_windows(self) -> list[tuple[int, int]]:
        """The times from and to which the weights learn."""
        windows: list[tuple[int, int]] = []
        for period in (period for period in self.experiment.timeline if period.plasticity):
            joins = windows and windows[-1][1] == period.start_ms
            windows.append((windows.pop()[0] if joins else period.start_ms, period.end_ms))
        return windows

    @cached_property
    def phantoms(self) -> dict[int, tuple[int, float]]:
        """The number of phantoms and their rate in Hz, by rule."""
        counts = np.bincount(self.circuit.spines.rule[len(self.circuit.synapses) :]).tolist()
        return {
            index: (count, rule.phantoms.rate_hz)
            for index, (count, rule) in enumerate(zip(counts, self.form.rules, strict=False))
            if count and rule.phantoms
        }

    def traces(self) -> list[Trace]:
        """Return the experiment's traces; if none is in the part, those of its first cell."""
        cells, trees = self.circuit.cells, self.circuit.trees
        own = [site for site in traces(self.experiment, cells, trees) if site.cell in self.homes]
        if own or self.experiment.recordCells == []:
            return own
        first = self.experiment.model_copy(update={"recordCells": [int(self.cells[0])]})
        return traces(first, cells, trees)

    def facts(self) -> dict[str, Any]:
        circuit, populations = self.circuit, self.circuit.cells.population[self.cells]
        halves = sum(int(np.count_nonzero(states.peak_ns)) for states in circuit.states.values())
        return {
            "name": self.experiment.name,
            "duration_ms": self.experiment.duration,
            **self.experiment.input_facts(),
            "populations": {name: int(np.sum(populations == name)) for name in circuit.cells.sizes},
            "synapses": len(circuit.synapses),
            "phantom_synapses": len(circuit.spines) - len(circuit.synapses),
            "ordinary_synapses": len(circuit.connections),
            "gap_junctions": len(circuit.junctions),
            "connections": halves
            + len(circuit.junctions)
            + len(circuit.connections)
            + sum(len(events.cell) for events in circuit.events.values()),
            "learned": bool(self.experiment.weights_from),
        }
