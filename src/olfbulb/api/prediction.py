"""From imaged glomeruli to how alike their odors are in the mitral and tufted cells."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd

from olfbulb.analysis.likeness import (
    FORMULAS,
    agreement,
    baseline_ms,
    likeness,
    likeness_by_formula,
    responses_hz,
)
from olfbulb.api.arguments import (
    Flag,
    Number,
    PathLike,
    Settings,
    Table,
    Whole,
    as_settings,
    checked,
    several,
)
from olfbulb.api.experiment import Experiment, load, source_of
from olfbulb.config.resolve import resolve
from olfbulb.disk import staged
from olfbulb.engine.launchers import leads
from olfbulb.errors import InputError, caseless, same_name, unknown
from olfbulb.exchange.csv_tables import write_square
from olfbulb.readers.tables.odor_table import OdorTable, read_odor_file, read_table
from olfbulb.report.likeness import matrices
from olfbulb.schema.odors import OdorFile

MEAN_LEVEL = 0.05  # the odor drive was fitted at it
FEWEST_ODORS = 4
MODEL, SCORES, FIGURE = "the model", "scores.csv", "likeness.png"
Tables = Annotated[Any, several(Table)]


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """How alike the odors are in each population. Printing it shows the scores.

    Attributes:
        folder: It has a CSV for each population, likeness.png, any scores.csv, and runs/.
        likeness: By population, the correlation between each two odors, as a mean over the tables.
        scores: A row for the model and for each formula with no circuit, and a column for each
            population whose cells were given.
    """

    folder: Path
    likeness: dict[str, pd.DataFrame]
    scores: pd.DataFrame

    def __repr__(self) -> str:
        files = ", ".join(f"{name}.csv" for name in self.likeness)
        scores = [] if self.scores.empty else [self.scores.to_string(float_format="{:.2f}".format)]
        return "\n".join([*scores, f"Predicted correlations between odors: {self.folder}: {files}"])


@checked
def predict(
    imaging: Tables,
    *,
    out: PathLike,
    um_per_unit: Number,
    cells: Mapping[str, Tables] | None = None,
    experiment: Any = "mouse/imaged",
    settings: Settings = None,
    ranks: Whole | None = None,
    overwrite: Flag = False,
    progress: Flag = True,
) -> Prediction:
    """Drive a bulb with imaged glomeruli, and predict how alike their odors are in its cells.

    It may be stopped, and the same call goes on.

    Args:
        imaging: One or more tables of odors, with each glomerulus's x and y. Each gets a run,
            with the next seed.
        out: The folder for the runs and the results.
        um_per_unit: The size of the positions' unit, such as a pixel.
        cells: By population, one or more tables of its imaged cells, to score the prediction on.
        experiment: One with `trials` and a phase named "spontaneous".
        settings: Other values by dotted key. Those under "odor_table" say how to read `imaging`;
            its `odors_in` and `decimal` hold for `cells` too.
        ranks: The number of MPI processes; as many as pay off if not given.
        overwrite: Whether to simulate again what is in `out`.
        progress: Whether to show progress on standard error.

    Raises:
        InputError: For a mistake in what was given, before anything is simulated.
    """
    if not imaging:
        raise InputError("imaging: give at least one table")
    given = as_settings(settings)
    source = source_of(experiment)
    specs = [resolve(source, as_settings({"odor_table.file": file}) + given) for file in imaging]
    baseline_ms(specs[0])  # so that a lack of it is told before the hours of simulation
    asked = [spec.odor_table for spec in specs if spec.odor_table]
    tables = [read_odor_file(each) for each in asked]
    odors = [odor for odor in tables[0].odors if all(same_name(odor, t.odors) for t in tables)]
    _check_shared(odors, "the imaging's tables")
    # With one seed, an odor would follow the same other in every run, and so seem like it.
    experiments = [
        Experiment(experiment, as_settings(driven_by(file, um_per_unit, odors)) + given).set(
            {"seed": specs[0].seed + number}
        )
        for number, file in enumerate(imaging)
    ]
    populations = specs[0].principal_populations
    measured = {}
    for name, files in (cells or {}).items():
        if not (known := same_name(name, populations)):
            raise InputError(f"cells: {unknown('population', name, populations)}")
        measured[known] = likeness(_cells_in(file, asked[0], odors) for file in files)
        _check_shared(measured[known].dropna(how="all").index, f"the glomeruli and {known} cells")

    folders = [Path(out, "runs", str(number + 1)) for number in range(len(tables))]
    written = [Path(out, name) for name in (SCORES, FIGURE, *(f"{p}.csv" for p in populations))]
    if not (overwrite or folders[0].exists()) and (taken := next(filter(Path.exists, written), "")):
        raise InputError(f"{taken}: is not from a prediction; choose another folder")
    for own, table, folder in zip(experiments, tables, folders, strict=True):
        if progress and leads():
            print(f"{folder.name} of {len(tables)}: {table.source}", file=sys.stderr)
        own.run(
            out=folder, ranks=ranks, overwrite=overwrite, resume=not overwrite, progress=progress
        )
    predicted = {
        name: likeness(responses_hz(load(folder), name).set_axis(odors) for folder in folders)
        for name in populations
    }
    levels = [_field(table, odors).fillna(0) for table in tables]
    formulas = {name: likeness_by_formula(name, levels) for name in FORMULAS}
    scores = pd.DataFrame(
        {
            name: {k: agreement(v, own) for k, v in ({MODEL: predicted[name]} | formulas).items()}
            for name, own in measured.items()
        }
    )
    if leads():
        with staged(Path(out), overwrite=True) as staging:
            Path(out, SCORES).unlink(missing_ok=True)  # of other cells
            for name, own in predicted.items():
                write_square(own, staging / f"{name}.csv")
            if measured:
                scores.round(4).to_csv(staging / SCORES, index_label="predictor")
            glomeruli = next(iter(formulas.values()))
            matrices(glomeruli, predicted, measured).savefig(staging / FIGURE, dpi=110)
    return Prediction(Path(out), predicted, scores)


def driven_by(file: str, um_per_unit: float, odors: list[str]) -> dict[str, Any]:
    """Return the settings that give a bulb the table's glomeruli, and its odors as trials."""
    return {
        "odor_table.file": file,
        "odor_table.mean_level": MEAN_LEVEL,
        "odor_table.place_glomeruli.um_per_unit": um_per_unit,
        "trials.odors": odors,
    }


def _field(table: OdorTable, odors: list[str]) -> pd.DataFrame:
    """Return the responses with a row for each of those odors; nan for one that the table lacks."""
    rows = dict(zip(map(caseless, table.odors), table.responses, strict=True))
    lacking = np.full(table.responses.shape[1], np.nan)
    return pd.DataFrame([rows.get(caseless(odor), lacking) for odor in odors], odors)


def _cells_in(file: str, imaging: OdorFile, odors: list[str]) -> pd.DataFrame:
    try:
        table = read_table(file, odors_in=imaging.odors_in, decimal=imaging.decimal, keep=odors)
    except InputError as error:
        if "--" not in str(error):
            raise
        raise InputError(
            f"{error} But a table of cells takes only --odors-in and --decimal: for the rest, "
            "save it with nothing but the odors."
        ) from None
    return _field(table, odors)


def _check_shared(odors: Any, among: str) -> None:
    if len(odors) < FEWEST_ODORS:
        raise InputError(
            f"{among} have {len(odors)} odors in common, by name, and need {FEWEST_ODORS}"
            + f": {', '.join(odors)}" * bool(len(odors))
        )
