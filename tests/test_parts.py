"""Tufted cells and cortical feedback, and the keys that put such parts together."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from neuroml_support import export, run_in_neuron, tool
from support import DATA, PUBLISHED_STEP, TINY_BULB, experiment, simulate, spike_times

from olfbulb.anatomy.growth import grow
from olfbulb.anatomy.layers import height_um
from olfbulb.anatomy.tree import FROM_SOMA
from olfbulb.circuit import build_circuit
from olfbulb.config import resolve
from olfbulb.config.resolve import resolve_recipe
from olfbulb.errors import InputError
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.schema.cells import APICAL, LATERAL
from olfbulb.schema.steps import obstacle

PARTS = DATA / "tiny_parts.yaml"


def test_grown_tufted_cells_have_the_releases_shapes():
    """The means are of 64 cells from the generator of ModelDB 240116."""
    source = resolve_recipe("tufted")
    trees = [grow(source.recipe, source.bulb, 1, index) for index in range(64)]
    lateral, apical = (
        [t.lengths_um[t.of(part)].sum() for t in trees] for part in (LATERAL, APICAL)
    )
    stems = [sum(t.branches[i].parent == FROM_SOMA for i in t.of(LATERAL)) for t in trees]
    assert np.mean([lateral, apical, stems], axis=1) == pytest.approx([8390, 225, 2.6], rel=0.2)
    somata = np.array([tree.centre_um for tree in trees])
    depths = -height_um(source.bulb, source.bulb.semi_axes_um.plexiform_top, somata)
    assert 49 < depths.min() < 60
    assert 90 < depths.max() < 102


def test_each_cell_type_has_its_half_of_the_granule_layer_and_feedback_reaches_both():
    model = experiment(PARTS, {"connParams.reciprocal.um_per_synapse": 20})
    circuit = build_circuit(model)
    cells, synapses = circuit.cells, circuit.synapses
    population = np.array(cells.population)
    pairs = set(
        zip(population[synapses.dendrite_cell], population[synapses.spine_cell], strict=True)
    )
    assert pairs == {("mitral", "granule"), ("tufted", "outer_granule")}
    above_middle = height_um(model.bulb, (500, 850, 500), cells.positions_um) > 0
    assert above_middle[cells.of("outer_granule")].all()
    assert not above_middle[cells.of("granule")].any()
    assert set(population[circuit.events["odor"].cell]) == {"mitral", "tufted"}
    assert len(circuit.connections) == 2 + 2 * (
        cells.sizes["granule"] + cells.sizes["outer_granule"]
    )
    assert obstacle(model) is None


@pytest.mark.filterwarnings("ignore:.*convergence is 2")
def test_the_parts_leave_the_mitral_cells_and_their_input_as_they_were():
    Path("with.yaml").write_text(f"extends: [{TINY_BULB}, parts/feedback, parts/tufted]")
    plain, extended = (build_circuit(resolve(source)) for source in (TINY_BULB, "with.yaml"))
    np.testing.assert_array_equal(plain.trees[1].lengths_um, extended.trees[1].lengths_um)
    events = extended.events["odor"]
    np.testing.assert_array_equal(plain.events["odor"].peak_ns, events.peak_ns[events.cell < 2])


def test_an_entry_follows_the_one_that_it_is_like_but_for_its_own_keys():
    settings = {
        "connParams.reciprocal.um_per_synapse": 7,
        "connParams.reciprocal.search_um": 90,
        "connParams.tufted_reciprocal.search_um": 80,
        "connParams.tufted_reciprocal.spine_jitter_um": None,
    }
    first, second = experiment(PARTS, settings).rules.values()
    assert (first.um_per_synapse, first.search_um, first.spine_jitter_um) == (7, 90, 25)
    assert (second.um_per_synapse, second.search_um, second.spine_jitter_um) == (7, 80, None)


def test_a_named_recipe_replaces_the_whole_of_an_earlier_one():
    mitral = resolve_recipe("mitral").recipe
    assert resolve("cavarretta2018/gain").recipe_of("mitral") == mitral
    Path("mine.yaml").write_text("extends: morphologies/mitral")
    changed = experiment(PARTS, {"cellParams.tufted.morphology.recipe": "mine.yaml"})
    assert changed.recipe_of("tufted") == mitral


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("popParams.outer_granule.like", "granul", "Did you mean 'granule'"),
        ("popParams.granule.like", "outer_granule", "being like itself"),
        ("cellParams.tufted.morphology.recipe", "tuftd", "Did you mean 'tufted'"),
        ("cellParams.tufted.morphology.recipe.soma.under_top_um", 400, "300 µm thick"),
        ("cellParams.tufted.morphology.recipe.diameter.extra_um", 0, "should be above 0"),
        ("extends", "parts/tuft", "unknown part 'parts/tuft'. Did you mean 'parts/tufted'"),
    ],
)
def test_a_mistake_in_a_part_is_named(key, value, message):
    with pytest.raises(InputError, match=message):
        experiment(PARTS, {key: value})


@pytest.mark.slow
def test_tufted_cells_and_feedback_fire_alike_in_both_exports():
    ours = simulate(PARTS, "ours", PUBLISHED_STEP)
    population = ours.cells.population
    assert set(population[ours.spikes.cell]) == set(population)
    starts = {population[cell]: v for (cell, _), v in ours.voltages.iloc[0].items()}
    assert (starts["mitral"], starts["tufted"]) == (-65, -55)
    folder = export(PARTS, "folder", writer=export_netpyne)
    tool(sys.executable, "run.py", cwd=folder)
    netpyne = pd.read_csv(folder / "spikes.csv")
    neuroml, _ = run_in_neuron(export(PARTS, "nml"))
    for cell in ours.cells.cell:
        own = spike_times(ours, cell)
        assert netpyne.time_ms[netpyne.cell == cell].to_numpy() == pytest.approx(own, abs=0.5), cell
        assert neuroml.get(cell, np.empty(0)) == pytest.approx(own, abs=1), cell
