"""The arrays of a .npy or .npz file. Nothing is ever unpickled."""

import io
import math
import zipfile
from pathlib import Path
from typing import IO, Any

from numpy.lib import format as npy

from olfbulb.errors import InputError
from olfbulb.readers.tables.sheets import (
    MAX_CELLS,
    OVERSIZED,
    Unreadable,
    Variables,
    check_unpacked_size,
)

NPY = b"\x93NUMPY"
MAX_ARRAYS = 1000
_MAX_HEADER_BYTES = 100_000  # it names each column of a structured array
_PICKLED = (
    "holds pickled Python objects, which are never loaded, as that can run any code; "
    "save numbers with dtype=float, and names with dtype=str"
)


def read_numpy(raw: bytes, path: Path) -> Variables:
    """The arrays by name. That of a .npy file has an empty name."""
    try:
        if raw.startswith(NPY):
            return {"": _array(io.BytesIO(raw), len(raw))}
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            check_unpacked_size(archive, path)
            if len(archive.infolist()) > MAX_ARRAYS:
                raise InputError(f"{path}: has more than the limit of {MAX_ARRAYS:,} arrays")
            found = {}
            for part in archive.infolist():
                if part.filename.endswith(".npy"):
                    with archive.open(part) as file:
                        found[part.filename[:-4]] = _array(file, part.file_size)
    except InputError:
        raise
    except Exception as error:  # zipfile and NumPy raise all kinds on a damaged file
        raise InputError(f"{path}: cannot be read as a NumPy file: {error}") from None
    if {"data", "format", "shape"} <= found.keys():
        raise InputError(f"{path}: holds a SciPy sparse matrix; save its .toarray() with NumPy")
    return found


def _array(file: IO[bytes], size: int) -> Any:
    """The array, once its header is checked: NumPy would allocate whatever that states."""
    major, _ = npy.read_magic(file)
    length = int.from_bytes(file.read(2 if major == 1 else 4), "little")
    if length > _MAX_HEADER_BYTES:
        raise ValueError("its header is too long")
    file.seek(npy.MAGIC_LEN)
    read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
    shape, _, dtype = read_header(file, max_header_size=_MAX_HEADER_BYTES)
    if dtype.hasobject:
        return Unreadable(_PICKLED)
    if math.prod(max(n, 1) for n in shape) * (len(dtype.names) if dtype.names else 1) > MAX_CELLS:
        return OVERSIZED
    if math.prod(shape) * dtype.itemsize > size:
        raise ValueError("it is cut short")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False, max_header_size=_MAX_HEADER_BYTES)
