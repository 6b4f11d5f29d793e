"""The `portable` form: plain NetPyNE dictionaries and NMODL, which need none of our code.

Stock NetPyNE fires every synapse from the soma. So each half is a pointer connection, which watches
the voltage of its own presynaptic compartment.
"""

from collections import defaultdict
from typing import Any

from olfbulb.circuit.recorded import Trace, sites_of
from olfbulb.errors import InputError
from olfbulb.forms.explicit import Connection, Explicit, Learning, Place, Section
from olfbulb.forms.membranes import ION_DEFAULTS
from olfbulb.forms.own_mechanisms import own_files, own_globals
from olfbulb.forms.portable_rules import End, Labels, Rules, legible
from olfbulb.mechanisms.calcium import calcium_files
from olfbulb.mechanisms.channels import channel_files, mechanism_name
from olfbulb.mechanisms.optional import JUNCTION, junction_file
from olfbulb.mechanisms.synapses import (
    EXCITATORY,
    INHIBITORY,
    portable_files,
    portable_name,
    portable_values,
)
from olfbulb.schema import Spec
from olfbulb.schema.cells import Ion
from olfbulb.schema.mod_usage import mods_in
from olfbulb.schema.recording import CURRENT, VOLTAGE

MAX_CONNECTIONS = 100_000  # NetPyNE tries each rule on every cell
_POINTER = {"target_var": "vpre", "bidirectional": False}


