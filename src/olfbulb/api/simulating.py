"""Simulating: a run's forecast, or a sweep."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from olfbulb.api.arguments import (
    Flag,
    PathLike,
    Settings,
    Table,
    Text,
    Weights,
    Whole,
    as_settings,
    checked,
)
from olfbulb.api.experiment import load, source_of, spec_of
from olfbulb.api.tables import with_tables_saved
from olfbulb.config.netpyne_objects import plain
from olfbulb.config.resolve import Setting
from olfbulb.engine.ranks import Ranks
from olfbulb.errors import InputError, check_type
from olfbulb.execution.plan import Options, make_plan
from olfbulb.execution.sweep import list_runs, run_sweep
from olfbulb.execution.sweep_columns import Columns
from olfbulb.execution.sweep_plan import Grid, plan


@checked
def forecast(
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
) -> dict[str, Any]:
    """Tell the size, time and memory of a run, as `olfbulb run --dry-run` does.

    The arguments are those of `run`. Nothing is simulated or written.

    Returns:
        The `seconds` and `memory_mb` to expect on `ranks` processes, and the keys of a summary
        that are known beforehand, such as `compartments`, `synapses`, `form` and `dt`. The keys
        that end in `_because` give the reasons for the step, the form and the ranks. A large
        network's counts are `estimated`. `ranks` and `memory_mb` may exceed this machine, which has
        `free_mb`. Beyond `most_ranks` no run is faster, and rank 0 needs `first_rank_mb`.

    Raises:
        InputError: For a mistake that `run` would refuse on any machine.
    """
    values = {"seed": seed, "duration": duration, "form": form, "odor": odor}
    spec = spec_of(experiment, settings, published_step, odors, weights_from=weights_from, **values)
    options = Options(Path(out) if out else None, ranks, overwrite, resume)
    return make_plan(spec, options, Ranks(ranks).size).forecast()


@checked
def precompile(
    experiment: Any,
    *,
    out: PathLike | None = None,
    form: Text | None = None,
    published_step: Flag = False,
    weights_from: Weights | None = None,
    settings: Settings = None,
    resume: Flag = False,
) -> dict[str, Any]:
    """Compile what a run will need, as `olfbulb run --compile-only` does on a login node.

    The arguments are those of `run`. The variable OLFBULB_TARGET chooses the processor.

    Returns:
        The `folder` in the cache, the `processor` that it is for, and the `instructions` that a
        node has to have.

    Raises:
        InputError: For a mistake in what was given, or an unknown processor.
        SimulationError: If compiling fails.
    """
    spec = spec_of(experiment, settings, published_step, weights_from=weights_from, form=form)
    library = make_plan(spec, Options(Path(out) if out else None, resume=resume)).compile()
    return {"folder": library.folder, **library.note}


@checked
def sweep(
    experiment: Any,
    *,
    out: PathLike,
    vary: Any = None,
    seeds: Whole = 1,
    measure: Any = None,
    duration: Any = None,
    settings: Settings = None,
    published_step: Flag = False,
    jobs: Whole | None = None,
    task: Whole | None = None,
    dry_run: Flag = False,
    progress: Flag = True,
) -> pd.DataFrame:
    """Run a grid of values and seeds, and write sweep.csv and sweep.png.

    The same call goes on where it was stopped. A run that fails does not stop the others.

    Args:
        experiment: An `Experiment`, or anything that makes one.
        out: The folder for the runs, the table and the plot.
        vary: The values to try, by dotted key; several keys make a grid. Texts of the form
            "KEY=A,B,C", as `--vary` takes them, will do too.
        seeds: How many seeds to run at each point, counting up from the experiment's.
        measure: More columns: a measure's name, a function that takes `Results` and returns a
            number, or a list of those; or a dict of them by the column's name. The plot then shows
            these alone. Those under the experiment's key `measures` always have a column.
        duration: In ms.
        settings: Other values by dotted key, for all the runs.
        published_step: Whether to take the papers' step, first order at 0.025 ms.
        jobs: How many runs go at once; as many as cores and memory allow if not given.
        task: Do only the run of this number, as in a job array, and write no table or plot.
        dry_run: Whether only to list the runs.
        progress: Whether to tell of each run on standard error.

    Returns:
        A row for each run, indexed by its number as a task: the varied values, `seed`, `status`
        ("finished", "failed" or "to do"), its rates and mean weights, the `folder` that `load`
        opens, and any `error`. A dry run has no rates or weights.

    Raises:
        InputError: For a mistake in any of the runs, before the first one starts.
        SimulationError: If the disk is full.
    """
    source, changes = source_of(experiment), list(as_settings(settings))
    if duration is not None:
        changes.append(Setting("duration", plain(duration), ""))
    points = plan(source, changes, _grid(vary), seeds, Path(out), published_step)
    columns = Columns(points, measure, load)
    if task is not None and not 0 <= task < len(points):
        raise InputError(f"--task {task}: this sweep has the tasks 0 to {len(points) - 1}")
    if dry_run:
        return list_runs(points)
    return run_sweep(points, columns, Path(out), jobs, task, progress)


def _grid(vary: Any) -> Grid:
    """Return `vary` with each key's values as a list."""
    if vary is None:
        return {}
    if isinstance(vary, list) and all(isinstance(each, str) for each in vary):
        return vary
    check_type("vary", vary, (Mapping,), "a dict of dotted keys and lists of values")
    grid = {}
    for key, values in vary.items():
        is_list = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
        listed = [plain(with_tables_saved(value, str(key))) for value in values] if is_list else []
        if not listed:
            raise InputError(f"vary[{key!r}] should be a list of values, not {values!r:.80}")
        grid[str(key)] = listed
    return grid
