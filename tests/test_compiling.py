"""The cache of compiled mechanisms."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import DATA, FORMS, TINY, TINY_BULB, cli, experiment

import olfbulb
from olfbulb import InputError, SimulationError
from olfbulb.execution import plan
from olfbulb.mechanisms import compiled, compiler, processor, translators

FILES = {"shunt.mod": (DATA / "shunt.mod").read_text()}
# As Linux lists them, without what no compiler asks for.
NEHALEM = "sse sse2 pni ssse3 cx16 sse4_1 sse4_2 popcnt lahf_lm"
HASWELL = f"{NEHALEM} fma movbe avx f16c abm bmi1 avx2 bmi2"
SKYLAKE = f"{HASWELL} adx avx512f avx512dq avx512cd avx512bw avx512vl"
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="the targets are x86's")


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
    monkeypatch.setattr(processor, "identity", lambda: ["another"])
    keys.add(compiler.cache_key(FILES, False))
    monkeypatch.setenv("OLFBULB_TARGET", "x86-64-v2")
    keys.add(compiler.cache_key(FILES, False))
    monkeypatch.setattr(processor, "identity", lambda: ["a third, which shares that target"])
    keys.add(compiler.cache_key(FILES, False))
    assert len(keys) == 5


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


@pytest.fixture
def move_to_node(monkeypatch):
    """Gives a function that makes this a machine with another processor, and no compiler."""

    def move(flags):
        Path("cpuinfo").write_text(f"model name\t: Node's\nflags\t\t: {flags}\n")
        monkeypatch.setattr(processor, "LISTING", Path("cpuinfo"))
        processor._listed.cache_clear()
        monkeypatch.setenv("CXX", "no-such-compiler")
        monkeypatch.delenv("OLFBULB_TARGET", raising=False)

    yield move
    processor._listed.cache_clear()


@on_x86
def test_a_node_takes_the_best_library_that_it_can_run_or_names_what_it_lacks(
    move_to_node, monkeypatch
):
    """The compiler is asked what each target needs, but builds nothing."""

    def keep_only_the_note(files, coreneuron, folder, note):
        Path("build/mod").mkdir(parents=True, exist_ok=True)
        compiler._keep(Path("build"), folder, note)

    monkeypatch.setattr(compiler, "_compile", keep_only_the_note)
    for target in ("haswell", "x86-64-v4"):
        monkeypatch.setenv("OLFBULB_TARGET", target)
        compiler.compiled_for_target(FILES, False)
    for flags, target in ((SKYLAKE, "x86-64-v4"), (HASWELL, "haswell")):
        move_to_node(flags)
        assert compiled(FILES, False).note["processor"] == target
    move_to_node(NEHALEM)
    refusal = r"for haswell, .*Node's\) lacks avx, avx2, fma, .* OLFBULB_TARGET=x86-64-v2$"
    with pytest.raises(SimulationError, match=refusal):
        compiled(FILES, False)
    monkeypatch.delenv("CXX")  # a node that could compile must not load it either
    monkeypatch.setenv("OLFBULB_TARGET", "haswell")
    with pytest.raises(SimulationError, match=refusal):
        compiled(FILES, False)


@pytest.mark.skipif(not shutil.which("ldd"), reason="needs ldd")
def test_a_node_names_a_system_library_that_only_the_login_node_has(move_to_node):
    Path("build/arch").mkdir(parents=True)
    Path("build/mod").mkdir()
    link = [*compiler.compiler_command(), "-shared", "-x", "c++", os.devnull, "-o"]
    subprocess.run([*link, "libsite.so"], check=True)
    needs = ["-Wl,--no-as-needed", "-L.", "-lsite"]
    subprocess.run([*link, "build/arch/libnrnmech.so", *needs], check=True)
    compiler._keep(Path("build"), compiler._folder(FILES, False), {"instructions": []})
    move_to_node(NEHALEM)
    with pytest.raises(SimulationError, match=r"need libsite\.so, which"):
        compiled(FILES, False)


def test_a_node_without_tools_knows_what_the_translator_said_on_the_login_node(
    move_to_node, monkeypatch
):
    texts = (FILES["shunt.mod"], "NEURON { SUFFIX broken")
    said = [translators.for_coreneuron(text) for text in texts]
    assert [bool(each.fault) for each in said] == [False, True]
    move_to_node(NEHALEM)
    monkeypatch.setenv("PATH", "")
    assert [translators.for_coreneuron(text) for text in texts] == said
    with pytest.raises(SimulationError, match=r"Not found: .*perl"):
        translators.for_coreneuron(f"{texts[0]}: never seen")


@pytest.mark.parametrize("form", FORMS)
def test_compiling_ahead_gives_the_library_that_the_run_takes(form, monkeypatch):
    asked = []

    def note_it(files, coreneuron):
        asked.append(compiler.cache_key(files, coreneuron))
        return SimpleNamespace(folder=None, note={})

    with monkeypatch.context() as patch:
        patch.setattr(plan, "compiled_for_target", note_it)
        patch.setattr(plan, "build_circuit", None)  # too much for a login node
        olfbulb.precompile(TINY_BULB, form=form)
    wired = plan.make_plan(experiment(TINY_BULB, form=form), plan.Options()).form
    assert asked == [compiler.cache_key(wired.mod_files(), wired.coreneuron)]


def test_an_unknown_target_is_named(monkeypatch):
    monkeypatch.setenv("OLFBULB_TARGET", "x86-64-v9")
    with pytest.raises(InputError, match=r"OLFBULB_TARGET=x86-64-v9: .* no such processor"):
        compiled(FILES, False)


@pytest.mark.parametrize("program", ["g++", "clang++"])
@pytest.mark.parametrize("default", ["-Ofast", "-ffast-math", "-funsafe-math-optimizations"])
@on_x86
def test_our_flags_undo_a_compilers_fast_math(program, default):
    """Reordered, the first sum would be 1e-20; fused, the second would be -2**-60."""
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    Path("sums.cpp").write_text(
        "volatile double one = 1, tiny = 1e-20, step = 1. / (1 << 30), least = 5e-324;\n"
        "int main() { double a = one, b = tiny, x = a + step, y = a - step;\n"
        "return ((a + b) - a != 0) + 2 * (x * y - a != 0) + 4 * (least * a == 0); }\n"
    )

    def faults(*flags):
        command = [program, default, "-ffp-contract=fast", "-O2", "-march=native", *flags]
        subprocess.run([*command, "sums.cpp"], check=True, capture_output=True)
        return subprocess.run(["./a.out"]).returncode

    assert faults() != 0
    assert faults(*compiler.FLAGS) == 0


def test_a_compiler_that_insists_on_fast_math_is_refused(monkeypatch):
    Path("hasty").write_text(f'#!/bin/sh\nexec {compiler.compiler_command()[0]} "$@" -ffast-math\n')
    Path("hasty").chmod(0o755)
    monkeypatch.setenv("CXX", str(Path("hasty").resolve()))
    with pytest.raises(SimulationError, match="hasty keeps fast math on"):
        compiled(FILES, False)


def test_a_missing_libpython_is_named(monkeypatch):
    monkeypatch.setattr(compiler, "find_libpython", lambda: None)
    monkeypatch.delenv("NMODL_PYLIB", raising=False)
    with pytest.raises(SimulationError, match=r"Not found: libpython3\.\d+ .*libpython3-dev"):
        compiled(FILES, False)


def test_a_missing_compiler_says_what_to_install():
    done = cli("run", TINY, env=os.environ | {"PATH": "", "CXX": ""})
    assert done.returncode == 1
    assert "apt install g++ make perl" in done.stderr
    assert "Traceback" not in done.stderr


def test_broken_nmodl_names_its_log_and_leaves_no_library():
    with pytest.raises(SimulationError, match=r"did not compile.*\.log"):
        compiled({"broken.mod": "NEURON { SUFFIX broken"}, False)
    assert [path for path in Path("my cache/mechanisms").iterdir() if path.is_dir()] == []
