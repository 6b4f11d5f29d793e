"""An exported folder in NetPyNE-UI itself, by the steps of its README. `make test-ui` runs this."""

import contextlib
import os
import re
import runpy
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import simulate
from ui_user import user_at

import olfbulb

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
BUILDER = ROOT.parent / "shared" / "netpyne-ui" / "build"
UI = ROOT / os.environ.get("OLFBULB_UI", "build/netpyne-ui")
SCREENSHOTS = ROOT / os.environ.get("OLFBULB_SCREENSHOTS", "build")
PLOTS = ("Cell traces", "Raster plot")
# One sniff of this glomerulus fires its cells, and these weights let them fire granule cells.
SPARSE_GLOMERULUS = {
    "connParams.reciprocal.um_per_synapse": 3000,
    "synMechParams.excitatory.peak_ns": 5,
    "connParams.reciprocal.excitatory.initial_state": 100,
    "connParams.reciprocal.inhibitory.initial_state": 60,
}


@pytest.fixture(scope="module")
def build():
    if not (UI / "webapp" / "build").is_dir():
        if not BUILDER.exists():
            pytest.skip(f"NetPyNE-UI is not part of the project, and none is built at {UI}")
        subprocess.run([BUILDER, UI], check=True)
    return UI


def assert_plots_show(ours, user, net):
    """The raster has each of our spikes, and the traces have our voltages."""
    traces, raster = (user.plot(name) for name in PLOTS)
    cells = [
        cell["olfbulb_cell"] for pop in net.popParams.values() for cell in pop.get("cellsList", [])
    ]
    del raster["clock"]
    spikes = [
        (cells[row], time) for each in raster.values() for time, row in zip(*each, strict=True)
    ]
    assert set(ours.cells.population[ours.spikes.cell]) == {"mitral", "granule"}
    assert np.array(sorted(spikes)) == pytest.approx(spikes_of(ours), abs=0.1)
    assert len(traces) == ours.voltages.columns.get_level_values(0).nunique()
    for legend, (_, mv) in traces.items():
        assert_same_trace(mv, ours, cells[int(re.search(r"\d+", legend)[0])])


def assert_same_trace(mv, ours, cell):
    """It passes 0 mV when ours does, to one sample, which is the spikes' 0.1 ms."""
    own = ours.voltages[cell, "soma"].to_numpy()[: len(mv)]
    found, expected = (np.flatnonzero(np.diff(np.sign(each))) for each in (mv, own))
    assert found == pytest.approx(expected, abs=1)
    assert min(mv) == pytest.approx(own.min(), abs=0.1)


def assert_rates_are_of_cells(ours, user):
    rates, fired = user.plot("Spike Hist Plot"), ours.cells.population[ours.spikes.cell].to_numpy()
    assert set(rates) == {"mitral", "granule"}
    for population, (middles_ms, hz) in rates.items():
        spikes = np.sum(ours.spikes.time_ms[fired == population] < middles_ms[-1] + 2.5)
        assert sum(hz) * 0.005 * np.sum(ours.cells.population == population) == pytest.approx(
            spikes
        )


def spikes_of(run):
    return run.spikes.sort_values(["cell", "time_ms"])[["cell", "time_ms"]].to_numpy()


@contextlib.contextmanager
def walked(build, folder, before, change, after):
    """Follow the README's steps, with `change` as the edit. `before` and `after` are our runs."""
    first, second = spikes_of(before), spikes_of(after)
    assert first.shape != second.shape or np.abs(first - second).max() > 1
    folder = Path(folder).absolute()
    net = runpy.run_path(folder / "netParams.py")["netParams"]
    readme = (folder / "README.md").read_text(encoding="utf-8")
    with user_at(build) as user:
        user.choose("File", "Import", "From python")
        user.field("NetParams file").fill(str(folder / "netParams.py"))
        user.field("SimConfig file").fill(str(folder / "cfg.py"))
        user.field("Path to mod files").fill(str(folder / "mod"))
        user.click("Compile mod files")
        user.click("Import")
        user.choose("Model", "Create network")
        user.choose("Model", "Simulate network")
        assert_plots_show(before, user, net)
        SCREENSHOTS.mkdir(exist_ok=True)
        user.photograph(SCREENSHOTS / f"netpyne-ui-{folder.name}.png")
        user.close(*PLOTS)
        user.click("Back to edit")
        steps, user.words = user.words, []
        change(user, net)
        edit, user.words = list(dict.fromkeys(user.words)), steps
        user.choose("Model", "Create network")
        user.choose("Model", "Simulate network")
        assert steps == in_bold(*re.findall(r"^\d\. .*", readme, re.MULTILINE))
        assert edit in [in_bold(line) for line in readme.splitlines()]
        assert_plots_show(after, user, net)
        yield user


def in_bold(*lines):
    return re.findall(r"\*\*(.+?)\*\*", " ".join(lines))


def test_a_learned_column_fires_as_ours_before_and_after_its_soma_is_widened(build):
    def widen(user, _):
        user.click("Cell Types")
        user.pick("mitral")
        user.show_sections()
        user.pick("soma")
        user.click("Geometry")
        user.change("Diameter (um)", 20, 50)

    source, keys = "migliore2007/column", {"form": "reference", "duration": 300}
    simulate(source, "learned", duration=6000)
    olfbulb.export("netpyne", "learned", duration=300, out="column")
    wider = {"cellParams.mitral.secs.soma.geom.diam": 50}
    before = simulate(source, "before", weights_from="learned", **keys)
    after = simulate(source, "after", wider, weights_from="learned", **keys)
    with walked(build, "column", before, widen, after) as user:
        assert_rates_are_of_cells(after, user)
        # With the plots left open this Create hangs. The README's two remedies follow.
        user.click("Back to edit")
        user.choose("Model", "Create network")
        user.visit(user.page.url)
        readme = Path("column/README.md").read_text(encoding="utf-8")
        user.run_in_python(re.search(r"run `(.+?)` in the Python tab", readme)[1])
        user.choose("Model", "Create network")
        user.choose("Model", "Simulate network")
        traces = user.plot("Cell traces")
        assert set(traces) == {"soma", "dendrite_330_um"}
        assert_same_trace(traces["soma"][1], after, 0)  # so the edit was kept


def test_grown_cells_fire_as_ours_before_and_after_their_excitation_is_delayed(build):
    def delay(user, net):
        user.click("Connectivity Rules")
        for label in net.connParams:
            if "_excitatory_" in label:
                user.pick(label)
                if user.field("Connection delay (ms)").input_value() == "5":
                    user.pick(list(net.connParams)[1])  # rarely the UI keeps the last rule's value
                    user.pick(label)
                user.change("Connection delay (ms)", 1, 5)

    source, keys = "migliore2014/glomerulus", {"form": "reference", "duration": 100}
    olfbulb.export("netpyne", source, duration=100, settings=SPARSE_GLOMERULUS, out="bulb")
    later = SPARSE_GLOMERULUS | {"connParams.reciprocal.excitatory.delay": 5}
    before = simulate(source, "before", SPARSE_GLOMERULUS, **keys)
    after = simulate(source, "after", later, **keys)
    with walked(build, "bulb", before, delay, after) as user:
        assert_rates_are_of_cells(after, user)
