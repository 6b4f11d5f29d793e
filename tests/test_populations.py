"""Any populations, under any names, joined by reciprocal and by ordinary rules."""

import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from neuroml_support import export, run_in_neuron, tool
from support import (
    DATA,
    assert_same_on_two_ranks_and_resumed,
    cli,
    datasets,
    experiment,
    simulate,
    spike_times,
)

import olfbulb
from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.config import as_yaml
from olfbulb.exchange.csv_tables import export_csv
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.report.run_page import write_report

THIRD = DATA / "third.yaml"
WITHOUT = {
    "popParams.short_axon": None,
    "connParams": {"mitral->short_axon": None, "short_axon->granule": None},
}
# Squid cells, at the temperature that they fire at, with a synapse of the user's and a NetStim.
SQUID = {
    "hParams.celsius": 20,
    "mod_files.Depressing": {"file": str(DATA / "depressing.mod")},
    "cellParams.deep": {"rest_mv": None, "secs": {"soma": {"ions": None, "mechs": None}}},
    "cellParams.deep.secs.soma.mechs": {"hh": {"gnabar": 0.2}},
    "synMechParams.ampa": None,
    "synMechParams": {"ampa": {"mod": "Depressing", "tau": 2, "recovery": 30}},
    "stimSourceParams.beat": {"type": "NetStim", "rate": 50, "start": 5, "number": 5},
    "stimTargetParams.beat": {
        "source": "beat",
        "conds": {"pop": "short_axon", "cellList": [0, 2]},
        "synMech": "ampa",
        "weight": 0.003,
        "delay": 1.5,
    },
    "recordCells": [("short_axon", 0)],
    "recordTraces.n": {"mech": "hh", "var": "n"},
}
BY_HAND = """
import sys
sys.modules["olfbulb"] = None
import numpy as np
from netpyne import sim
cfg, net = sim.loadModel(".")
soma = {"geom": {"L": 15, "diam": 15, "Ra": 100, "cm": 2}, "mechs": {"hh": {"gnabar": 0.2}}}
net.cellParams["deep"] = {"secs": {"soma": soma}}
net.popParams["short_axon"] = {"cellType": "deep", "numCells": 3}
net.synMechParams["ampa"] = {"mod": "Depressing", "tau": 2}
net.synMechParams["gaba"] = {"mod": "Exp2Syn", "tau1": 0.5, "tau2": 8, "e": -80}
net.connParams["in"] = {
    "preConds": {"pop": "mitral"}, "postConds": {"pop": "short_axon"},
    "connList": [[0, 0], [1, 1], [0, 2], [1, 2]],
    "synMech": "ampa", "weight": [0.008, 0.007, 0.004, 0.004], "delay": 2.01,
}
net.connParams["out"] = {
    "preConds": {"pop": "short_axon"}, "postConds": {"pop": "granule"},
    "connList": [[pre, post] for pre in range(3) for post in range(4)],
    "synMech": "gaba", "sec": "distal_dendrite", "weight": 0.002, "delay": 6,
}
net.stimSourceParams["beat"] = {"type": "NetStim", "rate": 50, "start": 5, "number": 5}
net.stimTargetParams["beat"] = {
    "source": "beat", "conds": {"pop": "short_axon", "cellList": [0, 2]},
    "synMech": "ampa", "weight": 0.003, "delay": 1.5,
}
cfg.hParams["recovery_Depressing"] = 30
cfg.recordCellsSpikes += ["short_axon"]
cfg.recordCells = [("short_axon", 0)]
cfg.recordTraces = {"n": {"sec": "soma", "loc": 0.5, "mech": "hh", "var": "n"}}
sim.createSimulate(net, cfg)
first = sim.net.pops["short_axon"].cellGids[0]
own = dict(enumerate(range(8))) | {first + index: 8 + index for index in range(3)}
cells = [own.get(gid, -1) for gid in sim.allSimData["spkid"]]  # the export's clock is no cell
data = sim.allSimData
np.savez("stock.npz", cell=cells, time=data["spkt"], n=data["n"][f"cell_{first}"])
"""


@pytest.fixture(scope="module")
def third(tmp_path_factory):
    return simulate(THIRD, tmp_path_factory.mktemp("third"), duration=200)


def assert_same_spikes(ours, times_of, within_ms):
    for cell in ours.cells.cell:
        assert times_of(cell) == pytest.approx(spike_times(ours, cell), abs=within_ms), cell


def test_the_third_population_is_driven_and_inhibits_its_targets_alone(third):
    assert list(third.cells.population) == ["mitral"] * 2 + ["granule"] * 6 + ["short_axon"] * 3
    assert set(third.spikes.cell) >= {0, 1, 8, 9, 10}
    control = simulate(THIRD, "control", WITHOUT, duration=200)
    first = [run.spikes.groupby("cell").time_ms.min() for run in (third, control)]
    assert (first[0].reindex(range(2, 6), fill_value=200) > first[1][[2, 3, 4, 5]]).all()
    assert list(first[0][[0, 1, 6, 7]]) == list(first[1][[0, 1, 6, 7]])


