"""The portable form, in plain NetPyNE with olfbulb out of reach."""

import json
import runpy
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from neuroml_support import export, tool
from support import DATA, TINY, TINY_BULB, cli, experiment, simulate

from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.forms import portable
from olfbulb.forms.portable_rules import legible

# What NetPyNE-UI does: load the folder, validate, create and simulate; then clear, and again.
AS_THE_UI = """
import runpy, sys
sys.modules["olfbulb"] = None
model = runpy.run_path("run.py")
from netpyne import sim
from netpyne.sim.validator import validateNetParams
first = list(sim.allSimData["spkt"])
valid, errors = validateNetParams(model["netParams"])
assert valid and not errors, errors
sim.clearAll()
sim.createSimulate(model["netParams"], model["cfg"])
assert list(sim.allSimData["spkt"]) == first
print("shapes", len({str(cell.secs) for cell in sim.net.cells if "olfbulb_cell" in cell.tags}))
print("phantom spikes", sum(c["hObj"].syn().spikes for cell in sim.net.cells for c in cell.conns
                            if c["synMech"].endswith("_phantom")))
"""
# As the UI's fields write them, and as olfbulb takes the same.
EDITS = """
for rule in netParams.connParams.values():
    if rule["synMech"].startswith("exc"):
        rule.update({"delay": 2.5, "synMech": [rule["synMech"]]})
for label, synapse in netParams.synMechParams.items():
    synapse.update({"exc": {"tau2": 4}, "inh": {"tau1": 3, "tau2": 8}}.get(label[:3], {}))
for label, cell in netParams.cellParams.items():
    if label.startswith("granule"):
        cell["secs"]["soma"]["geom"]["diam"] = 10
mitral = netParams.cellParams["mitral"]["secs"]
mitral["apical_dendrite"]["geom"]["L"] = 250
mitral["hillock"]["geom"].update({"L": 8, "diam": 6})
"""
SAME_EDITS = {
    "connParams.reciprocal.excitatory.delay": 2.5,
    "synMechParams.excitatory.ampa_decay_ms": 4,
    "synMechParams.inhibitory.tau1": 3,
    "synMechParams.inhibitory.tau2": 8,
    "cellParams.granule.secs.soma.geom.diam": 10,
    "cellParams.mitral.secs.apical_dendrite.geom.L": 250,
    "cellParams.mitral.secs.hillock.geom.pt3d": [[0, 0, 0, 6], [0, -8, 0, 6]],
}
# Each synapse's current after one spike, beside that of NEURON's Exp2Syn.
BESIDE_EXP2SYN = """
import json
from neuron import h
h.load_file("stdrun.hoc")
soma, spike, found = h.Section(), h.NetStim(), []
soma.cm, spike.start, spike.number = 1e12, 1, 1
for name in ("olfbulb_excitatory", "olfbulb_inhibitory"):
    for times in ((0.5, 3), (2, 2)):
        pair = [getattr(h, name)(soma(0.5)), h.Exp2Syn(soma(0.5))]
        pair[0].initial_state = pair[0].lowest = pair[0].highest = 100
        links = [h.NetCon(spike, each, 0, 1, 0.01) for each in pair]
        for each in pair:
            each.tau1, each.tau2 = times
        currents = [h.Vector().record(each, each._ref_i) for each in pair]
        h.finitialize(-65)
        h.continuerun(10)
        found.append([list(each) for each in currents])
print(json.dumps(found))
"""
COLUMN, THIRD = "migliore2007/column", DATA / "third.yaml"
FREEZING = {"phases": [{"duration": 80}, {"duration": 40, "plasticity": False}]}


def read(folder):
    return runpy.run_path(folder / "netParams.py")


def run_plainly(folder):
    printed = tool(sys.executable, "-c", AS_THE_UI, cwd=folder)
    return pd.read_csv(folder / "spikes.csv"), pd.read_csv(folder / "weights.csv"), printed


def assert_same(folder, ours):
    spikes, weights, _ = run_plainly(folder)
    theirs = spikes.sort_values(["cell", "time_ms"]).to_numpy()
    assert theirs == pytest.approx(ours.spikes.sort_values(["cell", "time_ms"]).to_numpy(), abs=0.1)
    for half, ends in (("excitatory", ["pre", "post"]), ("inhibitory", ["post", "pre"])):
        own = weights[weights.half == half].sort_values([*ends, "weight"])
        expected = ours.synapses.sort_values(["mitral", "granule", f"{half}_weight"])
        assert own.weight.to_numpy() == pytest.approx(expected[f"{half}_weight"].to_numpy())
        assert own.state.nunique() > 1


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    return export(TINY, tmp_path_factory.mktemp("ring"), FREEZING, writer=export_netpyne)


