"""Compiling NMODL once, into a cache that any number of runs can share."""

import hashlib
import json
import os
import platform
import re
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from find_libpython import find_libpython
from platformdirs import user_cache_path

from olfbulb.disk import check_room, temporary_folder, writing
from olfbulb.errors import InputError, SimulationError
from olfbulb.locks import locked
from olfbulb.mechanisms import processor
from olfbulb.mechanisms.rendering import render
from olfbulb.processes import child, find_program

# No fast math and no fused multiply-add, whatever the compiler's default: with either, rounding can
# depend on a cell's place in a vectorised loop, and so on the number of ranks. The first two flags
# reset the others, so the order matters.
# No OpenMP: our kernels return from CoreNEURON's loops, which its `omp simd` would forbid.
FLAGS = (
    "-fno-fast-math",
    "-fno-unsafe-math-optimizations",
    "-O3",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-fno-openmp",
)
# Our solver copies the order of CoreNEURON's sums. Add a version once test_kernels.py passes on it.
SOLVER_TESTED_WITH = ("9.0.2",)
STOCK_SOLVER = "-DOLFBULB_STOCK_SOLVER"
_FAST_MATH = r"#define __(FAST_MATH|ASSOCIATIVE_MATH|RECIPROCAL_MATH|FINITE_MATH_ONLY)__ 1"
_NOTE = "built.json"
_INSTALL = (
    "On Debian or Ubuntu: sudo apt install g++ make perl libpython3-dev. "
    "On Fedora: sudo dnf install gcc-c++ make perl python3-devel. "
    "On macOS: xcode-select --install. "
    "For a cluster's node, first give the same command with --compile-only on the login node."
)


@dataclass(frozen=True)
class Library:
    folder: Path

    @property
    def neuron(self) -> Path:
        return next(self.folder.glob("libnrnmech.*"))

    @property
    def coreneuron(self) -> Path | None:
        return next(self.folder.glob("libcorenrnmech.*"), None)

    @property
    def note(self) -> dict[str, Any]:
        """The `processor` that it was compiled for, and the `instructions` that it may use."""
        return dict(json.loads((self.folder / _NOTE).read_text(encoding="utf-8")))


def compiled(
    files: Mapping[str, str], coreneuron: bool, on_compile: Callable[[], None] = lambda: None
) -> Library:
    """Return a library of `files` that this machine can run, from the cache if it is there."""
    folder = _folder(files, coreneuron)
    if not folder.is_dir() and missing_tools():  # a cluster's node uses what another compiled
        others = sorted(folder.parent.glob(f"{source_key(files, coreneuron)}-*"))
        if found := [Library(other) for other in others if not other.suffix]:
            library = _fastest_that_runs(found)
            _check_links(library)
            return library
    return _fastest_that_runs([compiled_for_target(files, coreneuron, on_compile)])


def compiled_for_target(
    files: Mapping[str, str], coreneuron: bool, on_compile: Callable[[], None] = lambda: None
) -> Library:
    """Return the library for the chosen processor, which may be newer than this machine's."""
    root, folder = cache_root(), _folder(files, coreneuron)
    if folder.is_dir():
        return Library(folder)
    require_tools()
    try:
        with writing(f"{root} (OLFBULB_CACHE)"):
            folder.parent.mkdir(parents=True, exist_ok=True)
            with locked(folder.with_suffix(".lock"), wait=True):
                if not folder.is_dir():
                    note = _note()
                    on_compile()
                    _compile(files, coreneuron, folder, note)
    except OSError as error:
        raise SimulationError(
            f"cannot compile into {root}: {error.strerror}. Set OLFBULB_CACHE to another folder."
        ) from None
    return Library(folder)


def _fastest_that_runs(libraries: list[Library]) -> Library:
    """Return the library that uses the most instructions, of those that this processor has."""
    for library in sorted(libraries, key=lambda each: -len(each.note["instructions"])):
        if not (lacking := processor.lacking(library.note["instructions"])):
            return library
    raise SimulationError(
        f"the mechanisms were compiled for {library.note['processor']}, and the processor of "
        f"{platform.node()} ({processor.name()}) lacks {', '.join(lacking)}. "
        f"Compile them with OLFBULB_TARGET={processor.best_level()}"
    )


def _check_links(library: Library) -> None:
    """Name the system's libraries that another machine had and this one lacks. NEURON would not."""
    if not (ldd := shutil.which("ldd")):
        return
    command = [ldd, *map(str, library.folder.glob("lib*"))]
    with child(command, env={**os.environ, "LC_ALL": "C"}) as process:
        said, _ = process.communicate()
    lacking = set(re.findall(r"([\w.+-]+)(?: =>|') not found", said)) - {"libnrniv.so"}
    if lacking:
        raise SimulationError(
            f"the compiled mechanisms need {', '.join(sorted(lacking))}, which {platform.node()} "
            "lacks. Load the compiler's module in the job, or put the folder of its libraries on "
            "LD_LIBRARY_PATH"
        )


def cache_root() -> Path:
    return Path(os.environ.get("OLFBULB_CACHE") or user_cache_path("olfbulb")).resolve()


def _folder(files: Mapping[str, str], coreneuron: bool) -> Path:
    return cache_root() / "mechanisms" / cache_key(files, coreneuron)


def source_key(files: Mapping[str, str], coreneuron: bool) -> str:
    """Return a digest of what is compiled, which all the nodes of a cluster agree on."""
    system = [platform.system(), platform.machine(), version("neuron"), FLAGS, _solver_flags()]
    return _digest([sorted(files.items()), coreneuron, system])[:20]