def test_it_is_the_same_in_both_forms_on_two_ranks_and_resumed(third, monkeypatch):
    reference = simulate(THIRD, "reference", duration=200, form="reference")
    assert_same_spikes(third, lambda cell: spike_times(reference, cell), 0.1)
    # Spikes of the third population are then on their way, with a delay of 6 ms.
    sent = third.spikes.time_ms[third.spikes.cell >= 8]
    pause = int(sent[sent > 100].min()) + 3
    assert_same_on_two_ranks_and_resumed(THIRD, {"duration": 200}, third, pause, monkeypatch)


def test_summary_report_tables_and_replay_show_it(third):
    assert third.summary["populations"] == {"mitral": 2, "granule": 6, "short_axon": 3}
    late = third.spikes.query("cell >= 8 and time_ms >= 120")
    assert third.summary["rates_hz"]["short_axon"] == pytest.approx(len(late) / 3 / 0.08, rel=1e-3)
    write_report(third, Path("report.html"))
    assert '"Short_axon cell"' in Path("report.html").read_text(encoding="utf-8")
    export_csv(third, Path("tables"))
    table = pd.read_csv("tables/connections.csv")
    assert table.groupby("rule").size().to_dict() == {
        "mitral->short_axon": 4,
        "short_axon->granule": 12,
    }
    done = cli("replay", third.folder, "--cells", "2,10", "--out", "again")
    assert "equal those of the run" in done.stdout, done.stderr
    assert pd.read_csv("again/traces.csv")["10/soma:0.5/mitral->short_axon_ns"].max() > 3


@pytest.mark.filterwarnings("ignore:.*initial_state has no effect")
def test_it_can_join_a_network_that_has_learned():
    learned = simulate(THIRD, "learned", WITHOUT, duration=80, plasticity=True)
    later = simulate(THIRD, "later", duration=5, weights_from="learned")
    assert later.summary["populations"]["short_axon"] == 3
    for half in ("excitatory", "inhibitory"):
        assert list(later.weights(half).iloc[0]) == list(learned.synapses[f"{half}_weight"])


@pytest.mark.slow
def test_stock_netpyne_agrees_on_hh_a_netstim_and_a_synapse_of_the_users(monkeypatch):
    ours = simulate(THIRD, "ours", SQUID)
    assert ours.summary["form"] == "fast"
    assert len(spike_times(ours, 8)) > 3
    bare = WITHOUT | {"hParams.celsius": 20}
    folder = export(THIRD, "stock", bare, writer=export_netpyne)
    shutil.copy(DATA / "depressing.mod", folder / "mod")
    tool(sys.executable, "-c", BY_HAND, cwd=folder)
    stock = np.load(folder / "stock.npz")
    assert_same_spikes(ours, lambda cell: stock["time"][stock["cell"] == cell], 0.1)
    assert ours.traces[8, "n"].to_numpy()[: len(stock["n"])] == pytest.approx(stock["n"], abs=0.01)
    # The synapse's hidden count and its connection's time both have to come back.
    assert_same_on_two_ranks_and_resumed(THIRD, SQUID, ours, 70, monkeypatch)


@pytest.mark.slow
def test_a_users_synapse_runs_in_the_reference_form_and_in_the_netpyne_folder():
    settings = {key: value for key, value in SQUID.items() if not key.endswith(".beat")}
    ours = simulate(THIRD, "ours", settings, form="reference")
    folder = export(THIRD, "folder", settings, writer=export_netpyne)
    tool(sys.executable, "run.py", cwd=folder)
    spikes = pd.read_csv(folder / "spikes.csv")
    assert_same_spikes(ours, lambda cell: spikes.time_ms[spikes.cell == cell].to_numpy(), 0.1)


@pytest.mark.slow
def test_its_neuroml_export_fires_alike():
    """With a population of squid cells beside it, as NeuroML has no hh of its own."""
    squid = {"geom": {"L": 15, "diam": 15}, "mechs": {"hh": {}}}
    settings = {
        "duration": 90,
        "cellParams.squid": {"secs": {"soma": squid}},
        "popParams.squid": {"cellType": "squid", "numCells": 1},
        "stimSourceParams.step": {"type": "IClamp", "del": 5, "dur": 20, "amp": 1},
        "stimSourceParams.step.pulses": {"rate_hz": 100, "width_ms": 0.5},
        "stimTargetParams.step": {"source": "step", "conds": {"pop": "squid"}},
    }
    ours = simulate(THIRD, "ours", settings, form="reference")
    assert set(ours.spikes.cell) >= {0, 1, 6, 8, 9, 10, 11}
    spikes, _ = run_in_neuron(export(THIRD, "nml", settings))
    assert_same_spikes(ours, lambda cell: spikes.get(cell, np.empty(0)), 1)


