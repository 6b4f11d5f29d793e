"""The variables of a MATLAB file."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb.errors import InputError
from olfbulb.readers.tables.sheets import (
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    OVERSIZED,
    Unreadable,
    Variables,
    too_large_unpacked,
    too_many_cells,
)

MAX_ARRAYS = 100_000  # each field of a struct and each entry of a cell array is one
_MAX_DEPTH = 32
_HEADER_BYTES = 128
# From MathWorks' "MAT-File Format": the types of an element, and the classes of an array.
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_NUMERIC = range(_SPARSE, 16)
_COMPLEX = 0x800
_OPAQUE_ADVICE = (
    "is a MATLAB table, string or other object, which only MATLAB can read; "
    "use writetable for a table, and cellstr for strings"
)


def is_matlab(raw: bytes) -> bool:
    """Whether this is a file of MATLAB 5 to 7."""
    return raw[_HEADER_BYTES - 4 : _HEADER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI")


def read_matlab(raw: bytes, path: Path) -> Variables:
    """The arrays by name. Those in structs and cell arrays go by names such as `mice(2).dff`."""
    from scipy.io import loadmat

    try:
        survey = _Survey(raw, path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that objects have no name
            loaded = loadmat(io.BytesIO(b"".join(survey.to_load)))
        found: Variables = dict(survey.unreadable)
        for name, value in loaded.items():
            if not name.startswith("__") and name != "None":
                found.update(_arrays(name, value))
    except InputError:
        raise
    except Exception as error:  # SciPy raises all kinds on a damaged file
        raise InputError(f"{path}: cannot be read as a MATLAB file: {error}") from None
    return found


def _arrays(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    from scipy.io.matlab import MatlabFunction, MatlabOpaque
    from scipy.sparse import issparse

    if issparse(value):
        value.check_format(full_check=True)
        yield name, value.toarray()
    elif isinstance(value, MatlabOpaque | MatlabFunction):
        yield name, Unreadable(_OPAQUE_ADVICE)
    elif not isinstance(value, np.ndarray):  # in a struct with no fields
        return
    elif value.dtype.names:
        for number, entry in enumerate(value.ravel(order="F"), 1):
            owner = name if value.size == 1 else f"{name}({number})"
            for field in value.dtype.names:
                yield from _arrays(f"{owner}.{field}", entry[field])
    elif value.dtype != object:
        yield name, value
    elif all(map(_is_single, value.flat)):  # a list of names, or a whole sheet
        cells = [entry.item() if entry.size else None for entry in value.flat]
        yield name, np.array(cells, dtype=object).reshape(value.shape)
    else:
        for number, entry in enumerate(value.ravel(order="F"), 1):
            yield from _arrays(f"{name}{{{number}}}", entry)


def _is_single(entry: Any) -> bool:
    return isinstance(entry, np.ndarray) and entry.size <= 1 and entry.dtype.kind in "biufU"


class _Survey:
    """Checks the sizes and types that a file states, which SciPy would take on trust."""

    def __init__(self, raw: bytes, path: Path) -> None:
        self.to_load = [raw[:_HEADER_BYTES]]  # the file, without matrices past the limit
        self.unreadable: dict[str, Unreadable] = {}
        self._path = path
        self._order = "<" if raw[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
        self._bytes_left, self._arrays_left = MAX_UNPACKED_BYTES, MAX_ARRAYS
        for kind, data in self._elements(memoryview(raw)[_HEADER_BYTES:], padded=False):
            if kind == _COMPRESSED and (name := self._oversized(data)):
                self.unreadable[name] = OVERSIZED
                continue
            self._check_array(self._unpacked(data) if kind == _COMPRESSED else data, depth=0)
            self.to_load += [struct.pack(self._order + "II", kind, len(data)), bytes(data)]

    def _elements(self, data: memoryview, padded: bool = True) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at + 8 <= len(data):
            kind, size = struct.unpack_from(self._order + "II", data, at)
            if kind >> 16:  # up to four bytes share the tag's eight
                yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
                at += 8
                continue
            if at + 8 + size > len(data):
                raise ValueError("it is cut short")
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (-size % 8 if padded else 0)

    def _spend(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise too_large_unpacked(self._path)

    def _oversized(self, packed: memoryview) -> str | None:
        """The name of a matrix with too many cells, which shows in its first bytes."""
        start = memoryview(zlib.decompressobj().decompress(packed, 1024))
        parts = self._elements(start[8:])
        _, flags = next(parts, (0, b""))
        if len(flags) != 8 or struct.unpack(self._order + "II", flags)[0] & 0xFF not in _NUMERIC:
            return None
        if math.prod(self._shape(next(parts)[1])) <= MAX_CELLS:
            return None
        return bytes(next(parts)[1]).decode(errors="replace") or None

    def _shape(self, part: memoryview) -> tuple[int, ...]:
        return struct.unpack(f"{self._order}{len(part[:128]) // 4}I", part)

    def _unpacked(self, data: memoryview) -> memoryview:
        stream = zlib.decompressobj()
        _, size = struct.unpack(self._order + "II", stream.decompress(data, 8))
        self._spend(size)
        unpacked = stream.decompress(stream.unconsumed_tail, size + 1)
        if len(unpacked) != size:
            raise ValueError("a variable has not the size that it states")
        return memoryview(unpacked)

    def _check_array(self, data: memoryview, depth: int) -> None:
        self._arrays_left -= 1
        if self._arrays_left < 0:
            raise InputError(f"{self._path}: has more than the limit of {MAX_ARRAYS:,} arrays")
        if depth > _MAX_DEPTH:
            raise ValueError(f"its structs and cells are more than {_MAX_DEPTH} deep")
        parts: list[memoryview] = []
        children = 0
        for kind, part in self._elements(data):
            if kind == _MATRIX:
                self._check_array(part, depth + 1)
                children += 1
            elif kind in _DATA_TYPES and len(parts) < 8 and not children:
                parts.append(part)
            else:
                raise ValueError("it is damaged")
        if data:
            self._check_shape(parts, children, depth)

    def _check_shape(self, parts: list[memoryview], children: int, depth: int) -> None:
        flags, _ = struct.unpack(self._order + "II", parts[0])
        kind = flags & 0xFF
        if kind == _OPAQUE:
            if depth == 0:
                name = bytes(parts[1]).decode(errors="replace")  # which SciPy does not give
                self.unreadable[name] = Unreadable(_OPAQUE_ADVICE)
            return
        shape = self._shape(parts[1])
        entries = math.prod(shape)
        if kind == _SPARSE:
            if entries > MAX_CELLS:
                raise too_many_cells(self._path)
            self._spend(8 * entries)
        elif kind in (_CELL, _STRUCT, _OBJECT):
            fields = 1
            if kind != _CELL:
                (name_length,) = struct.unpack(self._order + "I", parts[-2])
                fields = len(parts[-1]) // max(name_length, 1)
            if entries * fields != children or entries > MAX_ARRAYS:
                raise ValueError("an array has not the size that it states")
            self._spend(8 * entries)
            return
        elif kind == _CHAR:
            self._spend(4 * max(entries, *shape))  # as NumPy holds text
        # After the flags, the shape and the name: the values, and a sparse array's indices.
        needed = (6 if kind == _SPARSE else 4) + bool(flags & _COMPLEX)
        if kind != _FUNCTION and len(parts) != needed:
            raise ValueError("it is damaged")
