"""The cores and the memory that SLURM, PBS, Grid Engine or LSF grants a job on this machine.

A site need not enforce these by a cgroup. It may only watch, and end a job that takes more.
"""

import contextlib
import os
import resource
import socket
from pathlib import Path


def granted_cores() -> int | None:
    """Return the job's cores on this machine, or None outside a job."""
    granted = (_number("SLURM_CPUS_ON_NODE"), _pbs_cores(), _grid_engine_cores(), _lsf_cores())
    return min(filter(None, granted), default=None)


def granted_bytes(processes: int) -> int | None:
    """Return the memory that so many processes may use together, or None without a limit."""
    granted = []
    if cores := _number("SLURM_CPUS_ON_NODE"):
        megabytes = _number("SLURM_MEM_PER_NODE") or cores * (_number("SLURM_MEM_PER_CPU") or 0)
        granted.append(megabytes * 2**20)
    # The others tell it by ulimit. Grid Engine's is the whole job's; else it may be each process's.
    shares = 1 if "NSLOTS" in os.environ else processes
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA, resource.RLIMIT_RSS):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            granted.append(limit * shares)
    return min(filter(None, granted), default=None)


def _pbs_cores() -> int | None:
    if "PBS_JOBID" not in os.environ:
        return None
    # The file has a line for each MPI process, and NCPUS may count the threads of only one.
    lines = _on_this_host([(row[0], "1") for row in _rows("PBS_NODEFILE")])
    return max(filter(None, (lines, _number("NCPUS"), _number("PBS_NUM_PPN"))), default=None)


def _grid_engine_cores() -> int | None:
    slots = [(row[0], row[1]) for row in _rows("PE_HOSTFILE") if len(row) > 1]
    return _on_this_host(slots) or _number("NSLOTS")


def _lsf_cores() -> int | None:
    words = os.environ.get("LSB_MCPU_HOSTS", "").split()
    slots = list(zip(words[::2], words[1::2], strict=False))
    return _on_this_host(slots) or _number("LSB_DJOB_NUMPROC")


def _on_this_host(slots: list[tuple[str, str]]) -> int | None:
    """Return the sum of this host's slots. Under another name it is the first, where jobs start."""
    named = [(host.partition(".")[0], int(count)) for host, count in slots if count.isdecimal()]
    for here in (socket.gethostname().partition(".")[0], *(host for host, _ in named[:1])):
        if total := sum(count for host, count in named if host == here):
            return total
    return None


def _rows(variable: str) -> list[list[str]]:
    """Return the words of each line in the file that the variable names."""
    with contextlib.suppress(KeyError, OSError, ValueError):
        lines = Path(os.environ[variable]).read_text(encoding="utf-8").splitlines()
        return [line.split() for line in lines if line.strip()]
    return []


def _number(variable: str) -> int | None:
    text = os.environ.get(variable, "")
    return int(text) if text.isdecimal() else None
