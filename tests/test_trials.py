"""Trials: their order, counts, decoding and onsets, and their part in the report and exports."""

from pathlib import Path

import numpy as np
import pandas as pd
import pynwb
import pytest
from neuroml_support import export, run_in_neuron
from nwbinspector import Importance, inspect_nwbfile
from scipy.spatial.distance import pdist
from support import (
    PUBLISHED_STEP,
    TINY,
    TINY_BULB,
    assert_same_on_two_ranks_and_resumed,
    assert_same_results,
    experiment,
    simulate,
    spike_times,
)
from test_netpyne_export import assert_same
from test_nwb_and_neo import assert_neo_reads

import olfbulb
from olfbulb import InputError, figures
from olfbulb.analysis.trials import decode
from olfbulb.circuit import build_circuit
from olfbulb.exchange.netpyne_folder import export_netpyne

AWKWARD = "=$x^$ <b>"
ODORS = {"left": [4] * 4 + [0] * 8, AWKWARD: [0] * 8 + [4] * 4}
TRIALS = {"odors": [*ODORS, "none"], "repeats": 4, "duration": 50, "rest_ms": 30}
# A strong sniff, as brief as these trials are. The model's own would last through the next few.
CIRCUIT = {
    "odors": ODORS,
    "synMechParams.odor": {"tau1": 2, "tau2": 10},
    "stimSourceParams.sniffs.peak_ns": 9,
}
SETTINGS = CIRCUIT | {"trials": TRIALS, "plasticity": False}
BRIEF = CIRCUIT | {"trials": TRIALS | {"odors": [*ODORS], "repeats": 1, "rest_ms": 10}}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return olfbulb.load(simulate(TINY, tmp_path_factory.mktemp("trials"), SETTINGS).folder)


def spikes_between(results, cell, start_ms, end_ms):
    return sum(start_ms < time <= end_ms for time in spike_times(results, cell))


def test_each_repeat_has_every_odor_after_a_rest(results):
    trials = results.trials
    assert list(trials.start_ms) == list(range(30, 960, 80))
    assert list(trials.end_ms) == list(range(80, 961, 80))
    assert trials.groupby("repeat").odor.agg(set).tolist() == [set(TRIALS["odors"])] * 4
    assert set(results.phases.odor[::2]) == {"none"}
    assert list(results.phases.odor[1::2]) == list(trials.odor)
    weights = results.weights("inhibitory")
    assert list(weights.index) == [0, 500, 960]
    assert weights.iloc[0].equals(weights.iloc[-1])


def test_the_order_is_fair_follows_the_seed_and_begins_alike_with_more_repeats():
    def order(repeats, seed):
        given = experiment(TINY, SETTINGS | {"trials.repeats": repeats}, seed=seed)
        return [trial.odor for trial in given.whole_trials]

    long = order(600, 1)
    assert order(10, 1) == long[:30] != order(10, 2)
    orders = pd.DataFrame(np.reshape(long, (-1, 3))).value_counts()
    assert list(orders) == pytest.approx([100] * 6, abs=37)  # four standard deviations


@pytest.mark.parametrize("population", ["mitral", "granule"])
def test_counts_agree_with_the_spikes(results, population):
    cells = results.cells.cell[results.cells.population == population]
    expected = np.array(
        [
            [[spikes_between(results, cell, t, t + 10) for t in range(at - 30, at + 50, 10)]]
            for at in results.trials.start_ms
            for cell in cells
        ]
    ).reshape(12, len(cells), 8)
    assert expected.sum() == results.spikes.cell.isin(cells).sum() > 0
    np.testing.assert_array_equal(results.counts(population, 10, ms=(-30, 50)), expected)
    np.testing.assert_array_equal(results.counts(population, bin_ms=10), expected[:, :, 3:])
    during = expected[:, :, 3:].sum(axis=2)
    np.testing.assert_array_equal(results.counts(population), during[:, :, None])
    changes = results.rate_changes(population, baseline_ms=(-20, 0))
    assert list(changes) == list(cells)
    assert changes.to_numpy() == pytest.approx(during / 0.05 - expected[:, :, 1:3].sum(2) / 0.02)


