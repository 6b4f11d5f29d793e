"""The cache of compiled mechanisms."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA, TINY, cli

from olfbulb import SimulationError
from olfbulb.mechanisms import compiled, compiler

FILES = {"shunt.mod": (DATA / "shunt.mod").read_text()}


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OLFBULB_CACHE", str(tmp_path / "my cache"))


def test_two_runs_at_once_compile_once_and_both_get_the_library():
    script = (
        "import sys; from olfbulb.mechanisms import compiled\n"
        "library = compiled({'shunt.mod': sys.argv[1]}, False, lambda: print('compiling'))\n"
        "from neuron import h\n"
        "h.nrn_load_dll(str(library.neuron)); h.Section().insert('shunt')\n"
    )
    command = [sys.executable, "-c", script, FILES["shunt.mod"]]
    both = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    said = "".join(process.communicate()[0] for process in both)
    assert [process.returncode for process in both] == [0, 0]
    assert said.count("compiling") == 1


def test_the_key_follows_source_version_and_processor(monkeypatch):
    keys = {compiler.cache_key(FILES, False), compiler.cache_key({"shunt.mod": ": other"}, False)}
    monkeypatch.setattr(compiler, "version", lambda name: "99")
    keys.add(compiler.cache_key(FILES, False))
    monkeypatch.setattr(compiler, "_processor", lambda: ["another"])
    keys.add(compiler.cache_key(FILES, False))
    assert len(keys) == 4


def _compiler_that_states(version, name, monkeypatch):
    script = Path(name).resolve()
    script.write_text(f"#!/bin/sh\necho {version}\n")
    script.chmod(0o755)
    monkeypatch.setenv("CXX", str(script))
    compiler._stated_version.cache_clear()


def test_the_key_follows_the_compiler_and_its_version(monkeypatch):
    keys = []
    for version, name in ((12, "c++"), (12, "c++"), (13, "c++"), (13, "other++")):
        _compiler_that_states(version, name, monkeypatch)
        keys.append(compiler.cache_key(FILES, False))
    assert keys[0] == keys[1]
    assert len(set(keys)) == 3


def test_a_node_without_a_compiler_takes_what_another_compiled(monkeypatch):
    folder = Path("my cache/mechanisms", compiler.cache_key(FILES, False)).resolve()
    folder.mkdir(parents=True)
    monkeypatch.setenv("CXX", "no-such-compiler")
    assert compiled(FILES, False).folder == folder


def test_a_missing_compiler_says_what_to_install():
    done = cli("run", TINY, env=os.environ | {"PATH": "", "CXX": ""})
    assert done.returncode == 1
    assert "apt install g++ make perl" in done.stderr
    assert "Traceback" not in done.stderr


def test_broken_nmodl_names_its_log_and_leaves_no_library():
    with pytest.raises(SimulationError, match=r"did not compile.*\.log"):
        compiled({"broken.mod": "NEURON { SUFFIX broken"}, False)
    assert [path for path in Path("my cache/mechanisms").iterdir() if path.is_dir()] == []
