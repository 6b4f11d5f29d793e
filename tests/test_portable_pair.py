"""`net_params(form="portable")` in stock NetPyNE, and each kind of pair in the wrong hands."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from support import TINY, simulate

import olfbulb

# In a process of its own, as NEURON keeps whatever is loaded into it.
SESSION = """
import json, sys
import olfbulb

def pair(**more):
    return olfbulb.net_params(sys.argv[1], form="portable", duration=80, **more)

def spikes():
    numbers = {cell.gid: cell.tags.get("olfbulb_cell") for cell in sim.net.cells}
    fired = zip(sim.allSimData["spkid"], sim.allSimData["spkt"])
    return sorted([numbers[int(gid)], time] for gid, time in fired)

def refusal(call):
    try:
        call()
    except olfbulb.InputError as error:
        return str(error)

found = {}
net, config = pair()
from netpyne import sim
for plot in config.analysis.values():
    plot.update(saveFig=True, showFig=False)
sim.createSimulateAnalyze(net, config)
found["first"] = spikes()

sim.clearAll()
sim.createSimulate(net, config)
found["after clearing"] = spikes()

frozen = {"phases": [{"duration": 40}, {"duration": 40, "plasticity": False}]}
found["other learning"] = refusal(lambda: pair(settings=frozen))
found["other channel"] = refusal(lambda: pair(settings={"channels.kdr.gates.m.tau": "5"}))
found["run"] = refusal(lambda: olfbulb.run((net, config)))
found["ordinary"] = refusal(lambda: sim.createSimulateAnalyze(*olfbulb.net_params(sys.argv[1])))

net, config = pair(cells=range(3, 5), partners=1)
sim.createSimulate(net, config)
found["part"] = [cell.tags["olfbulb_cell"] for cell in sim.net.cells if "olfbulb_cell" in cell.tags]
found["part fires"] = spikes()

for rule in net.cellParams.values():
    for section in rule.secs.values():
        section.mechs.pop("na_channel", None)
sim.createSimulate(net, config)
found["without sodium"] = spikes()

sim.createSimulate(*olfbulb.net_params("migliore2007/column", form="portable", duration=80))
found["column"] = spikes()
with open("found.json", "w") as file:
    json.dump(found, file)
"""


def python(script, folder):
    done = subprocess.run(
        [sys.executable, "-c", script, TINY],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def assert_same_spikes(theirs, ours):
    ours = ours.sort_values(["cell", "time_ms"])
    assert [cell for cell, _ in theirs] == list(ours.cell)
    assert [time for _, time in theirs] == pytest.approx(list(ours.time_ms), abs=0.1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("portable")


@pytest.fixture(scope="module")
def found(folder):
    python(SESSION, folder)
    return json.loads((folder / "found.json").read_text())


@pytest.mark.slow
def test_stock_netpyne_fires_as_the_reference_form_and_plots(found, folder):
    ours = simulate(TINY, "run", form="reference", duration=80).spikes
    assert ours.cell.max() >= 12  # so the synapses have made granule cells fire
    assert_same_spikes(found["first"], ours)
    plots = " ".join(path.name for path in folder.glob("*.png"))
    assert "raster" in plots
    assert "traces" in plots


@pytest.mark.slow
def test_a_pair_can_be_created_again_after_clear_all(found):
    assert found["after clearing"] == found["first"]


@pytest.mark.slow
def test_a_second_pair_can_be_a_part_and_can_be_edited(found):
    assert found["part"][:2] == [3, 4]
    assert len(found["part"]) == 3
    assert {cell for cell, _ in found["part fires"]} >= {3, 4}
    assert found["without sodium"] == []


@pytest.mark.slow
def test_another_model_with_the_same_equations_runs_in_the_same_process(found):
    ours = simulate("migliore2007/column", "run", form="reference", duration=80).spikes
    assert len(ours) > 0
    assert_same_spikes(found["column"], ours)


@pytest.mark.slow
def test_other_mechanisms_of_the_same_name_are_refused(found):
    assert "olfbulb_inhibitory for an earlier model" in found["other learning"]
    assert "loaded kdr_channel for an earlier model" in found["other channel"]
    assert "restart Python" in found["other channel"]


@pytest.mark.slow
def test_each_kind_of_pair_is_refused_by_the_other_simulator(found):
    assert "is in the portable form" in found["run"]
    assert 'form="portable"' in found["ordinary"]


@pytest.mark.slow
def test_a_name_that_neuron_has_from_elsewhere_is_refused():
    script = (
        "import sys, olfbulb\n"
        "from neuron import h\n"
        "h('na_channel = 1')\n"
        "try: olfbulb.net_params(sys.argv[1], form='portable', cells=[0])\n"
        "except olfbulb.InputError as error: print(error)"
    )
    assert "already has something named na_channel" in python(script, Path())


def test_an_ordinary_pair_survives_pickling():
    net, config = pickle.loads(pickle.dumps(olfbulb.net_params(TINY, duration=7)))
    assert olfbulb.forecast((net, config))["duration_ms"] == 7
