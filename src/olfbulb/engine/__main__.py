"""A worker process: python -m olfbulb.engine WORKSPACE RANKS PARENT_PID MODULE:FUNCTION."""

import contextlib
import os
import pkgutil
import signal
import sys
import threading
import time
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil

from olfbulb.disk import writing
from olfbulb.engine import mpi, replay
from olfbulb.engine.launch import FAILURE_MARKER
from olfbulb.errors import cause_of
from olfbulb.results.folder import Workspace


def _end_with(parent: int) -> None:
    """Do not outlive the process that wants the result, even if it is killed outright."""

    def watch() -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    # No thread runs while NEURON simulates; then the printing of the time meets the broken pipe.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)


def _without_plotting() -> None:
    # NetPyNE imports all its plotting and NeuroML code, which would take most of a short run.
    sys.argv[1:] = ["-nogui"]
    for name in ("netpyne.analysis", "netpyne.plotting"):
        sys.modules[name] = ModuleType(name)
    sys.modules["neuroml"] = None  # type: ignore[assignment]


def main() -> None:
    workspace, size, task = Workspace(Path(sys.argv[1])), int(sys.argv[2]), sys.argv[4]
    _end_with(int(sys.argv[3]))
    _without_plotting()
    world: Any = None
    try:
        if size > 1:
            world = mpi.join(size)
            mpi.unlink_shared_memory(world)
        with writing(workspace.path):
            if (workspace.path / replay.TASK).exists():
                replay.replay(workspace)
            else:
                pkgutil.resolve_name(task)(workspace, size, None)
    except BaseException as error:
        print(f"\n{FAILURE_MARKER} {cause_of(error)}", flush=True)
        if world:
            time.sleep(0.2)  # for mpiexec to pass the message on
            world.Abort(1)  # or the others would wait for this rank for ever
        os._exit(1)
    sys.stdout.flush()
    if world:
        from mpi4py import MPI

        MPI.Finalize()
    os._exit(0)  # taking a large network apart object by object is slow


if __name__ == "__main__":
    main()
