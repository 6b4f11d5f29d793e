"""Fetching the measured tables, using them, and doing without them."""

import hashlib
import http.server
import threading
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import ConvexHull, distance
from support import PUBLIC, cli, experiment, needs_public_data

from olfbulb import InputError, SimulationError
from olfbulb.anatomy.layers import glomeruli_um
from olfbulb.exchange.downloads import fetch
from olfbulb.odors import responses
from olfbulb.readers.public_data import published

TWO = {"bulb.glomeruli.count": 2}
# Synthetic, in the layout of the authors' tables.
LAYOUT, ODORS = "50 1275 1200\n250.5 1275 1183\n", "Mint\t0.5 \t0.25 \nBlack_Pepper\t1 \t0 \n"


@pytest.fixture
def server(monkeypatch):
    """Serves the folder `served` on this machine, and notes what is asked for."""
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    Path("served").mkdir()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), partial(Handler, directory="served")) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", asked
        running.shutdown()


def listing(address, content):
    return {"a.txt": {"url": f"{address}/a.txt", "sha256": hashlib.sha256(content).hexdigest()}}


def test_a_file_is_fetched_once(server):
    address, asked = server
    Path("served/a.txt").write_bytes(b"right")
    for _ in range(2):
        (path,) = fetch(listing(address, b"right"), Path("data"))
    assert (path.read_bytes(), asked) == (b"right", ["/a.txt"])


def test_a_wrong_or_missing_file_is_not_kept_and_the_users_own_is_not_replaced(server):
    files = listing(server[0], b"right")
    with pytest.raises(SimulationError, match=r"cannot fetch .*404"):
        list(fetch(files, Path("data")))
    Path("served/a.txt").write_bytes(b"wrong")
    with pytest.raises(SimulationError, match="pinned checksum"):
        list(fetch(files, Path("data")))
    assert list(Path("data").iterdir()) == []
    Path("data/a.txt").write_bytes(b"mine")
    with pytest.raises(InputError, match="differs from the published file"):
        list(fetch(files, Path("data")))
    assert Path("data/a.txt").read_bytes() == b"mine"


@needs_public_data
def test_the_pinned_checksums_are_those_of_the_published_files(server):
    for name in published():
        Path("served", name).parent.mkdir(parents=True, exist_ok=True)
        Path("served", name).symlink_to(PUBLIC / ("animals" if "/" in name else "modeldb") / name)
    done = cli("data", "fetch", "--mirror", server[0])
    assert len(done.stdout.splitlines()) == 3 + 31, done.stderr
    full = experiment("migliore2014/full")
    assert (full.synthetic, full.glomeruli, len(full.odors)) == ([], 127, 18)


def tables(layout=LAYOUT, odors=ODORS, encoding="utf-8"):
    Path("data").mkdir(exist_ok=True)
    Path("data/realgloms.txt").write_bytes(layout.encode(encoding))
    Path("data/input-odors.txt").write_bytes(odors.encode(encoding))


def test_tables_saved_another_way_give_the_same_experiment():
    tables()
    clean = experiment("migliore2014/full", TWO)
    assert list(responses(clean)) == [0.5, 0.25]
    assert clean.bulb.glomeruli.positions_um[1] == (250.5, 1275, 1183)
    layout = "x;y;z\r\n" + LAYOUT.replace(" ", ";").replace(".", ",").replace("\n", "\r\n\r\n")
    tables(layout, "Odors\n" + ODORS.upper().replace(" \t", ",").replace("\t", ","), "utf-16")
    assert experiment("migliore2014/full", TWO) == clean


@pytest.mark.parametrize(
    ("changes", "settings", "reason"),
    [
        ({"odors": ODORS + "Kiwi\t0.5\n"}, TWO, r"input-odors\.txt.*(Kiwi|line 3)"),
        ({}, {"bulb.glomeruli.count": 9}, "has 2. Set this to 2; or for a generated layout"),
    ],
)
def test_a_table_that_does_not_fit_is_named(changes, settings, reason):
    tables(**changes)
    with pytest.raises(InputError, match=reason):
        experiment("migliore2014/full", settings)


def test_the_stand_ins_have_the_measured_statistics():
    """Migliore et al. 2014: 127 glomeruli of 80 µm over 2 mm², and dense odors."""
    full = experiment("migliore2014/full")
    centres = glomeruli_um(full.bulb)
    assert len(centres) == 127
    assert distance.pdist(centres).min() > 80
    assert ConvexHull(centres[:, :2]).volume == pytest.approx(2e6, rel=0.15)
    assert np.linalg.norm((centres - [50, 1275, 0]) / [1200, 1550, 1200], axis=1) == pytest.approx(
        1
    )
    odors = np.array(
        [responses(full.model_copy(update={"odor": name})) for name in full.odor_names]
    )
    assert odors.shape == (18, 127)
    assert 0.2 <= odors.min() < odors.max() <= 1
    assert odors.mean(axis=1) == pytest.approx(0.62, abs=0.11)
    assert odors.std(axis=1).mean() == pytest.approx(0.075, rel=0.1)
    assert list(responses(experiment("migliore2014/full", seed=5))) == list(responses(full))


def test_a_run_on_stand_ins_says_so_in_its_output_and_its_report():
    small = ["bulb.glomeruli={count: 2, mitral_cells: 1}", "connParams.reciprocal.reach_um=20"]
    done = cli(
        "run", "migliore2014/full", "--duration", 5, "--out", "run", *(f"--set={s}" for s in small)
    )
    for text in (done.stderr, done.stdout, Path("run/report.html").read_text(encoding="utf-8")):
        assert "Synthetic input, not measured: the glomeruli are a generated layout, and" in text


def test_a_second_trial_of_an_odor_is_kept_as_in_any_table():
    tables(odors=ODORS + "mint\t1\t1\n")
    odors = experiment("migliore2014/full", TWO).odors
    assert list(odors.values()) == [[0.5, 0.25], [1, 0], [1, 1]]
