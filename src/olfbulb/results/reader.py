"""Reading a finished run."""

import contextlib
import json
import os
from collections.abc import Iterator
from dataclasses import fields
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from olfbulb import versions
from olfbulb.arrays import Flags, Floats, Groups, Ints
from olfbulb.circuit import Junctions, Layout, Synapses
from olfbulb.circuit.account import cells_in
from olfbulb.circuit.connections import Connections
from olfbulb.circuit.inputs import ALL_GLOMERULI
from olfbulb.circuit.layout import Body
from olfbulb.circuit.variation import drawn
from olfbulb.circuit.wiring import NO_BRANCH, phantoms
from olfbulb.config import resolve
from olfbulb.errors import InputError, check_type, unknown
from olfbulb.forms.recordings import MOST_SYNAPSES_FOR_EVENTS
from olfbulb.migrations import runs
from olfbulb.results.folder import EXPERIMENT, RESULTS, SUMMARY, UNFINISHED, is_finished
from olfbulb.results.pieces import ORDINARY_STATES, states_in
from olfbulb.results.trees import read_trees
from olfbulb.results.writer import PHANTOM_COLUMNS, PHASE_COLUMNS, TRIAL_COLUMNS, stored_name
from olfbulb.schema import Spec
from olfbulb.schema.network import HALVES
from olfbulb.schema.synapses import weight_at


@contextlib.contextmanager
def opened(folder: Path, name: str | None = None) -> Iterator[Any]:
    """The open file. Damage that is met within the block is laid to the dataset `name`."""
    # Through a Python file, which takes no lock: some file systems have none, and we never change
    # the file in place. HDF5's `locking=False` would clash with the user's own handle on it.
    try:
        with (folder / RESULTS).open("rb") as raw, h5py.File(raw) as file:
            yield file
    except (OSError, KeyError, RuntimeError, OverflowError, UnicodeError) as error:
        place = f" in {name}" if name else ""
        raise InputError(f"{folder / RESULTS}: is damaged{place}: {error}") from None


def read_dataset(folder: Path, name: str, rows: Any = ()) -> Any:
    with opened(folder, name) as file:
        dataset = file[name]
        return (dataset.asstr() if h5py.check_string_dtype(dataset.dtype) else dataset)[rows]


