"""Looking at a finished run: its report in a browser, its figures, movies and replays."""

import re

import imageio_ffmpeg
import numpy as np
import pandas as pd
import pytest
from browser import drag, opened
from matplotlib.figure import Figure
from support import DATA, TINY, TINY_BULB, cli, simulate

import olfbulb
from olfbulb import InputError, figures
from olfbulb.execution.replay import replay
from olfbulb.report import movie
from olfbulb.report.run_page import write_report
from olfbulb.results.reader import Triggers

ODD = "</script><b>x</b>"


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    named = {"name": ODD, "recordCells": [4, 20], "recordTraces.far": {"sec": "tuft", "loc": 0.9}}
    return simulate(DATA / "tiny_protocol.yaml", tmp_path_factory.mktemp("ring"), named)


@pytest.fixture(scope="module")
def bulb(tmp_path_factory):
    phantoms = {"connParams.reciprocal.phantoms": {"enabled": True, "fill_to": 5, "rate_hz": 60}}
    return simulate(TINY_BULB, tmp_path_factory.mktemp("bulb"), phantoms, weights_every_ms=50)


def drawn(page, plot, path):
    return page.evaluate(f"document.getElementById('{plot}').{path}")


def test_ring_report_zooms_and_slides(ring, tmp_path):
    write_report(ring, tmp_path / "report.html")
    with opened(tmp_path / "report.html") as page:
        assert page.inner_text("h1") == ODD
        assert sum(drawn(page, "spikes", "_fullData.slice(1).map(t => t.x.length)")) == len(
            ring.spikes
        )
        drag(page, "#spikes .xy2 .nsewdrag", (0.25, 0.2), (0.5, 0.8))
        page.wait_for_function("document.getElementById('spikes').layout.xaxis.range[0] > 0")
        assert drawn(page, "spikes", "layout.xaxis.range") == pytest.approx([115, 230], abs=3)
        strongest = "_fullData[1].z.flatMap(row => [...row]).reduce((a, b) => b > a ? b : a, 0)"
        page.evaluate("Plotly.Fx.hover('weights', {xval: 1000, yval: 4}, 'xy')")
        hovered = page.locator("#weights .hovertext").text_content()
        assert re.fullmatch(
            r"Excitatory weight 0.\d{3}mitral cell 4granule cells near \d+ µm", hovered
        )
        assert drawn(page, "weights", strongest) == pytest.approx(
            ring.synapses.inhibitory_weight.max()
        )
        drag(page, "#weights .slider-rail-touch-rect", (0.5, 0.3), (0, 0.3))
        page.get_by_text("Weights at 0 ms").wait_for()
        page.wait_for_function(f"document.getElementById('weights').{strongest} < 0.16")
        assert drawn(page, "weights", strongest) == pytest.approx(1 / (1 + np.exp(5 / 3)))


@pytest.mark.slow
def test_bulb_report_turns_and_changes_its_colours(bulb, tmp_path):
    write_report(bulb, tmp_path / "report.html")
    with opened(tmp_path / "report.html") as page:
        top = "_fullData[0].line.color.reduce((a, b) => Math.max(a, b))"
        assert 0 < drawn(page, "bulb", top) <= bulb.synapses.inhibitory_weight.max() + 1e-6
        eye = "_fullLayout.scene._scene.getCamera().eye.x"
        before = drawn(page, "bulb", eye)
        drag(page, "#bulb #scene", (0.4, 0.5), (0.6, 0.5))
        page.wait_for_function(f"Math.abs(document.getElementById('bulb').{eye} - {before}) > 0.1")
        page.locator("#bulb .updatemenu-button", has_text="Rate").click()
        page.wait_for_function(f"document.getElementById('bulb').{top} > 10")
        drag(page, "#bulb .slider-rail-touch-rect", (0.5, 0.3), (0, 0.3))
        page.wait_for_function(f"document.getElementById('bulb').{top} < 1")
        assert drawn(page, "bulb", "_fullLayout.updatemenus[0].active") == 0
        strongest = bulb.weights("inhibitory").max(axis=1)
        assert strongest[150] > 1.2 * strongest[0]
        assert drawn(page, "bulb", top) == pytest.approx(strongest[0], rel=1e-5)
        drag(page, "#bulb .slider-rail-touch-rect", (0, 0.3), (1, 0.3))
        page.wait_for_function(f"document.getElementById('bulb').{top} > {1.2 * strongest[0]}")
        assert page.get_by_text("Weights at 150 ms").is_visible()


