"""The variables of a MATLAB or NumPy file, loaded by SciPy and NumPy. Nothing is unpickled."""

import io
import math
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.tables.sheets import MAX_CELLS, Unreadable, Variables, too_many_cells

_OVERSIZED = Unreadable(too_many_cells())
_MATLAB_OBJECT = Unreadable(
    "is a MATLAB table, string or other object, which only MATLAB can read; "
    "use writetable for a table, and cellstr for strings"
)
_PICKLED = Unreadable(
    "holds pickled Python objects, which are never loaded, as that can run any code; "
    "save numbers with dtype=float, and names with dtype=str"
)


def read_matlab(raw: bytes, path: Path) -> Variables:
    """Return the arrays by name. Those in structs and cells go by names such as `mice(2).dff`."""
    from scipy.io import loadmat  # slow to import

    try:
        with warnings.catch_warnings(action="ignore"):  # that objects have no name
            loaded = loadmat(io.BytesIO(raw))
        return {
            name: array
            for variable, value in loaded.items()
            if not variable.startswith("__")
            for name, array in _arrays_in(variable, value)
        }
    except Exception as error:  # SciPy raises all kinds on a damaged file
        raise InputError(f"{path}: cannot be read as a MATLAB file: {error}") from None


def _arrays_in(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    from scipy.io.matlab import MatlabFunction, MatlabOpaque
    from scipy.sparse import issparse

    if isinstance(value, MatlabOpaque | MatlabFunction):
        yield name, _MATLAB_OBJECT
    elif value is None:  # in a struct with no fields
        return
    elif math.prod(value.shape) > MAX_CELLS:
        yield name, _OVERSIZED
    elif issparse(value):
        value.check_format(full_check=True)
        yield name, value.toarray()
    elif value.dtype.names:
        for number, entry in enumerate(value.ravel(order="F"), 1):
            owner = name if value.size == 1 else f"{name}({number})"
            for field in value.dtype.names:
                yield from _arrays_in(f"{owner}.{field}", entry[field])
    elif value.dtype != object:
        yield name, value
    elif all(map(_is_single, value.flat)):  # a list of names, or a whole sheet
        cells = [entry.item() if entry.size else None for entry in value.flat]
        yield name, np.array(cells, dtype=object).reshape(value.shape)
    else:
        for number, entry in enumerate(value.ravel(order="F"), 1):
            yield from _arrays_in(f"{name}{{{number}}}", entry)


def _is_single(entry: Any) -> bool:
    return isinstance(entry, np.ndarray) and entry.size <= 1 and entry.dtype.kind in "biufU"


def read_numpy(raw: bytes, path: Path) -> Variables:
    """Return the arrays by name. That of a .npy file has an empty name."""
    found: Variables = {}
    try:
        loaded = np.load(io.BytesIO(raw), allow_pickle=False)
        arrays = {"": loaded} if isinstance(loaded, np.ndarray) else loaded
        for name in arrays:
            found[name] = _numpy_array(arrays, name)
    except Exception as error:  # zipfile and NumPy raise all kinds on a damaged file
        if "allow_pickle" in str(error):
            raise InputError(f"{path}: {_PICKLED.reason}") from None
        raise InputError(f"{path}: cannot be read as a NumPy file: {error}") from None
    if {"data", "format", "shape"} <= found.keys():
        raise InputError(f"{path}: holds a SciPy sparse matrix; save its .toarray() with NumPy")
    return found


def _numpy_array(arrays: Any, name: str) -> Any:
    try:
        array = arrays[name]
    except ValueError as error:
        if "allow_pickle" in str(error):
            return _PICKLED
        raise
    return _OVERSIZED if array.size > MAX_CELLS else array
