"""Builds drawn models in stock NetPyNE and in olfbulb, and compares the two.

    python tests/against_netpyne.py FIRST_SEED COUNT

What is fixed has to be equal. What is random is built `REPEATS` times, and has to agree in its
distribution and in what is drawn together. NetPyNE's cells are moved to the places of ours before
it connects them, so that whatever follows from a place is fixed.
"""

import contextlib
import copy
import io
import re
import sys
import warnings
from collections import Counter, defaultdict
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from drawn_net_params import drawn_net_params
from scipy import stats

from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.circuit.input_sites import Input
from olfbulb.config.netpyne_objects import from_netpyne, plain
from olfbulb.config.resolve import resolve
from olfbulb.forms.reference import ReferenceForm
from olfbulb.schema.hodgkin_huxley import DEFAULTS

REPEATS = 8
# Fixed before the first run: 500 models make at most this many statistical comparisons, and a right
# olfbulb may fail one of them in one search of a hundred.
MOST_COMPARISONS = 100_000
LEAST_P = 0.01 / MOST_COMPARISONS
DURATION_MS = 300  # by when every train has had the time for its first spike
DRAW = re.compile("uniform|normal|negexp|discunif|poisson|binomial|erlang")
CHOOSING = ("probability", "convergence", "divergence")
OF_CLAMP = ("dur1", "amp1", "dur2", "amp2", "dur3", "amp3", "rs")


class Built(NamedTuple):
    """One side's network. A unit is a pair of cells of a rule, or a cell of an input."""

    populations: list  # by cell
    positions: np.ndarray
    cells: dict  # by population, its sections' values
    entries: dict  # by label and unit, the values by (synMech, number of the synapse, key)


def unit_of(synapses):
    """Return the values of one unit's synapses, in an order that does not depend on the side."""
    values, counts = {}, Counter()
    for own in sorted(
        synapses, key=lambda s: [s["synMech"], s["sec"], *rounded(s, "loc", "delay", "weight")]
    ):
        counts[name := own["synMech"]] += 1
        values |= {(name, counts[name], k): v for k, v in own.items() if k != "synMech"}
    return values


def rounded(synapse, *keys):
    return [round(synapse.get(key, 0), 9) for key in keys]


def train(times, start, interval, noise):
    """Return what describes a NetStim's spikes. `draw` is the first of its exponential draws."""
    times = [time for time in times if time < DURATION_MS - 30.01]
    values = {"start": start, "interval": interval, "noise": noise, "spikes": len(times)}
    values["last"] = max(times, default=0)
    if noise:
        values["draw"] = round(min(2, (min(times, default=1e9) - start) / (noise * interval)), 6)
    return values


def in_olfbulb(experiment):
    circuit = build_circuit(experiment)
    cells, table, units = circuit.cells, circuit.connections, defaultdict(list)
    for rule, name, pre, post, sec, loc, weight, delay in zip(*vars(table).values(), strict=True):
        own = {"synMech": name, "sec": sec, "loc": loc, "weight": weight, "delay": delay}
        units[rule, (int(pre), int(post))].append(own)
    for label, events in circuit.events.items():
        drawn = Input(experiment, cells, circuit.trees, label)
        for cell in drawn.cells.tolist():
            source = drawn.source(cell)
            for number, site in enumerate(drawn.sites(cell)):
                own = {"synMech": site.synMech, "sec": site.sec, "loc": site.loc}
                if source.type == "IClamp":
                    own |= {"del": source.start_ms or 0, "dur": source.dur, "amp": source.amp}
                elif source.type == "SEClamp":
                    own |= {key: getattr(source, key) for key in OF_CLAMP}
                else:
                    rows = (events.cell == cell) & (events.site == number)
                    own |= {"weight": events.peak_ns[rows][0] / 1000 if rows.any() else site.weight}
                    times, own["delay"] = events.time_ms[rows] - site.delay_ms, site.delay_ms
                    own |= train(times, source.start, source.mean_interval_ms, source.noise)
                units[label, cell].append(own)
    form, kinds = ReferenceForm(experiment, circuit), {}
    for name in cells.sizes:
        kinds[name] = own = {"threshold": experiment.threshold_mv(name)}
        for sec, rule in form.cell_rule(cells.of(name)[0])["secs"].items():
            topol, hh = rule.get("topol", {}), rule["mechs"].get("hh")
            values = rule["geom"] | {"vinit": rule.get("vinit", experiment.hParams.v_init)}
            values |= {"parent": topol.get("parentSec", ""), "parentX": topol.get("parentX", 0)}
            if hh is not None:
                values |= DEFAULTS | hh | {"ek": rule["ions"].get("k", {}).get("e", -77)}
            if rule["mechs"]["pas"]["g"]:
                values |= rule["mechs"]["pas"]
            own |= {(sec, key): value for key, value in values.items()}
    return Built(list(cells.population), cells.positions_um, kinds, by_label(units))


