"""The commands that hold one cell against recordings."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import olfbulb
from olfbulb.cli.options import AsJson, ExperimentName, Overwrite, Settings, parse_settings
from olfbulb.engine.launchers import leads


def rank_cell(
    model: ExperimentName,
    population: Annotated[str, Argument(help="One of the model's, such as mitral.")],
    kind: Annotated[
        str | None,
        Option(metavar="NAME", help="mitral, tufted or granule, if it has another name."),
    ] = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Repeat the slice studies on one cell, and give its score in the public ranking.

    Example: olfbulb rank-cell mouse granule
    """
    found = olfbulb.rank_cell(model, population, kind=kind, settings=parse_settings(settings))
    if as_json:
        rows = json.loads(found.studies.to_json(orient="records"))
        print(json.dumps({"score": found.score, "z": found.z, "studies": rows}))
    else:
        print(found)


def fit_cell(
    fit: Annotated[Path, Argument(help="A YAML file with model, cell, fit and recordings.")],
    out: Annotated[Path, Option(metavar="DIR", help="For the fitted model and its report.")],
    ranks: Annotated[
        int | None, Option(metavar="N", help="Processes. Default: one for each core.")
    ] = None,
    resume: Annotated[bool, Option("--resume", help="Go on with the fit at --out.")] = False,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
) -> None:
    """Fit a cell's membrane to current-clamp recordings, or to their features.

    Example: olfbulb fit-cell fit.yaml --out fitted
    """
    fitted = olfbulb.fit_cell(fit, out=out, ranks=ranks, resume=resume, overwrite=overwrite)
    if leads():
        print(json.dumps(fitted.summary) if as_json else fitted)
