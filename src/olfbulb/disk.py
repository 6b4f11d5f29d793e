"""Writing files: without losing what was there, and telling a full disk from other failures."""

import contextlib
import errno
import filecmp
import os
import signal
import tempfile
from collections.abc import Iterator
from pathlib import Path

from olfbulb.errors import DiskFullError, InputError

# As text, since compilers, MPI and HDF5 give nothing else.
_COMPLAINTS = (
    *map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)),
    str(signal.strsignal(signal.SIGXFSZ)),
    "No usable temporary directory",
)
TEMPORARY = "temporary files (TMPDIR)"
_TRIAL_BYTES = 2**20


def lack_of_room(said: str) -> str | None:
    """The words in which `said` complains of a full disk, a quota or a limit on files, if any."""
    return next((complaint for complaint in _COMPLAINTS if complaint in said), None)


@contextlib.contextmanager
def writing(path: Path | str) -> Iterator[None]:
    """Turn a lack of room within the block into a DiskFullError. Other errors pass."""
    try:
        yield
    except OSError as error:
        if reason := lack_of_room(str(error)):
            raise DiskFullError(f"cannot write {path}: {reason}") from None
        raise


@contextlib.contextmanager
def writing_output(path: Path) -> Iterator[None]:
    """As `writing`, for a place that the user chose: any other OSError becomes an InputError."""
    try:
        with writing(path):
            yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def check_room(folder: Path, said: str) -> None:
    """Raise an OSError if a program that wrote into `folder`, and `said` this, lacked room.

    Some programs leave their files cut short without a word, so this also tries to write.
    """
    if reason := lack_of_room(said):
        raise OSError(reason)
    with tempfile.TemporaryFile(dir=folder) as trial:
        trial.write(os.urandom(_TRIAL_BYTES))  # which no file system can compress


@contextlib.contextmanager
def temporary_folder() -> Iterator[Path]:
    """Yield a folder that is removed when the block ends."""
    with writing(TEMPORARY), tempfile.TemporaryDirectory(prefix="olfbulb-") as folder:
        yield Path(folder)


@contextlib.contextmanager
def staged(folder: Path, overwrite: bool) -> Iterator[Path]:
    """Yield a place to write to. Its files move into `folder` once all of them are whole.

    A file with other contents is replaced only with `overwrite`.
    """
    with writing_output(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".olfbulb-") as staging:
            yield Path(staging)
            _move_files(Path(staging), folder, overwrite)


def _move_files(staging: Path, folder: Path, overwrite: bool) -> None:
    written = sorted(path for path in staging.rglob("*") if path.is_file())
    moves = {fresh: folder / fresh.relative_to(staging) for fresh in written}
    for fresh, old in moves.items():
        if old.exists() and not overwrite and not filecmp.cmp(fresh, old, shallow=False):
            raise InputError(f"{old}: holds other data; choose another folder, or --overwrite")
    for old in moves.values():  # first, as it can fail for lack of room
        old.parent.mkdir(exist_ok=True)
    for fresh, old in moves.items():
        fresh.replace(old)