def by_label(units):
    entries = defaultdict(dict)
    for (label, unit), synapses in units.items():
        entries[label][unit] = unit_of(synapses)
    return entries


def in_netpyne(net, config, positions):
    from netpyne import sim
    from neuron import h

    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        shortest_ms = 2 * config.dt  # the manual's one exception
        sim.initialize(net, config)
        sim.pc.gid_clear()
        sim.cfg.progressBar, sim.cfg.dt = 0, 1  # a NetStim's times do not depend on the step
        sim.net.createPops()
        cells, units, params = sim.net.createCells(), defaultdict(list), sim.net.params
        own_places = np.array([[cell.tags[axis] for axis in "xyz"] for cell in cells])
        for cell, place in zip(cells, positions, strict=False):
            for axis, value in zip("xyz", place.tolist(), strict=True):
                size = getattr(params, f"size{axis.upper()}")
                cell.tags.update({axis: value, f"{axis}norm": value / size})
        keys = ("synMech", "sec", "loc", "weight", "delay")
        sim.cfg.createNEURONObj = False  # for speed: their values are all in `conns`
        sim.net.connectCells()
        sim.cfg.createNEURONObj, trains = True, []
        for cell in cells:
            for conn in cell.conns:
                own = {key: conn[key] for key in keys}
                own["delay"] = max(own["delay"], shortest_ms)
                units[conn["label"], (conn["preGid"], cell.gid)].append(own)
        for label, target in list(params.stimTargetParams.items()):
            params.stimTargetParams = {label: target}  # one by one, as a NetStim keeps no label
            before = [(len(cell.stims), len(cell.conns)) for cell in cells]
            sim.net.addStims()
            for cell, (stims, conns) in zip(cells, before, strict=True):
                for number, stim in enumerate(cell.stims[stims:]):
                    made = stim["hObj"]
                    if stim["type"] == "IClamp":
                        own = {"synMech": "", "sec": stim["sec"], "loc": stim["loc"]}
                        own |= {"del": made.delay, "dur": made.dur, "amp": made.amp}
                    elif stim["type"] == "SEClamp":
                        own = {"synMech": "", "sec": stim["sec"], "loc": stim["loc"]}
                        own |= {key: getattr(made, key) for key in OF_CLAMP}
                    else:
                        conn = cell.conns[conns + number]
                        own = {key: conn[key] for key in keys}
                        trains.append((own, made, h.Vector()))
                        conn["hObj"].record(trains[-1][2])
                    units[label, cell.gid].append(own)
        sim.preRun()
        h.finitialize(sim.cfg.hParams["v_init"])
        kinds = {cell.tags["pop"]: cell for cell in cells}
        kinds = {name: sections_in_neuron(cell, sim.pc) for name, cell in kinds.items()}
        if trains:
            sim.pc.psolve(DURATION_MS)
    for own, made, times in trains:
        own |= train(list(times), made.start, made.interval, made.noise)
    built = Built([cell.tags["pop"] for cell in cells], own_places, kinds, by_label(units))
    sim.pc.gid_clear()
    for section in list(h.allsec()):
        h.delete_section(sec=section)
    return built


def sections_in_neuron(cell, context):
    found = {"threshold": context.threshold(cell.gid)}
    for name, entry in cell.secs.items():
        sec, parent = entry["hObj"], entry["hObj"].parentseg()
        values = {key: getattr(sec, key) for key in ("L", "diam", "nseg", "Ra", "cm")}
        values |= {"vinit": sec(0.5).v, "parentX": parent.x if parent else 0}
        values["parent"] = parent.sec.name().rpartition(".")[2] if parent else ""
        if sec.has_membrane("hh"):
            values |= {key: getattr(sec(0.5).hh, key) for key in DEFAULTS} | {"ek": sec.ek}
        if sec.has_membrane("pas"):
            values |= {"g": sec.g_pas, "e": sec.e_pas}
        found |= {(name, key): value for key, value in values.items()}
    return found


