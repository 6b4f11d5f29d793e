"""The three-dimensional bulb: its wiring, and its runs."""

import re
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support import (
    AUTHORS,
    DATA,
    PUBLIC,
    TINY_BULB,
    assert_same_results,
    cli,
    datasets,
    experiment,
    needs_public_data,
    simulate,
)

import olfbulb
from olfbulb import InputError
from olfbulb.anatomy.layers import in_granule_layer
from olfbulb.circuit import build_circuit
from olfbulb.circuit.geometric import Grid
from olfbulb.config import as_yaml
from olfbulb.forms import derive
from olfbulb.odors import responses
from olfbulb.results import load_learned

RULE = "connParams.reciprocal"
PHANTOMS = {f"{RULE}.phantoms": {"enabled": True, "fill_to": 6, "rate_hz": 40}}
CENTRE, INNER, OUTER = np.array([[50, 1275, 0], [700, 1050, 700], [750, 1100, 750]])


def sites_of(grid):
    every = np.arange(np.prod(grid._shape))
    return every[in_granule_layer(grid._bulb, grid.positions_um(every))]


def scale(points, axes):
    return np.linalg.norm((points - CENTRE) / axes, axis=-1)


def box_distance(sites, point):
    """The least, along the line from `point` to the centre, of the greatest offset on an axis."""
    line = CENTRE + np.linspace(0, 1, 1500)[:, None] * (point - CENTRE)
    return np.abs(sites[:, None] - line).max(axis=2).min(axis=1)


@pytest.fixture(scope="module")
def glomerulus():
    chosen = experiment("migliore2014/glomerulus")
    return derive(chosen, build_circuit(chosen))


def synapse_position(circuit, row):
    synapses = circuit.synapses
    tree, branch = circuit.trees[synapses.dendrite_cell[row]], synapses.branch[row]
    along = synapses.distance_um[row] - tree.starts_um[branch]
    assert -1e-6 < along < tree.lengths_um[branch]
    return tree.branches[branch].at(np.array([along]))[0, :3]


def test_the_grid_has_the_authors_number_of_sites(glomerulus):
    assert len(sites_of(Grid(glomerulus.experiment.bulb, 25))) == AUTHORS["grown"]["granule_sites"]


@pytest.mark.parametrize("point", [(700, 1100, 600), (50, 1275, 900), (-400, 300, -450)])
def test_every_site_near_the_line_is_equally_likely_and_no_other_is_drawn(glomerulus, point):
    grid, point = Grid(glomerulus.experiment.bulb, 25), np.array(point, dtype=float)
    every = sites_of(grid)
    way = (point - CENTRE) / np.linalg.norm(point - CENTRE)
    every = every[np.linalg.norm(np.cross(grid.positions_um(every) - CENTRE, way), axis=1) < 90]
    away = box_distance(grid.positions_um(every), point)
    drawn = Counter(
        grid.try_below(np.tile(point, (20_000, 1)), 50, np.random.default_rng(1)).tolist()
    )
    del drawn[-1]
    assert set(every[away <= 50]) <= drawn.keys() <= set(every[away <= 50.5])
    assert stats.chisquare(list(drawn.values())).pvalue > 0.001


def heights_um(circuit, surface):
    points = np.array([synapse_position(circuit, row) for row in range(len(circuit.synapses))])
    return np.linalg.norm(points - CENTRE, axis=1) * (1 - 1 / scale(points, surface))


def test_each_synapse_is_on_a_lateral_above_its_granule_cell(glomerulus):
    circuit, offsets = glomerulus.circuit, []
    for row in range(0, len(circuit.synapses), 23):
        soma = circuit.cells.positions_um[circuit.synapses.spine_cell[row]]
        offsets += box_distance(soma[None], synapse_position(circuit, row)).tolist()
        assert scale(soma, INNER) < 1 < scale(soma, [300, 650, 300])
    assert 60 < max(offsets) < 63  # the authors' offsets reach 62 µm
    assert set(circuit.synapses.spine_cell) == set(range(5, len(circuit.cells)))


def test_spines_lie_about_their_synapses_height_above_the_outer_mitral_surface(glomerulus):
    places, heights = glomerulus.circuit.synapses.spine_loc, heights_um(glomerulus.circuit, OUTER)
    assert places.mean() == pytest.approx(0.37, abs=0.08)  # in 90 synapses of the authors' network
    ends = (-heights / 25, (250 - heights) / 25)
    shares = stats.truncnorm.cdf(places * 250, *ends, loc=heights, scale=25)
    assert stats.kstest(shares, "uniform").pvalue > 0.001