def test_a_ring_fires_and_learns_as_the_reference_form(ring):
    assert_same(ring, simulate(TINY, "run", FREEZING, form="reference"))


@pytest.mark.slow
def test_edited_delays_sizes_and_time_constants_act_as_in_olfbulb(ring, tmp_path):
    folder = shutil.copytree(ring, tmp_path / "edited")
    with (folder / "netParams.py").open("a") as file:
        file.write(EDITS)
    assert_same(folder, simulate(TINY, "run", FREEZING | SAME_EDITS, form="reference"))


def test_tau1_and_tau2_mean_what_they_do_in_exp2syn(ring):
    if not list(ring.rglob("libnrnmech.*")):
        tool("nrnivmodl", cwd=ring / "mod")
    printed = tool(sys.executable, "-c", BESIDE_EXP2SYN, cwd=ring / "mod")
    found = np.array(json.loads(next(line for line in printed.splitlines() if line[:1] == "[")))
    assert found.min(axis=2) == pytest.approx(np.full((4, 2), -0.65), rel=1e-3)  # 10 nS, 65 mV
    assert found[:, 0] == pytest.approx(found[:, 1], abs=1e-4)


def test_an_edit_reaches_its_own_rule_and_section_only(tmp_path):
    net = read(export(COLUMN, tmp_path, duration=10, writer=export_netpyne))["netParams"]
    first, second = [label for label in net.connParams if "_inhibitory_" in label][:2]
    assert net.connParams[first]["synMech"] == net.connParams[second]["synMech"]
    net.connParams[first]["delay"] = 7
    secs, own_points = net.cellParams["mitral"]["secs"], [[0, 0, 0, 1], [0, 9, 0, 2]]
    assert secs["soma"]["geom"] == {"L": 25, "diam": 20, "nseg": 1, "Ra": 150, "cm": 1.8}
    secs["soma"]["geom"]["diam"] = 30
    secs["right_lateral_dendrite"]["geom"]["L"] = 100
    secs["tuft"]["geom"]["pt3d"] = own_points
    secs["initial_segment"]["geom"]["diam"] = "uniform(1, 2)"
    del secs["left_lateral_dendrite"]
    built = net.todict()
    synapses = [built["connParams"][label]["synMech"] for label in (first, second)]
    assert [built["synMechParams"][label]["lag"] for label in (*synapses[0], synapses[1])] == [7, 1]
    points = {k: v["geom"].get("pt3d") for k, v in built["cellParams"]["mitral"]["secs"].items()}
    assert points["soma"] == [[0, -12.5, 0, 30], [0, 12.5, 0, 30]]
    assert points["right_lateral_dendrite"] == [[0, 0, 0, 2], [100, 0, 0, 2]]
    assert (points["tuft"], points["initial_segment"]) == (own_points, None)
    assert "pt3d" not in secs["soma"]["geom"]  # so that the next edit takes effect too


@pytest.mark.parametrize("source", [THIRD, TINY_BULB])
def test_labels_differ_in_their_first_ten_letters(source, tmp_path):
    net = read(export(source, tmp_path, writer=export_netpyne))["netParams"]
    sections = [cell["secs"] for cell in net.cellParams.values()]
    for labels in (net.synMechParams, net.connParams, *sections):
        assert len({label[:10] for label in labels}) == len(labels)
    for rule in net.connParams.values():  # NetPyNE would take the soma for an unknown name
        assert rule["sec"] in net.cellParams[rule["postConds"]["pop"]]["secs"]


def test_a_renamed_section_takes_no_other_ones_name():
    names = ["basal_dendrite_a", "basal_dendrite_b", "a_basal_dendrite"]
    expected = ["2_a_basal_dendrite", "b_basal_dendrite", "a_basal_dendrite"]
    assert legible(names) == dict(zip(names, expected, strict=True))


@pytest.mark.slow
def test_a_part_of_a_bulb_loads_with_its_shapes_and_phantoms(ring, tmp_path):
    phantoms = {"connParams.reciprocal.phantoms": {"enabled": True, "fill_to": 8, "rate_hz": 100}}
    folder = export(TINY_BULB, tmp_path / "bulb", FREEZING | phantoms, "0-1", 3, export_netpyne)
    # The mechanisms are the ring's, which the test before has compiled.
    shutil.copytree(ring / "mod", folder / "mod", dirs_exist_ok=True)
    spikes, weights, printed = run_plainly(folder)
    assert set(spikes.cell) >= {0, 1}
    assert (weights.half == "inhibitory").sum() >= 3
    assert "shapes 5" in printed
    assert float(printed.rpartition("phantom spikes")[2].split()[0]) > 0


