"""The command that shows a table of odors, and the options that name one."""

import json
import sys
from typing import Annotated

from typer import Argument, Option

from olfbulb.cli.options import AsJson
from olfbulb.errors import InputError, same_name, unknown

SheetName = Annotated[str | None, Option(metavar="NAME", help="The sheet of an Excel workbook.")]
OdorsIn = Annotated[
    str | None,
    Option(metavar="rows|columns", help="Where the odors are, if the table's labels do not say."),
]


def odors(
    file: Annotated[
        str | None,
        Argument(metavar="[FILE]", help="CSV, TSV, xlsx or xls. Default: the built-in odors."),
    ] = None,
    sheet: SheetName = None,
    odors_in: OdorsIn = None,
    as_json: AsJson = False,
) -> None:
    """Show what is understood of a table of odor responses.

    Example: olfbulb odors imaging.xlsx --sheet mouse1
    """
    from olfbulb.odors import built_in_table
    from olfbulb.odors.table import COLUMNS, ROWS, read_table
    from olfbulb.report.odors import as_object, describe

    layout = odors_in and same_name(odors_in, (ROWS, COLUMNS))
    if odors_in and not layout:
        raise InputError(f"--odors-in: {unknown('choice', odors_in, (ROWS, COLUMNS))}")
    if file is None and (sheet or odors_in):
        raise InputError("--sheet and --odors-in need a file")
    table = built_in_table() if file is None else read_table(file, sheet, layout)
    if as_json:
        for note in table.notes:
            print(note, file=sys.stderr)
    print(json.dumps(as_object(table)) if as_json else "\n".join(describe(table)))