class Portable:
    """A network's dictionaries. `for_ui` renames the sections that would look alike there."""

    def __init__(self, explicit: Explicit, for_ui: bool = False) -> None:
        if (count := explicit.facts()["connections"]) > MAX_CONNECTIONS:
            raise InputError(
                f"{explicit.experiment.name}: has {count:,} connections and input events, and the "
                f"limit for plain NetPyNE is {MAX_CONNECTIONS:,}. Choose a part with --cells"
            )
        self._explicit, self._experiment = explicit, explicit.experiment
        self.clock = explicit.clock
        blocks = ("cellParams", "popParams", "synMechParams", "connParams")
        self.net_params: dict[str, dict[str, Any]] = {
            block: {} for block in (*blocks, "stimSourceParams", "stimTargetParams")
        }
        self._phantoms: dict[int, int] = {}  # how many of each rule's are taken
        self._rules = Rules()
        self._labels = Labels(self._experiment.synMechParams)
        self._synapses: dict[tuple[Any, ...], str] = {}  # the label of each that learns
        # By our target and cell, NetPyNE's targets: one for each electrode and pulse.
        self._electrodes: dict[tuple[str, int], list[str]] = defaultdict(list)
        sections = {kind.name: explicit.sections(kind) for kind in explicit.kinds}
        names = [section.name for each in sections.values() for section in each]
        self._names = legible(names) if for_ui else {name: name for name in names}
        self._add_cells(sections)
        for kind in explicit.kinds:
            for connection in explicit.connections(kind.cells):
                if connection.learning:
                    self._add_half(connection, connection.learning)
                else:
                    self._add_ordinary(connection)
        self._add_junctions()
        self._add_events()
        self._add_clamps()
        self.rules = self._rules.by_label()
        self.net_params["connParams"] = {label: rule.params for label, rule in self.rules.items()}

    def _add_cells(self, sections: dict[str, list[Section]]) -> None:
        positions = self._explicit.circuit.cells.positions_um.round(6)
        for kind in self._explicit.kinds:
            secs = {
                self._names[each.name]: _section(each, self._names) for each in sections[kind.name]
            }
            self.net_params["cellParams"][kind.name] = {"secs": secs}
            cells = [
                {**dict(zip("xyz", positions[gid].tolist(), strict=True)), "olfbulb_cell": gid}
                for gid in kind.cells
            ]
            self.net_params["popParams"][kind.name] = {"cellType": kind.name, "cellsList": cells}
        for rule, (count, rate) in self._explicit.phantoms.items():
            self._add_source(self._explicit.phantom_population(rule), count, rate=rate, noise=1)

    def _add_source(self, name: str, count: int, **values: float) -> None:
        source = {"cellModel": "NetStim", "numCells": count, "start": 0, **values}
        self.net_params["popParams"][name] = source

    def _end(self, cell: int) -> End:
        kind, number = self._explicit.homes[cell]
        return End(kind.name, number, f"{kind.population[0]}{cell}")

    def _name_of(self, sec: str) -> str:
        return self._names[self._explicit.name_of(sec)]

    def _site(self, place: Place) -> dict[str, Any]:
        return {"sec": self._name_of(place.sec), "loc": place.loc}

    def _source_site(self, place: Place) -> dict[str, Any]:
        return {"preSec": self._name_of(place.sec), "preLoc": place.loc}

    def _add_ordinary(self, connection: Connection) -> None:
        assert connection.pre
        synapse = self._experiment.synMechParams[connection.synMech].model_dump()
        self.net_params["synMechParams"][connection.synMech] = synapse
        effect = None  # a user's own synapse need not state a reversal potential
        if "e" in synapse:
            excites = synapse["e"] > self._experiment.defaultThreshold
            effect = EXCITATORY if excites else INHIBITORY
        self._rules.add(
            self._end(connection.pre.cell),
            self._end(connection.post.cell),
            connection.synMech,
            effect,
            **self._site(connection.post),
            synMech=connection.synMech,
            weight=connection.weight / 1000,
            delay=connection.delay_ms,
        )

    def _add_half(self, connection: Connection, learning: Learning) -> None:
        rule, (lowest, highest) = learning.rule, learning.state_range
        process = self._explicit.form.point_process(rule, learning.half)
        label = f"{learning.half[:3]}_p{learning.state}".replace("-", "m")
        mod = portable_name(process.template, process.learning)
        mechanism: dict[str, Any] = {"mod": mod, **portable_values(process)}
        mechanism |= {"initial_state": learning.state, "lowest": lowest, "highest": highest}
        about = learning.half
        if connection.pre:
            pre, trigger = self._end(connection.pre.cell), self._source_site(connection.pre)
            about += f"_from_{trigger['preSec']}"
            mechanism["v_trigger"] = self._experiment.defaultThreshold
            mechanism["lag"] = connection.delay_ms
            mechanism["pointerParams"] = _POINTER
        else:
            self._phantoms[rule] = self._phantoms.get(rule, -1) + 1
            pre = End(self._explicit.phantom_population(rule), self._phantoms[rule], "phantom")
            trigger = {}
            label += "_phantom"
        key = (label, rule, lowest, highest)
        if key not in self._synapses:
            self._synapses[key] = self._labels.new(label)
            self.net_params["synMechParams"][self._synapses[key]] = mechanism
        self._rules.add(
            pre,
            self._end(connection.post.cell),
            about,
            learning.half,
            **trigger,
            **self._site(connection.post),
            synMech=self._synapses[key],
            weight=connection.weight / 1000,
            delay=connection.delay_ms,
        )

    def _add_junctions(self) -> None:
        # NetPyNE makes both sides of a junction from one rule.
        for junction in self._explicit.junctions():
            pointer = {"target_var": "vpeer", "bidirectional": True}
            self.net_params["synMechParams"][JUNCTION] = {"mod": JUNCTION, "pointerParams": pointer}
            self._rules.add(
                self._end(junction.pre.cell),
                self._end(junction.post.cell),
                "junction",
                None,
                **self._source_site(junction.pre),
                **self._site(junction.post),
                synMech=JUNCTION,
                weight=junction.weight_ns / 1000,
            )

    def _add_events(self) -> None:
        cells = self._explicit.cells.tolist()
        for label in self._experiment.stimTargetParams:
            for place, synMech, time_ms, peak_ns in self._explicit.events(label, cells):
                synapse = f"{synMech}_input"
                if synapse not in self.net_params["synMechParams"]:
                    values = self._experiment.synMechParams[synMech].model_dump()
                    self.net_params["synMechParams"][synapse] = values
                    self._add_source(self.clock, 1, interval=1, number=1, noise=0)
                self._rules.add(
                    End(self.clock, 0, f"{time_ms:.0f}ms"),
                    self._end(place.cell),
                    label,
                    None,
                    **self._site(place),
                    synMech=synapse,
                    weight=peak_ns / 1000,
                    # NEURON's parallel exchange needs two steps.
                    delay=max(time_ms, 2 * self._experiment.dt),
                )

    def _add_clamps(self) -> None:
        for number, (target, label, step, place) in enumerate(self._explicit.electrodes()):
            cell = self._end(place.cell)
            self._electrodes[target, place.cell].append(f"{label}_{number}")
            self.net_params["stimSourceParams"][label] = step.model_dump(exclude_none=True)
            self.net_params["stimTargetParams"][f"{label}_{number}"] = {
                "source": label,
                "conds": {"pop": cell.population, "cellList": [cell.number]},
                **self._site(place),
            }

    def sim_config(self) -> dict[str, Any]:
        experiment, sites = self._experiment, self._explicit.traces()
        populations = [kind.name for kind in self._explicit.kinds]
        cells = list({self._end(site.cell)[:2]: None for site in sites})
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
            "recordTraces": self._record_traces(sites),
            "recordStep": experiment.steps_per_sample * experiment.dt,
        }

    def _record_traces(self, traces: list[Trace]) -> dict[str, Any]:
        """Return `recordTraces`. Where an input has several electrodes, each has its own entry."""
        sites, entries = sites_of(self._experiment), {}
        currents: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for trace in traces:
            if not (stim := sites[trace.label].stim):
                place = {"sec": self._name_of(trace.sec)}
                entries[trace.label] = place | _trace(self._explicit, trace)
                continue
            for label in self._electrodes[stim, trace.cell]:
                target = self.net_params["stimTargetParams"][label]
                entry = {"sec": target["sec"], "loc": target["loc"], "stim": label, "var": CURRENT}
                entry["conds"] = {"gid": [self._explicit.gids[trace.cell]]}
                currents[trace.label].append(entry)
        return entries | {
            label if len(own) == 1 else f"{label}_{number}": entry
            for label, own in currents.items()
            for number, entry in enumerate(own)
        }

    def mod_files(self) -> dict[str, str]:
        experiment = self._experiment
        files = portable_files(experiment, self._explicit.learning_windows)
        files |= channel_files(experiment, experiment.channels) | calcium_files(experiment)
        if experiment.junctions:
            files |= junction_file()
        return files | own_files(experiment, coreneuron=False)


