"""Odor responses in MATLAB and NumPy files."""

import io
import pickle
import struct
import tracemalloc
import warnings
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from support import DATA, PUBLIC, experiment, needs_public_data

from olfbulb import InputError
from olfbulb.odors import responses
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers.tables.odor_table import read_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

MATRIX = np.array([[0.1, 0.4, 0], [0.2, 0, 0.3]])
NAMES = np.array(["pear", "clove"])
CELLS = NAMES.astype(object)  # which SciPy writes as a cell array
ODORS = {"pear": [0.1, 0.4, 0], "clove": [0.2, 0, 0.3]}
MAT_HEADER = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x00\x01IM"


def held(table):
    return dict(zip(table.odors, table.responses.tolist(), strict=True))


def mat(**variables):
    scipy.io.savemat("odors.mat", variables, do_compression=True)
    return "odors.mat"


def npz(**variables):
    np.savez_compressed("odors.npz", **variables)
    return "odors.npz"


def npy(array):
    np.save("odors.npy", array)
    return "odors.npy"


def raw(content, name="odors.mat"):
    Path(name).write_bytes(content)
    return name


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def mat_array(kind, shape, *parts):
    """An array of a MATLAB class, in the bytes that MathWorks' 'MAT-File Format' describes."""
    flags, size = element(6, struct.pack("<II", kind, 0)), element(5, struct.pack("<ii", *shape))
    return element(14, flags + size + element(1, b"r") + b"".join(parts))


@pytest.mark.parametrize("name", ["responses.mat", "responses.npy"])
def test_a_bare_matrix_needs_its_orientation(name):
    file = str(DATA / "cases" / name)
    with pytest.raises(InputError, match=r"2 × 3: .*--odors-in rows or"):
        read_table(file)
    assert held(read_table(file, odors_in="rows")) == {"0": [0.1, 0.4, 0], "1": [0.2, 0, 0.3]}


@pytest.mark.parametrize(
    "write",
    [
        lambda: mat(dff=MATRIX.T, odornameslist=CELLS[:, None], concs=[1, 10], rate=30),
        lambda: mat(dff=MATRIX, odors=NAMES),
        lambda: mat(dff=scipy.sparse.csc_matrix(MATRIX), odorNames=CELLS, odor_ids=[7, 9]),
        lambda: mat(mouse={"dff": MATRIX, "stimuli": CELLS}, odors=CELLS[::-1]),
        lambda: mat(sheet=np.array([["pear", "clove"], *MATRIX.T.tolist()], dtype=object)),
        lambda: mat(**ODORS),
        lambda: npz(dff=MATRIX[None], names=NAMES, rois=["a", "b", "c"]),
        lambda: npz(dff=MATRIX, odors=NAMES.astype("S")),
        lambda: npz(odor=NAMES.repeat(3), roi=[1, 2, 3] * 2, dff=MATRIX.ravel()),
        lambda: npy(np.rec.fromarrays(MATRIX, names=["pear", "clove"])),
    ],
)
def test_names_beside_the_responses_tell_the_odors(write):
    assert held(read_table(write())) == ODORS


def test_ids_and_positions_beside_a_matrix():
    places = [[0, 5], [10, 6], [20, 9]]
    table = read_table(npz(dff=MATRIX, cids=[7410, 240], positions=places))
    assert (table.odors, table.positions.tolist()) == (["7410", "240"], places)
    table = read_table(mat(dff=MATRIX.T, odors=CELLS, x=[0, 10, 20], y=[5, 6, 9]))
    assert (held(table), table.positions.tolist()) == (ODORS, places)


def test_labels_within_a_matrix_and_a_single_odor():
    file = npy(np.vstack([[7410, 31276], MATRIX.T]))
    with pytest.raises(InputError, match="--labels row"):
        read_table(file, odors_in="columns")
    assert held(read_table(file, odors_in="columns", labels="row"))["31276"] == ODORS["clove"]
    assert held(read_table(npy(MATRIX[0]))) == {"0": ODORS["pear"]}


def test_one_of_several_variables_is_asked_for():
    mice = np.array([(MATRIX * 2,), (MATRIX,)], dtype=[("dff", object)])
    file = mat(left=MATRIX, mice=mice, odors=CELLS)
    with pytest.raises(InputError, match=r"--sheet: left, mice\(1\).dff, mice\(2\).dff"):
        read_table(file)
    with pytest.raises(InputError, match=r"--sheet: mice\(1\).dff, mice\(2\).dff"):
        read_table(file, "mice")
    with pytest.raises(InputError, match="Did you mean 'left'"):
        read_table(file, "lefft")
    assert held(read_table(file, "LEFT")) == held(read_table(file, "mice(2).dff")) == ODORS


@pytest.mark.parametrize("write", [mat, npz])
def test_a_movie_may_lie_beside_the_table(write):
    file = write(movie=np.zeros((128, 128, 100), "u1"), dff=MATRIX, odors=NAMES)
    assert held(read_table(file, "dff")) == ODORS


def test_names_that_do_not_fit_are_not_passed_over():
    with pytest.raises(InputError, match="has 3 columns, but 'odors' names 2"):
        read_table(npz(dff=MATRIX, odors=NAMES), odors_in="columns")
    assert len(read_table("odors.npz", odors_in="columns", leave_out=["odors"]).odors) == 3
    with pytest.raises(InputError, match=r"names 4 odors; .* --leave-out odors"):
        read_table(npz(dff=MATRIX, odors=list("abcd")), odors_in="rows")
    with pytest.raises(InputError, match="--odors-in rows or"):
        read_table(npz(dff=MATRIX[:, :2], odors=NAMES))


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def test_nothing_is_unpickled():
    trap = np.array([Trap(), Trap()])
    for file in (npy(trap), npz(dff=trap), raw(pickle.dumps(Trap()), "dump.npy")):
        with pytest.raises(InputError, match=r"pickle.*never loaded"):
            read_table(file, odors_in="rows")
    with pytest.raises(InputError, match=r"dtype=str\. Or say --leave-out odors"):
        read_table(npz(dff=MATRIX, odors=trap), odors_in="rows")
    assert read_table("odors.npz", odors_in="rows", leave_out=["odors"]).odors == ["0", "1"]
    assert not Path("unpickled").exists()


