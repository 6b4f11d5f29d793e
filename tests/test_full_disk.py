"""A full disk ends in one line and exit 1, and nothing is lost.

A limit on the size of files stands in for the disk: a write fails in the same way.
"""

import contextlib
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from stored_runs import RING
from support import DATA, OLFBULB, assert_same_results, cli, simulate

import olfbulb
from olfbulb.errors import DiskFullError
from olfbulb.mechanisms import compiled, translators
from olfbulb.results.hdf5 import new_hdf5

TINY_RING = DATA / "cases" / "tiny-ring.yaml"
OFTEN = {"checkpoint_every_ms": 50}
slow = pytest.mark.slow


@pytest.fixture(autouse=True)
def _without_bytecode(monkeypatch):
    """Under the limit, Python 3.11 would keep compiled modules that are cut short."""
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)


@contextlib.contextmanager
def files_up_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def last_line(size, *arguments):
    """The one line with which the command fails under that limit."""
    with files_up_to(size):
        done = cli(*arguments)
    *progress, last = done.stderr.splitlines()
    assert done.returncode == 1, done.stderr
    known = ("Building", "Simulated", "Writing", "2 of 2 run(s) to do")
    assert all(line.startswith(known) for line in progress), done.stderr
    assert last.startswith("error: ")
    return last


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return simulate(TINY_RING, tmp_path_factory.mktemp("unbroken"), OFTEN)


@pytest.mark.parametrize(
    ("size", "ranks", "named"),
    [
        pytest.param(10_000, 1, "circuit.pickle", marks=slow),
        pytest.param(40_000, 1, "pieces/0000400/0.npz", marks=slow),
        pytest.param(60_000, 1, "states/0000050/0.npz", marks=slow),
        (100_000, 1, "results.h5"),
        pytest.param(2_000_000, 1, "report.html", marks=slow),
        pytest.param(200_000, 2, "", marks=slow),
    ],
)
def test_a_run_names_the_file_and_is_resumed(unbroken, size, ranks, named):
    every = 400 if named.startswith("pieces") else 50  # or a checkpoint would fail first
    flags = ["--out", "run", "--set", f"checkpoint_every_ms={every}", "--ranks", ranks]
    line = last_line(size, "run", TINY_RING, *flags)
    assert f"{named}: File too large. Make room, and go on with" in line
    assert line.endswith("--resume")
    assert [path.name for path in Path("run").iterdir()] == ["unfinished"]
    assert not list(Path("run").rglob("*.partial"))
    olfbulb.run(TINY_RING, out="run", settings=OFTEN, resume=True, progress=False)
    assert_same_results(unbroken.folder, "run")


@pytest.mark.parametrize("size", [0, 100, 5000, 300_000, 3_000_000])
def test_hdf5_reads_back_what_found_no_room_and_closes(size):
    rows = np.random.default_rng(1).random((100, 5000))
    with (  # noqa: PT012
        pytest.raises(OSError, match="File too large"),
        files_up_to(size),
        new_hdf5(Path("a.h5"), rdcc_nbytes=0) as (file, _),
    ):
        file.create_dataset("rows", data=rows, chunks=(7, 5000), fletcher32=True)
        file.flush()
        assert np.array_equal(file["rows"][()], rows)


@pytest.mark.parametrize(
    ("kind", "out", "size"),
    [("csv", "out", 50), ("nwb", "out/a.nwb", 50), ("nwb", "out/a.nwb", 100_000)]
    + [(kind, "out", 3000) for kind in ("netpyne", "neuroml")],
)
def test_an_export_leaves_what_was_there(kind, out, size):
    Path("out").mkdir()
    for name in ("a.nwb", "cells.csv", "cfg.py"):
        Path("out", name).write_text("mine")
    before = files_in("out")
    with pytest.raises(DiskFullError, match=r"cannot write .*out: File too"), files_up_to(size):
        olfbulb.export(kind, RING, out=out, overwrite=True)
    assert files_in("out") == before


@pytest.mark.parametrize("share", [0.5, 0.99])
def test_a_network_in_hdf5_is_never_cut_short_in_silence(share, monkeypatch):
    monkeypatch.setattr("olfbulb.exchange.nml.export.MOST_CONNECTIONS_IN_XML", 0)
    olfbulb.export("neuroml", TINY_RING, out="whole")
    *others, largest = sorted(Path("whole").iterdir(), key=lambda path: path.stat().st_size)
    size = int(share * largest.stat().st_size)
    assert largest.suffix == ".h5"
    assert others[-1].stat().st_size < size
    with pytest.raises(DiskFullError, match="cannot write"), files_up_to(size):
        olfbulb.export("neuroml", TINY_RING, out="out")
    assert not files_in("out")


@pytest.mark.parametrize("movie", [None, pytest.param("run/a.mp4", marks=slow)])
def test_a_report_or_movie_leaves_the_run_as_it_was(movie):
    shutil.copytree(RING, "run")
    Path("run/report.html").write_text("the earlier one")
    before = files_in("run")
    named = movie or "report.html"
    with pytest.raises(DiskFullError, match=f"{named}: File too large"), files_up_to(5000):
        olfbulb.write_report("run", movie=movie)
    assert files_in("run") == before


@slow
@pytest.mark.parametrize("size", [10, 10_000])
def test_a_replay_leaves_nothing(unbroken, size):
    assert "File too large" in last_line(
        size, "replay", unbroken.folder, "--cells", 0, "--out", "a"
    )
    assert not files_in("a")


def test_a_sweep_stops_at_once_and_says_how_to_go_on():
    line = last_line(1000, "sweep", TINY_RING, "--seeds", 2, "--jobs", 1, "--out", "out")
    assert "experiment.yaml: File too large. Make room, and go on with" in line
    assert len(list(Path("out/runs").iterdir())) == 1


@pytest.mark.parametrize("size", [100, pytest.param(20_000, marks=slow)])
def test_compiling_keeps_no_library(size, monkeypatch):
    monkeypatch.setenv("OLFBULB_CACHE", "cache")
    files = {"shunt.mod": (DATA / "shunt.mod").read_text()}
    with pytest.raises(DiskFullError, match="cannot write temporary files"), files_up_to(size):
        compiled(files, coreneuron=False)
    assert [path.suffix for path in Path("cache/mechanisms").iterdir()] == [".lock"]


def test_a_mod_file_is_not_blamed(monkeypatch):
    monkeypatch.setenv("OLFBULB_CACHE", "cache")
    with pytest.raises(DiskFullError, match="cannot write temporary files"), files_up_to(1000):
        translators.for_neuron((DATA / "shunt.mod").read_text())


def test_output_that_goes_to_a_full_disk():
    with Path("listed").open("w") as file, files_up_to(10):
        done = subprocess.run([*OLFBULB, "list"], stdout=file, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (1, "error: cannot write the output: File too large\n")
