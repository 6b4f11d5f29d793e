"""Our solver and the width of the processor's vectors change no digit; a run says whose ran."""

import os
import platform
import shutil
from importlib.metadata import version
from pathlib import Path

import pytest
from support import TINY, TINY_BULB, assert_same_results, simulate

from olfbulb.mechanisms.compiler import SOLVER_TESTED_WITH, STOCK_SOLVER, compiler_command

pytestmark = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"),
    reason="the compiler's flags are those of Linux on x86-64",
)

# Like cells with pooled spines, and grown cells that all differ. Granule cells fire from the start.
POTENTIATED = {"connParams.reciprocal.excitatory.initial_weight": 0.9}
NETWORKS = {
    "ring": ("yu2013/small", POTENTIATED | {"duration": 60, "recordCells": [0, 90, 101, 370]}),
    "bulb": (TINY_BULB, {"duration": 60, "recordCells": [0, 20, 21]}),
}


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    if version("neuron") not in SOLVER_TESTED_WITH:
        pytest.skip("to test our solver on this NEURON, add its version to SOLVER_TESTED_WITH")
    runs = {
        name: simulate(source, tmp_path_factory.mktemp(name), settings)
        for name, (source, settings) in NETWORKS.items()
    }
    for run in runs.values():
        assert run.synapses.inhibitory_spikes.sum() > 0
        assert run.summary["solver"] == "olfbulb"
    return runs


def assert_same_digits(ours, solver):
    for name, (source, settings) in NETWORKS.items():
        assert simulate(source, name, settings).summary["solver"] == solver
        assert_same_results(ours[name].folder, name)


def test_an_untested_neuron_gets_coreneurons_solver_and_the_same_digits(ours, monkeypatch):
    """Only the version is another. Narrower vectors come along, which saves a compile."""
    (facts := Path("later/neuron-9.0.99.dist-info").resolve()).mkdir(parents=True)
    (facts / "METADATA").write_text("Metadata-Version: 2.1\nName: neuron\nVersion: 9.0.99\n")
    monkeypatch.syspath_prepend(facts.parent)
    monkeypatch.setenv("PYTHONPATH", str(facts.parent), prepend=os.pathsep)
    monkeypatch.setenv("CXX", f"{compiler_command()[0]} -mno-avx")
    assert_same_digits(ours, "coreneuron")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flag", "solver"), [("-mno-avx512f", "olfbulb"), (STOCK_SOLVER, "coreneuron")]
)
def test_a_compilers_flag_gives_the_same_digits(ours, flag, solver, monkeypatch):
    monkeypatch.setenv("CXX", f"{compiler_command()[0]} {flag}")
    assert_same_digits(ours, solver)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("clang++"), reason="needs clang: apt install clang")
def test_clang_with_fast_math_for_an_old_processor_gives_the_same_digits(ours, monkeypatch):
    monkeypatch.setenv("CXX", "clang++ -ffast-math")
    monkeypatch.setenv("OLFBULB_TARGET", "x86-64-v2")
    assert_same_digits(ours, "olfbulb")


def test_the_reference_form_has_neurons_solver():
    assert simulate(TINY, "run", form="reference", duration=3).summary["solver"] == "neuron"
