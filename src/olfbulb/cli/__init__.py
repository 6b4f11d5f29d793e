"""The command line: it reads arguments, calls the stages, and turns errors into exit codes."""

import contextlib
import io
import os
import shlex
import signal
import sys
import warnings
from pathlib import Path
from types import FrameType
from typing import NoReturn

from olfbulb.cli.commands import app
from olfbulb.disk import writing
from olfbulb.engine.launchers import leads
from olfbulb.errors import DiskFullError, InputError, SimulationError, Stopped


def _stop(number: int, frame: FrameType | None) -> None:
    # An exception, so that the workers are ended on the way out.
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(each, signal.SIG_IGN)
    if leads() and number != signal.SIGHUP:
        print("\nInterrupted.", file=sys.stderr)
    raise Stopped(128 + number)


def _resuming_command(folder: Path | None) -> str | None:
    """The command that goes on with what this one has begun, if there is anything to go on with."""
    program = [sys.executable, "-m", "olfbulb"]
    if Path(sys.argv[0]).name != "__main__.py":
        program = ["olfbulb"]
    command, *arguments = sys.argv[1:] or [""]
    added = []
    if command in ("run", "fit-cell") and folder:
        flags = {argument.partition("=")[0] for argument in arguments}
        if "--out" not in flags:
            added += ["--out", str(folder)]
        if "--resume" not in flags:
            added += ["--resume"]
    elif command not in ("sweep", "validate") and "--resume" not in arguments:
        return None
    end = arguments.index("--") if "--" in arguments else len(arguments)
    return shlex.join([*program, command, *arguments[:end], *added, *arguments[end:]])


def _warn(message: Warning | str, *where: object, **more: object) -> None:
    if leads():
        print(f"warning: {message}", file=sys.stderr)


def _run() -> None:
    with writing("the output"):  # which may go to a file
        try:
            app(prog_name="olfbulb")
        except SystemExit as ending:
            if not ending.code:
                sys.stdout.flush()
            raise


def _fail(message: str, status: int) -> NoReturn:
    with contextlib.suppress(OSError):
        if leads():
            print(f"error: {message}", file=sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # Python would try again as it ends, and change the status
            os._exit(status)
    sys.exit(status)


def main() -> None:
    warnings.showwarning = _warn
    # For every library that uses HDF5. We change no such file in place, so locks add nothing.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a terminal that has no µ or Ω
    signal.signal(signal.SIGINT, _stop)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _stop)
    try:
        _run()
    except Stopped as stop:
        terminal_is_gone = stop.code == 128 + signal.SIGHUP
        if leads() and not terminal_is_gone and (command := _resuming_command(stop.folder)):
            print(f"To go on: {command}", file=sys.stderr)
        raise
    except DiskFullError as error:
        command = _resuming_command(error.folder)
        _fail(f"{error}. Make room, and go on with: {command}" if command else str(error), 1)
    except (InputError, SimulationError) as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 1)
