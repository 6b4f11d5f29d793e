"""Periglomerular cells, and the glomerular rule that wires them."""

from pathlib import Path

import numpy as np
import pytest
from support import (
    FORMS,
    TINY,
    TINY_BULB,
    assert_same_on_two_ranks_and_resumed,
    experiment,
    simulate,
    spike_times,
)

from olfbulb.circuit import build_circuit
from olfbulb.circuit.size import expected_size
from olfbulb.circuit.wiring import ON_TUFT
from olfbulb.errors import InputError
from olfbulb.forms import derive
from olfbulb.schema.synapses import weight_at

PART = "parts/periglomerular"
TWO_GLOMERULI = {"bulb.glomeruli.positions_um": [[905, 1016, 818], [403, 1641, 1111]]}


def extending(*parents):
    Path("joined.yaml").write_text(f"extends: [{', '.join(map(str, parents))}]")
    return "joined.yaml"


@pytest.mark.parametrize("before", [True, False], ids=["before tufted", "after tufted"])
def test_each_cell_meets_every_tuft_of_its_glomerulus_and_nothing_else_changes(before):
    settings = TWO_GLOMERULI | {"odors.strong": [1, 0], "popParams.tufted.per_glomerulus": 1}
    settings["cellParams.tufted.morphology.recipe.path_um"] = {"mean": 100, "sd": 10}
    parts = [PART, "parts/tufted"] if before else ["parts/tufted", PART]
    model = experiment(extending(TINY_BULB, *parts), settings)
    circuit = build_circuit(model)
    plain = build_circuit(experiment(extending(TINY_BULB, "parts/tufted"), settings))
    cells, synapses = circuit.cells, circuit.synapses
    local, on_tufts = cells.of("periglomerular"), synapses.side == ON_TUFT
    pairs = zip(synapses.dendrite_cell[on_tufts], synapses.spine_cell[on_tufts], strict=True)
    assert sorted(pairs) == [
        (tuft, cell)
        for tuft in (*cells.of("mitral"), *cells.of("tufted"))
        for cell in local
        if cells.glomerulus[tuft] == cells.glomerulus[cell]
    ]
    assert on_tufts.sum() == 2 * 3 * 5
    assert cells.positions_um[local[[4, 5]]].tolist() == settings["bulb.glomeruli.positions_um"]
    sides = derive(model, circuit).sides
    assert all(sec.startswith("tuft") for sec in sides["inhibitory"].sec[on_tufts])
    assert set(sides["excitatory"].sec[on_tufts]) == {"gemmule_head"}
    np.testing.assert_array_equal(synapses.distance_um[~on_tufts], plain.synapses.distance_um)
    np.testing.assert_array_equal(circuit.events["odor"].peak_ns, plain.events["odor"].peak_ns)
    assert set(circuit.events["periglomerular_odor"].cell) == set(local[:5])


def test_on_the_ring_they_stand_at_their_glomerulus_and_get_their_share_of_its_sniffs():
    settings = {"popParams.mitral.glomeruli": 6, "odors.octanal": [0, 2, 0, 0, 0, 0]}
    model = experiment(extending(TINY, PART), settings | {"stimSourceParams.sniffs.spread": 0})
    circuit = build_circuit(model)
    cells, on_tufts = circuit.cells, circuit.synapses.side == ON_TUFT
    assert cells.x_um[cells.of("periglomerular")[::5]].tolist() == list(range(250, 3000, 500))
    assert on_tufts.sum() == expected_size(model).synapses[1] == 12 * 5
    assert set(circuit.synapses.distance_um[on_tufts]) == {300 + 30}
    assert set(derive(model, circuit).sides["inhibitory"].sec[on_tufts]) == {"tuft"}
    mitral, own = circuit.events["odor"], circuit.events["periglomerular_odor"]
    assert set(own.time_ms) == set(mitral.time_ms)
    assert own.peak_ns == pytest.approx(0.4 * mitral.peak_ns[0])
    learning = model.synMechParams["tuft_inhibitory"].learning
    for states in circuit.states.values():
        assert set(weight_at(states.lowest[on_tufts], learning.half, learning.slope)) == {1}


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"connParams.glomerular.preConds.pop": "granule"}, "granule cells with glomeruli"),
        ({"connParams.glomerular.postConds.pop": "granule"}, "granule cells with 'per_glomerulus'"),
        ({"connParams.glomerular.tuft_loc": None}, "tuft_loc: is missing"),
        ({"connParams.glomerular.spine.fold": True}, "shared spine cannot be folded"),
        ({"connParams.reciprocal.spine.head": None}, "head: is missing"),
        ({"popParams.periglomerular.numCells": 3}, "cannot go with 'per_glomerulus'"),
        ({"synMechParams.inhibitory.learning.depress_up_to_ms": None}, "up_to_ms: is missing"),
    ],
)
def test_mistakes_are_named(settings, says):
    with pytest.raises(InputError, match=says):
        experiment(extending(TINY, PART), settings)


@pytest.mark.slow
def test_they_inhibit_alike_in_both_forms_on_any_ranks_and_after_a_resume(monkeypatch):
    model = extending(TINY_BULB, PART)
    graded = {"transmitter": "1 / (1 + exp(-(v + 40) / 2))"}
    settings = {"synMechParams.tuft_inhibitory.release": graded, "duration": 80}
    fast, reference = (simulate(model, form, settings, form=form) for form in FORMS)
    without = simulate(model, "without", settings | {"synMechParams.tuft_inhibitory.peak_ns": 0})
    assert spike_times(fast, 0) == pytest.approx(spike_times(reference, 0), abs=0.5)
    assert spike_times(fast, 0)[0] > spike_times(without, 0)[0] + 1
    assert_same_on_two_ranks_and_resumed(model, settings, fast, 40, monkeypatch)
