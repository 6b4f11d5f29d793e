"""Running a grid of values and seeds, and gathering what came of it."""

import contextlib
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from olfbulb.config.netpyne_objects import plain
from olfbulb.config.resolve import Setting
from olfbulb.disk import writing
from olfbulb.errors import InputError, check_type
from olfbulb.exchange.files import staged
from olfbulb.exchange.tables import as_text
from olfbulb.execution.batch import RUNS, Point, choose_jobs, run_points
from olfbulb.execution.sweep_columns import Columns, Wanted
from olfbulb.execution.sweep_plan import PLOT, TABLE, Grid, as_written, plan
from olfbulb.results.folder import is_finished
from olfbulb.results.reader import check_whole
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, Settings, optional
from olfbulb.workflows.sources import Pair, source_of


def sweep(
    experiment: PathLike | Pair,
    *,
    out: PathLike,
    vary: Mapping[str, Iterable[Any]] | list[str] | None = None,
    seeds: int = 1,
    measure: Wanted | None = None,
    duration: float | None = None,
    settings: Settings | None = None,
    published_step: bool = False,
    jobs: int | None = None,
    task: int | None = None,
    dry_run: bool = False,
    progress: bool = True,
) -> pd.DataFrame:
    """Run a grid of values and seeds, and write sweep.csv and sweep.png.

    The same call goes on where it was stopped. A run that fails does not stop the others.

    Args:
        experiment: A built-in name, a YAML file, or the pair that `net_params` gave.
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
    folder, seeds = arguments.path("out", out), arguments.whole("seeds", seeds)
    jobs, task = optional(arguments.whole, "jobs", jobs), optional(arguments.whole, "task", task)
    dry_run, shown = arguments.flag("dry_run", dry_run), arguments.flag("progress", progress)
    published_step = arguments.flag("published_step", published_step)
    changes = arguments.settings(settings)
    if duration is not None:
        changes.append(Setting("duration", plain(duration), ""))
    points = plan(source_of(experiment), changes, _grid(vary), seeds, folder, published_step)
    columns = Columns(points, measure)
    if task is not None and not 0 <= task < len(points):
        raise InputError(f"--task {task}: this sweep has the tasks 0 to {len(points) - 1}")
    if dry_run:
        return _table(points, {}, pd.DataFrame())
    if task is None:
        return write_outcome(points, _run_unfinished(points, jobs, shown), folder, columns)
    own = [points[task]]
    failures = _run_unfinished(own, jobs, shown)
    return _table(own, failures, columns.table(own, failures)).set_axis([task])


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
        listed = [plain(value) for value in values] if is_list else []
        if not listed:
            raise InputError(f"vary[{key!r}] should be a list of values, not {values!r:.80}")
        grid[str(key)] = listed
    return grid


def _run_unfinished(points: list[Point], jobs: int | None, shown: bool) -> dict[Path, str]:
    """Run what is left to do. Return the cause of each failure, by folder."""
    waiting = {}
    for point in points:
        if not is_finished(point.folder):
            waiting[point.folder] = point
            continue
        try:
            check_whole(point.folder)
        except InputError as damage:
            raise InputError(f"{damage}; remove that run's folder to repeat it") from None
    to_do = list(waiting.values())
    jobs = choose_jobs(to_do, jobs)
    if shown:
        print(f"{len(to_do)} of {len(points)} run(s) to do, {jobs} at a time", file=sys.stderr)
    failures = {}
    with contextlib.closing(run_points(to_do, jobs)) as ended:
        for number, (point, cause) in enumerate(ended, 1):
            if cause:
                failures[point.folder] = cause
            if shown:
                news = f"{number} of {len(to_do)}: {point.folder}: {cause or 'finished'}"
                print(news, file=sys.stderr)
    if failures and not shown:
        warnings.warn(f"{len(failures)} run(s) failed: see the column 'error'", stacklevel=3)
    return failures


def write_outcome(
    points: list[Point], failures: dict[Path, str], out: Path, columns: Columns | None = None
) -> pd.DataFrame:
    """Write the table with a row for each run, and its plot. Return the table."""
    from olfbulb.report.sweep import spread_over_seeds  # Matplotlib is slow to import

    columns = columns or Columns(points, None)
    measures = columns.table(points, failures)
    table = _table(points, failures, measures)
    values = pd.DataFrame(
        [{key: as_written(value) for key, value in point.values.items()} for point in points],
        index=table.index,
    )
    # The file has the values as they were written, and folders that can move with it.
    written = table.copy()
    written[list(values)] = values
    written["folder"] = [f"{RUNS}/{point.folder.name}" for point in points]
    written = written.map(lambda value: as_text(value) if isinstance(value, str) else value)
    with writing(out):
        (out / RUNS).mkdir(parents=True, exist_ok=True)
    with staged(out, overwrite=True) as staging:
        written.rename(columns=as_text).to_csv(staging / TABLE, index=False, float_format="%.10g")
        shown = measures[columns.plotted(measures)]
        spread_over_seeds(values, shown, columns.labels).savefig(staging / PLOT, dpi=130)
    return table


def _table(points: list[Point], failures: dict[Path, str], measures: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame([point.values for point in points], index=range(len(points)))
    table["seed"] = [point.experiment.seed for point in points]
    table["status"] = [_status(point, failures) for point in points]
    table = table.join(measures)
    if any(point.experiment.phases for point in points):  # the rates are of the last odor
        lasts = [point.experiment.last_odor for point in points]
        table["last_odor"] = [period.odor for period in lasts]
        table["last_odor_start_ms"] = [period.start_ms for period in lasts]
    table["folder"] = [point.folder for point in points]
    table["error"] = [failures.get(point.folder, "") for point in points]
    return table


def _status(point: Point, failures: dict[Path, str]) -> str:
    if point.folder in failures:
        return "failed"
    return "finished" if is_finished(point.folder) else "to do"
