"""Getting measured odors, and showing what is understood of a table of them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from olfbulb.api.arguments import (
    Flag,
    Number,
    Table,
    Text,
    Texts,
    checked,
    one_of,
)
from olfbulb.errors import InputError
from olfbulb.exchange import downloads
from olfbulb.odors import built_in_table
from olfbulb.odors.glomerular_layer import table_after
from olfbulb.readers.public_data import data_folder, published
from olfbulb.readers.tables.odor_table import OdorTable, read_table
from olfbulb.schema.glomerular_layer import OFF


@checked
def read_odors(
    file: Table | None = None,
    *,
    sheet: Text | None = None,
    odors_in: Annotated[str, one_of("rows", "columns")] | None = None,
    labels: Annotated[str, one_of("row", "column", "both", "none")] | None = None,
    where: Mapping[Any, Any] | None = None,
    leave_out: Texts = (),
    keep: Texts = (),
    decimal: Annotated[str, one_of("point", "comma")] | None = None,
    negate: Flag = False,
    glomerular_layer: Text | None = None,
    concentration: Number | None = None,
) -> OdorTable:
    """Read a table of odor responses as a run would, and as `olfbulb odors` does.

    Args:
        file: CSV, TSV, xlsx, xls, mat, npy or npz; or a DataFrame or an array. Without one,
            the built-in odors.
        sheet: A workbook's sheet, or a variable of a .mat or .npz file.
        odors_in: "rows" or "columns", if the table's labels do not say.
        labels: Which of the first row and column are labels: "row", "column", "both" or "none".
        where: Read only the rows that have these values, by column.
        leave_out: Columns, rows or odors not to read. `*` stands for any text.
        keep: Columns or rows that do hold responses, whatever they look like.
        decimal: "point" or "comma", if the table's numbers do not show their decimal mark.
        negate: Whether to turn the responses' sign, as for intrinsic imaging.
        glomerular_layer: Give the responses after this stage of the glomerular layer: "none",
            "receptors", "normalised" or "contrast".
        concentration: For the glomerular layer; saturating if not given.

    Returns:
        The names of the `odors`; their `responses`, as an array by odor and glomerulus with nan
        for a missing one; the glomeruli's `positions`, or None; and `notes` on how it was read.

    Raises:
        InputError: If the table cannot be understood.
    """
    if concentration is not None and glomerular_layer is None:
        raise InputError("--concentration needs --glomerular-layer")
    if file is None:
        if sheet or odors_in or labels or where or leave_out or keep or decimal or negate:
            raise InputError(
                "--sheet, --odors-in, --labels, --where, --leave-out, --keep, --decimal and "
                "--negate need a file"
            )
        table = built_in_table()
    else:
        rows = where and {str(column): str(value) for column, value in where.items()}
        table = read_table(
            file,
            sheet,
            odors_in,
            labels=labels,
            where=rows,
            leave_out=list(leave_out),
            keep=list(keep),
            decimal=decimal,
            negate=negate,
        )
    return table_after(table, glomerular_layer or OFF, concentration)


@checked
def fetch_data(*, mirror: Text | None = None) -> list[Path]:
    """Download the authors' tables and the imaging of Chae et al., as `olfbulb data fetch` does.

    They go into the folder that `OLFBULB_DATA` names, or else into your user data folder. A file
    that is there already, with the right checksum, is not fetched again.

    Args:
        mirror: The URL of a folder on the web that has the same files.

    Returns:
        The files.

    Raises:
        InputError: If the folder cannot be written, or holds other files of these names.
        SimulationError: If a download fails, or has the wrong checksum.
    """
    return list(downloads.fetch(published(), data_folder(), mirror))
