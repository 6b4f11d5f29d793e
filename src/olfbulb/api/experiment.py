"""The two objects that a script holds: an experiment, and the results of running it."""

import math
import os
import sys
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from olfbulb.analysis.trials import rate_changes_hz, trial_counts
from olfbulb.api.arguments import (
    Flag,
    Number,
    PathLike,
    Run,
    Settings,
    Table,
    Text,
    Texts,
    Weights,
    Whole,
    Wholes,
    Window,
    as_settings,
    checked,
)
from olfbulb.api.tables import with_tables_saved
from olfbulb.arrays import Ints
from olfbulb.config.netpyne_objects import from_netpyne, plain
from olfbulb.config.resolve import (
    Setting,
    Source,
    as_data,
    as_yaml,
    published_step_settings,
    read_source,
    resolve,
)
from olfbulb.engine.launchers import leads
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.exchange.neo import to_neo
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.measures.asked import named
from olfbulb.measures.choosing import population_of
from olfbulb.measures.findings import SummedUpRun
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers.yaml_text import Document
from olfbulb.report import notebook
from olfbulb.report.setup_words import about_input
from olfbulb.results import open_run
from olfbulb.results.folder import EXPERIMENT
from olfbulb.results.selection import Selection
from olfbulb.schema import Spec


class Experiment:
    """A model with its stimulus and its duration. It has been checked, and never changes.

    Args:
        source: A built-in name such as "yu2013/demo", a YAML file, a dict with a file's keys, the
            pair that `net_params` gave, or another experiment.
        settings: Values to change, as for `set`.

    Raises:
        InputError: For a mistake in either, with its key.
    """

    __slots__ = ("_source", "_spec")

    @checked
    def __init__(self, source: Any, settings: Settings = None) -> None:
        self._source: Source = source_of(source).with_settings(as_settings(settings))
        self._spec = with_table_odor(resolve(self._source), self._source.overlays)

    def set(self, values: Mapping[str, Any]) -> "Experiment":
        """Return a new experiment with these values, by the dotted keys that `--set` takes."""
        return Experiment(self, values)

    def run(self, **arguments: Any) -> "Results":
        """Simulate it, and return the results. The arguments are those of `olfbulb.run`."""
        return run(self, **arguments)

    def __getitem__(self, key: str) -> Any:
        """Return a copy of the value at a dotted key, such as "synMechParams.inhibitory.tau2"."""
        value: Any = self._spec.model_dump(mode="json")
        for part in str(key).split("."):
            if isinstance(value, list):
                value = {str(index): item for index, item in enumerate(value)}
            choices = value if isinstance(value, dict) else {}
            if (name := same_name(part, choices)) is None:
                raise InputError(f"{key}: {unknown('key', part, choices)}")
            value = choices[name]
        return value

    __iter__ = None  # or else Python would iterate by __getitem__

    def to_dict(self) -> dict[str, Any]:
        """Return all of its values, as a dict that `Experiment` takes."""
        return as_data(self._spec)

    def to_yaml(self) -> str:
        """Return all of its values, as the text of a file that extends nothing."""
        return as_yaml(self._spec)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Experiment) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self._spec.model_hash())

    def __repr__(self) -> str:
        changes = {setting.key: setting.value for setting in self._source.settings}
        return f"<Experiment {self._spec.name}{f' with {changes!r:.200}' if changes else ''}>"

    def _repr_html_(self) -> str:
        return notebook.experiment_html(self._spec, self._source.settings)


class Results(SummedUpRun):
    """A finished run. Tables are pandas DataFrames, read from its folder on first use."""

    @cached_property
    def experiment(self) -> Experiment:
        """The experiment as it ran, with its seed and step. Running it gives the same spikes."""
        self.check_same_run()
        return Experiment(self.folder / EXPERIMENT)

    def measure(self, name: str, /, **arguments: Any) -> float:
        """Return a measure of the registry, or one that the experiment has under `measures`.

        Args:
            name: Its name, such as "rate".
            **arguments: Its own, such as `population="granule"`, `ms=[0, 500]` or `phase="light"`.

        Returns:
            Its value, which is nan if this run has none.
        """
        asked = named(self.spec, name, plain(arguments), f"measure {name!r}")
        value: Any = asked.measure.function(self, **asked.arguments).value
        return float(value)

    @checked
    def select(
        self,
        population: Texts | None = None,
        *,
        cells: Wholes | None = None,
        ms: tuple[Number, Number] = (0, math.inf),
    ) -> Selection:
        """Return a part of the run, whose tables are read without loading the whole ones.

        Args:
            population: The name of one, or several. All, if not given.
            cells: The numbers of cells, of those populations. All, if not given.
            ms: A span of time, from its start to just before its end.

        Returns:
            An object with `cells`, `spikes`, `voltages`, `traces`, `synapses` and `weights(half)`.
        """
        names, table = list(self.summary["populations"]), self.cells
        if strays := [name for name in population or [] if not same_name(name, names)]:
            raise InputError(f"population: {unknown('population', strays[0], names)}")
        if beyond := [cell for cell in cells or [] if not 0 <= cell < len(table)]:
            raise InputError(f"cells: there is no cell {beyond[0]}: there are {len(table)}, from 0")
        if not ms[0] <= ms[1]:
            raise InputError(f"ms should be a start and a later end, not {ms}")
        chosen = np.ones(len(table), dtype=bool)
        if population is not None:
            chosen &= table.population.isin([same_name(name, names) for name in population])
        if cells is not None:
            chosen &= table.cell.isin(cells)
        return Selection(self, np.asarray(chosen), ms)

    @checked
    def counts(
        self, population: Text | None = None, bin_ms: Number | None = None, ms: Window | None = None
    ) -> Ints:
        """Return the somatic spikes as an array of trials × cells × bins. A bin holds its own end.

        Args:
            population: Whose cells, in the order of `cells`; by default the first in glomeruli.
            bin_ms: The bins' width, which has to divide the time; by default there is one bin.
            ms: From and to when, since the odor's onset; by default the whole trial. Negative
                times lie in the rest before it.
        """
        return trial_counts(self, population_of(self, population), bin_ms, ms)

    @checked
    def rate_changes(
        self,
        population: Text | None = None,
        ms: Window | None = None,
        baseline_ms: Window | None = None,
    ) -> pd.DataFrame:
        """Return each rate less its baseline, in Hz: a row per trial, a column per existing cell.

        Args:
            population: As for `counts`.
            ms: As for `counts`.
            baseline_ms: The same for the baseline; by default the second half of the rest.
        """
        return rate_changes_hz(self, population_of(self, population), ms, baseline_ms)

    def to_neo(self, *, voltages: bool = False, sniffs: bool = False) -> Any:
        """Return the somatic spikes as a list of `neo.SpikeTrain`, one for each cell. It needs Neo.

        With `voltages` or `sniffs`, return a `neo.Segment` that has these `spiketrains`, the
        recorded voltages as `analogsignals`, and the sniffs as one of its `events`.
        """
        return to_neo(self, voltages, sniffs)

    def _repr_html_(self) -> str:
        return notebook.results_html(self)


