"""The `portable` form: plain NetPyNE dictionaries and NMODL, which need none of our code.

Stock NetPyNE fires every synapse from the soma. So each half is a pointer connection, which watches
the voltage of its own presynaptic compartment.
"""

from typing import Any

from olfbulb.errors import InputError
from olfbulb.forms.explicit import CLOCK, Connection, Explicit, Learning, Place, Section
from olfbulb.forms.ions import initial_concentrations, ion_defaults
from olfbulb.forms.own_mechanisms import own_files, own_globals
from olfbulb.forms.portable_traces import portable_trace
from olfbulb.mechanisms.channels import channel_nmodl, mechanism_name
from olfbulb.mechanisms.electrical import JUNCTION, junction_file
from olfbulb.mechanisms.synapses import portable_files, portable_name

MAX_CONNECTIONS = 100_000  # NetPyNE tries each rule on every cell
_POINTER = {"target_var": "vpre", "bidirectional": False}


class Portable:
    def __init__(self, explicit: Explicit) -> None:
        if (count := explicit.facts()["connections"]) > MAX_CONNECTIONS:
            raise InputError(
                f"{explicit.experiment.name}: has {count:,} connections and input events, and the "
                f"limit for plain NetPyNE is {MAX_CONNECTIONS:,}. Choose a part with --cells"
            )
        self._explicit, self._experiment = explicit, explicit.experiment
        blocks = ("cellParams", "popParams", "synMechParams", "connParams")
        self.net_params: dict[str, dict[str, Any]] = {
            block: {} for block in (*blocks, "stimSourceParams", "stimTargetParams")
        }
        self._phantoms: dict[int, int] = {}  # how many of each rule's are taken
        self._add_cells()
        for kind in explicit.kinds:
            for connection in explicit.connections(kind.cells):
                if connection.learning:
                    self._add_half(connection, connection.learning)
                else:
                    self._add_ordinary(connection)
        self._add_junctions()
        self._add_events()
        self._add_clamps()

    def _add_cells(self) -> None:
        positions = self._explicit.circuit.cells.positions_um.round(6)
        for kind in self._explicit.kinds:
            secs = {section.name: _section(section) for section in self._explicit.sections(kind)}
            self.net_params["cellParams"][kind.name] = {"secs": secs}
            cells = [
                {**dict(zip("xyz", positions[gid].tolist(), strict=True)), "olfbulb_cell": gid}
                for gid in kind.cells
            ]
            self.net_params["popParams"][kind.name] = {"cellType": kind.name, "cellsList": cells}
        for rule, (count, rate) in self._explicit.phantoms.items():
            self._add_source(f"phantoms_{rule}", count, rate=rate, noise=1)

    def _add_source(self, name: str, count: int, **values: float) -> None:
        source = {"cellModel": "NetStim", "numCells": count, "start": 0, **values}
        self.net_params["popParams"][name] = source

    def _end(self, place: Place) -> tuple[str, int, str]:
        kind, index = self._explicit.homes[place.cell]
        return kind.name, index, self._explicit.name_of(place.sec)

    def _add_ordinary(self, connection: Connection) -> None:
        """A rule for each pair of populations, with lists by connection."""
        assert connection.pre
        (pre, source, _), (post, index, sec) = self._end(connection.pre), self._end(connection.post)
        synapse = self._experiment.synMechParams[connection.synMech]
        self.net_params["synMechParams"][connection.synMech] = synapse.model_dump()
        rule = self.net_params["connParams"].setdefault(
            f"{connection.rule}: {pre} to {post} by {connection.synMech}",
            {"preConds": {"pop": pre}, "postConds": {"pop": post}, "synMech": connection.synMech},
        )
        row = {"connList": [source, index], "sec": sec, "loc": connection.post.loc}
        row |= {"weight": connection.weight / 1000, "delay": connection.delay_ms}
        for key, value in row.items():
            rule.setdefault(key, []).append(value)

    def _add_half(self, connection: Connection, learning: Learning) -> None:
        rule, process = (
            learning.rule,
            self._explicit.form.point_process(learning.rule, learning.half),
        )
        (lowest, highest), (post, index, sec) = learning.state_range, self._end(connection.post)
        label = f"{connection.synMech}_{rule}_p{learning.state}_from_{lowest}_to_{highest}".replace(
            "-", "m"
        )
        mod = portable_name(process.template, process.learning)
        mechanism: dict[str, Any] = {"mod": mod, **process.values}
        mechanism |= {"initial_state": learning.state, "lowest": lowest, "highest": highest}
        if connection.pre:
            pre, source, pre_sec = self._end(connection.pre)
            trigger = {"preSec": pre_sec, "preLoc": connection.pre.loc}
            mechanism |= {
                "v_trigger": self._experiment.defaultThreshold,
                "lag": connection.delay_ms,
            }
            mechanism["pointerParams"] = _POINTER
        else:
            pre, label, trigger = (
                f"phantoms_{rule}",
                f"{label}_phantom",
                {"delay": connection.delay_ms},
            )
            source = self._phantoms[rule] = self._phantoms.get(rule, -1) + 1
        self.net_params["synMechParams"][label] = mechanism
        rules = self.net_params["connParams"]
        rules[f"{learning.half}_{len(rules)}"] = {
            "preConds": {"pop": pre},
            "postConds": {"pop": post},
            "connList": [[source, index]],
            **trigger,
            "sec": sec,
            "loc": connection.post.loc,
            "synMech": label,
            "weight": connection.weight / 1000,
        }

    def _add_junctions(self) -> None:
        """A rule for each, as NetPyNE takes no list for `preSec`. It makes both sides of one."""
        for number, junction in enumerate(self._explicit.junctions()):
            pointer = {"target_var": "vpeer", "bidirectional": True}
            self.net_params["synMechParams"][JUNCTION] = {"mod": JUNCTION, "pointerParams": pointer}
            pre, source, pre_sec = self._end(junction.pre)
            post, index, sec = self._end(junction.post)
            self.net_params["connParams"][f"junction_{number}"] = {
                "preConds": {"pop": pre},
                "postConds": {"pop": post},
                "connList": [[source, index]],
                "preSec": pre_sec,
                "preLoc": junction.pre.loc,
                "sec": sec,
                "loc": junction.post.loc,
                "synMech": JUNCTION,
                "weight": junction.weight_ns / 1000,
            }

    def _add_events(self) -> None:
        for label, target in self._experiment.stimTargetParams.items():
            for kind in self._explicit.kinds:
                if not (events := list(self._explicit.events(label, kind.cells))):
                    continue
                synapse = f"{target.synMech}_input"
                values = self._experiment.synMechParams[target.synMech or ""].model_dump()
                self.net_params["synMechParams"][synapse] = values
                self._add_source(CLOCK, 1, interval=1, number=1, noise=0)
                ends = [self._end(place) for place, _, _ in events]
                self.net_params["connParams"][f"{label}_into_{kind.name}"] = {
                    "preConds": {"pop": CLOCK},
                    "postConds": {"pop": kind.name},
                    "connList": [[0, index] for _, index, _ in ends],
                    "sec": [sec for _, _, sec in ends],
                    "loc": target.loc,
                    "synMech": synapse,
                    "weight": [peak / 1000 for _, _, peak in events],
                    # NEURON's parallel exchange needs two steps.
                    "delay": [max(time, 2 * self._experiment.dt) for _, time, _ in events],
                }

    def _add_clamps(self) -> None:
        for number, (label, step, place) in enumerate(self._explicit.clamps()):
            population, index, sec = self._end(place)
            self.net_params["stimSourceParams"][label] = step.model_dump(exclude_none=True)
            self.net_params["stimTargetParams"][f"{label}_{number}"] = {
                "source": label,
                "conds": {"pop": population, "cellList": [index]},
                "sec": sec,
                "loc": place.loc,
            }

    def sim_config(self) -> dict[str, Any]:
        experiment, sites = self._experiment, self._explicit.traces()
        populations = [kind.name for kind in self._explicit.kinds]
        cells = list({self._end(Place(site.cell, "", 0))[:2]: None for site in sites})
        return {
            "duration": experiment.duration,
            "dt": experiment.dt,
            "hParams": experiment.hParams.model_dump(exclude={"secondorder"})
            | own_globals(experiment)
            | initial_concentrations(experiment),
            "seeds": dict.fromkeys(("conn", "stim", "loc", "cell"), experiment.seed),
            "invertedYCoord": False,
            "progressBar": 0,
            "recordCellsSpikes": populations,
            "recordCells": cells,
            "recordTraces": {site.label: portable_trace(self._explicit, site) for site in sites},
            "recordStep": experiment.steps_per_sample * experiment.dt,
        }

    def mod_files(self) -> dict[str, str]:
        experiment = self._experiment
        files = portable_files(experiment, self._explicit.learning_windows)
        for name, channel in experiment.channels.items():
            files[f"{mechanism_name(name)}.mod"] = channel_nmodl(name, channel)
        if experiment.junctions:
            files |= junction_file(portable=True)
        return files | own_files(experiment, coreneuron=False)


def _section(section: Section) -> dict[str, Any]:
    geom = {key: section.rule["geom"][key] for key in ("nseg", "Ra", "cm")}
    geom["pt3d"] = [[round(value, 6) + 0.0 for value in point] for point in section.points]
    ions = {name: ion_defaults(name) | ion for name, ion in section.rule["ions"].items()}
    return {**section.rule, "geom": geom, "ions": ions}
