"""Writing a finished run's report again, and its movie."""

from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.report import page
from olfbulb.report.movie import write_movie
from olfbulb.results.folder import REPORT
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, optional
from olfbulb.workflows.sources import Run, results_of


def write_report(
    run: Run,
    *,
    movie: PathLike | None = None,
    start_ms: float | None = None,
    end_ms: float | None = None,
    overwrite: bool = False,
) -> Path:
    """Write a finished run's report.html again, as `olfbulb report` does.

    Args:
        run: A finished run, or its folder.
        movie: An .mp4 file to write as well, with a movie of the spikes.
        start_ms: Where the movie starts.
        end_ms: Where it ends.
        overwrite: Whether to replace the movie.

    Returns:
        The report's path.

    Raises:
        InputError: For a mistake in what was given.
    """
    movie_file = optional(arguments.path, "movie", movie)
    start_ms = optional(arguments.number, "start_ms", start_ms)
    end_ms = optional(arguments.number, "end_ms", end_ms)
    overwrite = arguments.flag("overwrite", overwrite)
    if movie_file is None and (start_ms, end_ms) != (None, None):
        raise InputError("--start and --end go with --movie")
    results = results_of("run", run)
    if movie_file:
        write_movie(results, movie_file, start_ms, end_ms, overwrite)
    page.write_report(results, results.folder / REPORT)
    return results.folder / REPORT
