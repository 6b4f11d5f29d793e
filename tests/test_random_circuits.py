"""A few of the circuits that `make test-random` draws, and whether its checks can fail."""

import pytest
from random_circuits import changed, draw
from random_search import disagreements, faults, simulated
from support import DATA, experiment

from olfbulb.schema.network import HALVES


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    return tmp_path_factory.mktemp("references")


@pytest.mark.parametrize("seed", [1, 6, 33])  # 33 has a drug while NMDA channels are open
def test_a_random_circuit_is_right_by_default(seed, kept):
    assert faults(draw(seed), kept)[1] == []


def test_a_coarse_step_is_found(kept):
    circuit = changed(draw(6), {f"connParams.reciprocal.{half}.delay": 1 for half in HALVES})
    assert list(disagreements(circuit, simulated(changed(circuit, {"dt": 0.25})), kept))


@pytest.mark.slow
def test_the_long_step_is_found_wrong_in_a_hot_ring_and_the_default_is_not(kept):
    hot = experiment(DATA / "cases" / "tiny-ring.yaml", {"hParams.celsius": 40})
    forced = changed(hot, {"dt": 0.1, "hParams.secondorder": 2})
    assert list(disagreements(hot, simulated(forced), kept))
    assert not list(disagreements(hot, simulated(hot), kept))
