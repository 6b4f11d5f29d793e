"""Neurolucida and HDF5 files, and one tree in every format."""

import json
import math
import sys
import tracemalloc
from itertools import pairwise
from pathlib import Path

import h5py
import morphio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, cli

from olfbulb import InputError
from olfbulb.anatomy.files import read_cell_shape, read_tree, shape_files
from olfbulb.anatomy.measures import measure
from olfbulb.anatomy.traced import ANY_TUFT
from olfbulb.readers.tracings.morphio_points import MAX_POINTS
from olfbulb.readers.tracings.points import MAX_BYTES

TRACED = DATA / "cases" / "traced.asc"
ASC = TRACED.read_text()
OUTLINE = [(10, 0, 0, 0.1), (0, 10, 0, 0.1), (-10, 0, 0, 0.1), (0, -10, 0, 0.1)]


def read(text, name="cell.asc", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return read_tree(Path(name), rules=ANY_TUFT)


def write_hdf5(points, structure, name="cell.h5"):
    with h5py.File(name, "w") as file:
        file["points"], file["structure"] = np.array(points, "f4"), np.array(structure, "i4")
    return Path(name)


# A branch is its steps and its daughters. Each step has x, y, z and the diameter that it reaches.
_UM = st.integers(-400, 400).map(lambda tenths: tenths / 10)
_STEPS = st.lists(
    st.tuples(st.integers(11, 40), _UM, _UM, st.sampled_from([0.5, 1.2, 3])), min_size=1, max_size=3
)
_BRANCH = st.recursive(
    st.tuples(_STEPS, st.just([])),
    lambda branch: st.tuples(_STEPS, st.lists(branch, min_size=2, max_size=3)),
    max_leaves=6,
)


def sections(stems):
    """Rows of type, parent and points. A section starts at its parent's end."""
    rows = []

    def add(kind, parent, start, branch):
        points = [(*start, branch[0][0][3])]
        for *step, diameter in branch[0]:
            points.append((*np.add(points[-1][:3], step).round(1).tolist(), diameter))
        rows.append((kind, parent, points))
        number = len(rows) - 1
        for daughter in branch[1]:
            add(kind, number, points[-1][:3], daughter)

    for index, (kind, branch) in enumerate(stems):
        add(kind, -1, (10, index, 0), branch)
    return rows


def swc_lines(rows):
    lines, ends = [[1, 1, 0, 0, 0, 10, -1]], {-1: 1}
    for index, (kind, parent, points) in enumerate(rows):
        ends[index] = ends[parent]
        for x, y, z, diameter in points:
            lines.append([len(lines) + 1, kind, x, y, z, diameter / 2, ends[index]])
            ends[index] = len(lines)
    return [list(map(str, line)) for line in lines]


def as_swc(rows):
    return read("\n".join(map(" ".join, swc_lines(rows))), "cell.swc")


def as_spreadsheet(rows):
    lines = [";".join([*line, "0.5", "a remark"]) for line in reversed(swc_lines(rows))]
    return read("\r\n".join(lines).replace(".", ","), "cell.csv", "utf-16")


def as_neurolucida(rows):
    def listed(points):
        return "".join(
            f"({x} {y} {z} {diameter} S1) ; a (comment\n" for x, y, z, diameter in points
        )

    def branch(index):
        daughters = [branch(i) for i, row in enumerate(rows) if row[1] == index]
        return listed(rows[index][2]) + (f"({'|'.join(daughters)})" if daughters else "Normal\n")

    tags = {2: "Axon", 3: "Dendrite", 4: "Apical"}
    trees = [
        f"((Color Red) ({tags[kind]}) {branch(index)})"
        for index, (kind, parent, _) in enumerate(rows)
        if parent == -1
    ]
    return read("\n".join([f'("CellBody" (CellBody) {listed(OUTLINE)})', *trees]))


def as_hdf5(rows):
    points, structure = list(OUTLINE), [(0, 1, -1)]
    for kind, parent, own in rows:
        structure.append((len(points), kind, parent + 1))
        points += own
    return read_tree(write_hdf5(points, structure), rules=ANY_TUFT)


def as_neuroml(rows):
    def point(tag, place):
        return '<{} x="{}" y="{}" z="{}" diameter="{}"/>'.format(tag, *place)

    soma = (0, 0, 0, 20)
    parts = [f'<segment id="0">{point("proximal", soma)}{point("distal", soma)}</segment>']
    groups, ends, count = {2: "", 3: "", 4: ""}, {-1: 0}, 0
    for index, (kind, parent, points) in enumerate(rows):
        ends[index], members = ends[parent], ""
        for start, end in pairwise(points):
            count += 1
            body = (
                f'<parent segment="{ends[index]}"/>{point("proximal", start)}{point("distal", end)}'
            )
            parts.append(f'<segment id="{count}">{body}</segment>')
            ends[index], members = count, f'{members}<member segment="{count}"/>'
        parts.append(
            f'<segmentGroup id="s{index}" neuroLexId="sao864921383">{members}</segmentGroup>'
        )
        groups[kind] += members
    parts.append(f'<segmentGroup id="dendrite_group">{groups[3]}{groups[4]}</segmentGroup>')
    parts.append(f'<segmentGroup id="apical">{groups[4]}</segmentGroup>')
    text = f"<neuroml><cell><morphology>{''.join(parts)}</morphology></cell></neuroml>"
    return read(text, "cell.nml")


@pytest.mark.parametrize("written", [as_swc, as_spreadsheet, as_neurolucida, as_hdf5, as_neuroml])
@given(stems=st.lists(st.tuples(st.sampled_from([2, 3, 4]), _BRANCH), min_size=1, max_size=3))
def test_a_tree_comes_back_from_each_format(written, stems):
    rows = sections(stems)
    tree = written(rows)
    laterals = sorted(points for kind, _, points in rows if kind == 3)
    found = [tree.branches[index].points for index in tree.of("lateral_dendrite")]
    assert sorted(list(map(tuple, points.tolist())) for points in found) == laterals
    measured = measure(tree)
    apical = [points for kind, _, points in rows if kind == 4]
    length = sum(math.dist(a[:3], b[:3]) for points in apical for a, b in pairwise(points))
    assert measured["apical_length_um"] == pytest.approx(length, abs=0.01)
    parents = {parent for _, parent, _ in rows}
    assert measured["tips"] == sum(row[0] == 3 and i not in parents for i, row in enumerate(rows))
    assert measured["stems"] == sum(kind == 3 for kind, _ in stems)
    assert tree.soma_um == pytest.approx((20, 20))


def test_a_neurolucida_cell_is_measured_and_so_is_morphios_hdf5_of_it():
    measured = json.loads(cli("measure", TRACED, "--json").stdout)
    assert [measured[key] for key in ("lateral_length_um", "apical_length_um", "tips")] == [
        300,
        250,
        2,
    ]
    morphio.mut.Morphology(TRACED).write("cell.h5")
    converted = read_cell_shape(Path("cell.h5").rename("cell.hdf5"))
    assert measure(converted).items() <= measured.items()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"CellBody" (CellBody)', '"Soma" (Closed)'),
        ('"CellBody" (CellBody)', '"Zellkörper 1" (Color RGB (255, 0, 0)) (CellBody)'),
        ("(10 0 0 0.1) (0 10 0 0.1) (-10 0 0 0.1) (0 -10 0 0.1)", "(0 0 0 20)"),
        ("(Apical)", "( APICAL )"),
        ("-80", "−80"),
        ("(0 10 0 0.1)", '(Dot (Name "on the soma") (1 2 3 4)) (0 10 0 0.1)'),
        ("(110 0 0 2)", '<(50 1 0 1)> (Dot (Name "a; (b") (1 2 3 4)) (110 0 0 2)'),
        ("; A", '(Sections S1 "a" 1 0 0) (ImageCoords) ("Glomerulus" (Closed) (1 2 3 4)) ; A'),
        ("; A", '("CellBody" (CellBody) (5 0 2 1) (0 5 2 1) (-5 0 2 1)) ; A'),
        ("; A", '(Cross (Color Red) (Name "Marker 3") (1 2 3 4)) ; A'),
    ],
)
@pytest.mark.filterwarnings("error")
def test_neurolucida_as_it_is_really_written_gives_the_same_cell(old, new):
    assert old in ASC
    tree = read(ASC.replace(old, new), "cell.txt")
    assert (measure(tree), tree.soma_um) == (measure(read_tree(TRACED)), (20, 20))


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("((Color Red) (0 0 0 1) (0 0 50 1))", "line 1: this tree is not marked"),
    ],
)
def test_what_is_left_out_of_a_neurolucida_file_is_told(more, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(more + ASC).soma_um == (20, 20)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("260 0 3))", "260 0 3)", "line 4: this bracket is never closed"),
        ("260 0 3))", "260 0 3)))", "line 4: closes a bracket that is not open"),
        ("(110 0", "(nan 0", "line 3: should hold x, y, z and diameter"),
        ("(110 0", "(l10 0", "line 3: should hold x, y, z and diameter"),
        ("(110 0 0 2)", "(110,5 0 0 2)", "line 3: MorphIO cannot read it"),
        ("(110 0", "(1e99 0", "lengths should be numbers in µm"),
        ("(0 260 0 3)", "(" * 100_000, "nested over 1,000 levels"),
        (ASC, '("Pia" (1 2 3 4))', "holds no soma, dendrite or axon"),
    ],
    ids=range(8),
)
def test_a_defect_in_neurolucida_is_named(old, new, reason):
    with pytest.raises(InputError, match=reason):
        read(ASC.replace(old, new))


