"""The command that runs a grid of values and seeds."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from olfbulb.cli.options import Duration, ExperimentName, PublishedStep, Settings, parse_settings
from olfbulb.errors import InputError, SimulationError


def sweep(
    experiment: ExperimentName,
    out: Annotated[Path, Option(metavar="DIR", help="For the runs, the table and the plot.")],
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B,C", help="A dotted key and its values. Repeat it for a grid."),
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="How many seeds for each point.")] = 1,
    duration: Duration = None,
    settings: Settings = None,
    published_step: PublishedStep = False,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Runs at once. Default: as cores and memory allow.")
    ] = None,
    task: Annotated[
        int | None, Option(metavar="N", help="Do only this run, from 0, as in a SLURM array.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="List the runs, and stop.")] = False,
) -> None:
    """Run a grid of values and seeds. The same command goes on where it was stopped.

    Example: olfbulb sweep yu2013/small --vary odor=octanal,guaiacol --seeds 3 --out odors
    """
    from olfbulb.execution.batch import choose_jobs, run_points
    from olfbulb.results.folder import is_finished
    from olfbulb.results.reader import check_whole
    from olfbulb.workflows import sweep as sweeps

    changes = parse_settings(settings, duration=duration)
    points = sweeps.plan(experiment, changes, vary or [], seeds, out, published_step)
    if task is not None and not 0 <= task < len(points):
        raise InputError(f"--task {task}: this sweep has the tasks 0 to {len(points) - 1}")
    if dry_run:
        for number, point in enumerate(points):
            print(number, point.folder, "finished" if is_finished(point.folder) else "to do")
        return
    points = points if task is None else [points[task]]
    for point in points:
        if is_finished(point.folder):
            try:
                check_whole(point.folder)
            except InputError as damage:
                raise InputError(f"{damage}; remove that run's folder to repeat it") from None
    waiting = list({p.folder: p for p in points if not is_finished(p.folder)}.values())
    jobs, failures = choose_jobs(waiting, jobs), {}
    print(f"{len(waiting)} of {len(points)} run(s) to do, {jobs} at a time", file=sys.stderr)
    for number, (point, cause) in enumerate(run_points(waiting, jobs), 1):
        print(f"{number} of {len(waiting)}: {point.folder}: {cause or 'finished'}", file=sys.stderr)
        if cause:
            failures[point.folder] = cause
    if task is None:
        sweeps.write_outcome(points, failures, out)
        print(f"Table: {out / sweeps.TABLE}\nPlot: {out / sweeps.PLOT}")
    if failures:
        raise SimulationError(f"{len(failures)} run(s) failed; the same command tries them again")
