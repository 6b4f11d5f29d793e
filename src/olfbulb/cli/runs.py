"""The commands that take finished runs: report, replay and compare."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import olfbulb
from olfbulb.cli.options import Overwrite, RunFolder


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
    page = olfbulb.write_report(
        folder, movie=movie, start_ms=start, end_ms=end, overwrite=overwrite
    )
    if movie:
        print(f"Movie: {movie}")
    print(f"Report: {page}")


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
    again = olfbulb.replay(folder, cells, out=out, at=at, duration=duration, overwrite=overwrite)
    print(f"The {len(again.spikes):,} spikes of these cells equal those of the run.")
    print(*again.files, sep="\n")


def compare(
    first: Annotated[Path, Argument(metavar="RUN", help="A finished run, such as a control.")],
    second: Annotated[Path, Argument(metavar="RUN", help="Another.")],
    out: Annotated[Path, Option(metavar="DIR", help="For the page and its tables.")],
    overwrite: Overwrite = False,
) -> None:
    """Show what differs between two runs' settings, and their outcomes side by side.

    Example: olfbulb compare runs/control runs/drug --out compared
    """
    comparison = olfbulb.compare(first, second, out=out, overwrite=overwrite)
    print(comparison)
    print(f"Page: {comparison.page}")