@pytest.mark.parametrize(
    ("last", "reason"),
    [
        ((500_000, 3, 1), "row 2 of 'structure': its points are not in the table"),
        ((4, 3, 1), "row 1 of 'structure': its points"),
        ((6, 3, 2), "row 2 of 'structure': its parent should be an earlier section"),
        ((6, 3, -1), "row 2 of 'structure': is not joined to the soma"),
        ((6, 99, 1), "Unsupported section type: 99"),
    ],
)
def test_a_defect_in_hdf5_is_named(last, reason):
    points = [*OUTLINE, (10, 0, 0, 1), (50, 0, 0, 1), (50, 0, 0, 1), (90, 0, 0, 1)]
    with pytest.raises(InputError, match=reason):
        read_tree(write_hdf5(points, [(0, 1, -1), (4, 3, 0), last]))


def test_other_files_are_refused_by_what_they_are():
    with pytest.raises(InputError, match="is not one morphology in MorphIO's layout"):
        read_tree(DATA / "format1" / "finished" / "results.h5")
    Path("cut.h5").write_bytes(write_hdf5(OUTLINE, [(0, 1, -1)]).read_bytes()[:1000])
    with pytest.raises(InputError, match="is not a whole HDF5 file"):
        read_tree(Path("cut.h5"))
    with pytest.raises(InputError, match=r"binary format; export it as \.asc"):
        read("\nV3 MBF Data file\0\0", "cell.dat")


