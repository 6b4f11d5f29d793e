"""Starting worker processes, and following them."""

import contextlib
import math
import os
import signal
import sys
import warnings
from collections.abc import Callable

import psutil

from olfbulb.circuit.size import Size
from olfbulb.disk import lack_of_room
from olfbulb.engine import launchers, limits, mpi, schedulers, worker
from olfbulb.engine.worker import Task
from olfbulb.errors import DiskFullError, InputError, SimulationError
from olfbulb.mechanisms.instruments import TIME_MARKER
from olfbulb.processes import child
from olfbulb.results.folder import Workspace

FAILURE_MARKER = "@failure"
COMPARTMENTS_PER_RANK = 2000  # with fewer, another rank saves less than it costs to start
MAX_RANKS_PER_CORE = 4


def _visible_cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    return min(n for n in (allowed, psutil.cpu_count(logical=False), os.cpu_count() or 1) if n)


def cores() -> int:
    """The cores that we can keep busy, within the limits of a container or a batch job."""
    allowed = [_visible_cores()]
    if quota := limits.cpu_quota():
        allowed.append(math.floor(quota))
    if granted := schedulers.granted_cores():
        allowed.append(granted)
    return max(1, min(allowed))


def check_processes(flag: str, wanted: int) -> None:
    """Refuse a number of processes that is far too high, and warn of one beyond our limits."""
    visible = _visible_cores()
    if not 1 <= wanted <= MAX_RANKS_PER_CORE * visible:
        raise InputError(
            f"{flag} {wanted}: should be from 1 to {MAX_RANKS_PER_CORE * visible} here, "
            f"as this machine has {visible} core(s)"
        )
    if cores() < min(wanted, visible):
        warnings.warn(
            f"{flag} {wanted} will be slow: this container or job may use {cores()} core(s)",
            stacklevel=2,
        )


def choose_ranks(size: Size, wanted: int | None, joined: int = 1) -> tuple[int, str]:
    """Return the number of ranks and the reason: a launcher `joined` or the user `wanted` them."""
    cells, why = len(size.cells), "that was asked for"
    if joined > 1:
        if wanted not in (None, joined):
            raise InputError(f"--ranks {wanted}: this run was started on {joined} ranks")
        wanted, why = joined, "the launcher started that many"
    elif wanted is None:
        job = launchers.launched()
        if job and not (job.by_srun and job.size == 1):  # srun gives its one task cores to use
            return 1, "the launcher started one"
        useful = max(1, min(size.compartments // COMPARTMENTS_PER_RANK, cells))
        if useful > cores():
            return cores(), "no more cores are at hand"
        return useful, "more would not pay off for a network of this size"
    else:
        check_processes("--ranks", wanted)
    if wanted > cells:
        raise InputError(f"{wanted} ranks are too many for {cells} cell(s): a rank needs one")
    return wanted, why


def run_workers(
    workspace: Workspace, ranks: int, on_time: Callable[[float], None], task: Task = worker.work
) -> None:
    """Have each of `ranks` new processes do `task`. However this ends, they end with it."""
    command = [sys.executable, "-P", "-m", "olfbulb.engine", str(workspace.path)]
    command += [str(ranks), str(os.getpid()), f"{task.__module__}:{task.__name__}"]
    environment = launchers.without_launcher(os.environ) | {"OMP_NUM_THREADS": "1"}
    if ranks > 1:
        local = ["-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]
        mpiexec, environment["MPI_LIB_NRN_PATH"] = mpi.own()
        command = [mpiexec, *local, "-n", str(ranks), *command]
    causes, complaint = [], None
    with child(command, cwd=workspace.path, env=environment) as process:
        for line in process.stdout or ():
            mark, _, rest = line.strip().partition(" ")
            if mark == TIME_MARKER:
                on_time(float(rest))
            elif mark:
                causes += [rest] if mark == FAILURE_MARKER else []
                complaint = complaint or lack_of_room(line)
                # A full disk must not hide the worker's own account of it.
                with contextlib.suppress(OSError), workspace.log.open("a", encoding="utf-8") as log:
                    log.write(line)
        status = process.wait()
    if status and causes and lack_of_room(causes[0]):
        raise DiskFullError(causes[0])
    if status and complaint:  # MPI's, whose ranks share memory through files
        raise DiskFullError(f"the simulation could not write its files: {complaint}")
    if status:
        cause = causes[0] if causes else _describe(status)
        raise SimulationError(f"the simulation failed: {cause}. Its log is {workspace.log}")


def _describe(status: int) -> str:
    # mpiexec passes on a rank's signal as a positive number.
    if abs(status) == signal.SIGKILL:
        return "a worker was killed, perhaps for lack of memory"
    return f"a worker ended with status {status}"
