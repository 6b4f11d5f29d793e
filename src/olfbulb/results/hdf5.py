"""Writing an HDF5 file on a disk that may fill up."""

import contextlib
import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py


class ForgivingFile(io.FileIO):
    """A file whose writes never fail, as HDF5 cannot recover from one and crashes on closing.

    From the first failure on they go to memory, from where HDF5 can read them back.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w+")
        self._failure: OSError | None = None
        self._unwritten: list[tuple[int, bytes]] = []

    def check(self) -> None:
        """Raise the first failure, if there was one."""
        if self._failure:
            raise self._failure

    def write(self, data: Any) -> int:
        start, rest = self.tell(), memoryview(data).cast("B")
        end = start + len(rest)
        while rest and not self._failure:
            with self._noting_failure():
                rest = rest[os.pwrite(self.fileno(), rest, end - len(rest)) :]
        if rest:
            self._unwritten.append((end - len(rest), bytes(rest)))
        return self.seek(end) - start

    def readinto(self, buffer: Any) -> int:
        start, view = self.tell(), memoryview(buffer).cast("B")
        end = start + len(view)
        view[:] = os.pread(self.fileno(), len(view), start).ljust(len(view), b"\0")
        for place, data in self._unwritten:
            if (first := max(start, place)) < (last := min(end, place + len(data))):
                view[first - start : last - start] = data[first - place : last - place]
        return self.seek(end) - start

    def truncate(self, size: int | None = None) -> int:
        with self._noting_failure():
            super().truncate(size)
        return self.tell() if size is None else size

    @contextlib.contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._failure = self._failure or error


@contextlib.contextmanager
def new_hdf5(path: Path, **options: Any) -> Iterator[tuple[Any, ForgivingFile]]:
    """The HDF5 file, and the file beneath it. A failed write is an OSError once they are closed."""
    with ForgivingFile(path) as raw:
        with h5py.File(raw, "w", **options) as file:
            yield file, raw
        raw.check()
