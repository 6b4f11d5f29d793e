"""The command that shows a table of odors, and the options that name one."""

import json
import sys
from typing import Annotated

from typer import Argument, Option

import olfbulb
from olfbulb.cli.options import AsJson
from olfbulb.errors import InputError, same_name

SheetName = Annotated[
    str | None,
    Option(metavar="NAME", help="A workbook's sheet, or a .mat or .npz file's variable."),
]
OdorsIn = Annotated[
    str | None,
    Option(metavar="rows|columns", help="Where the odors are, if the table's labels do not say."),
]
Labels = Annotated[
    str | None,
    Option(
        metavar="row|column|both|none", help="Whether the table's first row or column is labels."
    ),
]
Where = Annotated[
    list[str] | None,
    Option(metavar="COLUMN=VALUE", help="Read only these rows of the table. Repeatable."),
]
LeaveOut = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="A column, row or odor of the table not to read. Repeatable."),
]
Keep = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="A column or row that does hold responses. Repeatable."),
]
DecimalMark = Annotated[
    str | None, Option(metavar="point|comma", help="The decimal mark, if the table does not tell.")
]
Negate = Annotated[
    bool | None, Option("--negate", help="Turn the responses' sign, as for intrinsic imaging.")
]


def conditions(where: list[str] | None) -> dict[str, str] | None:
    """Return each --where as a column and its value."""
    found: dict[str, str] = {}
    for text in where or []:
        column, _, value = (part.strip() for part in text.partition("="))
        if not column or not value:
            raise InputError(f"--where {text}: should be COLUMN=VALUE, as in --where mouse=207")
        if same_name(column, found):
            raise InputError(f"--where {text}: '{column}' is given twice; * matches several values")
        found[column] = value
    return found or None


def odors(
    file: Annotated[
        str | None,
        Argument(
            metavar="[FILE]",
            help="CSV, TSV, xlsx, xls, mat, npy or npz. Default: the built-in odors.",
        ),
    ] = None,
    sheet: SheetName = None,
    odors_in: OdorsIn = None,
    labels: Labels = None,
    where: Where = None,
    leave_out: LeaveOut = None,
    keep: Keep = None,
    decimal: DecimalMark = None,
    negate: Negate = None,
    glomerular_layer: Annotated[
        str | None,
        Option(metavar="STAGE", help="Show the responses after receptors, normalised or contrast."),
    ] = None,
    concentration: Annotated[
        float | None, Option(metavar="C", help="For --glomerular-layer. Default: saturating.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show what is understood of a table of odor responses.

    Example: olfbulb odors imaging.xlsx --sheet mouse1
    """
    from olfbulb.report.odors import as_object, describe

    table = olfbulb.read_odors(
        file,
        sheet=sheet,
        odors_in=odors_in,
        labels=labels,
        where=conditions(where),
        leave_out=leave_out,
        keep=keep,
        decimal=decimal,
        negate=bool(negate),
        glomerular_layer=glomerular_layer,
        concentration=concentration,
    )
    if as_json:
        for note in table.notes:
            print(note, file=sys.stderr)
    print(json.dumps(as_object(table)) if as_json else "\n".join(describe(table)))
