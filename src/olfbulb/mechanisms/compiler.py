"""Compiling NMODL once, into a cache that any number of runs can share."""

import hashlib
import json
import os
import platform
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from olfbulb.disk import check_room, temporary_folder, writing
from olfbulb.errors import SimulationError
from olfbulb.locks import locked
from olfbulb.mechanisms.rendering import render
from olfbulb.processes import child, find_program

# No -ffast-math and no fused multiply-add: with either, rounding can depend on a cell's place in
# a vectorised loop, and so on the number of ranks.
# No OpenMP: our kernels return from CoreNEURON's loops, which its `omp simd` would forbid.
FLAGS = ("-O3", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fno-openmp")
# Our solver copies the order of CoreNEURON's sums. Add a version once test_kernels.py passes on it.
SOLVER_TESTED_WITH = ("9.0.2",)
STOCK_SOLVER = "-DOLFBULB_STOCK_SOLVER"
_INSTALL = (
    "On Debian or Ubuntu: sudo apt install g++ make perl. "
    "On Fedora: sudo dnf install gcc-c++ make perl. On macOS: xcode-select --install."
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


def compiled(
    files: Mapping[str, str], coreneuron: bool, on_compile: Callable[[], None] = lambda: None
) -> Library:
    """The library for `files`, from the cache if it is there."""
    root = cache_root()
    folder = root / "mechanisms" / cache_key(files, coreneuron)
    if folder.is_dir():
        return Library(folder)
    if not compiler_identity():  # a cluster's node may have none, and use what another compiled
        for other in sorted(folder.parent.glob(folder.name.partition("-")[0] + "-*")):
            if other.is_dir() and not other.suffix:
                return Library(other)
    try:
        with writing(f"{root} (OLFBULB_CACHE)"):
            folder.parent.mkdir(parents=True, exist_ok=True)
            with locked(folder.with_suffix(".lock"), wait=True):
                if not folder.is_dir():
                    on_compile()
                    _compile(files, coreneuron, folder)
    except OSError as error:
        raise SimulationError(
            f"cannot compile into {root}: {error.strerror}. Set OLFBULB_CACHE to another folder."
        ) from None
    return Library(folder)


def cache_root() -> Path:
    return Path(os.environ.get("OLFBULB_CACHE") or user_cache_path("olfbulb")).resolve()


def cache_key(files: Mapping[str, str], coreneuron: bool) -> str:
    """A digest of what is compiled and for which processor, and then one of the compiler."""
    facts = [sorted(files.items()), coreneuron, version("neuron"), _processor(), _flags()]
    return f"{_digest(facts)[:20]}-{_digest(compiler_identity())[:8]}"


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
    native = "-mcpu=native" if platform.machine() in ("arm64", "aarch64") else "-march=native"
    return [*FLAGS, native, *([] if version("neuron") in SOLVER_TESTED_WITH else [STOCK_SOLVER])]


@cache
def _processor() -> list[str]:
    """What code compiled for this machine's own processor depends on."""
    facts = {platform.system(), platform.machine(), platform.processor()}
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith(("model name", "flags", "Features", "CPU part")):
            facts.add(line)
    return sorted(facts)


def _compiler() -> list[str]:
    """The C++ compiler's command, after a check that all the build tools are there."""
    command = compiler_command()
    missing = [tool for tool in (command[0], "make", "perl") if not shutil.which(tool)]
    if missing:
        raise SimulationError(
            "the channels are compiled on first use, which needs a C++ compiler, make and perl. "
            f"Not found: {', '.join(missing)}. {_INSTALL}"
        )
    if " " in sysconfig.get_path("platlib"):
        raise SimulationError(
            f"NEURON cannot compile in a Python environment whose path has a space: {sys.prefix}"
        )
    return command


def _compile(files: Mapping[str, str], coreneuron: bool, folder: Path) -> None:
    compiler = _compiler()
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
        commands = {"compiler": shlex.join(compiler), "flags": shlex.join(_flags())}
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
            _keep(build, folder)


def _failure(output: str, log: Path) -> SimulationError:
    log.write_text(output, encoding="utf-8")
    causes = [line.strip() for line in output.splitlines() if "error" in line.lower()]
    return SimulationError(
        f"the mechanisms did not compile: {' '.join(causes[:1])} The whole log is {log}"
    )


def _keep(build: Path, folder: Path) -> None:
    # Renamed when whole, so that a folder under the key is always a usable one.
    staging = folder.with_suffix(".partial")
    shutil.rmtree(staging, ignore_errors=True)
    shutil.copytree(build / "mod", staging / "mod")
    for library in build.glob("*/lib*nrnmech.*"):
        shutil.copy(library, staging)
    staging.rename(folder)
