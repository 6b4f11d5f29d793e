"""The commands that take a finished run: olfbulb report and olfbulb replay."""

from pathlib import Path
from typing import Annotated

from typer import Option

from olfbulb.cli.options import Overwrite, RunFolder
from olfbulb.errors import InputError


def report(
    folder: RunFolder,
    movie: Annotated[
        Path | None, Option(metavar="FILE.mp4", help="Also write a movie of the spikes.")
    ] = None,
    start: Annotated[float | None, Option(metavar="MS", help="Where the movie starts.")] = None,
    end: Annotated[float | None, Option(metavar="MS", help="Where it ends.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the movie.")] = False,
) -> None:
    """Write a finished run's report.html again, and a movie if you ask for one.

    Example: olfbulb report runs/yu2013-small --movie ring.mp4
    """
    if not movie and (start, end) != (None, None):
        raise InputError("--start and --end go with --movie")

    from olfbulb.report.page import write_report
    from olfbulb.results import load
    from olfbulb.results.folder import REPORT

    results = load(folder)
    if movie:
        from olfbulb.report.movie import write_movie

        write_movie(results, movie, start, end, overwrite)
        print(f"Movie: {movie}")
    write_report(results, results.folder / REPORT)
    print(f"Report: {results.folder / REPORT}")


def replay(
    folder: RunFolder,
    cells: Annotated[str, Option(metavar="ID,ID", help="The cells to simulate: 0,3,100-119.")],
    out: Annotated[Path, Option(metavar="DIR", help="For their spikes and traces.")],
    at: Annotated[
        list[str] | None,
        Option(
            metavar="SECTION:LOC", help="Where to record, or spine:ROW. Default: soma. Repeatable."
        ),
    ] = None,
    duration: Annotated[int | None, Option(metavar="MS", help="Default: the whole run.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Simulate some cells of a finished run again, and record their voltages and conductances.

    Example: olfbulb replay runs/yu2013-small --cells 90 --at lateral_dendrite_left:0.5 --out again
    """
    from olfbulb.execution.progress import Progress
    from olfbulb.results import load
    from olfbulb.workflows import replay as replays

    results = load(folder)
    with Progress(duration or results.summary["duration_ms"], True) as progress:
        count = replays.replay(
            results, cells, at or [], duration, out, overwrite, progress.simulated
        )
    print(f"The {count:,} spikes of these cells equal those of the run.")
    print(*(out / name for name in (replays.SPIKES, replays.TRACES, replays.FIGURE)), sep="\n")
