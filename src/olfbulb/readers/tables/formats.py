"""Telling a file's format from its contents, and reading it as sheets or as variables."""

import io
import re
import zipfile
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.tables.delimited import read_delimited
from olfbulb.readers.tables.matlab import is_matlab, read_matlab
from olfbulb.readers.tables.numpy_files import NPY, read_numpy
from olfbulb.readers.tables.sheets import MAX_BYTES, Sheet, Variables
from olfbulb.readers.tables.workbooks import XLS, read_workbook
from olfbulb.readers.text import read_bytes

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


def read_file(path: Path, sheet: str | None, may_have_header: bool) -> list[Sheet] | Variables:
    """The variables of a MATLAB or NumPy file; of others, the sheet `sheet`, or else all."""
    raw = read_bytes(path, MAX_BYTES)
    for start, kind in _NOT_READ.items():
        if re.match(start, raw, re.S):
            raise InputError(f"{path}: is {kind}")
    if is_matlab(raw):
        return read_matlab(raw, path)
    if raw.startswith(NPY) or (raw.startswith(_ZIP) and _is_npz(raw, path)):
        return read_numpy(raw, path)
    if raw.startswith((*_ZIP, XLS)):
        return read_workbook(raw, path, sheet)
    if path.suffix.lower() == ".mat" and (b"\0\0" in raw[:4] or raw.startswith(b"MATLAB")):
        raise InputError(f"{path}: is a MATLAB v4 file, or is damaged; {_SAVE_V7}")
    if sheet:
        raise InputError(f"{path}: is a text file, and has no sheet '{sheet}'")
    return [read_delimited(path, may_have_header)]


def _is_npz(raw: bytes, path: Path) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            return all(name.endswith(".npy") for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return path.suffix.lower() == ".npz"  # so that the error names the right format
