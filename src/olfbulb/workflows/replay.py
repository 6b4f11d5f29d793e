"""Recording from chosen cells of a finished run."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from olfbulb.execution import replay as replaying
from olfbulb.execution.progress import Progress
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import Cells, PathLike, optional
from olfbulb.workflows.sources import Run, results_of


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


def replay(
    run: Run,
    cells: Cells,
    *,
    out: PathLike,
    at: str | Iterable[str] | None = None,
    duration: int | None = None,
    overwrite: bool = False,
    progress: bool = True,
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
    chosen, places = arguments.cells("cells", cells), arguments.several(arguments.text, "at", at)
    folder, overwrite = arguments.path("out", out), arguments.flag("overwrite", overwrite)
    duration = optional(arguments.whole, "duration", duration)
    shown = arguments.flag("progress", progress)
    results = results_of("run", run)
    with Progress(duration or results.summary["duration_ms"], shown) as bar:
        replaying.replay(results, chosen, places, duration, folder, overwrite, bar.simulated)
    return Replay(
        spikes=pd.read_csv(folder / replaying.SPIKES, dtype={"cell": int, "time_ms": float}),
        traces=pd.read_csv(folder / replaying.TRACES, index_col="time_ms", dtype=float),
        files=[folder / name for name in (replaying.SPIKES, replaying.TRACES, replaying.FIGURE)],
    )
