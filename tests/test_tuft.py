"""Which branches of a traced cell are its tuft, in new runs and in stored ones."""

import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from support import DATA, PUBLIC, TINY_BULB, cli, experiment, needs_public_data, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.anatomy.files import read_tree
from olfbulb.anatomy.measures import measure, measure_tuft
from olfbulb.circuit import build_circuit
from olfbulb.circuit.shapes import shapes
from olfbulb.execution.cell_protocol import measure_cell
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.results import load_learned

WIDE = DATA / "cases" / "wide-tuft.swc"
SHAPE = "cellParams.mitral.morphology"


class Sketch:
    """An apical tree along +y, drawn edge by edge."""

    def __init__(self):
        self.places, self.parents = [np.zeros(3), np.zeros(3)], [-1, 1]
        self.start = 2

    def edge(self, start, *step):
        self.places.append(self.places[start - 1] + step)
        self.parents.append(start)
        return len(self.places)

    def bush(self, start, *lengths):
        """It forks once for each length."""
        for side in (-0.6, 0.6) if lengths else ():
            step = np.array([side, 0.8, 0] if len(lengths) % 2 else [0, 0.8, side]) * lengths[0]
            self.bush(self.edge(start, *step), *lengths[1:])

    def tuft(self, seed=0, from_um=None):
        places = Rotation.random(random_state=seed).apply(self.places)
        rows = (
            f"{n} {4 if n > 1 else 1} {x} {y} {z} 1 {parent}"
            for n, ((x, y, z), parent) in enumerate(zip(places, self.parents, strict=True), 1)
        )
        Path("cell.swc").write_text("\n".join(rows))
        return measure_tuft(read_tree(Path("cell.swc"), from_um))


@given(
    trunk=st.integers(150, 600),
    lengths=st.lists(st.integers(10, 35), min_size=2, max_size=4),
    oblique=st.sampled_from([0, 5, 150, 900]),
    leaves_at=st.floats(0.05, 0.5),
    seed=st.integers(0, 100),
)
def test_the_tuft_is_the_bush_whatever_else_leaves_the_trunk(
    trunk, lengths, oblique, leaves_at, seed
):
    cell = Sketch()
    side = cell.edge(cell.start, 0, trunk * leaves_at, 0)
    if oblique:
        cell.edge(side, oblique, 0, 0)
    cell.bush(cell.edge(side, 0, trunk * (1 - leaves_at), 0), *lengths)
    tuft = cell.tuft(seed)
    assert (tuft["from_um"], tuft["tips"]) == (trunk, 2 ** len(lengths))
    assert tuft["length_um"] == sum(um * 2**level for level, um in enumerate(lengths, 1))


@pytest.mark.parametrize("apart", [0, 200])
def test_twin_trunks_each_have_their_tuft(apart):
    cell = Sketch()
    fork = cell.edge(cell.start, 0, 50, 0)
    for side, lengths in ((-1, (20, 20, 20)), (1, (20, 20))):
        cell.bush(cell.edge(fork, side * (10 + apart / 2), 200, 0), *lengths)
    assert (cell.tuft()["tips"], cell.tuft()["length_um"]) == (12, 400)


def test_laterals_on_the_trunk_that_have_more_tips_than_the_tuft_give_a_question():
    """In Neurolucida they have the trunk's type."""
    cell = Sketch()
    side = cell.edge(cell.start, 0, 40, 0)
    for x in (-100, 100):
        cell.bush(cell.edge(side, x, 0, 0), 300, 300)
    cell.bush(cell.edge(side, 0, 210, 0), 20, 20)
    with pytest.raises(InputError, match=r"250\.0 µm on has only 4 of the 12 .*--tuft-from"):
        cell.tuft()


def test_side_branches_are_not_taken_for_the_tuft():
    file = DATA / "cases" / "side-branches.swc"
    with pytest.raises(InputError, match=r"side branches of the trunk.*--tuft-from.* 700\.0 µm"):
        read_tree(file)
    tuft = measure_tuft(read_tree(file, 700))
    assert (tuft["from_um"], tuft["tips"], tuft["apical_tips"]) == (700, 8, 20)


@given(trunk=st.integers(110, 600), sides=st.integers(1, 14), depth=st.integers(1, 4))
def test_a_tuft_beyond_crowded_side_branches_is_found_or_asked_for(trunk, sides, depth):
    cell = Sketch()
    end = cell.edge(cell.start, 0, 100, 0)
    for _ in range(sides):
        end = cell.edge(end, 0, 10, 0)
        cell.edge(end, 60, 20, 0)
    cell.bush(cell.edge(end, 0, trunk, 0), *[25] * depth)
    try:
        tuft = cell.tuft()
    except InputError:
        tuft = cell.tuft(from_um=100 + 10 * sides + trunk)
    assert (tuft["tips"], tuft["from_um"]) == (2**depth, 100 + 10 * sides + trunk)


