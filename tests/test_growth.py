"""Grown cells: their shape, their place, their statistics, and the files that hold them."""

import json
import subprocess
import sys
from pathlib import Path

import morphio
import neurom
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import AUTHORS, TINY_BULB, cli, experiment

from olfbulb import InputError
from olfbulb.anatomy import draws
from olfbulb.anatomy.files import read_tree
from olfbulb.anatomy.fitting import fit_recipe
from olfbulb.anatomy.growth import grow
from olfbulb.anatomy.measures import measure, orders, tip_paths_um
from olfbulb.circuit import build_circuit
from olfbulb.config.resolve import Setting, resolve_recipe
from olfbulb.exchange.morphologies import write_fitted, write_grown
from olfbulb.schema.recipe import Exponential, Laplace, Normal

MITRAL = resolve_recipe("mitral")
SEEDS, CELLS = st.integers(0, 2**32 - 1), st.integers(0, 634)
CENTRE = np.array([50, 1275, 0])


def level(points, across, along):
    """1 on the ellipsoid with these semi-axes, from Migliore et al. 2014."""
    return (((points[..., :3] - CENTRE) / [across, along, across]) ** 2).sum(axis=-1)


def recipe(name, **changes):
    return resolve_recipe(name, [Setting(key, value, "test") for key, value in changes.items()])


def grown(source, count, seed=1):
    return [grow(source.recipe, source.bulb, seed, index) for index in range(count)]


def branches(tree, region):
    return [branch for branch in tree.branches if branch.region == region]


@pytest.fixture(scope="module")
def many():
    return grown(MITRAL, 635)


@given(SEEDS, CELLS)
def test_a_cell_is_a_tree(seed, index):
    tree = grow(MITRAL.recipe, MITRAL.bulb, seed, index)
    for number, branch in enumerate(tree.branches):
        assert -1 <= branch.parent < number
        start = (
            tree.branches[branch.parent].points[-1, :3] if branch.parent >= 0 else tree.centre_um
        )
        assert list(branch.points[0, :3]) == list(start)
        if branch.region == "lateral_dendrite":
            assert np.diff(branch.along_um) == pytest.approx(20)
            assert sum(other.parent == number for other in tree.branches) in (0, 2)
            paths = tree.starts_um[number] + branch.along_um
            assert branch.points[:, 3] == pytest.approx(0.9 + 2.6 * np.exp(-0.0013 * paths))
    assert 4 <= measure(tree)["stems"] <= 9
    assert orders(tree).max() <= 5


@given(SEEDS, CELLS, st.floats(0, np.pi), st.floats(0, 2 * np.pi))
def test_a_cell_keeps_to_its_layers_wherever_its_glomerulus_is(seed, index, polar, azimuth):
    direction = [np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]
    glomerulus = CENTRE + np.multiply(direction, [1200, 1550, 1200])
    bulb = MITRAL.bulb.model_copy(deep=True)
    bulb.glomeruli.positions_um = [tuple(glomerulus)]
    tree = grow(MITRAL.recipe, bulb, seed, index)
    assert level(tree.centre_um, 750, 1100) <= 1 <= level(tree.centre_um, 700, 1050)
    below = CENTRE + np.multiply(direction, [725, 1075, 725])
    assert 45 < np.linalg.norm(tree.centre_um - below) < 110
    (apical,), tuft = branches(tree, "apical_dendrite"), branches(tree, "tuft")
    assert np.linalg.norm(apical.points[-1, :3] - glomerulus) == pytest.approx(40)
    assert 4 <= len(tuft) <= 6
    for twig in tuft:
        assert round(twig.length_um) in (40, 60)
        assert np.linalg.norm(twig.points[:, :3] - glomerulus, axis=1).max() < 40.001
    for lateral in branches(tree, "lateral_dendrite"):
        assert (
            level(lateral.points, 1050, 1400).max() <= 1 <= level(lateral.points, 700, 1050).min()
        )
        # A stem starts in the mitral layer. Once out of it, a dendrite stays out.
        assert np.diff((level(lateral.points, 750, 1100) >= 1).astype(int)).min() >= 0


def test_the_walls_hold_where_the_correction_does_not():
    source = recipe("mitral", **{"recipe.inward_um": 0, "recipe.wander_theta_rad.scale": 0.8})
    laterals = [b for tree in grown(source, 5) for b in branches(tree, "lateral_dendrite")]
    points = np.concatenate([branch.points for branch in laterals])
    assert 0.99 < level(points, 1050, 1400).max() <= 1 <= level(points, 700, 1050).min()


