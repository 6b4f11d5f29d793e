"""Our solver and the width of the processor's vectors change no digit."""

import platform
import subprocess

import pytest
from support import TINY_BULB, assert_same_results, experiment, simulate

from olfbulb.engine.worker import prepare
from olfbulb.mechanisms import compiled
from olfbulb.mechanisms.compiler import compiler_command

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


def has_our_solver():
    form = prepare(experiment(*NETWORKS["ring"]))
    library = compiled(form.mod_files(), form.coreneuron).coreneuron
    names = subprocess.check_output(["nm", "--demangle", library], text=True)
    return "olfbulb::stretches_of" in names


@pytest.mark.parametrize(
    "flags",
    [
        "-DOLFBULB_STOCK_SOLVER -mno-avx",
        pytest.param("-mno-avx512f", marks=pytest.mark.slow),
    ],
)
def test_another_solver_or_narrower_vectors_give_the_same_digits(flags, monkeypatch):
    for name, (source, settings) in NETWORKS.items():
        assert simulate(source, name, settings).synapses.inhibitory_spikes.sum() > 0
    assert has_our_solver()
    monkeypatch.setenv("CXX", f"{compiler_command()[0]} {flags}")
    assert has_our_solver() == ("STOCK" not in flags)
    for name, (source, settings) in NETWORKS.items():
        simulate(source, f"other-{name}", settings)
        assert_same_results(name, f"other-{name}")