def hdf5(header=b""):
    with h5py.File("odors.mat", "w", userblock_size=512 if header else 0) as file:
        file["dff"] = MATRIX
    return raw(header + Path("odors.mat").read_bytes()[len(header) :])


def test_a_matlab_4_file_is_read():
    scipy.io.savemat("odors.mat", {"dff": MATRIX, "odors": NAMES}, format="4")
    assert held(read_table("odors.mat")) == ODORS


def matlab_table():
    names = b"".join(element(1, name) for name in (b"T", b"MCOS", b"table"))
    handle = mat_array(13, (1, 1), element(6, bytes(4)))
    return raw(MAT_HEADER + element(14, element(6, struct.pack("<II", 17, 0)) + names + handle))


@pytest.mark.parametrize(
    ("write", "reason"),
    [
        (lambda: hdf5(b"MATLAB 7.3 MAT-file"), r"is a MATLAB v7.3 \(HDF5\) file; .*'-v7'"),
        (hdf5, "is an HDF5 file"),
        (matlab_table, "is a MATLAB table.*writetable"),
        (lambda: raw(Path(mat(dff=MATRIX)).read_bytes()[:-9]), "cannot be read as a MATLAB file"),
        (lambda: raw(Path(npy(MATRIX)).read_bytes()[:-9]), "cannot be read as a NumPy file"),
        (lambda: raw(Path(npz(dff=MATRIX)).read_bytes()[:-9], "cut.npz"), "as a NumPy file"),
        (lambda: raw(npy_header((10**6, 10**6)), "huge.npy"), "cannot be read as a NumPy file"),
        (lambda: npy(np.ones((2, 3, 4))), "is 2 × 3 × 4, and a table has two dimensions"),
        (lambda: npy(MATRIX * 1j), "holds complex128 values"),
        (lambda: npy(np.array([[1, np.inf], [0.5, 3]])), "row 1, column 2: 'inf' is not a number"),
        (lambda: npy(np.ones((0, 3))), "is empty"),
        (lambda: mat(a=[1, 2], b=[1, 2, 3]), "has no matrix.*it holds a, b"),
    ],
)
def test_what_cannot_be_read_is_named(write, reason):
    with pytest.raises(InputError, match=reason):
        read_table(write(), odors_in="rows")


def npy_header(shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return file.getvalue()


def npz_bomb():
    with zipfile.ZipFile("bomb.npz", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("dff.npy", npy_header((13_000, 1000)) + bytes(104_000_000))
    return "bomb.npz"


@pytest.mark.parametrize(
    ("write", "reason"),
    [
        (npz_bomb, "unpacks to more than the limit of 100,000,000 bytes"),
        (lambda: mat(dff=scipy.sparse.csc_matrix((10**5, 10**4))), "limit of 1,000,000 cells"),
        (lambda: mat(dff=np.zeros((1001, 1000))), "limit of 1,000,000 cells"),
        (lambda: npz(dff=np.zeros((1001, 1000))), "limit of 1,000,000 cells"),
        (lambda: npy(np.zeros((2600, 1000))), "limit of 20,000,000 bytes"),
    ],
)
def test_files_past_the_limits_are_refused_in_little_memory(write, reason):
    file = write()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=reason):
            read_table(file, odors_in="rows")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 50_000_000


@given(
    arrays(
        st.sampled_from(["<f8", "<f4", "<i2", "u1"]),
        array_shapes(min_dims=2, max_dims=2, min_side=2),
        elements={"allow_nan": False, "allow_infinity": False},
    ),
    st.sampled_from(["mat", "npy", "npz"]),
    st.sampled_from(["rows", "columns"]),
)
def test_what_scipy_and_numpy_write_is_read(tmp_path_factory, matrix, suffix, odors_in):
    path = tmp_path_factory.getbasetemp() / f"written.{suffix}"
    stored = matrix if odors_in == "rows" else matrix.T
    names = [str(n) if suffix == "npy" else f"odor {n}" for n in range(len(matrix))]
    if suffix == "mat":
        scipy.io.savemat(path, {"dff": stored, "odors": np.array(names, dtype=object)})
    elif suffix == "npz":
        np.savez(path, dff=stored, odors=names)
    else:
        np.save(path, stored)
    with warnings.catch_warnings(action="ignore"):  # random responses may well look odd
        table = read_table(str(path), odors_in=odors_in, labels="none", keep=["*"])
    assert (table.odors, table.responses.tolist()) == (names, matrix.tolist())


@needs_public_data
def test_burtons_file_drives_the_ring_as_it_is():
    file, bulb = str(PUBLIC / "imaging" / "burton2022.mat"), "respmatrix_omp111L_dF"
    with pytest.raises(InputError, match=f"choose one with --sheet: .*{bulb}"):
        read_table(file)
    table = read_table(file, bulb)
    np.testing.assert_array_equal(
        table.responses.T, scipy.io.loadmat(file, variable_names=bulb)[bulb]
    )
    assert (len(table.odors), table.odors[0]) == (187, "C7 propionic acid")
    settings = {"odor_table": {"file": file, "sheet": "allrespmats(1).respmat"}}
    assert responses(
        with_table_odor(experiment("yu2013/small", settings, odor="C1 butyric acid"))
    ).any()