@pytest.mark.slow
def test_renaming_both_populations_of_the_column_changes_nothing():
    text = as_yaml(experiment("migliore2007/column", duration=1000))
    Path("renamed.yaml").write_text(
        text.replace("mitral", "projection").replace("granule", "local")
    )
    column = simulate("migliore2007/column", "column", duration=1000)
    renamed = simulate("renamed.yaml", "renamed")
    assert column.synapses.inhibitory_spikes.sum() > 0
    ours, theirs = datasets("renamed"), datasets("column")
    assert set(ours.pop("cells/population")) == {b"projection", b"local"}
    for name, values in ours.items():
        np.testing.assert_array_equal(values, theirs[name], err_msg=name)
    rates = renamed.summary["rates_hz"]
    assert rates["projection_strongest"] == column.summary["rates_hz"]["mitral_strongest"]
    write_report(renamed, Path("report.html"))
    told = re.sub(r"<script>.*?</script>", "", Path("report.html").read_text(), count=1, flags=re.S)
    # It differs from the built-in column in its names, and has to say so once.
    told = re.sub(r'<section id="changes">.*?</section>', "", told, flags=re.S)
    told = re.sub(r"base64,[^\"]*|<p class=.note.>One driven.*", "", told)
    assert not re.findall(".{30}(?:[Mm]itral|[Gg]ranule).{30}", told)


def test_mitral_cells_come_first_however_a_file_lists_them():
    data = yaml.safe_load(as_yaml(experiment(THIRD)))
    data["popParams"] = dict(reversed(data["popParams"].items()))
    Path("reversed.yaml").write_text(yaml.safe_dump(data, sort_keys=False))
    cells = build_circuit(experiment("reversed.yaml")).cells
    assert list(cells.sizes) == ["mitral", "granule", "short_axon"]


def test_a_second_reciprocal_rule_joins_two_other_populations():
    data = yaml.safe_load(as_yaml(experiment(THIRD, WITHOUT)))
    second = data["connParams"]["reciprocal"] | {"preConds": {"pop": "tufted"}}
    settings = WITHOUT | {
        "popParams.tufted": {"cellType": "mitral", "positions_um": [400]},
        "popParams.outer": {"cellType": "granule", "positions_um": [300, 450]},
        "connParams.second": second | {"postConds": {"pop": "outer"}},
    }
    synapses = build_circuit(experiment(THIRD, settings)).synapses
    own = synapses.rule == 1
    assert list(synapses.dendrite_cell[own]) == [8, 8]
    assert list(synapses.spine_cell[own]) == [9, 10]
    assert list(synapses.distance_um[own]) == [100, 50]


def test_a_stored_run_with_three_populations_opens():
    stored = olfbulb.load(DATA / "format2" / "third-finished")
    assert len(stored.connections) == 16
    assert stored.traces[8, "m"].max() > 0.9
    assert list(stored.chosen["connParams.short_axon->granule.postConds"]) == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"popParams.short_axon.gridSpacing": 5}, 'form="portable"'),
        ({"popParams.short_axon.cellModel": "VecStim"}, 'form="portable"'),
        ({"connParams.mitral->short_axon.plast": {"mech": "STDP"}}, 'form="portable"'),
        ({"connParams.mitral->short_axon.preSec": "initial_segment"}, 'form="portable"'),
        ({"stimSourceParams.hold": {"type": "VClamp"}}, 'form="portable"'),
        (
            {"connParams.mitral->short_axon.synMech": "inhibitory"},
            "is for one half of a reciprocal rule",
        ),
        ({"connParams.mitral->short_axon.sec": "tuft"}, "unknown section 'tuft'"),
        ({"connParams.mitral->short_axon.weight": [1, 2]}, "one for each pair"),
        ({"connParams.mitral->short_axon.connList.0": [2, 0]}, "there is no cell 2"),
        ({"connParams.mitral->short_axon.probability": 1}, "cannot go with 'probability'"),
        ({"connParams.mitral->short_axon.delay": -1}, "should lie between 0 and"),
        ({"connParams.mitral->short_axon.delay": "dist_4D"}, "unknown variable 'dist_4D'"),
        ({"connParams.mitral->short_axon.weight": "__import__('os')"}, "unknown function"),
        ({"connParams.mitral->short_axon.delay": "0 - dist_x"}, "should lie between 0"),
        ({"connParams.mitral->short_axon.preConds.pop": "mitrl"}, "Did you mean 'mitral'"),
        ({"synMechParams.ampa.mod": "ExpSin"}, "Did you mean 'ExpSyn'"),
        (
            {"stimTargetParams.odor.conds.pop": "granule", "stimTargetParams.odor.sec": "soma"},
            "6 glomeruli",
        ),
        ({"recordTraces.m": {"mech": "na", "var": "n"}}, "Choices: m, h, g"),
        ({"recordTraces.ca": {"var": "cai"}}, "unknown variable 'cai'"),
        ({"recordCells": [["short_axon", 3]]}, "there is no cell 3"),
    ],
)
def test_a_mistake_is_named(settings, reason):
    with pytest.raises(InputError, match=re.escape(reason)):
        build_circuit(experiment(THIRD, settings))
