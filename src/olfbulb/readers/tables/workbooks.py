"""An Excel workbook as sheets. pandas would turn errors and uncomputed formulas into gaps."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.tables.sheets import UNCOMPUTED, Sheet, text_rows

XLS = b"\xd0\xcf\x11\xe0"
_Values = Iterator[list[Any]]


def read_workbook(raw: bytes, path: Path, wanted: str | None) -> list[Sheet]:
    """Return the sheet `wanted`, or else all."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles, which hold no values
            sheets = _xls_sheets(raw) if raw.startswith(XLS) else _xlsx_sheets(raw)
            if wanted is not None:
                if not (name := same_name(wanted, sheets)):
                    raise InputError(f"{path}: {unknown('sheet', wanted, sheets)}")
                sheets = {name: sheets[name]}
            return [
                Sheet(name, f"{path}, sheet {name}", text_rows(values, path))
                for name, values in sheets.items()
            ]
    except InputError:
        raise
    except Exception as error:  # the libraries raise all kinds on a damaged file
        raise InputError(f"{path}: cannot be read as an Excel workbook: {error}") from None


def _xlsx_sheets(raw: bytes) -> dict[str, _Values]:
    import openpyxl

    # openpyxl gives either formulas or their results.
    formulas, results = (
        openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=data_only)
        for data_only in (False, True)
    )
    # XlsxWriter, which pandas may use, stores 0 for every result and asks Excel to compute them.
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        books = [archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")]
    is_stale = any(re.search(rb'fullCalcOnLoad="(1|true)"', book) for book in books)
    return {
        sheet.title: _xlsx_values(sheet, results[sheet.title], is_stale)
        for sheet in formulas.worksheets
    }


def _xlsx_values(formulas: Any, results: Any, is_stale: bool) -> _Values:
    def value(written: Any, stored: Any) -> Any:
        lacks_result = stored.value is None and stored.data_type != "str"  # which ="" has
        if written.data_type == "f" and (lacks_result or (is_stale and stored.value == 0)):
            return UNCOMPUTED
        return stored.value

    formulas.reset_dimensions()  # some programs state them wrongly
    results.reset_dimensions()
    for written, stored in zip(formulas.iter_rows(), results.iter_rows(), strict=True):
        yield list(map(value, written, stored))


def _xls_sheets(raw: bytes) -> dict[str, _Values]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=raw, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Any:
        # xlrd gives these as numbers, which would pass for responses.
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(name: str) -> _Values:
        for row in book.sheet_by_name(name).get_rows():
            yield list(map(value, row))

    return {name: values(name) for name in book.sheet_names()}
