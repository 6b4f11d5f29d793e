"""Finding the right MPI library, and joining the other ranks."""

import contextlib
import ctypes.util
import os
import re
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from olfbulb.engine.launchers import Job, launched, speak_for_itself
from olfbulb.errors import SimulationError

_OPEN_MPI = ("libmpi.so.40", "libmpi.40.dylib")
_NAMES = ("libmpi.so.12", "libmpi.12.dylib", "libmpi.so", "libmpi.dylib", *_OPEN_MPI)
_ADVICE = (
    "Set MPI_LIB_NRN_PATH to the libmpi that belongs to your mpiexec or srun, "
    "or put its folder first on LD_LIBRARY_PATH."
)


def _find(folders: list[Path], names: tuple[str, ...] = _NAMES) -> str | None:
    return next((str(f / n) for f in folders for n in names if (f / n).is_file()), None)


def wheel_library() -> str | None:
    """The library of the mpich wheel, which goes with the mpiexec that we start."""
    roots = [sys.prefix, sysconfig.get_path("data"), sysconfig.get_path("data", "posix_user")]
    return _find([Path(root, "lib") for root in roots])


def library(environment: Mapping[str, str] = os.environ) -> str | None:
    """The library for ranks that someone else started. The site's own MPI wins over the wheel."""
    if chosen := environment.get("MPI_LIB_NRN_PATH"):
        return chosen
    folders = [Path(f) for f in environment.get("LD_LIBRARY_PATH", "").split(os.pathsep) if f]
    # The wheel is MPICH, which can join neither a job of Open MPI nor one that speaks only PMIx.
    if "OMPI_COMM_WORLD_SIZE" in environment:
        return _find(folders, _OPEN_MPI) or ctypes.util.find_library("mpi")
    if "PMIX_RANK" in environment and not {"PMI_RANK", "PMI_ID"} & environment.keys():
        return _find(folders) or ctypes.util.find_library("mpi")
    return _find(folders) or wheel_library()


def join(size: int) -> Any:
    """Return the world of `size` ranks that we started ourselves."""
    world = _start(library())
    check_size(world.Get_size(), size)
    return world


def join_job(job: Job) -> Any:
    """Return the world of a launcher's job, or None if this turns out to be its only process."""
    path = library()
    world = _start(path) if path else None
    found = world.Get_size() if world else 1
    if job.size is not None:
        hint = " In a shell that srun started, give --ranks 1." if job.by_srun else ""
        check_size(found, job.size, hint)
    elif found <= job.rank:
        speak_for_itself()
        raise SimulationError(
            f"this process was started as rank {job.rank}, but MPI joins {found}. {_ADVICE}"
        )
    return world if found > 1 else None


def load_for_job() -> None:
    """Under a launcher, load its library ahead of NetPyNE, whose import makes NEURON choose one."""
    if launched() and (path := library()):
        with contextlib.suppress(OSError):  # joining will tell of it
            _load(path)


def _load(path: str) -> None:
    os.environ["MPI_LIB_NRN_PATH"] = os.environ["MPI4PY_LIBMPI"] = path
    # NEURON takes an MPI whose symbols it can see. Otherwise it would prefer the system's
    # libmpi.so, even to MPI_LIB_NRN_PATH.
    ctypes.CDLL(path, ctypes.RTLD_GLOBAL)


def _start(path: str | None) -> Any:
    """Start MPI, and return its world. It has to happen before NEURON makes a ParallelContext."""
    try:
        if path:
            _load(path)
        from mpi4py import MPI
    except (ImportError, OSError, RuntimeError) as error:
        raise SimulationError(f"cannot load the MPI library {path}: {error}") from None
    return MPI.COMM_WORLD


def unlink_shared_memory(world: Any) -> None:
    # MPICH removes its files in /dev/shm only on a clean exit. Once mapped, they can go.
    world.Barrier()
    maps = Path("/proc/self/maps")
    for name in re.findall(r"/dev/shm/mpich_\S+", maps.read_text() if maps.exists() else ""):
        Path(name).unlink(missing_ok=True)


def check_size(found: int, expected: int, hint: str = "") -> None:
    # With the wrong library, N ranks become N serial runs, and nothing else would say so.
    if found != expected:
        raise SimulationError(
            f"{expected} processes were started, but MPI joins {found}. {_ADVICE}{hint}"
        )