def test_without_jitter_a_spine_is_at_the_height_above_the_inner_surface():
    circuit = build_circuit(experiment(TINY_BULB, {f"{RULE}.spine_jitter_um": None}))
    heights = heights_um(circuit, INNER)
    assert circuit.synapses.spine_loc[heights <= 250] == pytest.approx(
        heights[heights <= 250] / 250
    )


@pytest.mark.parametrize(("spacing", "least", "most"), [(2, 1300, 2250), (20, 290, 520)])
def test_the_coarse_grid_gives_the_papers_reach(spacing, least, most):
    """The ranges are those of the authors' cells on that grid."""
    coarse = experiment("migliore2014/coarse-grid", {f"{RULE}.um_per_synapse": spacing})
    synapses = build_circuit(coarse).synapses
    pairs = set(zip(synapses.dendrite_cell, synapses.spine_cell, strict=True))
    assert least < len(pairs) / 5 < most


def test_diameters_are_noisy_within_their_range_and_move_no_point(glomerulus):
    smooth = build_circuit(experiment("migliore2014/glomerulus", {"recipe.diameter.noise": None}))
    noisy, plain = (
        np.concatenate([t.branches[i].points for t in trees for i in t.of("lateral_dendrite")])
        for trees in (glomerulus.circuit.trees.values(), smooth.trees.values())
    )
    np.testing.assert_array_equal(noisy[:, :3], plain[:, :3])
    sds = 0.3 * (0.6 + 1.5 * ((plain[:, 3] - 0.9) / 2.6) ** (0.003 / 0.0013))
    ends = ((0.2 - plain[:, 3]) / sds, (3 - plain[:, 3]) / sds)
    shares = stats.truncnorm.cdf(noisy[:, 3], *ends, loc=plain[:, 3], scale=sds)
    assert stats.kstest(shares, "uniform").pvalue > 0.001


