"""Running a grid of values and seeds, and gathering what came of it."""

import contextlib
import sys
import warnings
from pathlib import Path

import pandas as pd

from olfbulb.disk import staged, writing
from olfbulb.errors import InputError
from olfbulb.exchange.csv_tables import as_text
from olfbulb.execution.batch import RUNS, Point, choose_jobs, run_points
from olfbulb.execution.sweep_columns import Columns
from olfbulb.execution.sweep_plan import PLOT, TABLE, as_written
from olfbulb.results.folder import is_finished
from olfbulb.results.reader import check_whole


def run_sweep(
    points: list[Point],
    columns: Columns,
    out: Path,
    jobs: int | None,
    task: int | None,
    shown: bool,
) -> pd.DataFrame:
    """Run all that is left to do, or only that `task`. Return the table."""
    if task is None:
        return write_outcome(points, _run_unfinished(points, jobs, shown), out, columns)
    own = [points[task]]
    failures = _run_unfinished(own, jobs, shown)
    return _table(own, failures, columns.table(own, failures)).set_axis([task])


def list_runs(points: list[Point]) -> pd.DataFrame:
    return _table(points, {}, pd.DataFrame())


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
    if any(point.experiment.protocol_ms for point in points):  # the rates are of the last odor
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
