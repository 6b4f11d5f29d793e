"""The command that runs a grid of values and seeds."""

from pathlib import Path
from typing import Annotated

from typer import Option

import olfbulb
from olfbulb.cli.options import Duration, ExperimentName, PublishedStep, Settings, parse_settings
from olfbulb.errors import SimulationError


def sweep(
    experiment: ExperimentName,
    out: Annotated[Path, Option(metavar="DIR", help="For the runs, the table and the plot.")],
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B,C", help="A dotted key and its values. Repeat it for a grid."),
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="How many seeds for each point.")] = 1,
    measure: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="One more column, such as synchrony, to plot. Repeatable."),
    ] = None,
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
    from olfbulb.execution.sweep_plan import PLOT, TABLE

    table = olfbulb.sweep(
        experiment,
        out=out,
        vary=vary,
        seeds=seeds,
        measure=measure or None,
        settings=parse_settings(settings, duration=duration),
        published_step=published_step,
        jobs=jobs,
        task=task,
        dry_run=dry_run,
    )
    if dry_run:
        for number, folder, status in table[["folder", "status"]].itertuples():
            print(number, folder, status)
    elif task is None:
        print(f"Table: {out / TABLE}\nPlot: {out / PLOT}")
    if failed := (table.status == "failed").sum():
        raise SimulationError(f"{failed} run(s) failed; the same command tries them again")
