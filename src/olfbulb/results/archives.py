"""Telling whether an .npz file is as it was written."""

import contextlib
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb.errors import InputError

_COUNT_FROM_END = 12  # where a zip file has the number of its parts, in two bytes


@contextlib.contextmanager
def checked_arrays(path: Path) -> Iterator[Mapping[str, Any]]:
    """Yield the arrays of a checkpoint or a piece, once each has matched its checksum."""
    try:
        _check(path)
    except Exception as error:  # damage can send zipfile and its unpackers down any path
        raise InputError(
            f"{path}: is damaged ({error!s:.120}); start again with --overwrite"
        ) from None
    with np.load(path) as arrays:
        yield arrays


def _check(path: Path) -> None:
    with path.open("rb") as file, zipfile.ZipFile(file) as archive:
        for part in archive.infolist():
            try:
                with archive.open(part) as contents:
                    while contents.read(2**20):  # its checksum is tested at its end
                        pass
            except (zipfile.BadZipFile, zlib.error, EOFError):
                name = part.filename.removesuffix(".npy")
                raise zipfile.BadZipFile(f"{name} does not match its checksum") from None
        # The list of the parts has no checksum, and zipfile does not notice if it ends early.
        file.seek(-_COUNT_FROM_END, os.SEEK_END)
        if int.from_bytes(file.read(2), "little") != len(archive.infolist()):
            raise zipfile.BadZipFile("its list of arrays is not whole")