class StoredRun:
    """A finished run's tables. The public `Results` adds what needs the later stages."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).resolve()
        self._opened = self._identity()

    def _identity(self) -> tuple[int, int] | None:
        try:
            status = (self.folder / RESULTS).stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns

    def check_same_run(self) -> None:
        """Raise an InputError if another run has taken the folder, as tables are read late."""
        if self._identity() != self._opened:
            raise InputError(f"{self.folder}: this run was replaced or removed after it was opened")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self.folder)!r})"

    def _read(self, name: str, rows: Any = ()) -> Any:
        self.check_same_run()
        return read_dataset(self.folder, name, rows)

    def _table(self, group: str, *columns: str) -> pd.DataFrame:
        return pd.DataFrame({name: self._read(f"{group}/{name}") for name in columns})

    def _table_or_empty(self, group: str, empty: object) -> pd.DataFrame:
        self.check_same_run()
        columns = vars(empty)
        return self._table(group, *columns) if holds(self.folder, group) else pd.DataFrame(columns)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The contents of summary.json, with today's keys."""
        return self._read_summary()

    def _read_summary(self) -> dict[str, Any]:
        self.check_same_run()
        try:
            stored = dict(json.loads((self.folder / SUMMARY).read_bytes()))
            return runs.with_facts(stored, lambda: self.spec)
        except InputError:
            raise
        except (OSError, ValueError, TypeError, KeyError) as error:
            raise InputError(f"{self.folder / SUMMARY}: is damaged: {error}") from None

    @cached_property
    def spec(self) -> Spec:
        """Internal: the values in its experiment.yaml."""
        self.check_same_run()
        return resolve(self.folder / EXPERIMENT)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """cell, population, glomerulus (missing if it has none), x_um, y_um, z_um, input."""
        table = self._table("cells", "population", "glomerulus", "x_um", "y_um", "z_um", "input")
        table["glomerulus"] = table["glomerulus"].astype("Int64").mask(table["glomerulus"] < 0)
        table.insert(0, "cell", np.arange(len(table)))
        return table

    @cached_property
    def variation(self) -> pd.DataFrame:
        """cell, population, and for each key of `vary` the cell's factor, or its shift in mV."""
        spec, cells = self.spec, self.cells[["cell", "population"]]
        cells = cells[cells.population.isin([n for n, p in spec.popParams.items() if p.spreads])]
        with opened(self.folder) as file:
            seed = int(runs.with_attributes(file.attrs, spec)["wiring_seed"])
        members = zip(cells.population, cells.groupby("population").cumcount(), strict=True)
        values = pd.DataFrame([drawn(spec, name, index, seed).values for name, index in members])
        return pd.concat([cells.reset_index(drop=True), values], axis=1)

    @cached_property
    def spikes(self) -> pd.DataFrame:
        """cell, time_ms: the somatic spikes, in order of time."""
        return self._table("spikes", "cell", "time_ms")

    @cached_property
    def sniffs(self) -> pd.DataFrame:
        """time_ms, odor."""
        return self._table("sniffs", "time_ms", "odor")

    @cached_property
    def phases(self) -> pd.DataFrame:
        """name, start_ms, end_ms, odor, concentration, plasticity. A plain run has one row."""
        self.check_same_run()
        if holds(self.folder, "phases"):
            return self._table("phases", *PHASE_COLUMNS)
        periods = self.spec.timeline
        return pd.DataFrame(periods)[list(PHASE_COLUMNS)]

    @cached_property
    def trials(self) -> pd.DataFrame:
        """odor, repeat, start_ms, end_ms: a row for each whole trial, in the order of time."""
        self.check_same_run()
        if not holds(self.folder, "trials"):
            return pd.DataFrame(columns=list(TRIAL_COLUMNS)).rename_axis("trial")
        return self._table("trials", *TRIAL_COLUMNS).rename_axis("trial")

    @cached_property
    def synapses(self) -> pd.DataFrame:
        """The reciprocal synapses, with each half's final weight and the spikes that it got.

        `mitral` is the cell with the dendrite and `granule` the one with the spine, whatever their
        populations are called. `distance_um` runs along the dendrite.
        """
        table = self._table("synapses", "mitral", "granule", "distance_um")
        for half in HALVES:
            table[f"{half}_weight"] = self._weights(half, -1)
        for half in HALVES:
            table[f"{half}_spikes"] = self._read(f"weights/{half}_spikes", -1).astype(np.int64)
        return table

    @cached_property
    def voltages(self) -> pd.DataFrame:
        """The recorded voltages in mV: a row per time_ms, a column per (cell, site)."""
        return pd.DataFrame(
            self._read("voltages/v_mv"),
            index=pd.Index(self._read("voltages/time_ms"), name="time_ms"),
            columns=pd.MultiIndex.from_frame(self._table("voltages", "cell", "site")),
        )

    @cached_property
    def traces(self) -> pd.DataFrame:
        """All of `recordTraces` in NEURON's units: a row per time_ms, a column per (cell, site)."""
        if not holds(self.folder, "variables"):
            return self.voltages.copy()
        columns = pd.MultiIndex.from_frame(self._table("variables", "cell", "site"))
        others = pd.DataFrame(self._read("variables/values"), self.voltages.index, columns)
        return pd.concat([self.voltages, others], axis=1).sort_index(
            axis=1, level=0, sort_remaining=False
        )

    @cached_property
    def connections(self) -> pd.DataFrame:
        """The synapses of ordinary rules: rule, synMech, pre, post, sec, loc, weight, delay_ms."""
        return self._table_or_empty("connections", Connections.joined([]))

    def connection_weights(self, rule: str) -> pd.DataFrame:
        """An ordinary rule's learned weights, from 0 to 1.

        There is a row per time_ms, and a column for each of the rule's rows in `connections`.
        """
        rules = self.spec.connections
        curves = {label: each.learning for label, each in rules.items() if each.learning}
        if rule not in curves:
            raise InputError(unknown("ordinary rule that learns", rule, curves))
        labels = self.connections.rule
        labels = labels[labels.isin([label for label, each in rules.items() if each.is_plastic])]
        states = self._read(ORDINARY_STATES)[:, labels == rule]
        times = pd.Index(self._read("weights/time_ms"), name="time_ms")
        weights = weight_at(states, curves[rule].half, curves[rule].slope)
        return pd.DataFrame(weights, times, labels.index[labels == rule])

    @cached_property
    def junctions(self) -> pd.DataFrame:
        """The gap junctions: rule, pre, preSec, preLoc, post, sec, loc, and weight in µS."""
        return self._table_or_empty("junctions", Junctions.joined([]))

    @cached_property
    def lfp(self) -> pd.DataFrame:
        """`recordLFP` in mV: a row per time_ms, and a column per electrode or one for the proxy."""
        times = pd.Index(self._read("voltages/time_ms"), name="time_ms")
        if not holds(self.folder, "lfp"):
            return pd.DataFrame(index=times)
        return pd.DataFrame(self._read("lfp/v_mv"), times, self._read("lfp/name"))

    @cached_property
    def chosen(self) -> dict[str, Ints]:
        """By its dotted key, the cells of each condition that takes only a part of a population."""
        return {key: cells_in(text) for key, text in self.summary["chosen_cells"].items()}

    @cached_property
    def ablated_ms(self) -> Floats:
        """For each cell, the time at which it was ablated; inf if it never was."""
        times = np.full(len(self.cells), np.inf)
        if any(done["key"].endswith("ablate") for done in self.summary["manipulations"]):
            experiment = self.spec
            for path, time_ms, conds in experiment.lesions("ablate"):
                whole = np.flatnonzero(self.cells.population.isin(conds.pops))
                cells = self.chosen.get(".".join(path), whole)
                if time_ms < experiment.duration:
                    times[cells] = np.minimum(times[cells], time_ms)
        return times

    def weights(self, half: str) -> pd.DataFrame:
        """The "excitatory" or "inhibitory" weights: a row per time_ms, a column per synapse."""
        check_half(half)
        times = pd.Index(self._read("weights/time_ms"), name="time_ms")
        return pd.DataFrame(self._weights(half, ()), index=times, copy=False)

    def _weights(self, half: str, rows: Any) -> Any:
        self.check_same_run()
        return weights_at(self, half, rows)


