"""Starting programs, and making sure that they and their children end with us."""

import contextlib
import shutil
import subprocess
import sysconfig
from collections.abc import Iterator, Sequence
from typing import Any

import psutil

from olfbulb.errors import SimulationError


def find_program(name: str) -> str:
    """The program that pip installed with this Python, or else the one on the PATH."""
    for folder in (
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", "posix_user"),
        None,
    ):
        if path := shutil.which(name, path=folder):
            return path
    raise SimulationError(f"cannot find {name}: install olfbulb again, with its dependencies")


@contextlib.contextmanager
def child(command: Sequence[str], **options: Any) -> Iterator["subprocess.Popen[str]"]:
    """Run `command` with all its output on one pipe. Leaving the block ends it, by process id."""
    process = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,  # Ctrl-C comes to us alone, and we end things in order
        **options,
    )
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                _end_family(psutil.Process(process.pid))


def _end_family(root: Any) -> None:
    # Each is halted before its children are listed, so that none can start another unseen.
    family = [root]
    for member in family:
        with contextlib.suppress(psutil.NoSuchProcess):
            member.suspend()
            family += member.children()
    for member in reversed(family):
        with contextlib.suppress(psutil.NoSuchProcess):
            member.kill()
