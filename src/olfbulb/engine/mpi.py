"""Finding the right MPI library, and joining the other ranks."""

import ctypes.util
import os
import re
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from olfbulb.errors import SimulationError

# How Hydra, Open MPI and srun tell a process the size of its job, and its own rank.
_LAUNCHERS = (
    ("PMI_SIZE", "PMI_RANK"),
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
)
_NAMES = ("libmpi.so.12", "libmpi.12.dylib", "libmpi.so", "libmpi.dylib")


def launched(environment: Mapping[str, str] = os.environ) -> tuple[int, int] | None:
    """The size of the job and our rank, if mpiexec or srun started this process."""
    for size, rank in _LAUNCHERS:
        if environment.get(size, "").isdigit() and environment.get(rank, "").isdigit():
            return int(environment[size]), int(environment[rank])
    return None


def leads() -> bool:
    """Whether this is the process that speaks to the user."""
    return (launched() or (1, 0))[1] == 0


def without_launcher(environment: Mapping[str, str]) -> dict[str, str]:
    """An environment in which a new job does not take itself for part of the present one."""
    marks = ("PMI_", "PMIX_", "OMPI_", "HYDRA_", "SLURM_")
    return {key: value for key, value in environment.items() if not key.startswith(marks)}


def _find(folders: list[Path]) -> str | None:
    return next((str(f / n) for f in folders for n in _NAMES if (f / n).is_file()), None)


def wheel_library() -> str | None:
    """The library of the mpich wheel, which goes with the mpiexec that we start."""
    roots = [sys.prefix, sysconfig.get_path("data"), sysconfig.get_path("data", "posix_user")]
    return _find([Path(root, "lib") for root in roots])


def library(environment: Mapping[str, str] = os.environ) -> str | None:
    """The library for ranks that someone else started. The site's own MPI wins over the wheel."""
    if chosen := environment.get("MPI_LIB_NRN_PATH"):
        return chosen
    folders = [Path(f) for f in environment.get("LD_LIBRARY_PATH", "").split(os.pathsep) if f]
    if "OMPI_COMM_WORLD_SIZE" in environment:
        # The wheel is MPICH, which cannot join a job of Open MPI.
        found = (str(f / "libmpi.so.40") for f in folders if (f / "libmpi.so.40").is_file())
        return next(found, None) or ctypes.util.find_library("mpi")
    return _find(folders) or wheel_library()


def join(size: int) -> Any:
    """Start MPI, and return its world. It has to happen before NEURON makes a ParallelContext."""
    if path := library():
        os.environ["MPI_LIB_NRN_PATH"] = os.environ["MPI4PY_LIBMPI"] = path
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise SimulationError(f"cannot load the MPI library {path}: {error}") from None
    check_size(MPI.COMM_WORLD.Get_size(), size)
    return MPI.COMM_WORLD


def unlink_shared_memory(world: Any) -> None:
    """MPICH removes its files in /dev/shm only on a clean exit. Once mapped, they can go."""
    world.Barrier()
    maps = Path("/proc/self/maps")
    for name in re.findall(r"/dev/shm/mpich_\S+", maps.read_text() if maps.exists() else ""):
        Path(name).unlink(missing_ok=True)


def check_size(found: int, expected: int) -> None:
    """With the wrong library, N ranks become N serial runs, and nothing else would say so."""
    if found != expected:
        raise SimulationError(
            f"{expected} processes were started, but MPI joins {found}. Set MPI_LIB_NRN_PATH to "
            "the libmpi that belongs to your mpiexec or srun."
        )