def check_half(half: str) -> None:
    if half not in HALVES:
        raise InputError(f"half should be 'excitatory' or 'inhibitory', not {half!r}")


def weights_at(results: StoredRun, half: str, rows: Any) -> Any:
    """Return that half's weights in the snapshots `rows`."""
    read = partial(read_dataset, results.folder)
    rule = read("synapses/rule")
    middle, slope = (read(f"rules/{half}_{key}")[rule] for key in ("half", "slope"))
    return weight_at(read(f"weights/{half}_state", rows), middle, slope)


def open_run(folder: str | os.PathLike[str]) -> StoredRun:
    """Open the finished run in `folder`."""
    check_type("folder", folder, (str, os.PathLike), "a path")
    path = Path(folder).expanduser()
    if not is_finished(path):
        if (path / UNFINISHED).is_dir():
            raise InputError(f"{path}: this run has not finished")
        if not path.exists():
            raise InputError(f"{path}: there is no such folder")
        raise InputError(f"{path}: is not a run folder, with {RESULTS} and {SUMMARY} in it")
    with opened(path) as file:
        version = int(file.attrs["format_version"])
    versions.check_readable(path, version, versions.RUN)
    return StoredRun(path)


def check_whole(folder: Path) -> None:
    """Raise an InputError unless all of a finished run can be read, and fits its summary."""
    results = open_run(folder)
    with opened(folder) as file:
        names = [f"{group}/{name}" for group in file for name in file[group]]
        spikes = len(file["spikes/cell"])
    for name in names:
        with opened(folder, name) as file:
            dataset = file[name]
            for part in dataset.iter_chunks() if dataset.chunks and dataset.size else [()]:
                dataset[part]  # unpacking it tests its checksum
    if spikes != results.summary["spikes"]:
        raise InputError(f"{folder / RESULTS}: is not the one that {SUMMARY} describes")