def test_sections_follow_the_geometry(glomerulus):
    circuit, side = glomerulus.circuit, glomerulus.sides["inhibitory"]
    for gid in range(5, len(circuit.cells), 400):
        soma, secs = circuit.cells.positions_um[gid], glomerulus.cell_rule(gid)["secs"]
        way_out = np.linalg.norm(soma - CENTRE) * (1 / scale(soma, OUTER) - 1)
        geom = secs["radial_dendrite"]["geom"]
        assert (geom["L"], geom["nseg"]) == (pytest.approx(way_out), way_out // 15 + 1)
        assert sum(sec["geom"]["nseg"] for sec in secs.values()) == glomerulus.compartments[gid]
    secs = glomerulus.cell_rule(0)["secs"]
    assert sum(sec["geom"]["nseg"] for sec in secs.values()) == glomerulus.compartments[0]
    for row in np.flatnonzero(circuit.synapses.dendrite_cell == 0):
        name, path = side.sec[row], 20 * secs[side.sec[row]]["geom"]["nseg"] * side.loc[row]
        assert name.startswith("lateral_dendrite")
        while (name := secs[name]["topol"]["parentSec"]) != "soma":
            path += 20 * secs[name]["geom"]["nseg"]
        assert abs(path - circuit.synapses.distance_um[row]) == pytest.approx(5)


@pytest.mark.parametrize("spacing", [2, 10, 20])
def test_synapses_come_at_the_chosen_spacing_and_five_to_a_pair_at_most(spacing):
    settings = {f"{RULE}.um_per_synapse": spacing, "popParams.granule.grid_um": 40}
    circuit = build_circuit(experiment("migliore2014/glomerulus", settings))
    lengths = [
        tree.lengths_um[tree.of("lateral_dendrite")].sum() for tree in circuit.trees.values()
    ]
    assert np.bincount(circuit.synapses.dendrite_cell) * spacing == pytest.approx(lengths)
    most = max(
        Counter(
            zip(circuit.synapses.dendrite_cell, circuit.synapses.spine_cell, strict=True)
        ).values()
    )
    assert most == 5 if spacing == 2 else most <= 5


def test_each_tuft_branch_gets_its_own_draw_of_the_odor():
    circuit = build_circuit(experiment("migliore2014/three-glomeruli", {RULE: None}))
    events = circuit.events["odor"]
    assert list(circuit.cells.input) == [0.82] * 5 + [1] * 5 + [0.64] * 5
    assert np.all(
        (np.diff(circuit.sniffs.time_ms) >= 100) & (np.diff(circuit.sniffs.time_ms) <= 500)
    )
    for cell, tree in circuit.trees.items():
        peaks = events.peak_ns[events.cell == cell] / circuit.cells.input[cell]
        assert len(set(peaks)) == len(tree.of("tuft")) * len(circuit.sniffs.time_ms)
        assert 0.7 * 4 <= peaks.min() < peaks.max() <= 1.3 * 4


@pytest.mark.slow
def test_the_full_bulb_has_the_papers_size():
    circuit = build_circuit(experiment("migliore2014/full", duration=100))  # generated glomeruli
    assert circuit.cells.sizes == {
        "mitral": 635,
        "granule": pytest.approx(AUTHORS["grown"]["granule_cells"], rel=0.2),
    }
    assert len(circuit.synapses) == pytest.approx(AUTHORS["grown"]["synapses"], rel=0.2)


@needs_public_data
def test_the_full_bulb_takes_the_measured_glomeruli_and_keeps_them(monkeypatch):
    monkeypatch.setenv("OLFBULB_DATA", str(PUBLIC / "modeldb"))
    full = experiment("migliore2014/full", duration=100)
    assert full.synthetic == []
    assert responses(full)[[27, 37, 40]] == pytest.approx([0.82, 1, 0.64], abs=0.005)
    assert full.bulb.glomeruli.positions_um[37] == pytest.approx([905, 1016, 818], abs=0.5)
    Path("stored.yaml").write_text(as_yaml(full))
    monkeypatch.delenv("OLFBULB_DATA")
    assert experiment("stored.yaml") == full


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({f"{RULE}.search_um": 1}, "find no free granule cell"),
        ({f"{RULE}.um_per_synapse": 1e-4}, "synapses; the limit is"),
        ({f"{RULE}.contacts_per_granule": 5}, "is not for the connFunc 'geometric'"),
        ({f"{RULE}.postConds.cellList": [1]}, "the wiring decides"),
        ({f"{RULE}.preConds.cellList": [2]}, "there is no cell 2"),
        ({"recordCells": [5000]}, "there is no cell 5000"),
        ({"popParams.granule.grid_um": 0.5}, "grid of more than"),
        ({"popParams.mitral.numCells": 7}, "see bulb.glomeruli"),
        ({"bulb.glomeruli.mitral_cells": 10**6}, "the limit is 100,000"),
        ({"cellParams.mitral.secs.tuft.geom.L": 50}, "comes from the morphology"),
        ({"cellParams.mitral.secs.tuft": None}, "needs a section 'tuft'"),
        ({"odors.strong": [1, 2]}, "has 2 levels, and there are 1 glomeruli"),
        ({"bulb.glomeruli.count": 3}, "has 1 levels, and there are 3 glomeruli"),
        (
            {"public_data": {"glomeruli": "a", "odors": "b"}, "bulb.glomeruli.count": 1},
            "a: is not in",
        ),
        ({"odors.strong": [-1]}, r"odors\.strong\.0: should be greater"),
        ({"stimTargetParams.odor.branch": 9}, "has no branch 9 of 'tuft'"),
    ],
)
def test_a_mistake_is_named(settings, reason):
    with pytest.raises(InputError, match=reason):
        build_circuit(experiment(TINY_BULB, settings))