@pytest.mark.parametrize(
    ("name", "digest", "tips", "lateral_um"),
    [
        ("side-branches.swc", "386bb50adb6ce3e6", 20, 190),
        ("stacked-soma.swc", "e6bc377d91506f44", 1, 200),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the earlier olfbulb")
def test_a_run_of_the_second_release_keeps_its_shapes(name, digest, tips, lateral_um):
    """The digests are those that the release gave."""
    settings = {f"{SHAPE}.files": DATA / "cases" / name, f"{SHAPE}.files_digest": digest}
    tree = next(shapes(experiment(TINY_BULB, settings), "mitral"))
    assert measure_tuft(tree)["tips"] == tips
    assert measure(tree)["lateral_length_um"] == lateral_um


def test_an_unbranched_dendrite_has_its_last_tenth_however_few_its_points():
    cell = Sketch()
    cell.edge(cell.start, 0, 300, 0)
    assert (cell.tuft()["from_um"], cell.tuft()["length_um"]) == (270, 30)


@needs_public_data
def test_published_tufts_have_their_tips_and_leave_the_trunk():
    for file in (PUBLIC / "reconstructions").glob("[mt]*-cell-*"):
        tuft = measure_tuft(read_tree(file))
        # One tip of the first mitral cell is far from the glomerulus.
        assert tuft["apical_tips"] - tuft["tips"] == ("cell-01" in file.name)
        assert tuft["from_um"] > 130


def test_a_wide_tuft_fires_as_in_plain_neuron():
    done = cli("cell", "migliore2014", "mitral", "--morphology", WIDE, "--sniff", 10, "--json")
    measured = json.loads(done.stdout)
    assert (measured["tuft"]["branches"], measured["tuft"]["length_um"]) == (14, 400)
    assert len(measured["spike_times_ms"]) == 13
    assert measured["spike_times_ms"][:5] == pytest.approx([7.8, 19.4, 32.2, 46.4, 62.7], abs=0.3)


@pytest.mark.parametrize(
    ("start", "branches", "length"), [(100, 15, 450), (200, 12, 300), (200.04, 12, 300)]
)
def test_the_user_can_say_where_the_tuft_starts(start, branches, length):
    tuft = measure_tuft(read_tree(WIDE, start))
    assert (tuft["branches"], tuft["length_um"]) == (branches, length)


def test_the_commands_show_the_users_tuft():
    line = "Tuft: 8 branch(es), 200.0 µm, with 8 of 8 apical tip(s); it starts 225.0 µm from"
    assert line in cli("measure", WIDE, "--tuft-from", 225).stdout
    assert (
        line
        in cli("cell", "migliore2014", "mitral", "--morphology", WIDE, "--tuft-from", 225).stdout
    )
    with pytest.raises(InputError, match="--tuft-from: is for a traced cell"):
        measure_cell(experiment("yu2013"), "mitral", tuft_from_um=100)


def test_each_file_of_a_network_can_have_its_own_start():
    files = [shutil.copy(WIDE, name) for name in ("a.swc", "b.swc")]
    settings = {f"{SHAPE}.files": files, f"{SHAPE}.tuft_from_um": {"b.swc": 225}}
    events = build_circuit(experiment(TINY_BULB, settings)).events["odor"]
    assert [len(set(events.site[events.cell == cell])) for cell in (0, 1)] == [14, 8]


@pytest.mark.parametrize(
    ("files", "start", "reason"),
    [
        (WIDE, 250, "cannot start at 250 µm, as the apical dendrite runs from 0 to 250.0"),
        (WIDE, {"wide.swc": 100}, "unknown file 'wide.swc'. Did you mean 'wide-tuft.swc'"),
        (WIDE, "far", "tuft_from_um: 'far' is not a number"),
        (None, 100, "there are no 'files'"),
        (DATA / "squid.cell.nml", 100, "is not for NeuroML"),
    ],
)
def test_a_start_that_cannot_be_used_is_refused(files, start, reason):
    settings = {f"{SHAPE}.files": files, f"{SHAPE}.tuft_from_um": start}
    with pytest.raises(InputError, match=reason):
        build_circuit(experiment(TINY_BULB, settings))


@pytest.fixture
def stored():
    """Runs of the first release, whose tuft was one half, and which shortened a lateral."""
    shutil.copytree(DATA / "format1", "stored")
    shutil.copy(TINY_BULB, ".")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(starts on the axon|the earlier olfbulb)")
        yield olfbulb.load("stored/traced-finished")


def tuft_branches(folder):
    return len(load_learned(folder).layout.trees[0].of("tuft"))


@pytest.mark.parametrize(
    ("source", "out"),
    [("traced-finished/experiment.yaml", "again"), ("traced.yaml", "stored/traced-interrupted")],
    ids=["repeats", "resumes"],
)
def test_a_stored_run_keeps_the_tuft_that_it_was_made_with(stored, source, out):
    options = Options(Path(out), 1, resume=out != "again", with_report=False)
    with pytest.warns(UserWarning, match="read as the earlier olfbulb"):
        results = run_experiment(experiment(f"stored/{source}"), options)
    assert tuft_branches(out) == 6
    assert list(results.spikes.time_ms) == pytest.approx(list(stored.spikes.time_ms), abs=0.1)


def test_a_stored_run_gives_its_weights_and_a_new_one_finds_the_whole_tuft(stored):
    simulate("stored/traced.yaml", "on", weights_from=str(stored.folder), duration=5)
    assert tuft_branches("on") == 6
    assert len(build_circuit(experiment("stored/traced.yaml")).trees[0].of("tuft")) == 14
    file = Path("stored/traced.swc")
    file.write_text(file.read_text().replace("210", "220"))
    with pytest.raises(InputError, match="belong to another network"):
        simulate("stored/traced.yaml", "other", weights_from=str(stored.folder))