@checked
def run(
    experiment: Any,
    *,
    out: PathLike | None = None,
    seed: Any = None,
    duration: Any = None,
    ranks: Whole | None = None,
    form: Text | None = None,
    published_step: Flag = False,
    odor: Any = None,
    odors: Table | None = None,
    weights_from: Weights | None = None,
    settings: Settings = None,
    overwrite: Flag = False,
    resume: Flag = False,
    progress: Flag = True,
    multisend: Flag = False,
) -> Results:
    """Simulate an experiment in worker processes, and write its run folder.

    Args:
        experiment: An `Experiment`, or anything that makes one, such as the name "yu2013/demo".
        out: The run folder; a new one under runs/ if not given.
        seed: Decides the wiring and the input.
        duration: In ms.
        ranks: The number of MPI processes; as many as pay off if not given.
        form: "fast" or "reference".
        published_step: Whether to take the papers' step, first order at 0.025 ms, where the
            default is a longer one of second order.
        odor: An odor of the model, or "none".
        odors: A table to take `odor` from, as a file, a DataFrame or an array. The settings under
            "odor_table" say how to read it.
        weights_from: The weights to start with: the name of a learned network, a finished run or
            its folder, a weight file, or a table of synapses as a file or a DataFrame.
        settings: Other values by dotted key, as `--set` takes them.
        overwrite: Whether to replace a run in `out`.
        resume: Whether to go on from the checkpoint of an unfinished run.
        progress: Whether to show progress on standard error.
        multisend: Whether a spike goes only to the ranks that need it. It is for thousands of them.

    Returns:
        The finished run.

    Raises:
        InputError: For a mistake in what was given, before anything is built.
        SimulationError: If compiling or simulating fails.
    """
    values = {"seed": seed, "duration": duration, "form": form, "odor": odor}
    spec = spec_of(experiment, settings, published_step, odors, weights_from=weights_from, **values)
    options = Options(
        Path(out) if out else None, ranks, overwrite, resume, progress, multisend=multisend
    )
    facts = spec.input_facts()
    if duration is None:
        warn_if_cut_short(spec)
        facts.pop("cut_short_ms", None)
    if progress and leads() and (notice := about_input(facts)):
        print(*notice, file=sys.stderr)  # before the hours of simulation, as well as after
    return Results(run_experiment(spec, options).folder)


@checked
def load(folder: Run) -> Results:
    """Open the finished run in `folder`."""
    return Results(open_run(str(folder)).folder)


def source_of(given: Any) -> Source:
    """Return whatever stands for an experiment, read and not yet checked."""
    if isinstance(given, Experiment):
        return given._source
    if isinstance(given, Mapping):
        return read_source(Document(plain(with_tables_saved(given)), {(): "the dict"}))
    if isinstance(given, tuple | list) and len(given) == 2:
        return read_source(from_netpyne(*given))
    if isinstance(given, str | os.PathLike):
        return read_source(os.fspath(given))
    raise InputError(
        "the experiment should be a name, a file, a dict, an Experiment or (NetParams, SimConfig), "
        f"not {given!r:.80}"
    )


def spec_of(
    experiment: Any, settings: Any, published_step: bool = False, odors: Any = None, **values: Any
) -> Spec:
    """Return the experiment with its `settings`, and then those top-level `values` that are set."""
    if is_portable(values.get("form")):
        raise InputError(
            'form="portable" is for NetPyNE\'s own sim, and only net_params takes it. '
            'Choose "fast" or "reference"'
        )
    values["odor_table.file"] = odors
    given = [Setting(key, plain(value), "") for key, value in values.items() if value is not None]
    changes = [*as_settings(settings), *given]
    if published_step:
        changes += published_step_settings(changes, "published_step")
    if isinstance(experiment, Experiment) and not changes:
        return experiment._spec.model_copy(deep=True)
    return Experiment(experiment, changes)._spec


def is_portable(form: Any) -> bool:
    return isinstance(form, str) and same_name(form, ["portable"]) is not None


def warn_if_cut_short(spec: Spec) -> None:
    """Warn if the experiment's own duration ends before its phases do."""
    if left := spec.input_facts().get("cut_short_ms"):
        parts = "trials" if spec.trials else "phases"
        warnings.warn(f"the duration leaves out the last {left} ms of the {parts}", stacklevel=2)