def test_files_past_the_limits_are_refused_in_little_memory():
    with h5py.File("packed.h5", "w") as file:  # 16 GB, in a file of a few kB
        file.create_dataset("points", (10**9, 4), "f4", chunks=(1000, 4), compression="gzip")
    Path("many.asc").write_text("((Dendrite)" + "(1 2 3 4)" * MAX_POINTS + ")")
    with open("large.asc", "wb") as file:
        file.truncate(50 * MAX_BYTES)
    tracemalloc.start()
    try:
        for name, limit in (
            ("packed.h5", MAX_POINTS),
            ("many.asc", MAX_POINTS),
            ("large.asc", MAX_BYTES),
        ):
            with pytest.raises(InputError, match=f"limit of {limit:,}"):
                read_tree(Path(name))
        assert tracemalloc.get_traced_memory()[1] < 3 * MAX_BYTES
    finally:
        tracemalloc.stop()


def test_without_morphio_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "morphio", None)
    with pytest.raises(InputError, match=r"traced\.asc: .* pip install morphio"):
        read_tree(TRACED)


def test_a_folder_gives_one_format_and_tells_of_cells_in_others():
    for name in ("a.ASC", "b.asc", "b.h5"):
        Path(name).touch()
    assert [path.name for path in shape_files(["."])] == ["a.ASC", "b.asc"]
    Path("a.swc").touch()
    with pytest.warns(UserWarning, match=r"only its \.swc files are read.*b\.asc"):
        assert [path.name for path in shape_files(["."])] == ["a.swc"]