def test_ranks_and_a_resume_change_nothing_and_phantoms_fire_at_their_rate(monkeypatch):
    sites = {"recordTraces.far": {"sec": "lateral_dendrite", "branch": 2, "loc": 0.9}}
    settings, keys = PHANTOMS | sites, {"duration": 200, "checkpoint_every_ms": 70}
    whole = simulate(TINY_BULB, "whole", settings, **keys)
    assert whole.voltages[0, "far"].max() > 0
    with monkeypatch.context() as patch:  # ends the run as a kill would, with its checkpoint there
        patch.setattr("olfbulb.execution.runner._conclude", lambda *_: None)
        simulate(TINY_BULB, "parts", settings, ranks=2, **keys)
    done = cli("run", "whole/experiment.yaml", "--out", "parts", "--resume", "--ranks", 1)
    assert "to go on from 140 ms" in done.stderr
    assert_same_results("whole", "parts")
    stored = datasets("whole")
    every = np.concatenate([stored["synapses/granule"], stored["phantoms/granule"]])
    real = np.bincount(stored["synapses/granule"])[2:]
    assert list(np.bincount(every)[2:]) == list(np.maximum(real, 6))
    counts = stored["weights/phantom_spikes"][-1]
    assert counts.mean() == pytest.approx(8, rel=0.1)
    assert counts.var() == pytest.approx(8, rel=0.3)
    assert stored["weights/phantom_state"][-1].mean() > 80
    titles = re.findall("<h2>(.*)</h2>", Path("parts/report.html").read_text(encoding="utf-8"))
    assert titles[:4] == [
        "The bulb",
        "Spikes",
        "Cells in their layers",
        "Inhibition and firing along the dendrites",
    ]
    assert "Weights along the dendrite and over time" in titles

    later = simulate(TINY_BULB, "later", PHANTOMS, duration=5, seed=9, weights_from="whole")
    for name, values in datasets(later.folder).items():
        if name.endswith("_state"):
            np.testing.assert_array_equal(values[0], stored[name][-1])
        elif name.startswith(("cells", "synapses", "points", "branches", "phantoms")):
            np.testing.assert_array_equal(values, stored[name])
    with pytest.raises(InputError, match=r"the shape of mitral cells .* differs"):
        simulate(TINY_BULB, "other", PHANTOMS | {"recipe.step_um": 10}, weights_from="whole")


@pytest.mark.slow
def test_phantoms_drive_granule_cells_in_the_reference_form_too():
    silent = {"odor": "none", "duration": 60, "form": "reference", "plasticity": False}
    spikes = simulate(TINY_BULB, "run", PHANTOMS, **silent).spikes
    assert spikes.cell.min() >= 2
    assert spikes.cell.nunique() > 10


def test_the_netpyne_pair_carries_the_bulb():
    net, config = olfbulb.net_params(TINY_BULB, duration=5)
    net.recipe["stems"]["most"] = net.recipe["stems"]["fewest"] = 1
    net.recipe["fork_probability"] = []
    results = olfbulb.run((net, config), progress=False)
    assert list(datasets(results.folder)["branches/section"]).count(b"lateral_dendrite") == 2


def test_a_stored_bulb_of_format_1_opens_and_its_checkpoint_resumes():
    stored = DATA / "format1"
    shutil.copytree(stored / "bulb-interrupted", "run")
    resumed = olfbulb.run(stored / "bulb-finished/experiment.yaml", out="run", resume=True)
    finished = olfbulb.load(stored / "bulb-finished")
    # Not to the last digit: the sample comes from another machine.
    assert list(resumed.spikes.cell) == list(finished.spikes.cell)
    assert resumed.synapses.to_numpy() == pytest.approx(finished.synapses.to_numpy())
    learned = load_learned(finished.folder)
    assert (len(learned.layout.synapses), len(learned.layout.phantoms)) == (5, 10)
    assert list(learned.layout.trees[0].lengths_um[:2]) == pytest.approx([100, 100])
    assert list(learned.states["excitatory"]) == list(load_learned("run").states["excitatory"])


def test_a_bulb_from_the_first_release_keeps_its_rules_under_the_file_that_made_it():
    stored = DATA / "format1"
    shutil.copytree(stored / "bulb-interrupted", "run")
    with pytest.warns(UserWarning, match="this run keeps those"):
        resumed = olfbulb.run(stored / "bulb.yaml", out="run", resume=True)
    assert list(resumed.spikes.cell) == list(olfbulb.load(stored / "bulb-finished").spikes.cell)
    with pytest.warns(UserWarning, match="this run keeps those"):
        simulate(stored / "bulb.yaml", "later", duration=2, weights_from=stored / "bulb-finished")
    for name in ("synapses/spine_loc", "points/diameter_um"):
        for folder in ("run", "later"):
            assert datasets(folder)[name] == pytest.approx(datasets(stored / "bulb-finished")[name])
    with pytest.raises(InputError, match="spine_jitter_um differs"):
        simulate(stored / "bulb.yaml", "other", {f"{RULE}.spine_jitter_um": 10}, weights_from="run")