def test_a_spike_on_a_border_counts_once(results):
    own = olfbulb.load(results.folder)
    own.spikes = pd.DataFrame({"cell": 0, "time_ms": [30.0, 30.3, 80.0, 80.1]})
    fine = own.counts("mitral", bin_ms=0.1)[0, 0]
    assert list(np.flatnonzero(fine)) == [2, 499]
    assert own.rate_changes()[0][:2].tolist() == pytest.approx([2 / 0.05 - 1 / 0.015, 0])


def test_each_trial_drives_the_cells_of_its_odor(results):
    mean = results.rate_changes().groupby(results.trials.odor).mean()
    for odor, levels in ODORS.items():
        assert set(mean.loc[odor].nlargest(4).index) == set(np.flatnonzero(levels))
    r = np.corrcoef(mean.loc[list(ODORS)])[0, 1]
    assert results.measure("correlation_between_odors") == pytest.approx(r)
    found = results.summary["decoding"]["mitral"]
    assert found["accuracy"] > 0.8 > 0.5 > found["shuffled"]
    assert results.measure("decoding") == pytest.approx(100 * found["accuracy"])
    assert results.measure("decoding", since_onset_ms=(-30, 0)) != results.measure("decoding")


def test_they_are_the_same_on_two_ranks_and_resumed_within_a_trial(results, monkeypatch):
    assert_same_on_two_ranks_and_resumed(TINY, SETTINGS, results, 530, monkeypatch)
    np.testing.assert_array_equal(olfbulb.load("parts").counts(bin_ms=5), results.counts(bin_ms=5))


@pytest.mark.slow
def test_block_is_counted_by_trial_also_in_a_run_that_is_cut_short():
    held = {
        "stimSourceParams.held": {"type": "IClamp", "del": 85, "dur": 200, "amp": 2},
        "stimTargetParams.held": {"source": "held", "conds": {"pop": "granule", "cellList": [0]}},
    }
    quiet = SETTINGS | held | {"concentration": 0, "stimSourceParams.granule_background.peak_ns": 0}
    run = olfbulb.run(TINY, settings=quiet, duration=250, out="run", ranks=1, progress=False)
    assert (len(run.trials), run.summary["decoding"]) == (3, {})
    assert run.summary["trials_with_block"] == {"granule": 2}


def test_noise_is_decoded_at_chance_however_many_cells_there_are():
    # With a trial in its own odor's mean, so many cells would give nearly 100 %.
    random, odors, repeats = np.random.default_rng(1), np.tile(range(5), 20), np.arange(100) // 5
    noise = random.poisson(3, (100, 500))
    found = decode(noise, odors, repeats, shuffles=19)
    assert found.accuracy == pytest.approx(0.2, abs=0.16)  # four standard errors
    assert found.shuffled.mean() == pytest.approx(0.2, abs=0.04)
    assert decode(np.zeros((100, 3)), odors, repeats) is None
    assert decode(noise[:5], odors[:5], repeats[:5]) is None


