"""Stock NetPyNE as the judge: of drawn models' circuits, and of whole models' spikes."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

import against_netpyne
import pandas as pd
import pytest
import tutorial_models
import yaml
from neuroml_support import tool
from scipy import stats
from support import DATA, assert_same_on_two_ranks_and_resumed, experiment, simulate, spike_times

import olfbulb
from olfbulb.circuit import build_circuit
from olfbulb.config.netpyne_objects import from_netpyne, netpyne_specs
from olfbulb.migrations.netpyne_keys import keep_meaning
from olfbulb.schema.rule_expressions import DRAWS

pytestmark = pytest.mark.filterwarnings("ignore:simConfig. olfbulb does not read", "ignore:.*lack")
SECOND_RULE = {"preConds": {"pop": "crowd"}, "postConds": {"pop": "crowd"}, "synMech": "fast"}
NOISE = {"source": "tick", "conds": {"pop": "few"}, "synMech": "fast", "sec": "soma"}
# What 0.2.0 had wrong: a case, changes to it, and what the comparison then has to say.
FAULTS = {
    "a draw for each receptor": ("two-receptors", {}, "'slow', 1, 'delay') together"),
    "a factor on a list": ("two-receptors", {"both": {"weight": [0.002, 0.001]}}, "is 0.0001"),
    "a synapse on each section": ("input-on-two-sections", {}, "keys"),
    "a list through the population": ("cell-list-in-a-range", {}, "is {3}, and in NetPyNE {5, 6}"),
    "pairs of its own for each rule": (
        "two-receptors",
        {"both": {"probability": 0.4}, "again": SECOND_RULE | {"probability": 0.4}},
        "share of common pairs",
    ),
    "noise of its own for each input": (
        "input-on-two-sections",
        {"tick": {"sec": "soma", "noise": 1}, "again": NOISE},
        "noise together",
    ),
}


@pytest.fixture(scope="module")
def stock():
    """A way to call a function in one other process, as NEURON keeps whatever is built in it."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield lambda *call: pool.submit(*call).result()


def test_a_few_drawn_models_agree_or_are_refused_as_what_we_lack(stock):
    assert stock(against_netpyne.search, range(6))


def differences(fault, change):
    case, changes, _ = FAULTS[fault]
    keys = yaml.safe_load((DATA / "cases" / f"{case}.yaml").read_text(encoding="utf-8"))
    entries = keys.get("connParams") or keys["stimTargetParams"]
    for label, values in changes.items():
        entries[label] = entries.get(label, {}) | values
        if "noise" in values:
            keys["stimSourceParams"][label]["noise"] = entries[label].pop("noise")
            keys["popParams"]["few"]["numCells"] = 5
    specs = netpyne_specs()
    own = {key: value for key, value in keys.items() if key not in ("duration", "dt", "hParams")}
    pair = specs.NetParams(own), specs.SimConfig()
    return against_netpyne.compare(*pair, change).differences


@pytest.mark.parametrize("fault", FAULTS)
def test_the_comparison_finds_each_former_fault_and_not_today(stock, fault):
    assert FAULTS[fault][2] in "\n".join(stock(differences, fault, keep_meaning))
    assert stock(differences, fault, None) == []


def draws_in_neuron(name, arguments, count):
    from neuron import h

    random = h.Random()
    random.Random123(1, 2, 3)
    return [getattr(random, name)(*arguments) for _ in range(count)]


def test_each_random_function_draws_as_neurons_does(stock):
    calls = {"geometric": (0.7,), "binomial": (6, 0.3), "discunif": (1.5, 3.7), "uniform": (1, 3)}
    for name, count in DRAWS.items():
        arguments = calls.get(name, (2, 1.5)[:count])
        rule = {"synMech": "fast", "synMechWeightFactor": None, "delay": 1}
        rule["weight"] = f"9 + {name}({', '.join(map(str, arguments))})"
        settings = {"popParams.crowd.numCells": 100, "connParams.both": rule}
        table = build_circuit(experiment(DATA / "cases/two-receptors.yaml", settings)).connections
        theirs = stock(draws_in_neuron, name, arguments, len(table))
        assert stats.ks_2samp(theirs, table.weight - 9).pvalue > 0.01 / len(DRAWS), name


def assert_same_spikes(results, times, within_ms):
    assert sum(map(bool, times)) > len(times) / 2
    for cell, theirs in enumerate(times):
        assert spike_times(results, cell) == pytest.approx(theirs, abs=within_ms), cell


@pytest.mark.parametrize(
    ("model", "form"),
    [
        (tutorial_models.relay, "fast"),
        (tutorial_models.receptors, "fast"),
        pytest.param(tutorial_models.receptors, "reference", marks=pytest.mark.slow),
        pytest.param(tutorial_models.layers, "fast", marks=pytest.mark.slow),
    ],
)
def test_a_model_in_the_tutorials_manner_has_netpynes_spikes(stock, model, form):
    times, voltages = stock(tutorial_models.spikes_in_netpyne, model)
    results = simulate(from_netpyne(*model()), "run", form=form)
    assert_same_spikes(results, times, 0.026)  # one step
    assert results.voltages[1, "V_soma"].to_numpy()[:20] == pytest.approx(voltages[:20], abs=0.05)


@pytest.mark.slow
def test_its_spikes_stay_on_two_ranks_after_a_resume_and_in_the_netpyne_folder(monkeypatch):
    source = from_netpyne(*tutorial_models.layers())
    whole = simulate(source, "whole", checkpoint_every_ms=75)
    assert_same_on_two_ranks_and_resumed(source, {}, whole, 75, monkeypatch)
    olfbulb.export("netpyne", tutorial_models.layers(), out="folder")
    tool(sys.executable, "run.py", cwd="folder")
    spikes = pd.read_csv("folder/spikes.csv")
    times = [list(spikes.time_ms[spikes.cell == cell]) for cell in whole.cells.cell]
    assert_same_spikes(whole, times, 0.026)