def test_a_report_names_what_was_changed_in_a_built_in_experiment(tmp_path):
    stronger = {"synMechParams.inhibitory.peak_ns": 6}
    write_report(simulate("migliore2007/column", "run", stronger, duration=5), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    told = [
        "What fired",
        "What was learned",
        "the inhibitory stayed at its starting value of 0.000",
        "Column width: no value",
        "Duration: 5 ms in place of 10000 ms",
        "Inhibitory synapse, peak conductance: 6 nS in place of 3 nS",
        "No granule cell fired",
    ]
    assert sorted(told, key=page.index) == told
    assert page.index("What was learned") < page.index("The step is")


def test_each_figure_is_a_function(ring, bulb):
    given = {
        name: [getattr(figures, name)(each) for each in (ring, bulb)] for name in figures.__all__
    }
    assert given.pop("surround") == [None, None]  # they have too few undriven cells
    of_trials = ("psths", "cell_psths", "odor_correlations", "decoding")
    for name in ("lfp", "measures", "variables", *of_trials):  # these runs ask for none of them
        assert given.pop(name) == [None, None]
    for name, pair in given.items():
        assert any(isinstance(figure, Figure) for figure in pair), name


def test_the_granule_layer_shows_every_granule_cell_by_its_strongest_synapse():
    results = olfbulb.load(DATA / "format1" / "bulb-finished")
    results.synapses["inhibitory_weight"] = np.linspace(0, 1, len(results.synapses))
    strongest = {row.granule: row.inhibitory_weight for row in results.synapses.itertuples()}
    by_weight = figures.granule_layer(results).axes[0].collections[0]
    assert list(by_weight.get_array()) == sorted(strongest.values())
    assert len(by_weight.get_offsets()) == (results.cells.population == "granule").sum()


@pytest.mark.parametrize("name", figures.__all__)
def test_a_figure_of_a_path_points_to_load(name):
    with pytest.raises(InputError, match=f"{name} takes .* not a str: .* olfbulb.load"):
        getattr(figures, name)("runs/ring")


def frames_of(path):
    reader = imageio_ffmpeg.read_frames(str(path))
    width, height = next(reader)["size"]
    return np.array([np.frombuffer(f, np.uint8).reshape(height, width, 3) for f in reader], int)


@pytest.mark.parametrize("which", ["ring", "bulb"])
def test_a_movie_lights_up_with_the_first_spike(which, request, tmp_path, monkeypatch):
    results = request.getfixturevalue(which)
    monkeypatch.setattr(movie, "FRAMES", 20)
    movie.write_movie(results, tmp_path / "-a b.mp4", 0, 40, overwrite=False)
    frames = frames_of(tmp_path / "-a b.mp4")
    coloured = (np.ptp(frames, axis=3) > 80).sum(axis=(1, 2))
    assert len(frames) == 20
    assert np.argmax(coloured > 0) == results.spikes.time_ms[0] // 2
    with pytest.raises(InputError, match="--overwrite"):
        movie.write_movie(results, tmp_path / "-a b.mp4", 0, 40, overwrite=False)


def test_replay_gives_the_runs_spikes_and_voltages_through_its_phases(ring):
    row = int(ring.synapses.query("granule == 20").inhibitory_spikes.idxmax())
    places = ["--at", "SOMA", "--at", "tuft:0.9", "--at", f"spine:{row}"]
    done = cli("replay", ring.folder, "--cells", "4,9,20", *places, "--out", "again")
    assert done.returncode == 0, done.stderr
    spikes, traces = pd.read_csv("again/spikes.csv"), pd.read_csv("again/traces.csv")
    assert spikes.equals(ring.spikes.query("cell in (4, 9, 20)").reset_index(drop=True))
    assert set(spikes.cell) == {4, 9, 20}
    for column, site in (
        ("4/soma:0.5", (4, "soma")),
        ("4/tuft:0.9", (4, "far")),
        ("20/soma:0.5", (20, "soma")),
    ):
        assert traces[f"{column}/v_mv"].to_numpy() == pytest.approx(
            ring.voltages[site].to_numpy(), abs=1e-4
        )
    head = traces[f"20/spine:{row}/v_mv"].to_numpy()
    assert np.sum((head[:-1] <= -40) & (head[1:] > -40)) == ring.synapses.inhibitory_spikes[row] > 0
    # At rest, K-DR is open by 1 / (1 + exp((21 + 65) / 10)).
    assert traces["4/soma:0.5/kdr_s_per_cm2"][0] == pytest.approx(
        1e-4 / (1 + np.exp(8.6)), rel=1e-5
    )
    first = Triggers(ring.folder).times_ms("excitatory", row)[0] + 1
    assert traces.time_ms[traces[f"20/spine:{row}/excitatory_ns"] > 1e-6].min() == pytest.approx(
        first, abs=0.11
    )


def test_replay_of_a_bulb_with_phantoms(bulb, tmp_path):
    granule = int(bulb.spikes.cell[bulb.spikes.cell > 1].iloc[0])
    count = replay(bulb, f"1,{granule}", ["lateral_dendrite.1"], None, tmp_path, False, print)
    assert count == bulb.spikes.cell.isin([1, granule]).sum()


@pytest.mark.slow
def test_replay_in_the_reference_form_of_a_run_on_two_ranks(tmp_path):
    results = simulate(TINY, "run", ranks=2, form="reference", weights_every_ms=70)
    count = replay(results, "3-5,18-20", ["soma"], None, tmp_path / "again", False, print)
    assert count == results.spikes.cell.isin([3, 4, 5, 18, 19, 20]).sum() > 0


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        ("36", "soma", "there is no cell 36"),
        ("4", "tuff", "Did you mean 'tuft'"),
        ("4", "tuft:1.5", "from 0 to 1"),
        ("4", "spine:3", "is on granule cell 12; add"),
    ],
)
def test_replay_names_a_mistake(ring, cells, place, words, tmp_path):
    with pytest.raises(InputError, match=words):
        replay(ring, cells, [place], None, tmp_path, False, print)


def test_a_run_without_events_says_how_to_get_them(tmp_path):
    with pytest.raises(InputError, match="record_events=true"):
        replay(olfbulb.load(DATA / "format1" / "finished"), "0", [], None, tmp_path, False, print)