def test_two_gaussians_are_decoded_as_the_closed_form_says():
    odors = np.tile([0, 1], 2000)
    features = np.random.default_rng(1).normal(2 * odors, 1)[:, None]
    found = decode(features, odors, np.arange(4000) // 2, shuffles=9)
    assert found.accuracy == pytest.approx(0.8413, abs=0.023)  # Φ(1), within four errors
    assert found.p == 0.1


@pytest.mark.slow
def test_the_report_has_their_figures_and_keeps_names_as_text(results):
    page = Path(olfbulb.write_report(results)).read_text(encoding="utf-8")
    for title in (
        "PSTHs",
        "PSTHs of single cells",
        "Correlation between odors",
        "Decoding the odor",
    ):
        assert f"<h2>{title}</h2>" in page
    assert "12 trial(s) of 3 odor(s)" in page
    assert "with shuffled odors" in page
    assert AWKWARD not in page


def test_the_figures_show_the_counts(results):
    shown = figures.odor_correlations(results).axes[0].images[0].get_array()
    assert shown[0, 1] == pytest.approx(results.measure("correlation_between_odors"))
    assert figures.decoding(results).axes[0].lines[0].get_xdata()[0] == results.measure("decoding")
    by_cell = figures.cell_psths(results)
    by_cell.savefig("cells.png")  # a name is no formula
    rates, edges, _ = figures.psths(results).axes[0].patches[0].get_data()
    left = results.counts(bin_ms=2, ms=(-30, 50))[results.trials.odor == "left"]
    assert (edges[0], rates) == (-30, pytest.approx(left.mean(axis=(0, 1)) / 0.002))
    assert by_cell.axes[0].images[0].get_array().data == pytest.approx(left.mean(axis=0) / 0.002)


def test_nwb_and_csv_have_the_trials(results):
    (path,) = olfbulb.export("nwb", results, out="run.nwb").files
    assert pynwb.validate(path=path) == []
    findings = list(inspect_nwbfile(path))
    assert [each for each in findings if each.object_name == "trials"] == []
    assert [each for each in findings if each.importance == Importance.CRITICAL] == []
    with pynwb.NWBHDF5IO(path) as reader:
        session = reader.read()
        trials, spikes = session.trials.to_dataframe(), session.units["spike_times"][0]
    assert list(trials.odor) == list(results.trials.odor)
    assert list(trials.start_time - trials.rest_start_time) == pytest.approx([0.03] * 12)
    counted = np.diff(np.searchsorted(spikes, trials[["start_time", "stop_time"]], side="right"))
    np.testing.assert_array_equal(counted, results.counts()[:, 0])
    assert_neo_reads(path, results)
    olfbulb.export("csv", results, out="tables")
    table = pd.read_csv("tables/trials.csv", index_col="trial")
    assert set(table.odor) == {"left", f"'{AWKWARD}", "none"}
    assert table.start_ms.equals(results.trials.start_ms)


def test_they_follow_the_phases_and_set_the_duration():
    first = {"phases": [{"duration": 100, "odor": "octanal", "block": "ka"}]}
    given = olfbulb.Experiment(TINY, {"odors": ODORS, "trials": TRIALS | {"plasticity": False}})
    both = given.set(first)
    assert (given["duration"], both["duration"]) == (960, 1060)
    timeline = both._spec.timeline
    assert [(p.start_ms, p.plasticity, p.block) for p in timeline[:3]] == [
        (0, True, (("ka", 1),)),
        (100, False, ()),
        (130, False, ()),
    ]
    stored = olfbulb.Experiment(given.to_dict())
    assert stored.set({"trials.repeats": 5})["duration"] == 1200
    assert both.set({"phases": None})["duration"] == 960
    assert given.set({"trials": None})["duration"] == 300
    assert olfbulb.Experiment(olfbulb.net_params(given))["trials"] == given["trials"]
    assert len(experiment(TINY, SETTINGS, duration=239).whole_trials) == 2


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"trials.odors": ["lft"]}, "trials.odors.0: unknown odor 'lft'.*left"),
        ({"trials.odors": ["left", "LEFT"]}, "listed twice"),
        ({"trials.repeats": 2000}, "6,000 trials; the limit is 5,000"),
        ({"trials.duration": 100_000}, "trials: last 1,200,360 ms; the limit"),
        ({"trials.duration": 0.5}, "whole number"),
        ({"duration": 1000}, "longer than the trials"),
        ({"odor": "left"}, "set trials.odors"),
        ({"trials.plasticity": True}, "set trials.plasticity"),
        ({"onsets_ms.left": [1, 2]}, "2 onsets, and there are 12 glomeruli"),
        ({"onsets_ms.lft": [0] * 12}, "unknown odor 'lft'"),
    ],
)
def test_mistakes_are_named(settings, told):
    with pytest.raises(InputError, match=told):
        experiment(TINY, SETTINGS | settings)


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ({"bin_ms": 15}, "should divide the 50 ms"),
        ({"bin_ms": 0}, "does not fit"),
        ({"bin_ms": 1e-6}, "limit"),
        ({"ms": (-40, 0)}, "lie from -30 to 50"),
        ({"population": "mitrl"}, "unknown population 'mitrl'"),
    ],
)
def test_so_are_those_in_counting(results, arguments, told):
    with pytest.raises(InputError, match=told):
        results.counts(**arguments)


