"""Telling a full disk from other failures, wherever we or our programs write."""

import contextlib
import errno
import os
import signal
import tempfile
from collections.abc import Iterator
from pathlib import Path

from olfbulb.errors import DiskFullError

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
    """A folder that is removed when the block ends."""
    with (
        writing(TEMPORARY),
        tempfile.TemporaryDirectory(prefix="olfbulb-") as folder,
    ):
        yield Path(folder)
