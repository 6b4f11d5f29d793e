"""The command line: it reads arguments, calls the stages, and turns errors into exit codes."""

import io
import signal
import sys
import warnings
from types import FrameType

from olfbulb.cli.commands import app
from olfbulb.engine.mpi import leads
from olfbulb.errors import InputError, SimulationError


def _stop(number: int, frame: FrameType | None) -> None:
    # An exception, so that the workers are ended on the way out.
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(each, signal.SIG_IGN)
    if leads() and number != signal.SIGHUP:
        print("\nInterrupted.", file=sys.stderr)
    raise SystemExit(128 + number)


def _warn(message: Warning | str, *where: object, **more: object) -> None:
    if leads():
        print(f"warning: {message}", file=sys.stderr)


def main() -> None:
    warnings.showwarning = _warn
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a terminal that has no µ or Ω
    signal.signal(signal.SIGINT, _stop)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _stop)
    try:
        app(prog_name="olfbulb")
    except (InputError, SimulationError) as error:
        if leads():
            print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