class Comparison:
    """The ways in which the two sides of one model differ. Each side is a list of repeats."""

    def __init__(self, net, theirs, ours):
        self.net, self.sides = net, (theirs, ours)
        self.differences, self.p_values, self.equalities = [], [], 0
        for one, other in zip(theirs, ours, strict=True):
            self.equal("populations", one.populations, other.populations)
            for name, values in one.cells.items():
                self.equal_values(f"{name} cells", values, other.cells.get(name, {}))
        if self.differences:
            return
        self.compare_places()
        for label in (*net["connParams"], *net["stimTargetParams"]):
            self.compare_units(label)
            self.compare_values(label)
        chosen = [label for label, rule in net["connParams"].items() if rule.keys() & CHOOSING]
        for labels in combinations(chosen, 2):
            self.compare_overlap(*labels)
        for labels in combinations(net["stimTargetParams"], 2):
            self.compare_noises(*labels)

    def equal(self, what, theirs, ours):
        self.equalities += 1
        is_near = isinstance(ours, float) and abs(theirs - ours) <= 1e-9 * max(abs(theirs), 1e-3)
        if theirs != ours and not is_near:
            self.differences.append(f"{what}: is {ours!s:.150}, and in NetPyNE {theirs!s:.150}")

    def equal_values(self, what, theirs, ours, unless=()):
        self.equal(f"{what}, keys", set(theirs), set(ours))
        for key in theirs.keys() & ours.keys():
            if key[-1] not in unless:
                self.equal(f"{what}, {key}", theirs[key], ours[key])

    def judge(self, what, p):
        self.p_values.append(p)
        if p < LEAST_P:
            self.differences.append(f"{what}: p = {p:.1g}")

    def alike(self, what, theirs, ours):
        """Compare two samples. With ties the test only gets more cautious."""
        if len(theirs) and len(ours):
            self.judge(what, stats.ks_2samp(np.round(theirs, 9), np.round(ours, 9)).pvalue)

    def together(self, what, theirs, ours):
        """Compare how far apart in rank the two values of a row are: 0 if drawn together."""
        if len(theirs) and len(ours):
            ranks = stats.rankdata(np.round([*theirs, *ours], 9), axis=0)
            self.alike(f"{what} together", *np.split(np.ptp(ranks, axis=1), [len(theirs)]))

    def compare_places(self):
        names = np.array(self.sides[0][0].populations)
        for name, axis in product(self.net["popParams"], range(3)):
            places = [[run.positions[names == name, axis] for run in side] for side in self.sides]
            if "cellsList" in self.net["popParams"][name]:
                self.equal(f"{name}, places", *(np.round(own, 6).tolist() for own in places))
            else:
                self.alike(f"{name}, places on axis {axis}", *map(np.concatenate, places))

    def counts(self, units_of, end):
        """Return for each side how many of the pairs each cell has at that end, by repeat."""
        cells = range(len(self.sides[0][0].populations))
        tallies = ([Counter(u[end] for u in units_of(run)) for run in side] for side in self.sides)
        return [[tally[cell] for tally in side for cell in cells] for side in tallies]

    def compare_units(self, label):
        rule = self.net["connParams"].get(label, {})
        if not (ways := rule.keys() & CHOOSING):
            for one, other in zip(*self.sides, strict=True):
                self.equal(f"{label}, cells", set(one.entries[label]), set(other.entries[label]))
            return
        (way,), cells = ways, len(self.sides[0][0].populations)
        choosing, is_drawn = int(way != "divergence"), DRAW.search(str(rule[way]))
        degrees = [self.counts(lambda run: run.entries[label], end) for end in (0, 1)]
        if way == "probability":
            totals = [[sum(own), REPEATS * cells**2 - sum(own)] for own in degrees[0]]
            self.judge(f"{label}, number of pairs", stats.fisher_exact(totals).pvalue)
            places = [run.positions for run in self.sides[1]]
            distances = (
                [
                    np.linalg.norm(at[pre] - at[post])
                    for run, at in zip(side, places, strict=True)
                    for pre, post in run.entries[label]
                ]
                for side in self.sides
            )
            self.alike(f"{label}, distances", *distances)
        elif not is_drawn:
            self.equal(f"{label}, {way}", *degrees[choosing])
        for end in [choosing] if is_drawn and way != "probability" else (0, 1):
            used = np.add(*degrees[end]) > 0
            self.alike(f"{label}, partners at end {end}", *np.array(degrees[end])[:, used])
        own = [pair for run in self.sides[1] for pair in run.entries[label] if len(set(pair)) < 2]
        self.equal(f"{label}, cells joined to themselves", [], own)

    def compare_overlap(self, one, other):
        end = int("divergence" not in self.net["connParams"][one])
        both = self.counts(lambda run: run.entries[one].keys() & run.entries[other].keys(), end)
        first = self.counts(lambda run: run.entries[one], end)
        shares = (
            [n / of for n, of in zip(*side, strict=True) if of]
            for side in zip(both, first, strict=True)
        )
        self.alike(f"{one} and {other}, share of common pairs", *shares)

    def compare_noises(self, one, other):
        def draws(run, label):
            units = run.entries[label].items()
            return {cell: v for cell, own in units for k, v in own.items() if k[-1] == "draw"}

        rows = ([(draws(run, one), draws(run, other)) for run in side] for side in self.sides)
        pairs = ([[a[cell], b[cell]] for a, b in side for cell in a if cell in b] for side in rows)
        self.together(f"{one} and {other}, noise", *pairs)

    def random_keys(self, label):
        """Return the keys that are drawn anew in each repeat, and those that NetPyNE draws once."""
        entry = self.net["connParams"].get(label) or self.net["stimTargetParams"][label]
        given = entry | self.net["stimSourceParams"].get(entry.get("source"), {})
        anew = {key for key, value in given.items() if DRAW.search(str(value))}
        anew |= {"interval"} if "rate" in anew else set()
        anew |= {"draw"} if given.get("noise") else set()
        anew |= {"spikes", "last"} if anew & {"draw", "interval", "start"} else set()
        sec, is_single = entry.get("sec"), entry.get("synsPerConn", 1) == 1
        chooses = is_single and (
            sec == "every" or (isinstance(sec, list) and "connList" not in entry)
        )
        by_section = isinstance(entry.get("loc"), list) and "connList" not in entry
        once = {"sec", "loc"} if by_section else {"sec"}
        return anew, once if chooses else set()

    def compare_values(self, label):
        anew, once = self.random_keys(label)
        for one, other in zip(*self.sides, strict=True):
            for unit in one.entries[label].keys() & other.entries[label].keys():
                values = one.entries[label][unit], other.entries[label][unit]
                self.equal_values(f"{label}, {unit}", *values, unless=anew | once)
        # A unit keeps NetPyNE's choice of section under any seed, and so counts only once for it.
        every = [[v for run in side for v in run.entries[label].values()] for side in self.sides]
        distinct = [
            list({u: v for run in side for u, v in run.entries[label].items()}.values())
            for side in self.sides
        ]
        keys = {key for side in every for own in side for key in own if key[-1] in anew | once}
        names = sorted({own[key] for side in every for own in side for key in own if "sec" in key})

        def columns(*chosen):
            sides = distinct if once & {key[-1] for key in chosen} else every
            return [
                [
                    [names.index(own[key]) if "sec" in key else own[key] for key in chosen]
                    for own in side
                    if own.keys() >= set(chosen)
                ]
                for side in sides
            ]

        for key in sorted(keys):
            self.alike(f"{label}, {key}", *map(np.ravel, columns(key)))
        for one, other in combinations(sorted(keys), 2):
            is_same_synapse, is_same_key = one[:2] == other[:2], one[2] == other[2]
            if (is_same_synapse or is_same_key) and not {one[2], other[2]} & {"spikes", "last"}:
                self.together(f"{label}, {one} and {other}", *columns(one, other))
        if "loc" in once:  # a list by section, or by synMech: either way a section has one place
            for key in sorted(key for key in keys if "sec" in key):
                places = {(*row,) for side in columns(key, (*key[:2], "loc")) for row in side}
                self.equal(f"{label}, {key}, places", len(dict(places)), len(places))


