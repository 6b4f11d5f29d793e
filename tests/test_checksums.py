"""Damage to stored arrays is refused where it is read, and never gives other values."""

import shutil
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import DATA, datasets, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.results.archives import checked_arrays
from olfbulb.results.reader import check_whole, holds, read_dataset

INTERRUPTED = DATA / "format2" / "ring-interrupted"
ODOR = "münze 薄荷"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    settings = {"odors": {ODOR: [4, 4, 4, 4]}, "odor": ODOR, "duration": 30, "recordCells": [0]}
    folder = tmp_path_factory.mktemp("whole")
    return simulate(DATA / "cases" / "tiny-ring.yaml", folder, settings).folder


def damage(whole, start, change):
    """Return a copy of the run in which `change` has replaced bytes, and whether any differs."""
    folder = Path(shutil.copytree(whole, "damaged", dirs_exist_ok=True))
    before = (whole / "results.h5").read_bytes()
    new = change(before[start:])
    (folder / "results.h5").write_bytes(before[:start] + new + before[start + len(new) :])
    return folder


def test_the_version_is_stated_and_text_comes_back(whole):
    results = olfbulb.load(whole)
    with h5py.File(whole / "results.h5") as file:
        assert file.attrs["format_version"] == results.summary["format_version"] == 3
        assert file["cells/x_um"].attrs["units"] == "um"
    assert list(results.sniffs.odor) == [ODOR]


def test_zeros_in_the_positions_are_refused(whole):
    with h5py.File(whole / "results.h5") as file:
        start = file["cells/x_um"].id.get_chunk_info(0).byte_offset
    with pytest.raises(InputError, match=r"results\.h5: is damaged in cells/x_um"):
        _ = olfbulb.load(damage(whole, start, lambda _: bytes(32))).cells


def test_every_dataset_is_named_after_one_changed_bit_or_a_wiped_chunk(whole):
    with h5py.File(whole / "results.h5") as file:
        filled = [name for name, values in datasets(whole).items() if values.size]
        chunks = {name: file[name].id.get_chunk_info(0) for name in filled}
    assert {"cells/population", "rules/excitatory_half", "voltages/v_mv"} < chunks.keys()
    for name, (_, _, start, size) in chunks.items():
        for place, change in (
            (start + size // 2, lambda old: bytes([old[0] ^ 1])),
            (start, lambda _, size=size: bytes(size)),
        ):
            with pytest.raises(InputError, match=f"is damaged in {name}"):
                read_dataset(damage(whole, place, change), name)


@pytest.mark.parametrize("every", [997, pytest.param(61, marks=pytest.mark.slow)])
def test_damage_anywhere_is_refused_or_changes_nothing(whole, every):
    """Headers and indexes count too. What is not refused lies in unused space."""
    right, refused = {name: read_dataset(whole, name) for name in datasets(whole)}, 0
    starts = range(0, (whole / "results.h5").stat().st_size, every)
    for start in starts:
        folder = damage(whole, start, lambda old: bytes(byte ^ 4 for byte in old[:2]))
        try:
            check_whole(folder)
        except InputError:
            refused += 1
            continue
        for name, values in right.items():
            assert holds(folder, name)
            np.testing.assert_array_equal(read_dataset(folder, name), values)
    assert refused > len(starts) / 2


@pytest.mark.parametrize("name", ["checkpoint.npz", "pieces/0000070.npz"])
def test_a_resume_names_the_damaged_file_and_array(name):
    shutil.copytree(INTERRUPTED, "run")
    path = Path("run/unfinished", name)
    with zipfile.ZipFile(path) as archive:
        first, second = archive.infolist()[:2]
    with path.open("r+b") as file:
        file.seek(second.header_offset - 6)
        file.write(b"\1\2\3\4")
    array = first.filename.removesuffix(".npy")
    with pytest.raises(InputError, match=rf"{name}: is damaged \({array}"):
        olfbulb.run(INTERRUPTED / "unfinished/experiment.yaml", out="run", resume=True)


def test_no_changed_byte_of_a_piece_changes_or_drops_an_array():
    sample, path = INTERRUPTED / "unfinished/pieces/0000070.npz", Path("piece.npz")
    before, refused = sample.read_bytes(), 0
    with np.load(sample) as piece:
        right = dict(piece)
    for place, byte in enumerate(before):
        path.write_bytes(before[:place] + bytes([byte ^ 65]) + before[place + 1 :])
        try:
            with checked_arrays(path) as piece:
                np.testing.assert_equal(dict(piece), right)
        except InputError:
            refused += 1
    assert refused > len(before) / 2


@pytest.mark.parametrize(
    ("sample", "version"),
    [
        ("format1/ring-finished", 1),
        ("format2/swept/1_seed1_4908932421", 2),
        ("format3/ring-finished", 3),
    ],
)
def test_a_run_of_each_release_opens_whole(sample, version):
    results = olfbulb.load(DATA / sample)
    check_whole(results.folder)
    assert results.summary["format_version"] == version
    assert list(results.cells.population) == ["mitral"] * 2 + ["granule"] * 2
    assert list(results.cells.x_um) == [50, 150] * 2
    assert len(results.spikes) == results.summary["spikes"] > 0
    assert set(results.sniffs.odor) == set(results.phases.odor) == {"octanal"}
    assert results.traces[0, "soma"].iloc[0] == -65
    assert list(results.weights("inhibitory").iloc[-1]) == list(results.synapses.inhibitory_weight)
    assert results.connections.empty & results.junctions.empty & results.lfp.empty