def sniff_events(settings):
    circuit = build_circuit(olfbulb.Experiment(TINY, settings)._spec)
    events = pd.DataFrame(vars(circuit.events["odor"]))
    return events.sort_values(["cell", "site", "time_ms"], ignore_index=True)


def test_an_onset_delays_its_glomerulus_in_every_trial_and_a_mixture_takes_the_earliest():
    odors = {"a": [1, 1, 0] * 4, "b": [0, 1, 1] * 4}
    onsets = {"a": [5, 20, 0] * 4, "b": [0, 10, 30] * 4}
    plain = {"odors": odors, "mixtures.ab": {"a": 1, "b": 1}, "trials": dict(TRIALS)}
    for odor, delays in (*onsets.items(), ("ab", [5, 10, 30] * 4)):
        plain["trials"]["odors"] = [odor]
        prompt, late = sniff_events(plain), sniff_events(plain | {"onsets_ms": onsets})
        assert prompt.time_ms.nunique() == 4
        assert list(late.time_ms - prompt.time_ms) == pytest.approx(np.take(delays, prompt.cell))
        assert late.peak_ns.equals(prompt.peak_ns)


def imaged(onsets, **keys):
    """Two imaged glomeruli go onto each of the model's."""
    Path("levels.csv").write_text("a,b\n" + "1,2\n3,0\n" * 12, encoding="utf-8")
    Path("onsets.csv").write_text(onsets, encoding="utf-8")
    tables = {"odor_table.file": "levels.csv", "onset_table": {"file": "onsets.csv", **keys}}
    return olfbulb.Experiment(TINY, tables | {"trials": TRIALS | {"odors": ["a", "b"]}})


@pytest.mark.parametrize(
    ("rows", "keys"), [("40,30\n20,\n", {}), (".04,.03\n.02,\n", {"scale": 1e3, "keep": "b"})]
)
def test_a_table_of_onsets_goes_onto_the_glomeruli_as_the_responses_do(rows, keys):
    given = imaged("a,b\n" + rows * 12, **keys)
    assert given["onsets_ms"] == {"a": [25] * 12, "b": [30] * 12}
    Path("onsets.csv").unlink()
    assert olfbulb.Experiment(given.to_dict()) == given


@pytest.mark.parametrize(
    ("onsets", "told"),
    [
        ("a,b\n" + "0.04,0.03\n" * 24, "in seconds, set onset_table.scale"),
        ("a,b\n" + "40,30\n" * 12, "has 12 glomeruli, which should be the 24"),
        ("a,c\n" + "40,30\n" * 24, "no onsets for 'b'"),
        ("a,b\n" + "40,30\n20,-1\n" * 12, "negative onset"),
        ("a,b\n" + "40.5,30\n20.5,30\n" * 12, "does 'b' hold.*onset_table.keep for --keep"),
    ],
)
def test_a_doubt_about_onsets_is_a_question(onsets, told):
    with pytest.raises(InputError, match=told):
        imaged(onsets)


@pytest.mark.slow
def test_trials_are_their_phases_written_out_and_learn_as_those(results):
    learning = simulate(TINY, "trials", SETTINGS | {"plasticity": True})
    rows = results.phases.assign(duration=results.phases.end_ms - results.phases.start_ms)
    phases = rows[["odor", "duration"]].to_dict("records")
    by_hand = simulate(TINY, "phases", CIRCUIT, phases=phases)
    assert by_hand.spikes.equals(learning.spikes)
    assert by_hand.synapses.equals(learning.synapses)
    assert not learning.synapses.inhibitory_weight.equals(results.synapses.inhibitory_weight)
    simulate(learning.folder / "experiment.yaml", "again")
    assert_same_results("trials", "again")


