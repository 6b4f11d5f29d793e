"""Locks between processes, also on a network file system that has none of its own."""

import contextlib
import errno
import fcntl
import json
import os
import socket
import threading
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import psutil

# 524 is the kernel's own "not supported", which some network file systems let through.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, 524)
_RENEW_SECONDS, _EXPIRE_SECONDS, _RETRY_SECONDS = 5, 60, 0.2


class BusyError(Exception):
    """Another process holds the lock."""


@contextlib.contextmanager
def locked(path: Path, *, wait: bool) -> Iterator[None]:
    """Hold the lock at `path`, whose file stays. Raises BusyError if it is taken and not `wait`."""
    # Not through the filelock package, some versions of which report "no locks" as "taken".
    with contextlib.ExitStack() as held:
        file = held.enter_context(path.open("a"))
        try:
            fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BusyError from None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
            file.close()  # NFS cannot remove a folder in which a file is open
            held.enter_context(_holding(path.with_name(f"{path.name}.holder"), wait))
        yield


@contextlib.contextmanager
def _holding(note: Path, wait: bool) -> Iterator[None]:
    """Stand in for a lock with a note that names this process, and that it keeps fresh."""
    while not _leave(note):
        if _is_abandoned(note):
            note.unlink(missing_ok=True)
        elif wait:
            time.sleep(_RETRY_SECONDS)
        else:
            raise BusyError
    released = threading.Event()

    def renew() -> None:
        while not released.wait(_RENEW_SECONDS):
            with contextlib.suppress(OSError):
                os.utime(note)

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        released.set()
        with contextlib.suppress(OSError):
            note.unlink()


def _leave(note: Path) -> bool:
    """Write the note, and return False if there is one already."""
    try:
        with note.open("x", encoding="utf-8") as file:
            json.dump([socket.gethostname(), os.getpid(), psutil.Process().create_time()], file)
    except FileExistsError:
        return False
    except OSError:
        note.unlink(missing_ok=True)  # an empty one would keep everybody out for a minute
        raise
    return True


def _is_abandoned(note: Path) -> bool:
    """Whether its writer has ended. Of one on another machine, only the note's age can tell."""
    try:
        expired = time.time() - note.stat().st_mtime > _EXPIRE_SECONDS
        host, pid, began = json.loads(note.read_bytes())
    except FileNotFoundError:
        return False  # just released, and perhaps taken again by now
    except ValueError:
        return expired  # it is being written, or never was
    if host == socket.gethostname():
        return not _is_running(pid, began)
    if expired:
        warnings.warn(
            f"{note.parent}: taken over from process {pid} on {host}, which has shown no sign of "
            "life for a minute. This file system has no locks: make sure that it has ended.",
            stacklevel=2,
        )
    return expired


def _is_running(pid: int, began: float) -> bool:
    try:
        process = psutil.Process(pid)
        is_the_same = abs(process.create_time() - began) < 2  # a later one can get its number
        return bool(is_the_same and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
