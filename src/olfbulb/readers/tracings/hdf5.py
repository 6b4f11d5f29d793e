"""A morphology in MorphIO's HDF5 layout, checked first, since MorphIO crashes on a broken one."""

import io
import math
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.disk import temporary_folder
from olfbulb.errors import InputError
from olfbulb.readers.tracings.morphio_points import (
    MAX_POINTS,
    open_with_morphio,
    points_of,
    rows_of,
)
from olfbulb.readers.tracings.points import AXON_TYPE, SOMA_TYPE, Point

SIGNATURE = b"\x89HDF\r\n\x1a\n"


def hdf5_points(path: Path) -> list[Point]:
    """The file's points from the soma outward, each after its parent."""
    import h5py  # slow to import

    try:
        with h5py.File(path, "r", locking=False) as file:
            points, structure = _table(file, "points", 4, path), _table(file, "structure", 3, path)
    except (OSError, KeyError, RuntimeError) as error:
        raise InputError(f"{path}: is not a whole HDF5 file: {error}") from None
    _check_structure(structure, len(points), path)
    # MorphIO gets a copy of just these: it would read organelles of any size, and only from .h5.
    with h5py.File(content := io.BytesIO(), "w") as file:
        file["points"], file["structure"] = points.astype("f4"), structure.astype("i4")
    with temporary_folder() as folder:
        (copy := folder / "cell.h5").write_bytes(content.getvalue())
        cell = open_with_morphio(path, copy)
    return points_of(cell, rows_of(cell.soma, path), path)


def _table(file: Any, name: str, columns: int, path: Path) -> Any:
    import h5py

    is_stored = isinstance(file.get(name, getlink=True), h5py.HardLink)
    table = file[name] if is_stored else None
    if (
        not isinstance(table, h5py.Dataset)
        or (table.shape or ())[1:] != (columns,)
        or table.dtype.kind not in "iuf"
        or table.is_virtual
        or table.external
    ):
        raise InputError(
            f"{path}: is not one morphology in MorphIO's layout, which has a table '{name}' "
            f"with {columns} columns of numbers"
        )
    # A chunk is unpacked whole, however little of it is used.
    if max(table.size, math.prod(table.chunks or ())) > MAX_POINTS * columns:
        raise InputError(f"{path}: '{name}' has more than the limit of {MAX_POINTS:,} rows")
    return table[()]


def _check_structure(structure: Ints, points: int, path: Path) -> None:
    """Refuse a broken tree. Each row has a section's first point, its type and its parent."""
    if not len(structure):
        raise InputError(f"{path}: holds no soma, dendrite or axon")
    first, kind, parent = structure.T
    row = np.arange(len(structure))
    has_soma = kind[0] == SOMA_TYPE
    for wrong, cause in (
        ((structure != np.round(structure)).any(axis=1), "should hold whole numbers"),
        (
            (first < 0) | (first >= np.append(first[1:], points)) | ((row == 0) & (first != 0)),
            "its points are not in the table, or not after those of the section before",
        ),
        ((parent < -1) | (parent >= row), "its parent should be an earlier section"),
        ((row > 0) & (kind == SOMA_TYPE), "only the first section can be the soma"),
        ((row > 0) & (parent == -1) & has_soma & (kind != AXON_TYPE), "is not joined to the soma"),
    ):
        if wrong.any():
            raise InputError(f"{path}, row {int(np.argmax(wrong))} of 'structure': {cause}")