def test_lengths_match_the_authors_synthetic_cells(many):
    low, high = AUTHORS["grown"]["lateral_length_um"]
    assert low < np.mean([measure(tree)["lateral_length_um"] for tree in many]) < high
    low, high = AUTHORS["grown"]["tip_path_um"]
    assert low < np.concatenate([tip_paths_um(tree) for tree in many]).mean() < high
    assert 420 < np.mean([branches(tree, "apical_dendrite")[0].length_um for tree in many]) < 520


def test_branch_orders_follow_the_fork_probabilities(many):
    counts = np.bincount(np.concatenate([orders(tree) for tree in many]))
    for order, chance in enumerate([0.75, 0.63, 0.42, 0.28, 0.06]):
        assert stats.binomtest(counts[order + 1] // 2, counts[order], chance).pvalue > 0.01


@pytest.mark.parametrize(
    ("draw", "law", "whole"),
    [
        (draws.exponential, Exponential(mean=2, within=(1, 4)), stats.expon(scale=2)),
        (draws.normal, Normal(mean=1, sd=2, within=(0, 4)), stats.norm(1, 2)),
        (
            lambda law, random: draws.laplace(law, random, 1)[0],
            Laplace(scale=0.7, within=(-1.5, 0.5)),
            stats.laplace(scale=0.7),
        ),
    ],
)
def test_a_draw_within_a_range_is_like_drawing_again(draw, law, whole):
    random = np.random.default_rng(1)
    again = whole.rvs(10_000, random_state=random)
    again = again[(again >= law.within[0]) & (again <= law.within[1])]
    assert stats.ks_2samp([draw(law, random) for _ in range(3000)], again).pvalue > 0.01


def test_a_cell_depends_on_the_seed_and_its_number_alone():
    for folder, cells, seed in (("few", 2, 7), ("more", 7, 7), ("other", 2, 8)):
        write_grown(MITRAL, cells, seed, Path(folder), overwrite=False)
    few, more, other = (
        [np.loadtxt(path).tolist() for path in sorted(Path(folder).iterdir())]
        for folder in ("few", "more", "other")
    )
    assert few == more[:2]
    assert few[0] != few[1]
    assert few[0] != other[0]


def test_a_network_has_the_cells_that_grow_writes():
    settings = {"bulb.glomeruli.count": 2, "connParams.reciprocal": None}
    trees = build_circuit(experiment("migliore2014", settings, seed=3)).trees
    source = recipe("mitral", **{"bulb.glomeruli.count": 2})
    assert [measure(tree) for tree in trees.values()] == list(map(measure, grown(source, 10, 3)))


def test_the_second_recipe_grows_a_flat_tree():
    (tree,) = grown(resolve_recipe("Purkinje"), 1)
    points = np.concatenate([branch.points for branch in tree.branches])
    width, height, depth = np.ptp(points[:, :3], axis=0)
    assert min(width, height) > 20 * depth > 0
    assert points[:, 1].mean() > 50
    assert measure(tree)["stems"] == 1
    assert measure(tree)["tips"] > 100


IMPORT_3D = """
import sys
from neuron import h
h.load_file("import3d.hoc")
reader = h.Import3d_SWC_read()
reader.input(sys.argv[1])
h.Import3d_GUI(reader, False).instantiate(None)
print(int(reader.err), sum(sec.L for sec in h.allsec() if "dend" in sec.name()))
"""


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mitral", "purkinje"])
def test_other_tools_read_grown_files_without_a_warning(name, monkeypatch):
    done = cli("grow", "--recipe", name, "--cells", 6, "--seed", 2, "--out", "cells")
    assert ("illustrative" in done.stdout) == (name == "purkinje")
    files = sorted(Path("cells").iterdir())
    assert len(files) == 6
    for file in files:
        warnings = morphio.WarningHandlerCollector()
        morphio.Morphology(file, warning_handler=warnings)
        assert [each.warning.msg() for each in warnings.get_all()] == []
    ours, theirs = measure(read_tree(files[0])), neurom.load_morphology(files[0])
    basal = {"neurite_type": neurom.BASAL_DENDRITE}
    assert ours["lateral_length_um"] == pytest.approx(
        neurom.get("total_length", theirs, **basal), abs=0.1
    )
    assert ours["tips"] == neurom.get("number_of_leaves", theirs, **basal)
    assert ours["max_path_um"] == pytest.approx(
        max(neurom.get("terminal_path_lengths", theirs, **basal)), abs=0.1
    )
    assert ours["branches_by_order"] == list(
        np.bincount(neurom.get("section_branch_orders", theirs, **basal))
    )
    # The first point of each stem is one step away, which is on the first sphere or near it.
    radii = ours["sholl_radii_um"][2:]
    assert ours["sholl"][2:] == list(neurom.get("sholl_crossings", theirs, radii=radii, **basal))
    monkeypatch.setenv("NEURON_MODULE_OPTIONS", "-nogui")
    done = subprocess.run(
        [sys.executable, "-c", IMPORT_3D, files[0]], capture_output=True, text=True
    )
    errors, length = done.stdout.split()
    assert (done.stderr, errors) == ("", "0")
    assert float(length) == pytest.approx(ours["lateral_length_um"], abs=0.1)


def test_growing_replaces_no_other_cell_unasked():
    write_grown(MITRAL, 1, 1, Path("cells"), overwrite=False)
    before = Path("cells/cell_0000.swc").read_text()
    with pytest.raises(InputError, match="holds other data"):
        write_grown(MITRAL, 2, 2, Path("cells"), overwrite=False)
    assert [path.read_text() for path in Path("cells").iterdir()] == [before]
    Path("cells/traced.swc").touch()
    with pytest.warns(UserWarning, match="also holds 1 other"):
        write_grown(MITRAL, 2, 2, Path("cells"), overwrite=True)


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("mitrel", {}, "Did you mean 'mitral'"),
        ("mitral", {"recipe.stems.most": 2}, r"stems\.most: should be 'fewest'"),
        ("mitral", {"recipe.apical.tuft_um": [40, 90]}, "fit into a glomerulus"),
        ("mitral", {"recipe.path_um.mean": 3000}, "lies outside 'within'"),
        ("mitral", {"bulb.centre_um": [1, 2]}, "three numbers"),
        ("mitral", {"bulb": None}, "needs 'bulb'"),
        ("mitral", {"bulb.semi_axes_um.mitral_inner": [800] * 3}, "smaller than 'mitral_outer'"),
        ("mitral", {"bulb.glomeruli.positions_um": [[50, 1275, 0]]}, "above 'plexiform_top'"),
        ("purkinje", {"recipe.fork_probability": [1] * 60}, "limit of 100,000 points"),
    ],
)
def test_a_bad_recipe_is_refused_with_its_cause(name, changes, reason):
    with pytest.raises(InputError, match=reason):
        grown(recipe(name, **changes), 1)


