"""Comparing two finished runs."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from olfbulb.analysis.comparison import differing_settings, outcomes_side_by_side
from olfbulb.errors import InputError
from olfbulb.exchange.files import staged
from olfbulb.exchange.tables import as_text
from olfbulb.report.comparison import lines, page, setting_text
from olfbulb.results import Results
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, optional
from olfbulb.workflows.sources import Run, results_of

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


def compare(
    first: Run, second: Run, *, out: PathLike | None = None, overwrite: bool = False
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
    folder, overwrite = optional(arguments.path, "out", out), arguments.flag("overwrite", overwrite)
    runs = results_of("first", first), results_of("second", second)
    if runs[0].folder == runs[1].folder:
        raise InputError(f"{runs[0].folder}: is given twice; compare two different runs")
    comparison = Comparison(runs, differing_settings(*runs), outcomes_side_by_side(*runs))
    if folder is None:
        return comparison
    _write(comparison, folder, overwrite)
    return replace(comparison, page=folder / PAGE)


def _write(comparison: Comparison, folder: Path, overwrite: bool) -> None:
    settings, outcomes = comparison.settings, comparison.outcomes
    with staged(folder, overwrite) as staging:
        settings.map(setting_text).map(as_text).to_csv(staging / SETTINGS)
        outcomes.to_csv(staging / OUTCOMES, float_format="%.10g")
        (staging / PAGE).write_text(page(comparison.runs, settings, outcomes), encoding="utf-8")
