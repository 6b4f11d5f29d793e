"""Trying one mod file on NEURON's two translators and the compiler, without building a library."""

import contextlib
import json
import os
import re
import shutil
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from olfbulb.disk import check_room, temporary_folder
from olfbulb.mechanisms.compiler import (
    cache_root,
    compiler_command,
    missing_tools,
    require_tools,
    source_key,
)
from olfbulb.processes import child, find_program

_STEM = "own"
_CORENEURON_FLAGS = ("-DCORENEURON_BUILD", "-DCORENRN_BUILD=1", "-DLAYOUT=0", "-DDISABLE_HOC_EXP")


@dataclass(frozen=True)
class Translation:
    fault: str | None = None
    thread_safe: bool = True
    columns: list[str] = field(default_factory=list)  # a compartment's variables, as stored
    tree: dict[str, Any] = field(default_factory=dict)  # the syntax tree


def for_neuron(text: str) -> Translation:
    return _remembered(text, _nocmodl, coreneuron=False)


def for_coreneuron(text: str) -> Translation:
    return _remembered(text, _nmodl, coreneuron=True)


def _remembered(text: str, work: Callable[[Path], Translation], coreneuron: bool) -> Translation:
    """Return the translation, from the cache.

    A fault may be the machine's, so it is tried again, but for a node that lacks the tools.
    """
    note = cache_root() / "translations" / f"{source_key({_STEM: text}, coreneuron)}.json"
    with contextlib.suppress(OSError, ValueError, TypeError):
        known = Translation(**json.loads(note.read_text(encoding="utf-8")))
        if not known.fault or missing_tools():
            return known
    with temporary_folder() as folder:
        source = folder / f"{_STEM}.mod"
        source.write_text(text, encoding="utf-8")
        translation = work(source)
    if not missing_tools():
        with contextlib.suppress(OSError):
            note.parent.mkdir(parents=True, exist_ok=True)
            note.write_text(json.dumps(asdict(translation)), encoding="utf-8")
    return translation


def _nocmodl(source: Path) -> Translation:
    units = {"MODLUNIT": str(_neuron_home() / "share/nrn/lib/nrnunits.lib")}
    failed, said = _run([str(_neuron_home() / "bin/nocmodl"), source.name], source, units)
    if failed:
        return Translation(_nocmodl_fault(said, source))
    code = source.with_suffix(".cpp").read_text(encoding="utf-8")
    columns = re.findall(r"#define (\w+)_columnindex", code)
    own = [name for name in columns if name not in ("v", "_g", "_tsav")]
    return Translation(_compiler_fault(source), "Thread Safe" in said, own)


def _nocmodl_fault(said: str, source: Path) -> str:
    """Return the translator's complaint, with the line that it points to."""
    chatter = ("Translating", "Notice", "Warning", "Thread Safe", "NEURON's CVode")
    lines = [line for line in said.splitlines() if not line.startswith(chatter)]
    cause, *place = re.split(rf"\s*at line (\d+) in file {source.name}", " ".join(lines))
    cause = " ".join(cause.split()).removeprefix("Error: ")[:200] or "the translator gave up"
    numbered = dict(enumerate(source.read_text(encoding="utf-8").split("\n"), 1))
    if place and (line := numbered.get(int(place[0]), "").strip()):
        return f"{cause}, at line {place[0]}: '{line[:80]}'"
    return cause


def _nmodl(source: Path) -> Translation:
    options = ["--scratch", ".", "host", "--c", "passes", "--inline", "--json-ast"]
    failed, said = _run([find_program("nmodl"), source.name, *options], source, {})
    if failed:
        require_tools()  # or the file would be blamed for a missing perl or libpython
        last = [line for line in said.splitlines() if re.search(r"[A-Za-z]", line)][-1:]
        return Translation(" ".join("".join(last).rpartition("::")[2].split())[:200] or "it fails")
    code = source.with_suffix(".cpp").read_text(encoding="utf-8")
    columns = re.findall(r"inst->(\w+) = ml->data\+\d+\*pnodecount", code)
    own = [name for name in columns if name not in ("v_unused", "g_unused", "tsave")]
    tree = json.loads(source.with_suffix(".ast.json").read_text(encoding="utf-8"))
    return Translation(_compiler_fault(source, *_CORENEURON_FLAGS), columns=own, tree=tree)


def _compiler_fault(source: Path, *flags: str) -> str | None:
    """The first error in the translated file. Without a compiler, the run itself says so."""
    if not shutil.which(compiler_command()[0]):
        return None
    headers = [_neuron_home() / "include", _neuron_home() / "include/coreneuron/utils/randoms"]
    command = [*compiler_command(), "-fsyntax-only", "-std=c++17", *flags]
    command += [f"-I{folder}" for folder in headers]
    failed, said = _run([*command, f"{source.stem}.cpp"], source, {"LC_ALL": "C"})
    if not failed:
        return None
    error = re.search(r"error: (.*)", said)
    return f"as C++, {error[1][:200] if error else 'it does not compile'}"


def _run(command: list[str], source: Path, variables: dict[str, str]) -> tuple[bool, str]:
    with child(command, cwd=source.parent, env={**os.environ, **variables}) as process:
        said, _ = process.communicate()
    check_room(source.parent, said)  # or the file would be blamed
    return bool(process.returncode), said


def _neuron_home() -> Path:
    """Return NEURON's folder: in the wheel, or above the programs of one built from source."""
    in_wheel = Path(str(distribution("neuron").locate_file("neuron/.data")))
    return in_wheel if in_wheel.is_dir() else Path(find_program("nocmodl")).resolve().parents[1]