def dendritic_spikes(results: StoredRun, first: int, last: int) -> Any:
    """Return how many spikes reached each synapse from its dendrite, between two snapshots."""
    read = partial(read_dataset, results.folder, "weights/excitatory_spikes")
    return np.asarray(read(last) - read(first), dtype=float)


def shared_sniffs_ms(results: StoredRun) -> Any:
    """The sniffs that all glomeruli take together."""
    shared = read_dataset(results.folder, "sniffs/glomerulus") == ALL_GLOMERULI
    return np.unique(results.sniffs.time_ms[shared])


def cell_flags_at(folder: Path, name: str, time_ms: int) -> Flags | None:
    """Return that time's row of a dataset by time and cell; None if the run did not record it."""
    if not holds(folder, name):
        return None
    rows = np.flatnonzero(read_dataset(folder, f"{name.partition('/')[0]}/time_ms") == time_ms)
    return np.array(read_dataset(folder, name, rows[0])) if len(rows) else None


def holds(folder: Path, name: str) -> bool:
    with opened(folder, name) as file:
        return name in file


def load_layout(folder: Path, experiment: Spec | None = None) -> Layout:
    """The cells' places and shapes, and the wiring. Only a bulb has branches."""
    read, experiment = partial(read_dataset, folder), experiment or resolve(folder / EXPERIMENT)
    names = [field.name for field in fields(Synapses) if field.name != "branch"]
    columns = {name: read(f"synapses/{stored_name(name)}") for name in names}
    in_bulb = holds(folder, "synapses/branch")
    branch = read("synapses/branch") if in_bulb else np.full(len(columns["rule"]), NO_BRANCH)
    positions = np.column_stack([read(f"cells/{axis}_um") for axis in "xyz"])
    population, trees = (
        read("cells/population"),
        read_trees(read) if holds(folder, "somata") else {},
    )
    bodies = {}
    for name in experiment.populations:
        cells = np.flatnonzero(population == name)
        bodies[name] = Body(
            positions[cells], [trees[cell] for cell in cells.tolist() if cell in trees]
        )
    ghosts = Synapses.joined([])
    if holds(folder, "phantoms"):
        ghosts = phantoms(*(read(f"phantoms/{stored_name(name)}") for name in PHANTOM_COLUMNS))
    with opened(folder) as file:
        seed = int(runs.with_attributes(file.attrs, experiment)["wiring_seed"])
    return Layout(bodies, Synapses(**columns, branch=branch), ghosts, seed)


def states_at(folder: Path, time_ms: int | None) -> dict[str, Ints]:
    """Return each half's states at a time when they were recorded, or else at the end."""
    times = read_dataset(folder, "weights/time_ms")
    row = -1 if time_ms is None else int(np.searchsorted(times, time_ms))
    return states_in(partial(read_dataset, folder, rows=row), partial(holds, folder))


class Triggers:
    """The spikes in somata, dendrites and spines that triggered a run's synapses."""

    def __init__(self, folder: Path) -> None:
        if not holds(folder, "events/source"):
            raise InputError(
                f"{folder}: did not record the spikes at its synapses. Run it again with --set "
                f"record_events=true, which above {MOST_SYNAPSES_FOR_EVENTS:,} synapses is needed"
            )
        self.source: Ints = read_dataset(folder, "events/source")
        self.time_ms: Floats = read_dataset(folder, "events/time_ms")
        self.of_synapse: dict[str, Ints] = {
            half: read_dataset(folder, f"events/{half}_source") for half in HALVES
        }
        self._rows = Groups(self.source)

    def times_ms(self, half: str, synapse: int) -> Floats:
        """When its presynaptic compartment fired."""
        return self.times_of(self.of_synapse[half][synapse])

    def times_of(self, source: int) -> Floats:
        """When a cell fired, or another place with that gid."""
        return self.time_ms[self._rows[source]]
