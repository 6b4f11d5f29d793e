"""The exported folder under the versions that NetPyNE-UI pins. `make test-ui` sets them up."""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import simulate

import olfbulb

PYTHON = Path(os.environ.get("OLFBULB_UI_PYTHON", "none")).absolute()
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not PYTHON.exists(), reason="needs the UI's versions: make test-ui"),
]
COLUMN = "migliore2007/column"
# One sniff of this glomerulus fires its cells, and these weights let them fire granule cells.
SPARSE_GLOMERULUS = {
    "connParams.reciprocal.um_per_synapse": 1000,
    "connParams.reciprocal.excitatory.initial_state": 100,
    "connParams.reciprocal.inhibitory.initial_state": 60,
}


def in_the_ui(folder):
    """What the first Create and the second each gave."""
    environment = os.environ | {"PATH": f"{PYTHON.parent}{os.pathsep}{os.defpath}"}
    done = subprocess.run(
        [PYTHON, Path(__file__).with_name("as_netpyne_ui.py")],
        cwd=folder,
        env=environment | {"NEURON_MODULE_OPTIONS": "-nogui"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return json.loads(Path(folder, "found.json").read_text())


def assert_our_spikes_twice(found, ours):
    ours = ours.spikes.sort_values(["cell", "time_ms"])[["cell", "time_ms"]].to_numpy()
    assert len(ours) > 5
    for each in found:
        assert np.array(each["spikes"]) == pytest.approx(ours, abs=0.1)


def spikes_in(voltages_mv):
    above = np.array(voltages_mv) > -40
    return int(np.sum(above[1:] & ~above[:-1]))


def test_these_are_the_versions_of_the_ui():
    script = (
        "import sys, netpyne, neuron; print(sys.version, netpyne.__version__, neuron.__version__)"
    )
    printed = subprocess.check_output([PYTHON, "-c", script], text=True)
    assert re.search(r"^3\.7\..* 1\.0\.6 8\.2\.2", printed, re.M | re.S)


def test_the_naive_column_fires_as_ours_and_its_plots_show_something():
    olfbulb.export("netpyne", COLUMN, duration=300, out="column")
    ours = simulate(COLUMN, "ours", form="reference", duration=300)
    assert_our_spikes_twice(in_the_ui("column"), ours)
    assert set(ours.spikes.cell) == {0}  # which alone would give the raster no height
    raster = Path("column/iplotRaster.html").read_text()
    assert '{"end":52' in raster
    traces = Path("column/iplotTraces.html").read_text()
    assert "Cell 0, Pop mitral" in traces
    assert "Cell 2, Pop granule" in traces


def test_a_glomerulus_in_3d_fires_as_ours():
    source = "migliore2014/glomerulus"
    olfbulb.export("netpyne", source, duration=150, settings=SPARSE_GLOMERULUS, out="bulb")
    ours = simulate(source, "ours", SPARSE_GLOMERULUS, form="reference", duration=150)
    assert set(ours.cells.population[ours.spikes.cell]) == {"mitral", "granule"}
    assert_our_spikes_twice(in_the_ui("bulb"), ours)


def test_the_learned_columns_inhibition_stops_spikes_and_one_value_removes_it():
    learned = simulate(COLUMN, "learned", duration=6000)
    for name in ("column", "disinhibited"):
        olfbulb.export("netpyne", learned, duration=600, out=name)
    file = Path("disinhibited/netParams.py")
    file.write_text(file.read_text().replace("INHIBITION = 1.0", "INHIBITION = 0"))
    inhibited, free = in_the_ui("column"), in_the_ui("disinhibited")
    ours = simulate(COLUMN, "ours", form="reference", duration=600, weights_from="learned")
    assert_our_spikes_twice(inhibited, ours)

    def share_that_gets_far(found):
        return spikes_in(found["mv"]["dendrite_330_um"]) / spikes_in(found["mv"]["soma"])

    assert share_that_gets_far(inhibited[1]) < 0.5
    assert share_that_gets_far(free[1]) > 0.9