def test_cells_stand_where_they_were_grown(tmp_path):
    tree = build_circuit(experiment(TINY_BULB)).trees[1]
    net = read(export(TINY_BULB, tmp_path, cells="1", writer=export_netpyne))["netParams"]
    cell, population = net.cellParams["mitral"], net.popParams["mitral"]
    assert net.cellsVisualizationSpacingMultiplier == [1, -1, 1]  # undoes the UI's turning of y
    soma = [population["cellsList"][0][axis] for axis in "xyz"]
    points = np.array(cell["secs"]["2_lateral_dendrite"]["geom"]["pt3d"])
    branch = tree.branches[tree.names.index("lateral_dendrite.2")]
    assert points + [*soma, 0] == pytest.approx(branch.points, abs=1e-5)  # noqa: RUF005


@pytest.mark.slow
def test_a_bulb_learns_as_the_reference_form(tmp_path):
    folder = export(TINY_BULB, tmp_path / "model", writer=export_netpyne)
    assert_same(folder, simulate(TINY_BULB, "run", form="reference"))


@pytest.mark.slow
def test_a_column_learns_as_the_reference_form(tmp_path):
    """From 3 s on, inhibition stops spikes, and grows near the soma while it fades farther out."""
    simulate(COLUMN, "begun", duration=3000)
    keys = {"weights_from": "begun", "duration": 900}
    ours = simulate(COLUMN, "run", form="reference", **keys)
    weights = ours.weights("inhibitory")
    change = weights.iloc[-1] - weights.iloc[0]
    assert change.min() < 0 < change.max()
    assert_same(export(COLUMN, tmp_path / "model", writer=export_netpyne, **keys), ours)


def test_rules_are_named_for_their_cells_and_hold_no_list_but_the_pairs(tmp_path):
    net = read(export(THIRD, tmp_path, writer=export_netpyne))["netParams"]
    cells = {
        pop: [c["olfbulb_cell"] for c in p.get("cellsList", [])] for pop, p in net.popParams.items()
    }
    named = 0
    for label, rule in net.connParams.items():
        assert [key for key, value in rule.items() if isinstance(value, list)] == ["connList"]
        if "preSec" in rule:
            ((source, target),) = rule["connList"]
            pre, post = rule["preConds"]["pop"], rule["postConds"]["pop"]
            assert f"{pre[0]}{cells[pre][source]}->{post[0]}{cells[post][target]}_" in label
            named += 1
    assert named == 2 * len(build_circuit(experiment(THIRD)).synapses)


@pytest.mark.parametrize(
    ("scale", "low", "high"), [("INHIBITION", -100, -40), ("EXCITATION", -40, 50)]
)
def test_one_value_scales_all_synapses_of_a_sign_and_no_input(scale, low, high, tmp_path):
    folder = export(THIRD, tmp_path, writer=export_netpyne)
    before = read(folder)["netParams"]
    file = folder / "netParams.py"
    file.write_text(file.read_text().replace(f"{scale} = 1.0", f"{scale} = 0.5"))
    after = read(folder)["netParams"]
    scaled = set()
    for label, rule in before.connParams.items():
        synapse = before.synMechParams[rule["synMech"]]
        is_scaled = low < synapse["e"] < high and rule["preConds"]["pop"] != "clock"
        assert after.connParams[label]["weight"] == rule["weight"] * (0.5 if is_scaled else 1)
        if is_scaled:
            scaled.add(synapse["mod"])
    assert len(scaled) >= 2  # one that learns, and an ordinary one


def test_a_users_text_stays_text(tmp_path):
    text = "\"\"\"'''\nraise SystemExit  # µ"
    folder = export(TINY, tmp_path, {"description": text}, "0", writer=export_netpyne)
    assert read(folder)["ABOUT"]["description"] == text


def test_too_large_a_network_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(portable, "MAX_CONNECTIONS", 100)
    with pytest.raises(InputError, match="Choose a part with --cells"):
        export(TINY, tmp_path, writer=export_netpyne)


def test_command_keeps_other_files_unless_told(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "cfg.py").write_text("mine")
    done = cli("export", "netpyne", TINY, "--cells", "3", "--out", "out")
    assert (done.returncode, "--overwrite" in done.stderr) == (2, True)
    assert [(p.name, p.read_text()) for p in (tmp_path / "out").iterdir()] == [("cfg.py", "mine")]
