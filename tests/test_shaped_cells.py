"""The electrical behaviour of grown and traced mitral cells."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from support import AUTHORS, PUBLIC, TINY_BULB, cli, experiment, needs_public_data, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.anatomy.measures import upright_axis
from olfbulb.circuit import build_circuit
from olfbulb.config.resolve import Setting, resolve_recipe
from olfbulb.exchange.morphologies import write_grown
from olfbulb.execution.cell_protocol import measure_cell

FILES = "cellParams.mitral.morphology.files"
STICK = "1 1 0 0 0 10 -1\n2 3 10 0 0 1 1\n3 3 610 0 0 1 2\n"


def probed(cells, **settings):
    """Unconnected cells that rest for 400 ms, take -1 pA for 200, and sniff at 700 ms."""
    settings |= {
        "bulb.glomeruli": {"count": cells, "mitral_cells": 1},
        "connParams.reciprocal": None,
        "stimSourceParams.probe": {"type": "IClamp", "del": 400, "dur": 200, "amp": -0.001},
        "stimTargetParams.probe": {"source": "probe", "conds": {"pop": "mitral"}},
        "stimSourceParams.sniffs": {"start_ms": 700, "spread": 0, "peak_ns": 1},
    }
    results = simulate("migliore2014", "run", settings, duration=760, recordCells=[*range(cells)])
    rest, during = (results.voltages.loc[time].to_numpy(float) for time in (400, 600))
    assert rest == pytest.approx(-67.3, abs=0.2)
    return (during - rest) / -0.001, results.spikes.groupby("cell").time_ms.min() - 700


@pytest.mark.slow
def test_grown_cells_have_the_authors_input_resistance_and_latency():
    authors, each = AUTHORS["grown"], 15
    resistance, latency = probed(2 * each, odor="two", odors={"two": [4] * each + [6] * each})
    low, high = authors["input_resistance_megohm"]
    assert low <= resistance.mean() <= high
    assert len(latency) == 2 * each
    for ns, own in ((4, latency[:each]), (6, latency[each:])):
        low, high = authors["latency_ms"][ns]
        assert low <= own.mean() <= high


@needs_public_data
def test_traced_cells_have_their_listed_input_resistances():
    listed = {name: row[2] for name, row in AUTHORS["reconstructions"].items() if row[2]}
    resistance, _ = probed(len(listed), **{FILES: [PUBLIC / "reconstructions" / n for n in listed]})
    assert resistance == pytest.approx(list(listed.values()), rel=0.1)


def test_a_passive_ball_and_stick_has_the_resistance_of_cable_theory():
    Path("stick.swc").write_text(STICK)
    passive = [
        f"--set=cellParams.mitral.secs.*.mechs.{name}.gbar=0" for name in ("na", "ka", "kdr")
    ]
    no_axon = [
        f"--set=cellParams.mitral.secs.{name}=null" for name in ("initial_segment", "hillock")
    ]
    done = cli(
        "cell",
        "migliore2014",
        "mitral",
        "--morphology",
        "stick.swc",
        "--step",
        0.01,
        *passive,
        *no_axon,
        "--json",
    )
    rm, ra, diameter, length, radius = 1e4, 150, 2e-4, 600e-4, 10e-4  # Ω and cm
    space = math.sqrt(rm * diameter / (4 * ra))
    cable = math.tanh(length / space) * math.pi * diameter**2 / (4 * ra * space)
    expected = 1e-6 / (cable + 4 * math.pi * radius**2 / rm)
    assert json.loads(done.stdout)["input_resistance_megohm"] == pytest.approx(expected, rel=0.005)


@pytest.mark.slow
def test_a_sniff_is_a_total_and_a_written_cell_behaves_as_the_grown_one():
    round_soma = {"recipe.soma.cylinders_um": [[20, 20]]}  # a file keeps only the soma's area
    source = resolve_recipe("mitral", [Setting(*item, "test") for item in round_soma.items()])
    write_grown(source, 1, 1, Path("cells"), overwrite=False)
    # The cells of 2014 add noise to that recipe's diameters.
    model = experiment("migliore2014", round_soma | {"recipe.diameter.noise": None})
    grown, traced = (
        measure_cell(model, "mitral", sniff_ns=30, morphology=file)
        for file in (None, Path("cells/cell_0000.swc"))
    )
    assert len(grown["spike_times_ms"]) > 3
    assert traced["spike_times_ms"] == pytest.approx(grown["spike_times_ms"], abs=1)
    assert traced["input_resistance_megohm"] == pytest.approx(
        grown["input_resistance_megohm"], rel=0.01
    )


@pytest.mark.parametrize("model", ["migliore2014", "yu2013"])
def test_a_sniff_without_an_apical_dendrite_is_refused_with_the_reason(model):
    Path("stick.swc").write_text(STICK)
    with pytest.raises(InputError, match=r"stick\.swc: has no apical dendrite.*use --step"):
        measure_cell(experiment(model), "mitral", sniff_ns=10, morphology=Path("stick.swc"))
    with pytest.raises(InputError, match=r"stick\.swc: has no apical dendrite"):
        build_circuit(experiment(TINY_BULB, {FILES: "stick.swc"}))


def test_traced_cells_are_planted_in_a_network_and_a_changed_file_is_noticed():
    source = resolve_recipe("mitral")
    source.recipe.path_um.mean, source.recipe.fork_probability = 300, []
    write_grown(source, 2, 5, Path("cells"), overwrite=False)
    circuit = build_circuit(experiment(TINY_BULB, {FILES: "cells"}))
    for tree in circuit.trees.values():
        outward = (tree.centre_um - [50, 1275, 0]) / np.array([725, 1075, 725]) ** 2
        assert upright_axis(tree) @ outward / np.linalg.norm(outward) > 0.999
        assert (tree.branches[tree.of("tuft")[0]].points[0, :3] - tree.centre_um) @ outward > 0
    events = circuit.events["odor"]
    first_sniff = events.peak_ns[(events.time_ms == 0) & (events.cell == 0)]
    assert first_sniff.sum() == pytest.approx(5 * 6.5, rel=0.3)
    results = simulate(TINY_BULB, "run", {FILES: "cells"}, duration=60)
    assert results.synapses.excitatory_spikes.min() > 0
    Path("cells/cell_0001.swc").unlink()
    with pytest.raises(InputError, match="no longer the shapes"):
        olfbulb.run("run/experiment.yaml", out="again")


@needs_public_data
def test_each_complete_reconstruction_can_be_wired_into_a_bulb():
    files = sorted((PUBLIC / "reconstructions").glob("IF*"))
    circuit = build_circuit(experiment("migliore2014/glomerulus", {FILES: files}, odor="none"))
    lengths = [AUTHORS["reconstructions"][file.name][0] for file in files]
    assert np.bincount(circuit.synapses.dendrite_cell) * 10 == pytest.approx(lengths, abs=10)