def compare(net, config, change=None):
    """Return the comparison of one model. `change` may spoil our side, to show that it can fail."""
    theirs, ours = [], []
    config.duration = DURATION_MS
    for _ in range(REPEATS):
        config.seeds = {key: seed + 1000 for key, seed in config.seeds.items()}
        for source in net.stimSourceParams.values():
            source.update({"seed": source["seed"] + 1000} if "seed" in source else {})
        with warnings.catch_warnings(action="ignore"):
            experiment = resolve(from_netpyne(net, config))
            if change:
                change(experiment)
            ours.append(in_olfbulb(experiment))
        theirs.append(in_netpyne(net, copy.copy(config), ours[-1].positions))
    return Comparison(plain(vars(net)), theirs, ours)


def search(seeds):
    """Print how each model compares, and then the totals. Return whether all is well."""
    refused, failed, p_values, equalities = Counter(), [], [], 0
    for seed in seeds:
        try:
            comparison = compare(*drawn_net_params(seed))
            differences = comparison.differences
            p_values += comparison.p_values
            equalities += comparison.equalities
        except InputError as error:
            lacking = re.search(r"NetPyNE that we lack: (.*?)\. ", str(error))
            refused.update(lacking.groups() if lacking else ())
            differences = [] if lacking else [f"refused as a mistake: {error}"]
        for difference in differences[:3]:
            print(f"seed {seed}: {difference}", flush=True)
        failed += [seed] * bool(differences)
    agreed = len(seeds) - refused.total() - len(failed)
    print(f"{agreed} agree, {refused.total()} are refused, {len(failed)} differ: {failed}")
    print(f"{equalities:,} equalities and {len(p_values):,} statistical comparisons")
    print(f"The least p is {min(p_values, default=1):.2g}, and the limit {LEAST_P:.2g}")
    for lacking, count in refused.most_common():
        print(f"{count:5} {lacking}")
    return not failed and len(p_values) <= MOST_COMPARISONS


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    sys.argv[1:] = []  # NetPyNE reads them
    sys.exit(not search(range(first, first + count)))
