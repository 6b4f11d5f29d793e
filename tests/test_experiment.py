"""Holding an experiment in a script: changing it, running it, and asking its results."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import DATA, TINY, assert_same_results, cli

import olfbulb
from olfbulb import Experiment, InputError

PEAK = "synMechParams.inhibitory.peak_ns"
FINISHED = DATA / "format2" / "ring-finished"  # two mitral and two granule cells, for 120 ms
LEAK = """
NEURON { SUFFIX own NONSPECIFIC_CURRENT i RANGE g }
PARAMETER { g = 0.001 }
ASSIGNED { v i }
BREAKPOINT { i = g * (v + 65) }
"""


def test_a_changed_experiment_runs_and_its_results_run_again():
    base = Experiment("migliore2007/column")
    before = base.to_dict()
    results = base.set({PEAK: 6}).run(duration=200)
    again = results.experiment.run()
    assert_same_results(results.folder, again.folder)
    assert (results.experiment[PEAK], results.experiment["duration"]) == (6, 200)
    assert (base[PEAK], base.to_dict()) == (3, before)


def test_a_name_a_file_a_dict_and_a_pair_give_the_same():
    Path("mine.yaml").write_text("extends: migliore2007/column\nduration: 70\n")
    named = Experiment("migliore2007/column").set({"duration": np.int64(70)})
    others = [
        Path("mine.yaml"),
        {"Extends": "migliore2007/column", "duration": 70},
        olfbulb.net_params(named),
        named.to_dict(),
    ]
    labels = dict.fromkeys(("name", "description", "based_on"))
    for other in others:
        assert Experiment(other).to_dict() | labels == named.to_dict() | labels
    assert Experiment(named) == pickle.loads(pickle.dumps(named)) == named != named.set({"seed": 2})


def test_nothing_changes_it():
    Path("mine.yaml").write_text("extends: migliore2007/column\nduration: 70\n")
    given = {"extends": "mine.yaml", "synMechParams": {"inhibitory": {"tau2": 50}}}
    odor = [1, 0]
    experiment = Experiment(given, {"odors.first": odor})
    given["synMechParams"]["inhibitory"]["tau2"] = 1
    odor[0] = 2
    Path("mine.yaml").write_text("broken: [")
    experiment["synMechParams"]["inhibitory"]["tau2"] = 2
    with pytest.raises(TypeError):
        experiment["duration"] = 5
    with pytest.raises(AttributeError):
        experiment.duration = 5
    for each in (experiment, experiment.set({"seed": 2})):
        assert [each[key] for key in ("duration", "synMechParams.inhibitory.tau2")] == [70, 50]
        assert each["odors.first"] == [1, 0]


def test_it_keeps_the_files_that_it_has_read(monkeypatch):
    Path("odors.csv").write_text("glomerulus,mint,kiwi\n1,4,0\n2,1,2\n")
    Path("sniffs.csv").write_text("onset_ms\n10\n300\n700\n")
    Path("leak.mod").write_text(LEAK)
    sniffs = "stimSourceParams.sniffs.times_ms"
    files = {"odor_table.file": "odors.csv", sniffs: "sniffs.csv", "mod_files.own.file": "leak.mod"}
    experiment = Experiment("yu2013/small", files | {"odor": "mint"})
    kiwi = experiment.set({"odor": "kiwi"})["odors.kiwi"]
    Path("sniffs.csv").write_text("onset_ms\n20\n400\n900\n")
    assert experiment.set({"stimSourceParams.sniffs.peak_ns": 3})[sniffs] == [10, 300, 700]
    assert experiment.set({sniffs: "sniffs.csv"})[sniffs] == [20, 400, 900]
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert experiment.set({"seed": 2}).set({"seed": 1}) == experiment
    assert experiment.set({"odor": "kiwi"})["odors.kiwi"] == kiwi
    assert len(olfbulb.sweep(experiment, out="sweep", vary={"odor": ["kiwi"]}, dry_run=True)) == 1


def test_setting_in_steps_is_setting_at_once():
    stepwise = Experiment("zhou2016/earlier-odor").set({"phases.0.duration": 100})
    stepwise = stepwise.set({"extends": "yu2013/demo"})
    assert (stepwise["duration"], stepwise["popParams.granule.numCells"]) == (10100, 2000)


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (lambda: Experiment(3), "should be a name, a file, a dict"),
        (lambda: Experiment({"duration": 5}), "extends: yu2013/small"),
        (lambda: Experiment({"extend": "yu2013/small"}), "Did you mean 'extends'"),
        (lambda: Experiment({"extends": str(TINY), "duraton": 5}), "Did you mean 'duration'"),
        (lambda: Experiment(TINY).set({PEAK: -1}), "peak_ns: should be greater"),
        (lambda: Experiment(TINY).set("duration=5"), "should be a dict"),
        (lambda: Experiment(TINY)["synMechParams.inhibitry"], "Did you mean 'inhibitory'"),
        (lambda: Experiment(TINY).run(ranks="2"), "ranks should be a valid integer"),
        (lambda: olfbulb.load(FINISHED).measure("rat"), "Did you mean 'rate'"),
        (lambda: olfbulb.load(FINISHED).measure("rate", pop="mitral"), "Did you mean 'population'"),
    ],
)
def test_a_mistake_is_named(call, told):
    with pytest.raises(InputError, match=told):
        call()


def test_results_give_any_measure():
    results = olfbulb.load(FINISHED)
    spikes = results.spikes.query("cell < 2")
    assert len(spikes) > 0
    assert results.measure("rate") == pytest.approx(len(spikes) / 2 / 0.12)
    late = (spikes.time_ms >= 60).sum()
    assert results.measure("Rate", ms=np.array([60, 120])) == pytest.approx(late / 2 / 0.06)


def test_both_show_in_a_notebook_with_the_users_text_as_text():
    experiment = Experiment(TINY, {"description": "<b>mine</b>", "odors.<i>": [1] * 12})
    shown = experiment._repr_html_()
    assert "12 mitral, 24 granule" in shown
    assert "&lt;b&gt;mine" in shown
    assert "<b>" not in shown
    assert "<i>" not in shown
    assert "fired at" in olfbulb.load(FINISHED)._repr_html_()


def test_a_dry_run_gives_the_reason_for_each_decision():
    told = cli("run", TINY, "--dry-run", "--set", "hParams.celsius=40").stdout
    assert "of first order, as hParams.celsius" in told
    assert "one rank, as more would not pay off" in told


def test_tables_and_arrays_stand_for_files():
    levels = pd.DataFrame({"mint": [0, 2.0, 4] * 4, "pear": [1.0] * 12})
    for table in (levels, levels.set_axis([f"g{n}" for n in range(12)]), levels.mint):
        mint = Experiment(TINY, {"odor_table.file": table, "odor": "mint"})
        assert mint["odors.mint"] == [0, 2, 4] * 4
    array = olfbulb.read_odors(levels.to_numpy(), odors_in="columns")
    np.testing.assert_array_equal(array.responses, levels.T)

    onsets = [5.0, 120, 250]
    for times in (np.array(onsets), pd.Series(onsets), pd.DataFrame({"onset_ms": onsets})):
        sniffing = Experiment(TINY, {"stimSourceParams.sniffs.times_ms": times})
        assert sniffing["stimSourceParams.sniffs.times_ms"] == onsets

    weights = pd.DataFrame({"synapse": [1, 9999], "inhibitory_weight": [0.5, 1]})
    assert olfbulb.forecast(TINY, weights_from=weights[:1])["learned_before"]
    with pytest.raises(InputError, match="line 3: no synapse has synapse 9999"):
        olfbulb.forecast(TINY, weights_from=weights)

    swc = [[1, 1, 0, 0, 0, 5, -1], [2, 3, 5, 0, 0, 1, 1], [3, 3, 105, 0, 0, 1, 2]]
    assert olfbulb.measure(np.array(swc))["lateral_length_um"] == pytest.approx(100)
