"""The measured columns of a sweep's table."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from olfbulb.arrays import as_number
from olfbulb.errors import InputError
from olfbulb.execution.batch import Point
from olfbulb.measures.asked import named, own_measures
from olfbulb.measures.findings import SummedUpRun
from olfbulb.results import StoredRun

One = str | Callable[[Any], float]
Wanted = One | Sequence[One] | Mapping[str, One]
_TAKEN = ("seed", "status", "folder", "error", "last_odor", "last_odor_start_ms")


class Columns:
    """The measures that are asked for, the experiment's own, and the rates and weights."""

    def __init__(
        self,
        points: list[Point],
        wanted: Wanted | None,
        load: Callable[[Path], StoredRun] = SummedUpRun,
    ) -> None:
        """Raises InputError for a measure that one of the runs could not give.

        `load` opens a run as the user's own functions expect it.
        """
        self._wanted, self._load = _by_column(wanted), load
        self.labels: dict[str, str] = {}  # for the plot's axes
        for point in points:
            self.labels |= {own.label: own.measure.label for own in own_measures(point.experiment)}
            for column, each in self._wanted.items():
                if column in (*_TAKEN, *point.values):
                    raise InputError(f"measure: the table has a column '{column}' already")
                if isinstance(each, str):
                    self.labels[column] = named(point.experiment, each).measure.label

    def table(self, points: list[Point], failures: dict[Path, str]) -> pd.DataFrame:
        """A row for each run. A column without any value is left out, unless it was asked for."""
        rows = [{} if point.folder in failures else self._row(point) for point in points]
        table = pd.DataFrame(rows, dtype=float)
        return table[[name for name in table if name in self._wanted or table[name].notna().any()]]

    def plotted(self, table: pd.DataFrame) -> list[str]:
        """Return the columns that were asked for, or else all that differ between the runs."""
        if self._wanted:
            return [name for name in self._wanted if name in table]
        return [name for name in table if table[name].nunique() > 1] or list(table)

    def _row(self, point: Point) -> dict[str, float | None]:
        results, row = self._load(point.folder), dict[str, float | None]()
        for column, each in self._wanted.items():
            if isinstance(each, str):
                row[column] = as_number(named(point.experiment, each).take(results).value)
            else:
                row[column] = _number_from(each, results, column)
        for own in own_measures(point.experiment):
            if own.label not in row:
                row[own.label] = as_number(own.take(results).value)
        summary = results.summary
        usual = {f"{group}_hz": rate for group, rate in summary["rates_hz"].items()}
        usual |= {f"{half}_weight": mean for half, mean in summary["mean_weights"].items()}
        return usual | row


def _number_from(function: Callable[[StoredRun], Any], results: StoredRun, column: str) -> float:
    value = function(results)
    if not isinstance(value, Real):
        raise InputError(f"measure '{column}': should return a number, not {value!r:.80}")
    return float(value)


def _by_column(wanted: Any) -> dict[str, One]:
    if wanted is None:
        return {}
    if isinstance(wanted, Mapping):
        pairs = [(str(column), each) for column, each in wanted.items()]
    else:
        listed = wanted if isinstance(wanted, list | tuple) else [wanted]
        pairs = [
            (each if isinstance(each, str) else getattr(each, "__name__", "measure"), each)
            for each in listed
        ]
    for _, each in pairs:
        if not (isinstance(each, str) or callable(each)):
            raise InputError(f"measure should be a name or a function, not {each!r:.80}")
    columns = {column.strip("<>"): each for column, each in pairs}
    if len(columns) < len(pairs):
        raise InputError("measure: two have the same name; give a dict that names each column")
    return columns
