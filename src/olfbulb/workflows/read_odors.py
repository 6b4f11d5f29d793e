"""Showing what is understood of a table of odors."""

from collections.abc import Iterable, Mapping
from typing import Any

from olfbulb.errors import InputError, check_type
from olfbulb.odors import built_in_table
from olfbulb.odors.glomerular_layer import table_after
from olfbulb.readers.tables.table import OdorTable, read_table
from olfbulb.schema.glomerular_layer import OFF
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, optional


def read_odors(
    file: PathLike | None = None,
    *,
    sheet: str | None = None,
    odors_in: str | None = None,
    labels: str | None = None,
    where: Mapping[str, Any] | None = None,
    leave_out: str | Iterable[str] | None = None,
    keep: str | Iterable[str] | None = None,
    decimal: str | None = None,
    negate: bool = False,
    glomerular_layer: str | None = None,
    concentration: float | None = None,
) -> OdorTable:
    """Read a table of odor responses as a run would, and as `olfbulb odors` does.

    Args:
        file: CSV, TSV, xlsx, xls, mat, npy or npz. Without one, the built-in odors.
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
    sheet, negate = optional(arguments.text, "sheet", sheet), arguments.flag("negate", negate)
    left_out = arguments.several(arguments.text, "leave_out", leave_out)
    kept = arguments.several(arguments.text, "keep", keep)
    if decimal:
        decimal = arguments.choice("--decimal", decimal, ("point", "comma"))
    if odors_in:
        odors_in = arguments.choice("--odors-in", odors_in, ("rows", "columns"))
    if labels:
        labels = arguments.choice("--labels", labels, ("row", "column", "both", "none"))
    if where is not None:
        check_type("where", where, (Mapping,), "a dict of columns and values")
        where = {str(column): str(value) for column, value in where.items()}
    stage = optional(arguments.text, "glomerular_layer", glomerular_layer)
    concentration = optional(arguments.number, "concentration", concentration)
    if concentration is not None and stage is None:
        raise InputError("--concentration needs --glomerular-layer")
    if file is None:
        if sheet or odors_in or labels or where or left_out or kept or decimal or negate:
            raise InputError(
                "--sheet, --odors-in, --labels, --where, --leave-out, --keep, --decimal and "
                "--negate need a file"
            )
        return table_after(built_in_table(), stage or OFF, concentration)
    table = read_table(
        arguments.name_or_path("file", file),
        sheet,
        odors_in or None,
        labels=labels or None,
        where=where,
        leave_out=left_out,
        keep=kept,
        decimal=decimal or None,
        negate=negate,
    )
    return table_after(table, stage or OFF, concentration)
