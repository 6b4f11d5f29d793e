"""The command line: it reads arguments, calls the stages, and turns errors into exit codes."""

import io
import os
import shlex
import signal
import sys
import warnings
from pathlib import Path
from types import FrameType

from olfbulb.cli.commands import app
from olfbulb.engine.launchers import leads
from olfbulb.errors import InputError, SimulationError, Stopped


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
    if command == "run" and folder:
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
        app(prog_name="olfbulb")
    except Stopped as stop:
        terminal_is_gone = stop.code == 128 + signal.SIGHUP
        if leads() and not terminal_is_gone and (command := _resuming_command(stop.folder)):
            print(f"To go on: {command}", file=sys.stderr)
        raise
    except (InputError, SimulationError) as error:
        if leads():
            print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