@pytest.mark.slow
def test_the_forms_and_the_exports_agree():
    settings = BRIEF | PUBLISHED_STEP | {"onsets_ms.left": [0, 5, 10, 15] * 3}
    ours = simulate(TINY, "reference", settings, form="reference")
    fast = simulate(TINY, "fast", settings)
    np.testing.assert_array_equal(*(olfbulb.load(each).counts() for each in (ours, fast)))
    assert_same(export(TINY, "netpyne", settings, writer=export_netpyne), ours)
    theirs, _ = run_in_neuron(export(TINY, "neuroml", settings).resolve())
    for cell in np.flatnonzero(np.sum(list(ODORS.values()), axis=0)):
        assert theirs[cell] == pytest.approx(spike_times(ours, cell), abs=0.5)


def image(glomeruli, odors, size):
    """Return a synthetic table in the layout of imaging, in a slanted field."""
    random = np.random.default_rng(1)
    names = [f"{100 + number}-51-6" for number in range(odors)]
    table = pd.DataFrame(random.exponential(1, (glomeruli, odors)), columns=names)
    table[["x", "y"]] = 300 + random.random((glomeruli, 2)) @ [[size, size], [-size / 4, size / 4]]
    return table


def placed(table, um_per_unit, model="migliore2014/full", **settings):
    keys = {"file": table, "scale": 1, "place_glomeruli": {"um_per_unit": um_per_unit}}
    trials = TRIALS | {"odors": list(table)[:2]}
    return olfbulb.Experiment(model, {"odor_table": keys, "trials": trials} | settings)


def test_imaged_glomeruli_keep_their_distances_responses_and_onsets():
    table = image(140, 2, 170)  # 2.5 mm long, and so beyond the bulb's width
    onsets = (100 * table.iloc[:, :2]).round(1)
    given = placed(table, [10, 11], onset_table={"file": onsets})
    centres = np.array(given["bulb.glomeruli.positions_um"]) - given["bulb.centre_um"]
    assert pdist(centres[:, :2]) == pytest.approx(pdist(table[["x", "y"]] * [10, 11]), abs=0.02)
    assert np.linalg.norm(centres / [1200, 1550, 1200], axis=1) == pytest.approx(1, abs=1e-4)
    assert centres[:, 2].min() > 0
    for odor in onsets:
        assert given["odors"][odor] == pytest.approx(list(table[odor]))
        assert given["onsets_ms"][odor] == pytest.approx(list(onsets[odor]))
    assert olfbulb.Experiment(given.to_dict()) == given


@pytest.mark.parametrize(
    ("columns", "um_per_unit", "model", "told"),
    [
        (4, 30, "migliore2014/full", "beyond the bulb.*2,400 by 3,100 µm"),
        (4, None, "migliore2014/full", "place_glomeruli.um_per_unit: is missing"),
        (2, 10, "migliore2014/full", "has no positions"),
        (4, 10, TINY, "place_glomeruli: is for a bulb"),
    ],
)
def test_glomeruli_that_cannot_be_placed_are_refused(columns, um_per_unit, model, told):
    with pytest.raises(InputError, match=told):
        placed(image(20, 2, 170).iloc[:, :columns], um_per_unit, model)


@pytest.mark.slow
def test_many_imaged_odors_and_a_blank_on_a_bulb_after_a_phase():
    table = image(3, 50, 20)
    trials = {"odors": [*list(table)[:50], "none"], "repeats": 2, "duration": 30, "rest_ms": 10}
    first = {"duration": 30, "odor": "none", "ablate": {"pop": "mitral", "cellList": [0]}}
    given = placed(table, 10, TINY_BULB, trials=trials, phases=[first])
    run = given.run(out="run", ranks=1, progress=False)
    assert run.counts().shape == (102, 6, 1)
    assert list(run.rate_changes()) == [1, 2, 3, 4, 5]
    assert len(run.summary["phases"]) == 1
    assert "<h2>Decoding the odor</h2>" in Path("run/report.html").read_text(encoding="utf-8")
