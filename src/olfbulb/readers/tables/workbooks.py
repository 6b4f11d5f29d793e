"""An Excel workbook as sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.readers.tables.sheets import (
    UNCOMPUTED,
    Budget,
    Rows,
    Sheet,
    cell_text,
    check_unpacked_size,
)

XLS = b"\xd0\xcf\x11\xe0"


def read_workbook(raw: bytes, path: Path, wanted: str | None) -> list[Sheet]:
    """The sheet `wanted`, or else all."""
    budget = Budget(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and other parts that hold no values
            book = _Xls(raw) if raw.startswith(XLS) else _Xlsx(raw, path)
            names = book.names
            if wanted is not None:
                if not (name := same_name(wanted, names)):
                    raise InputError(f"{path}: {unknown('sheet', wanted, names)}")
                names = [name]
            return [Sheet(n, f"{path}, sheet {n}", book.rows(n, budget)) for n in names]
    except InputError:
        raise
    except Exception as error:  # the readers raise all kinds on a damaged file
        raise InputError(f"{path}: cannot be read as an Excel workbook: {error}") from None


class _Xlsx:
    def __init__(self, raw: bytes, path: Path) -> None:
        self._raw = raw
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            check_unpacked_size(archive, path)
        self._formulas = self._open(results=False)
        self.names: list[str] = [sheet.title for sheet in self._formulas.worksheets]

    def _open(self, results: bool) -> Any:
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(self._raw), read_only=True, data_only=results)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
        return book

    @cached_property
    def _results(self) -> Any:
        return self._open(results=True)

    @cached_property
    def _asks_to_be_computed(self) -> bool:
        with zipfile.ZipFile(io.BytesIO(self._raw)) as archive:
            books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            return any(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(n)) for n in books)

    def rows(self, name: str, budget: Budget) -> dict[int, list[str]]:
        """The sheet's cells. openpyxl gives formulas or their results, so those take two passes."""
        formulas: set[tuple[int, int]] = set()

        def values() -> Iterator[list[Any]]:
            for number, row in enumerate(self._formulas[name].iter_rows(), 1):
                formulas.update((number, i) for i, cell in enumerate(row) if cell.data_type == "f")
                yield [cell.value for cell in row]

        rows = budget.rows(values())
        for (number, column), text in self._results_of(name, formulas).items():
            rows[number][column] = text
        return {number: row for number, row in rows.items() if any(row)}

    def _results_of(self, name: str, formulas: set[tuple[int, int]]) -> dict[tuple[int, int], str]:
        if not formulas:
            return {}
        results = {}
        for number, row in enumerate(self._results[name].iter_rows(), 1):
            for column, cell in enumerate(row):
                if (number, column) in formulas:
                    computed = cell.value is not None or cell.data_type == "str"  # as ="" is
                    results[number, column] = cell_text(cell.value) if computed else UNCOMPUTED
        # XlsxWriter, which pandas may use, stores 0 for every result.
        if set(results.values()) == {"0"} and self._asks_to_be_computed:
            return dict.fromkeys(results, UNCOMPUTED)
        return results


class _Xls:
    def __init__(self, raw: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(
            file_contents=raw, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.names: list[str] = self._book.sheet_names()

    def rows(self, name: str, budget: Budget) -> dict[int, list[str]]:
        sheet = self._book.sheet_by_name(name)
        values: Rows = (map(self._value, row) for row in sheet.get_rows())
        return budget.rows(values)

    def _value(self, cell: Any) -> Any:
        import xlrd

        # xlrd gives these as numbers, which would pass for responses.
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
