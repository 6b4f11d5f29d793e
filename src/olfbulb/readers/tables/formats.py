"""Telling a file's format from its contents, and reading it as sheets or as variables."""

import io
import re
import zipfile
from pathlib import Path

from olfbulb.errors import InputError, suffix_of
from olfbulb.readers.numbers import is_number
from olfbulb.readers.tables.array_files import read_matlab, read_numpy
from olfbulb.readers.tables.delimited import read_delimited
from olfbulb.readers.tables.labels import listed
from olfbulb.readers.tables.sheets import (
    BYTES_PER_CELL,
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    UNCOMPUTED,
    Sheet,
    Variables,
)
from olfbulb.readers.tables.workbooks import XLS, read_workbook
from olfbulb.readers.text import read_bytes

_NPY = b"\x93NUMPY"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # the second is an empty one
_EXPORT = "export the table as CSV"
_SAVE_V7 = "save it with save('responses.mat', '-v7'), or export a CSV with writematrix"
_NOT_READ = {
    rb"MATLAB (7\.3|.{505}\x89HDF)": f"a MATLAB v7.3 (HDF5) file; {_SAVE_V7}",
    rb"\x89HDF": f"an HDF5 file; {_EXPORT}",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code and is never loaded; {_EXPORT}",
    rb"PAR1\x15": f"a Parquet file; {_EXPORT}",
    rb"ARROW1\0": f"a Feather file; {_EXPORT}",
    rb"RD[AX][23]\n|X\n\0\0": "an R data file; export the table with write.csv",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": "compressed; unpack it, or for R data use write.csv",
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": "an ods file; save it as xlsx or CSV",
}


def read_file(
    path: Path, sheet: str | None, decimal: str | None, most_text_cells: int = MAX_CELLS
) -> Sheet | Variables:
    """Return the variables of a MATLAB or NumPy file, and of others the sheet with the table."""
    raw = read_bytes(path, BYTES_PER_CELL * most_text_cells)
    for start, kind in _NOT_READ.items():
        if re.match(start, raw, re.S):
            raise InputError(f"{path}: is {kind}")
    if raw.startswith(b"MATLAB") or (suffix_of(path) == ".mat" and b"\0\0" in raw[:128]):
        return read_matlab(raw, path)
    if raw.startswith(_NPY) or (raw.startswith(_ZIP) and _is_npz(raw, path)):
        return read_numpy(raw, path)
    if raw.startswith((*_ZIP, XLS)):
        return _only_table(read_workbook(raw, path, sheet), path)
    if sheet:
        raise InputError(f"{path}: is a text file, and has no sheet '{sheet}'")
    return _only_table([read_delimited(path, decimal, most_text_cells)], path)


def _is_npz(raw: bytes, path: Path) -> bool:
    """Return whether a zip file is NumPy's. One that unpacks to too much is refused."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return suffix_of(path) == ".npz"  # so that the error names the right format
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
    # With the other methods, zipfile unpacks a part whole, whatever size it states.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise InputError(f"{path}: is not compressed as Excel and NumPy do it; save it again")
    return all(part.filename.endswith(".npy") for part in parts)


def _only_table(sheets: list[Sheet], path: Path) -> Sheet:
    tables = [each for each in sheets if each.rows]
    if len(tables) > 1:
        tables = list(filter(_holds_numbers, tables)) or tables
    if len(tables) > 1:
        names = listed([each.name for each in tables])
        raise InputError(f"{path}: has several tables; choose one with --sheet: {names}")
    if not tables:
        raise InputError(f"{sheets[0].place if len(sheets) == 1 else path}: is empty")
    return tables[0]


def _holds_numbers(sheet: Sheet) -> bool:
    """Return whether this is a table, as opposed to notes or a list of names."""
    filled = [cell for row in sheet.rows.values() for cell in row if cell]
    return 4 * sum(cell == UNCOMPUTED or is_number(cell) for cell in filled) > len(filled)