def cache_key(files: Mapping[str, str], coreneuron: bool) -> str:
    """Return the source's digest, and then one of the compiler and the processor."""
    target = processor.target()
    how = [compiler_identity(), processor.identity() if target == processor.NATIVE else target]
    return f"{source_key(files, coreneuron)}-{_digest(how)[:12]}"


def _digest(facts: object) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def compiler_command() -> list[str]:
    return shlex.split(os.environ.get("CXX", "")) or [shutil.which("g++") or "c++"]


def compiler_identity() -> list[str]:
    """The compiler's command, and the version that it states. Empty if there is no compiler."""
    program, *options = compiler_command()
    found = shutil.which(program)
    return [found, *options, _stated_version(found, *options)] if found else []


@cache
def _stated_version(*command: str) -> str:
    with child([*command, "--version"], env={**os.environ, "LC_ALL": "C"}) as process:
        return process.communicate()[0]


def _flags() -> list[str]:
    return [*FLAGS, processor.target_flag(), *_solver_flags()]


def _solver_flags() -> list[str]:
    return [] if version("neuron") in SOLVER_TESTED_WITH else [STOCK_SOLVER]


def missing_tools() -> list[str]:
    """Return the names of what compiling needs and this machine lacks."""
    missing = [tool for tool in (compiler_command()[0], "make", "perl") if not shutil.which(tool)]
    if not (os.environ.get("NMODL_PYLIB") or find_libpython()):
        missing.append(f"libpython{sysconfig.get_python_version()} (NMODL_PYLIB can name its file)")
    return missing


def require_tools() -> None:
    if missing := missing_tools():
        raise SimulationError(
            "the channels are compiled on first use, which needs a C++ compiler, make, perl and "
            f"Python's shared library. Not found: {', '.join(missing)}. {_INSTALL}"
        )
    if " " in sysconfig.get_path("platlib"):
        raise SimulationError(
            f"NEURON cannot compile in a Python environment whose path has a space: {sys.prefix}"
        )


def _note() -> dict[str, Any]:
    """Return a library's note, after asking the compiler what it makes of our flags."""
    compiler, target = shlex.join(compiler_command()), processor.target()
    command = [*compiler_command(), *_flags(), "-dM", "-E", "-x", "c++", os.devnull]
    with child(command, env={**os.environ, "LC_ALL": "C"}) as process:
        said, _ = process.communicate()
    if process.returncode:
        cause = _first_error(said)
        if target != processor.NATIVE and target in cause:
            raise InputError(
                f"OLFBULB_TARGET={target}: {compiler} knows no such processor. This machine can "
                f"run {processor.best_level()}"
            )
        raise SimulationError(f"{compiler} does not take our flags: {cause} Set CXX to g++")
    if re.search(_FAST_MATH, said):
        raise SimulationError(
            f"{compiler} keeps fast math on in spite of -fno-fast-math, and results would then "
            "depend on the number of ranks. Set CXX to a plain g++ or clang++"
        )
    name = f"{platform.node()} ({processor.name()})" if target == processor.NATIVE else target
    return {"processor": name, "instructions": processor.instructions_in(said)}


def _compile(
    files: Mapping[str, str], coreneuron: bool, folder: Path, note: dict[str, Any]
) -> None:
    # Not in the cache itself: NEURON's makefiles break on a space in the path.
    with temporary_folder() as build:
        (build / "mod").mkdir()
        for name, text in files.items():
            (build / "mod" / name).write_text(text, encoding="utf-8")
        for name in ("neuron.h", "coreneuron.h"):
            (build / f"shared_{name}").write_text(render(f"shared_{name}"))
            for mark in ("unclaimed", "awaited"):  # the wrapper removes them, which needs no room
                (build / f"shared_{name}.{mark}").touch()
        wrapper = build / "compiler.sh"
        commands = {"compiler": shlex.join(compiler_command()), "flags": shlex.join(_flags())}
        wrapper.write_text(render("compiler.sh.j2", coreneuron=coreneuron, **commands))
        wrapper.chmod(0o755)
        command = [find_program("nrnivmodl"), *(["-coreneuron"] if coreneuron else []), "mod"]
        environment = {**os.environ, "CXX": str(wrapper), "LC_ALL": "C"}
        with child(command, cwd=build, env=environment) as process:
            output, _ = process.communicate()
        if process.returncode:
            check_room(build, output)
        with writing(f"{cache_root()} (OLFBULB_CACHE)"):
            if process.returncode:
                raise _failure(output, folder.with_suffix(".log"))
            _keep(build, folder, note)


def _failure(output: str, log: Path) -> SimulationError:
    log.write_text(output, encoding="utf-8")
    return SimulationError(
        f"the mechanisms did not compile: {_first_error(output)} The whole log is {log}"
    )


def _first_error(output: str) -> str:
    return next((line.strip() for line in output.splitlines() if "error" in line.lower()), "")


def _keep(build: Path, folder: Path, note: dict[str, Any]) -> None:
    # Renamed when whole, so that a folder under the key is always a usable one.
    staging = folder.with_suffix(".partial")
    shutil.rmtree(staging, ignore_errors=True)
    shutil.copytree(build / "mod", staging / "mod")
    for library in build.glob("*/lib*nrnmech.*"):
        shutil.copy(library, staging)
    (staging / _NOTE).write_text(json.dumps(note), encoding="utf-8")
    staging.rename(folder)
