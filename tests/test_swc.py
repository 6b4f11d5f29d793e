"""SWC files as people have them."""

import json
import math
import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd
import pytest
from support import AUTHORS, DATA, PUBLIC, cli, needs_public_data

from olfbulb import InputError
from olfbulb.anatomy.files import read_cell_shape, read_tree
from olfbulb.anatomy.measures import measure
from olfbulb.readers.tracings.points import MAX_BYTES

CASES = DATA / "cases"
# A stem of 30 µm that forks into 40 and 50; an apical dendrite with a tuft of two; an axon.
CELL = """\
1 1 0 0 0 5.5 -1
2 3 10 0 0 1.5 1
3 3 40 0 0 1 2
4 3 80 0 0 0.5 3
5 3 70 40 0 0.5 3
6 4 0 0 10 2 1
7 4 0 0 210 2 6
8 4 0 30 250 0.4 7
9 4 0 -30 250 0.4 7
10 2 0 0 -100 0.3 1
"""


def read(text, encoding="utf-8"):
    Path("cell.swc").write_bytes(text.encode(encoding))
    return read_tree(Path("cell.swc"))


def test_measures_of_a_cell_small_enough_to_work_out():
    Path("cell.swc").write_text(CELL)
    assert json.loads(cli("measure", "cell.swc", "--json").stdout) == {
        "lateral_length_um": 120,
        "apical_length_um": 300,
        "stems": 1,
        "tips": 2,
        "max_path_um": 80,
        "mean_path_um": 75,
        "branches_by_order": [1, 2],
        "sholl": [1, 1, 2, 2],
        "sholl_radii_um": [20, 40, 60, 80],
        "tuft": {"from_um": 200, "branches": 2, "length_um": 100, "tips": 2, "apical_tips": 2},
    }
    tree = read(CELL)
    assert list(tree.lengths_um[tree.of("tuft")]) == [50, 50]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CELL, "utf-8-sig"),
        (CELL, "utf-16"),
        ("# radii in µm\n" + CELL, "cp1252"),
        (CELL.replace("\n", "\r\n"), "utf-8"),
        (CELL.replace(" ", "\t"), "utf-8"),
        (CELL.replace(" ", ","), "utf-8"),
        (CELL.replace(" ", ", "), "utf-8"),
        (CELL.replace(" ", ";").replace(".", ",") + ";;;;;;\n", "utf-8"),
        (CELL.replace(".", ","), "utf-8"),
        ("Cell 3 of 2012\n\nid type x y z r parent\n" + CELL.replace("\n", "\n\n"), "utf-8"),
        ("\n".join(reversed(CELL.splitlines())), "utf-8"),
        (CELL.replace("5.5 -1", "5.5 2").replace("1.5 1", "1.5 -1"), "utf-8"),
        (CELL.replace("3 3 40", "3 5 40").replace("4 3 80", "4 6 80"), "utf-8"),
        (CELL.replace("\n", " 0 0,5 1\n"), "utf-8"),
        (CELL.replace(" ", ",").replace("\n", ",traced by A. N. Other on a rainy day\n"), "utf-8"),
        (CELL + "11 2 0 50 -200 0.3 -1\n12 2 0 90 -200 0.3 11\n", "utf-8"),
    ],
)
def test_a_file_saved_another_way_gives_the_same_cell(text, encoding):
    clean, other = read(CELL), read(text, encoding)
    assert measure(other) == measure(clean)
    assert other.soma_um == clean.soma_um
    assert sorted(b.points.tolist() for b in other.branches) == sorted(
        b.points.tolist() for b in clean.branches
    )


