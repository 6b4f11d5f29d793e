"""Holding one cell against recordings: its place in the ranking, and fitting it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from olfbulb.api.arguments import Flag, PathLike, Settings, Text, Whole, checked
from olfbulb.api.experiment import Experiment, source_of, spec_of
from olfbulb.config.netpyne_objects import plain
from olfbulb.errors import InputError, same_name
from olfbulb.execution.progress import Progress
from olfbulb.fitting import cell_fit, ranking
from olfbulb.fitting.copies import single
from olfbulb.fitting.fit_file import Fit, read_fit
from olfbulb.fitting.measuring import repeat_studies
from olfbulb.readers.text import read_text
from olfbulb.readers.yaml_text import Document, parse_yaml


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """How far a cell is from the slice studies. Printing it shows the table and the score.

    Attributes:
        score: The root of the tests' summed z², without the sag's. Lower is better.
        z: Each test's z, by feature.
        studies: A row for each `feature` and `study`, with the measured `mean`, `sd` and `cells`,
            the `model`'s value, and its `z`. The value is nan where the protocol fails.
    """

    score: float
    z: dict[str, float]
    studies: pd.DataFrame

    def __repr__(self) -> str:
        table = self.studies.set_index(["feature", "study"])
        table["test's z"] = (
            self.studies.feature.map(self.z).mask(self.studies.feature.duplicated()).to_numpy()
        )
        text = table.to_string(
            float_format="{:.4g}".format,
            na_rep="",
            formatters=dict.fromkeys(["z", "test's z"], "{:.2f}".format),
        )
        return f"{text}\nScore: {self.score:.2f}"


@checked
def rank_cell(
    model: Any,
    population: Text,
    *,
    kind: Text | None = None,
    settings: Settings = None,
    progress: Flag = True,
) -> Ranking:
    """Repeat the slice studies of the public ranking on one cell of a model, and score it.

    Args:
        model: A built-in model, an `Experiment`, or anything that makes one.
        population: The name of one of its populations.
        kind: "mitral", "tufted" or "granule", if the population has another name.
        settings: Other values by dotted key, as `--set` takes them.
        progress: Whether to show progress on standard error.

    Raises:
        InputError: For a mistake in what was given.
        SimulationError: If compiling or simulating fails.
    """
    cell, studies = (
        single(spec_of(model, settings), population),
        ranking.studies_of(kind or population),
    )
    with Progress(1, progress) as bar:
        (values,) = repeat_studies(cell, studies, tell=bar.stage)
    z = {name: ranking.counted(each) for name, each in ranking.z_by_test(studies, values).items()}
    return Ranking(ranking.score(z), z, ranking.by_study(studies, values))


@dataclass(frozen=True, eq=False, repr=False)
class FittedCell:
    """A finished fit. Printing it shows the distances and the values.

    Attributes:
        folder: It has model.yaml, report.html, fit.json and history.json.
        summary: The contents of fit.json.
    """

    folder: Path
    summary: dict[str, Any]

    @property
    def model(self) -> Experiment:
        """The model with the fitted cell."""
        return Experiment(self.folder / cell_fit.MODEL)

    @property
    def values(self) -> pd.DataFrame:
        """By `key`, each value's bounds, and what it was `before` and is `after`."""
        return pd.DataFrame(self.summary["values"]).set_index("key")

    @property
    def features(self) -> pd.DataFrame:
        """A row for each feature of each sweep or study: `measured`, `before`, `after` and `z`."""
        return pd.DataFrame(self.summary["features"])

    def __repr__(self) -> str:
        lines = [
            f"Distance, {part.replace('_', ' ')}: {own['before']} before, {own['after']} after"
            for part, own in self.summary["distance"].items()
        ]
        for row in self.summary["values"]:
            factor, bound = "× " * row["is_factor"], ", at a bound" * row["at_bound"]
            lines.append(f"  {row['key']}: {factor}{row['after']:g}{bound}")
        lines.append(f"Model: {self.folder / cell_fit.MODEL}")
        return "\n".join([*lines, f"Report: {self.folder / 'report.html'}"])


@checked
def fit_cell(
    fit: Any,
    *,
    out: PathLike,
    ranks: Whole | None = None,
    resume: Flag = False,
    overwrite: Flag = False,
    progress: Flag = True,
) -> FittedCell:
    """Fit values of one cell to current-clamp recordings, or to their features.

    Args:
        fit: A YAML file with `model`, `cell`, `fit`, and `recordings`, `ranking` or `studies`; or
            a dict with those keys, whose `model` may be anything that makes an `Experiment`.
        out: The folder for the fitted model and its report.
        ranks: The processes that share each generation; as many as there are cores if not given.
            The result does not depend on it.
        resume: Whether to go on with the fit in `out`, which may get more generations.
        overwrite: Whether to replace a fit in `out`.
        progress: Whether to show progress on standard error.

    Raises:
        InputError: For a mistake in what was given, or a recording that leaves a doubt.
        SimulationError: If compiling or simulating fails.
    """
    summary = cell_fit.fit_cell(partial(_read, fit), Path(out), ranks, overwrite, resume, progress)
    return FittedCell(Path(out), summary)


def _read(given: Any) -> Fit:
    if isinstance(given, Mapping):
        data = {k: v if same_name(str(k), ["model"]) else plain(v) for k, v in given.items()}
        return read_fit(Document(data, {(): "the dict"}), Path(), source_of)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"the fit should be a YAML file or a dict, not {given!r:.80}")
    path = Path(given).expanduser()
    return read_fit(parse_yaml(read_text(path), str(path)), path.parent, source_of)