def test_a_fit_recovers_the_recipe_that_grew_the_cells(many):
    fitted = fit_recipe(many[:100], 20)
    assert fitted["fork_probability"] == pytest.approx([0.75, 0.63, 0.42, 0.28, 0.06], abs=0.07)
    assert (fitted["stems"]["fewest"], fitted["stems"]["extra"]) == (4, pytest.approx(1, rel=0.25))
    assert fitted["stems"]["from_normal_deg"] == pytest.approx(60, abs=5)
    assert fitted["path_um"]["mean"] == pytest.approx(838, rel=0.1)
    assert fitted["wander_theta_rad"]["scale"] == pytest.approx(0.1407, rel=0.1)
    assert fitted["wander_phi_rad"]["scale"] == pytest.approx(0.16, rel=0.1)
    expected = {"least_um": 0.9, "extra_um": 2.6, "decay_per_um": 0.0013}
    assert fitted["diameter"] == pytest.approx(expected, rel=0.1)


def test_a_fit_is_not_misled_by_branches_that_start_beyond_their_drawn_end():
    fitted = fit_recipe(grown(resolve_recipe("purkinje"), 1), 3)["path_um"]
    assert (fitted["mean"], fitted["sd"]) == pytest.approx((170, 45), rel=0.15)


def test_a_fitted_recipe_grows_cells_like_the_given_ones_also_in_a_network():
    shorter = {
        "recipe.path_um.mean": 400,
        "recipe.path_um.sd": 60,
        "recipe.fork_probability": [0.9],
    }
    source = recipe("mitral", **shorter)
    write_grown(source, 40, 1, Path("mine"), overwrite=False)
    assert write_fitted(["mine"], "mitral", Path("mine.yaml"), overwrite=False) == 40
    given, again = grown(source, 40), grown(resolve_recipe("mine.yaml"), 40, seed=2)
    for key in ("lateral_length_um", "tips", "mean_path_um"):
        means = [np.mean([measure(tree)[key] for tree in cells]) for cells in (given, again)]
        assert means[1] == pytest.approx(means[0], rel=0.15), key
    Path("network.yaml").write_text(f"extends: [{json.dumps(str(TINY_BULB))}, mine.yaml]")
    circuit = build_circuit(experiment("network.yaml"))
    assert len(circuit.trees) == 2
    assert 420 < circuit.synapses.distance_um.max() < 700