def _section(section: Section, names: dict[str, str]) -> dict[str, Any]:
    """Return its entry in `secs`. A cylinder has both its size and the points that draw it."""
    rule = dict(section.rule)
    sizes = () if "pt3d" in rule["geom"] else ("L", "diam")
    geom = {key: rule["geom"][key] for key in (*sizes, "nseg", "Ra", "cm")}
    geom["pt3d"] = [[round(value, 6) + 0.0 for value in point] for point in section.points]
    ions = {name: _ion_defaults(name) | ion for name, ion in rule["ions"].items()}
    if "topol" in rule:
        rule["topol"] = {**rule["topol"], "parentSec": names[rule["topol"]["parentSec"]]}
    return {**rule, "geom": geom, "ions": ions}


def _trace(explicit: Explicit, trace: Trace) -> dict[str, Any]:
    """Return its entry in `recordTraces`, but for the section."""
    experiment = explicit.experiment
    site = experiment.recordTraces[trace.label]
    if site.synMech:
        raise InputError(
            f"recordTraces.{trace.label}: the sum over a segment's synapses cannot be exported. "
            "Set it to null, and record single synapses in NetPyNE"
        )
    entry: dict[str, Any] = {"loc": trace.loc, "var": site.var or VOLTAGE}
    if channel := experiment.channels.get(site.mech or ""):
        if channel.ion and site.var == CURRENT and CURRENT not in channel.gates:
            raise InputError(
                f"recordTraces.{trace.label}: one channel's part of i{channel.ion} cannot be "
                "exported. Record its g"
            )
        variable = site.var if site.var not in channel.gates else f"{site.var}_gate"
        entry |= {"mech": mechanism_name(site.mech or "", experiment.channels), "var": variable}
    elif site.mech:
        entry["mech"] = site.mech
    if site.conds:
        cells = [each.cell for each in explicit.traces() if each.label == trace.label]
        entry["conds"] = {"gid": [explicit.gids[cell] for cell in cells]}
    return entry


def _ion_defaults(ion: str) -> dict[str, float]:
    """An entry of `ions` that changes nothing. NetPyNE wants all three keys stated."""
    return dict(zip("eio", ION_DEFAULTS.get(ion, (0, 1, 1)), strict=True))


def initial_concentrations(experiment: Spec) -> dict[str, float]:
    """NEURON's globals from which concentrations start where a mod file writes them."""
    starts: dict[tuple[str, str], set[float]] = defaultdict(set)
    for _, membrane, _ in experiment.membranes():
        for mod in mods_in(membrane, experiment).values():
            for ion in mod.declared.ions:
                if {f"{ion}i", f"{ion}o"}.intersection(mod.declared.after("WRITE")):
                    given = membrane.ions.get(ion, Ion()).model_dump(exclude_none=True)
                    for key in "io":
                        starts[ion, key].add((_ion_defaults(ion) | given)[key])
    for (ion, key), values in starts.items():
        if len(values) > 1:
            raise InputError(
                f"ions.{ion}.{key}: plain NetPyNE has one value for all the sections in which a "
                f"mod file writes this ion's concentration, and here there are {len(values)}"
            )
    return {f"{ion}{key}0_{ion}_ion": min(values) for (ion, key), values in starts.items()}
