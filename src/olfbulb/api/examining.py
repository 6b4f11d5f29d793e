"""Looking at finished runs: comparing two, replaying some cells, and writing a report again."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from olfbulb.analysis.comparison import differing_settings, outcomes_side_by_side
from olfbulb.api.arguments import (
    Cells,
    Flag,
    Number,
    PathLike,
    Run,
    Texts,
    Whole,
    checked,
)
from olfbulb.api.experiment import Results, load
from olfbulb.disk import staged
from olfbulb.errors import InputError
from olfbulb.exchange.csv_tables import as_text
from olfbulb.execution import replay as replaying
from olfbulb.execution.progress import Progress
from olfbulb.report.comparison import lines, page, setting_text
from olfbulb.report.movie import write_movie
from olfbulb.report.run_page import write_report as write_page
from olfbulb.results.folder import REPORT

PAGE, SETTINGS, OUTCOMES = "compare.html", "settings.csv", "outcomes.csv"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Two runs side by side. Printing it shows both tables.

    Attributes:
        runs: The first and the second.
        settings: A row for each dotted key whose value differs, with the columns `first` and
            `second`. None stands for a value that is not set.
        outcomes: A row for each outcome, such as "rates_hz.granule", with the columns `first`,
            `second` and `difference`, which is the second less the first. An outcome that a run
            lacks is nan.
        page: The page with these tables and the figures, if one was written.
    """

    runs: tuple[Results, Results]
    settings: pd.DataFrame
    outcomes: pd.DataFrame
    page: Path | None = None

    def __repr__(self) -> str:
        return "\n".join(lines(self.runs, self.settings, self.outcomes))


@checked
def compare(
    first: Run, second: Run, *, out: PathLike | None = None, overwrite: Flag = False
) -> Comparison:
    """Find what differs between two runs' settings, and put their outcomes side by side.

    Args:
        first: A finished run or its folder, such as a control.
        second: Another.
        out: A folder for compare.html, settings.csv and outcomes.csv. Without it, nothing is
            written.
        overwrite: Whether to replace files in `out` that hold something else.

    Returns:
        The `settings` and `outcomes` as tables, and the path of the `page`.

    Raises:
        InputError: If either is no finished run, or `out` cannot be written.
    """
    runs = load(first), load(second)
    if runs[0].folder == runs[1].folder:
        raise InputError(f"{runs[0].folder}: is given twice; compare two different runs")
    comparison = Comparison(runs, differing_settings(*runs), outcomes_side_by_side(*runs))
    if out is None:
        return comparison
    _write_comparison(comparison, Path(out), overwrite)
    return replace(comparison, page=Path(out, PAGE))


def _write_comparison(comparison: Comparison, folder: Path, overwrite: bool) -> None:
    settings, outcomes = comparison.settings, comparison.outcomes
    with staged(folder, overwrite) as staging:
        settings.map(setting_text).map(as_text).to_csv(staging / SETTINGS)
        outcomes.to_csv(staging / OUTCOMES, float_format="%.10g")
        (staging / PAGE).write_text(page(comparison.runs, settings, outcomes), encoding="utf-8")


@dataclass(frozen=True, eq=False)
class Replay:
    """What `replay` has recorded.

    Attributes:
        spikes: `cell` and `time_ms` of the chosen cells' spikes, which equal the run's.
        traces: A row for each `time_ms`, and columns named as "90/soma:0.5/v_mv".
        files: Those two as CSV, and a figure of the traces.
    """

    spikes: pd.DataFrame
    traces: pd.DataFrame
    files: list[Path]


@checked
def replay(
    run: Run,
    cells: Cells,
    *,
    out: PathLike,
    at: Texts = (),
    duration: Whole | None = None,
    overwrite: Flag = False,
    progress: Flag = True,
) -> Replay:
    """Simulate some cells of a finished run again, and record their voltages and conductances.

    Args:
        run: A finished run, or its folder.
        cells: Their numbers, as `Results.cells` has them.
        out: The folder for the tables and the figure.
        at: Where to record, each as "SECTION:LOC" or "spine:ROW". The soma if not given.
        duration: In ms; the whole run if not given.
        overwrite: Whether to replace an earlier replay in `out`.
        progress: Whether to show progress on standard error.

    Returns:
        The `spikes` and `traces` as tables, and the `files` that were written.

    Raises:
        InputError: For a mistake in what was given, or a run that recorded no events.
        SimulationError: If simulating fails, or the spikes are not those of the run.
    """
    results, folder = load(run), Path(out)
    with Progress(duration or results.summary["duration_ms"], progress) as bar:
        replaying.replay(results, str(cells), list(at), duration, folder, overwrite, bar.simulated)
    return Replay(
        spikes=pd.read_csv(folder / replaying.SPIKES, dtype={"cell": int, "time_ms": float}),
        traces=pd.read_csv(folder / replaying.TRACES, index_col="time_ms", dtype=float),
        files=[folder / name for name in (replaying.SPIKES, replaying.TRACES, replaying.FIGURE)],
    )


@checked
def write_report(
    run: Run,
    *,
    movie: PathLike | None = None,
    start_ms: Number | None = None,
    end_ms: Number | None = None,
    overwrite: Flag = False,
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
    if movie is None and (start_ms, end_ms) != (None, None):
        raise InputError("--start and --end go with --movie")
    results = load(run)
    if movie:
        write_movie(results, Path(movie), start_ms, end_ms, overwrite)
    write_page(results, results.folder / REPORT)
    return results.folder / REPORT