def test_a_header_tells_the_columns_as_pandas_writes_them():
    names = ["node_id", "label", "x", "y", "z", "radius", "parent_id"]
    table = pd.DataFrame([line.split() for line in CELL.splitlines()], columns=names)
    text = table[["node_id", "parent_id", "label", "radius", "x", "y", "z"]].to_csv()
    assert measure(read(text)) == measure(read(CELL))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (CELL + "11 7 0 50 -200 0.3 -1\n", "line 11: starts a piece .* is left out"),
        (CELL.replace("3 3 40", "3 2 40"), "line 3: is marked as axon, but lies between dendrites"),
    ],
)
def test_a_harmless_slip_gets_a_warning(text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert measure(read(text)) == measure(read(CELL))


def test_a_dendrite_that_starts_on_the_axon_is_kept_whole():
    with pytest.warns(UserWarning, match="line 6: a dendrite starts on the axon"):
        measured = measure(read_tree(CASES / "dendrite-on-axon.swc"))
    assert (measured["lateral_length_um"], measured["max_path_um"]) == (100, 100)


def test_a_cell_without_a_soma_can_be_measured_but_not_simulated():
    done = cli("measure", CASES / "no-soma.swc", "--json")
    assert json.loads(done.stdout)["apical_length_um"] == 200
    assert "has no soma" in done.stderr
    with pytest.raises(InputError, match=r"no-soma\.swc: there is no soma"):
        read_cell_shape(CASES / "no-soma.swc")


def outline():
    turns = [2 * math.pi * k / 12 for k in range(12)]
    rows = (
        f"{k} 1 {5 * math.cos(a)} {5 * math.sin(a)} 0 0.1 {k - 1}" for k, a in enumerate(turns, 1)
    )
    return "\n".join(rows)


@pytest.mark.parametrize(
    ("soma", "area"),
    [
        ("1 1 0 0 0 5 -1", 100 * math.pi),
        ("1 1 0 0 0 5 -1\n2 1 0 -5 0 5 1\n3 1 0 5 0 5 1", 100 * math.pi),
        ("1 1 0 0 0 1 -1\n2 1 4 0 0 4 1\n3 1 9 0 0 4 2\n4 1 13 0 0 1 3", (25 + 40 + 25) * math.pi),
        (outline(), 100 * math.pi),
    ],
    ids=["one point", "three points", "cones", "outline"],
)
def test_each_kind_of_soma_keeps_its_area(soma, area):
    assert math.pi * math.prod(read(soma).soma_um) == pytest.approx(area)


def test_marks_of_thousands_are_told_by_the_other_numbers():
    for far in ("1,080", "1,080.0"):
        assert measure(read(CELL.replace("4 3 80", f"4 3 {far}")))["max_path_um"] == 1070


IMPORT_3D = """
import sys
from neuron import h
h.load_file("stdlib.hoc"), h.load_file("import3d.hoc")
class Cell: pass
for file in sys.argv[1:]:
    reader, cell = h.Import3d_SWC_read(), Cell()
    reader.input(file)
    h.Import3d_GUI(reader, False).instantiate(cell)
    print("lengths", *(sum(section.L for section in part) for part in (cell.dend, cell.apic)))
"""


def test_stems_on_a_soma_of_several_points_are_as_long_as_in_neuron():
    stack = (CASES / "stacked-soma.swc").read_text()
    three = "1 1 0 0 0 5 -1\n2 1 0 -5 0 5 1\n3 1 0 5 0 5 1\n4 3 20 0 0 1 1\n5 3 90 0 0 1 4\n"
    texts = {
        "ends.swc": stack,
        "middle.swc": stack.replace("6 3 20 0 0 1 1", "6 3 20 0 0 1 3"),
        "three.swc": three + "6 4 0 20 0 1 1\n7 4 0 99 0 1 6\n",
        "pole.swc": three + "6 4 0 20 0 1 3\n7 4 0 99 0 1 6\n",
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    done = subprocess.run([sys.executable, "-c", IMPORT_3D, *texts], capture_output=True, text=True)
    theirs = [line.split()[1:] for line in done.stdout.splitlines() if line.startswith("lengths")]
    ours = [measure(read_tree(Path(name))) for name in texts]
    assert ours[0]["lateral_length_um"] == 240
    for each, lengths in zip(ours, theirs, strict=True):
        found = [each["lateral_length_um"], each["apical_length_um"]]
        assert found == pytest.approx(list(map(float, lengths)), abs=0.01)


def test_a_branch_of_no_length_leaves_its_daughters_to_its_parent():
    tree = read(CELL + "11 3 40 0 0 1 3\n12 3 40 7 0 1 11\n13 3 40 0 9 1 11\n")
    kept = tree.without_empty_branches()
    assert len(kept.branches) == len(tree.branches) - 1
    stem = list(kept.lengths_um).index(30)
    assert sorted(b.length_um for b in kept.branches if b.parent == stem) == [7, 9, 40, 50]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("5 3 70 40 0 0.5 3", "5;3;1 070;40;0;1;3", "line 5: should hold"),
        ("0.4 7\n9", "0.4 7 3\n9", "line 8: has 8 numbers, and most lines have 7"),
        ("0.5 3\n5", "0.5 44\n5", "line 4: its parent, 44, is not in the file"),
        ("1.5 1", "1.5 4", "line 2: is its own ancestor"),
        ("0.5 3\n5", "0.5 4\n5", "line 4: is its own ancestor"),
        ("10 2 1\n", "10 2 -1\n", "line 6: starts a piece that is not joined"),
        ("5 3 70", "4 3 70", "line 5: line 4 has the id 4 too"),
        ("70 40 0 0.5 3", "70 40 0.5 3", "line 5: should hold id, type"),
        ("70 40", "nan 40", "line 5: should hold"),
        ("1 1 0 0", "1 1 O 0", "line 1: should hold"),
        ("70 40", "7e9 40", "line 5: lengths should be in µm"),
        ("5.5 -1", "0 -1", "line 1: the soma's radius"),
        (CELL, "# nothing\n", "has no line that holds"),
    ],
)
def test_a_defect_is_named_with_its_line(old, new, reason):
    assert old in CELL
    with pytest.raises(InputError, match=reason):
        read(CELL.replace(old, new, 1))


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(InputError, match="larger than the limit"):
        read("#" * (MAX_BYTES + 1))


def test_radii_that_cannot_be_real_get_a_warning():
    with pytest.warns(UserWarning, match="median radius is 0.05"):
        read("1 1 0 0 0 5 -1\n2 3 9 0 0 0.05 1\n3 3 99 0 0 0.05 2")
    with pytest.warns(UserWarning, match="line 4: the radius is not above 0"):
        tree = read(CELL.replace("80 0 0 0.5", "80 0 0 0"))
    assert min(branch.points[:, 3].min() for branch in tree.branches) > 0


def test_a_long_unbranched_dendrite_needs_no_recursion():
    rows = (f"{k} 3 {k} 0 0 1 {k - 1}" for k in range(2, 20_003))
    with pytest.warns(UserWarning, match="are the coordinates in µm"):
        assert measure(read("1 1 0 0 0 5 -1\n" + "\n".join(rows)))["max_path_um"] == 20_000


@needs_public_data
@pytest.mark.parametrize("name", AUTHORS["reconstructions"])
def test_published_reconstructions_have_their_listed_lengths(name):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        measured = measure(read_tree(PUBLIC / "reconstructions" / name))
    length, stems, _ = AUTHORS["reconstructions"][name]
    assert (measured["lateral_length_um"], measured["stems"]) == (
        pytest.approx(length, abs=0.1),
        stems,
    )
    assert len(warned) == name.startswith("120702")
