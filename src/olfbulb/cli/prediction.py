"""The command that predicts mitral and tufted cells from imaged glomeruli."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import olfbulb
from olfbulb.cli.odors import (
    DecimalMark,
    Keep,
    Labels,
    LeaveOut,
    Negate,
    OdorsIn,
    SheetName,
    Where,
    conditions,
)
from olfbulb.cli.options import Overwrite, Settings, parse_settings
from olfbulb.engine.launchers import leads

Cells = Annotated[
    list[str] | None,
    Option(metavar="FILE", help="A table of these cells, imaged, to score on. Repeatable."),
]


def predict(
    imaging: Annotated[list[str], Argument(help="Tables of odors, with glomeruli's x and y.")],
    um_per_unit: Annotated[float, Option(metavar="UM", help="The size of the positions' unit.")],
    out: Annotated[Path, Option(metavar="DIR", help="For the runs and the results.")],
    mitral: Cells = None,
    tufted: Cells = None,
    experiment: Annotated[
        str, Option(metavar="NAME", help="Or migliore2014/imaged, or a file that extends one.")
    ] = "mouse/imaged",
    sheet: SheetName = None,
    odors_in: OdorsIn = None,
    labels: Labels = None,
    where: Where = None,
    leave_out: LeaveOut = None,
    keep: Keep = None,
    decimal: DecimalMark = None,
    negate: Negate = None,
    settings: Settings = None,
    ranks: Annotated[int | None, Option(metavar="N", help="MPI processes.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Predict from imaged glomeruli how alike their odors are in mitral and tufted cells.

    Example: olfbulb predict glomeruli.csv --um-per-unit 1 --mitral cells.csv --out predicted
    """
    changes = parse_settings(
        settings,
        sheet=sheet,
        odors_in=odors_in,
        labels=labels,
        where=conditions(where),
        leave_out=leave_out,
        keep=keep,
        decimal=decimal,
        negate=negate,
    )
    found = olfbulb.predict(
        imaging,
        out=out,
        um_per_unit=um_per_unit,
        cells={name: own for name, own in (("mitral", mitral), ("tufted", tufted)) if own},
        experiment=experiment,
        settings=changes,
        ranks=ranks,
        overwrite=overwrite,
    )
    if leads():
        print(found)
