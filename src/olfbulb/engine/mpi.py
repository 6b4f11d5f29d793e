"""Finding the right MPI library, and joining the other ranks."""

import contextlib
import ctypes.util
import os
import re
import shutil
import sysconfig
from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, files
from pathlib import Path
from typing import Any

import psutil

from olfbulb.engine.launchers import Job, launched, mpi_of_launcher, speak_for_itself
from olfbulb.errors import SimulationError

# MPICH's are also the names of Intel's, Cray's and MVAPICH's libraries.
_NAMES = {
    "MPICH": ("libmpi.so.12", "libmpi.12.dylib", "libmpich.so.12"),
    "Open MPI": ("libmpi.so.40", "libmpi.40.dylib"),
    None: ("libmpi.so.12", "libmpi.12.dylib", "libmpi.so", "libmpi.dylib", "libmpi.so.40"),
}
_FOLDERS = ("lib", "lib64", "lib/release", f"lib/{sysconfig.get_config_var('MULTIARCH')}")
_HYDRA = "mpiexec.hydra"
# The programs that an mpiexec's ranks descend from, on any node.
_STARTERS = ("hydra_pmi_proxy", "orted", "orterun", "prted", "prterun", "prte")
_ADVICE = (
    "Set MPI_LIB_NRN_PATH to the libmpi that belongs to your mpiexec or srun, "
    "or put its folder first on LD_LIBRARY_PATH."
)
_UNDER_SRUN = " Give srun --mpi=pmi2 or --mpi=pmix. In a shell that srun started, give --ranks 1."


def _find(folders: list[Path], kind: str | None) -> str | None:
    return next((str(f / n) for f in folders for n in _NAMES[kind] if (f / n).is_file()), None)


def _beside(program: Path, kind: str | None) -> str | None:
    """Return the library that was installed together with a launcher's program."""
    return _find([program.resolve().parent.parent / folder for folder in _FOLDERS], kind)


def own() -> tuple[str, str]:
    """Return the mpiexec that we start and its library: the wheel's, or else an MPICH on the PATH.

    The name `mpiexec` will not do, as any MPI that is installed later takes it.
    """
    programs = [Path(found)] if (found := shutil.which(_HYDRA)) else []
    with contextlib.suppress(PackageNotFoundError):
        programs[:0] = [Path(file.locate()) for file in files("mpich") or () if file.name == _HYDRA]
    for program in programs:
        if program.is_file() and (path := _beside(program, "MPICH")):
            return str(program.resolve()), path
    raise SimulationError(
        f"cannot find MPICH's {_HYDRA} with its library: pip install mpich, or give --ranks 1"
    )


def library(environment: Mapping[str, str] = os.environ) -> str | None:
    """Return the library for ranks that a launcher started: its own, or else one that fits it."""
    if chosen := environment.get("MPI_LIB_NRN_PATH"):
        return chosen
    kind = mpi_of_launcher(environment)
    if kind and (starter := _starter()) and (path := _beside(starter, kind)):
        return path
    folders = [Path(f) for f in environment.get("LD_LIBRARY_PATH", "").split(os.pathsep) if f]
    if path := _find(folders, kind):
        return path
    # The wheel is MPICH, which can join neither a job of Open MPI nor one that speaks only PMIx.
    only_pmix = "PMIX_RANK" in environment and not {"PMI_RANK", "PMI_ID"} & environment.keys()
    if kind == "Open MPI" or only_pmix:
        return ctypes.util.find_library("mpi")
    with contextlib.suppress(SimulationError):
        return own()[1]
    return None


def _starter() -> Path | None:
    """Return the program of the mpiexec that this process descends from, if it can be seen."""
    with contextlib.suppress(psutil.Error):
        for parent in psutil.Process().parents():
            if (program := Path(parent.exe())).name in _STARTERS:
                return program
    return None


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
        hint = _UNDER_SRUN if job.by_srun else ""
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
        import mpi4py

        if path:
            _load(path)
        mpi4py.rc(initialize=False, finalize=True)  # a wrong library would abort, or hang
        from mpi4py import MPI
    except (ImportError, OSError, RuntimeError) as error:
        raise SimulationError(f"cannot load the MPI library {path}: {error}") from None
    if len(loaded := _mapped(r"/\S*/libmpi(?:ch)?\.so[.\d]*$")) > 1:
        raise SimulationError(
            f"two MPI libraries are loaded, {' and '.join(loaded)}. If a script imports mpi4py or "
            f"NEURON itself, put the folder of {path} first on LD_LIBRARY_PATH, and set "
            "MPI4PY_LIBMPI to that file. "
            "An mpi4py that was built for one MPI works with no other."
        )
    kind, is_open_mpi = mpi_of_launcher(os.environ), "Open MPI" in MPI.Get_library_version()
    if kind and is_open_mpi != (kind == "Open MPI"):
        raise SimulationError(f"{kind}'s mpiexec cannot start ranks that use {path}. {_ADVICE}")
    if not MPI.Is_initialized():
        MPI.Init_thread()
    return MPI.COMM_WORLD


def _mapped(pattern: str) -> list[str]:
    """Return the files of that pattern which this process has in its memory, where Linux tells."""
    maps = Path("/proc/self/maps")
    return sorted(set(re.findall(pattern, maps.read_text() if maps.exists() else "", re.M)))


def unlink_shared_memory(world: Any) -> None:
    # MPICH removes its files in /dev/shm only on a clean exit. Once mapped, they can go.
    world.Barrier()
    for name in _mapped(r"/dev/shm/mpich_\S+"):
        Path(name).unlink(missing_ok=True)


def check_size(found: int, expected: int, hint: str = "") -> None:
    # With the wrong library, N ranks become N serial runs, and nothing else would say so.
    if found != expected:
        raise SimulationError(
            f"{expected} processes were started, but MPI joins {found}. {_ADVICE}{hint}"
        )
