"""Learning rules as expressions: what they mean, what they leave alone, and what is refused."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from neuroml_support import export, run_in_neuron
from support import (
    DATA,
    TINY,
    assert_same_on_two_ranks_and_resumed,
    cli,
    experiment,
    simulate,
)
from test_netpyne_export import assert_same, run_plainly

from olfbulb import InputError, SimulationError
from olfbulb.analysis.summary import learned_too_briefly
from olfbulb.circuit import build_circuit
from olfbulb.config.differences import differences
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.exchange.nml.learning import RuleSteps, parameter_name
from olfbulb.forms import derive
from olfbulb.report.words import _cluster
from olfbulb.results.reader import Triggers
from olfbulb.schema import learning as schema
from olfbulb.schema.expressions import evaluate

HALVES = ("excitatory", "inhibitory")
# The hash and a digest of the JSON, from before a rule was an expression.
KEYS_OF_MODELS = {
    "mctavish2012": ["c83ede6f6d196619", "0e23f0688137ac33"],
    "migliore2007": ["fd4dd3832b1a440f", "ea907a14d557dd4e"],
    "migliore2014": ["280452e3a6026f54", "8debd7d7686eeab0"],
    "yu2013": ["2a14f59d11b31424", "9fc7367fbb140878"],
    "migliore2007/column": ["f632693a780f1e3d", "361e0a4fece6c9a4"],
    "zhou2016/experience": ["c0f03ddd1e8c5f93", "3c695a2ea47f0a27"],
}


def rule_of(source, settings=None):
    return experiment(source, settings).synMechParams["excitatory"].learning


def on_both_halves(**learning):
    return {f"synMechParams.{half}.learning": learning for half in HALVES}


def mod_files(settings, **keys):
    chosen = experiment(TINY, settings, **keys)
    return derive(chosen, build_circuit(chosen)).mod_files()


TIMING = on_both_halves(**rule_of("migliore2007/spike-timing").model_dump()) | {"duration": 200}


def states_from_spikes(results, half):
    """The spike-timing rule, written out. Each half's postsynaptic place triggers the other."""
    triggers, other = Triggers(results.folder), HALVES[half == "excitatory"]
    states = []
    for synapse in range(len(results.synapses)):
        p, last = {"excitatory": 35, "inhibitory": 20}[half], -np.inf
        post = triggers.times_ms(other, synapse)
        for now in np.round(triggers.times_ms(half, synapse) + 1, 6):
            between = post[(post > last) & (post <= now)]
            if len(between) and now < results.summary["duration_ms"]:
                gain = 4 * np.exp((last - between[-1]) / 20)
                loss = 2 * np.exp((between[-1] - now) / 40)
                p = min(max(p + round(gain - loss), 0), 50)
            last = now
        states.append(p)
    return np.array(states)


def assert_learned_by_timing(results):
    for half, start in zip(HALVES, (35, 20), strict=True):
        expected = states_from_spikes(results, half)
        assert expected.min() < start < expected.max()
        weights = results.synapses[f"{half}_weight"].to_numpy()
        assert weights == pytest.approx(1 / (1 + np.exp((25 - expected) / 3)), rel=1e-6)


@pytest.fixture(scope="module")
def timed(tmp_path_factory):
    return simulate(TINY, tmp_path_factory.mktemp("timing") / "run", TIMING)


def test_states_follow_from_the_recorded_spikes_with_pooled_spines(timed):
    assert timed.summary["secondorder"] == 2
    assert_learned_by_timing(timed)


@pytest.mark.parametrize(
    "settings",
    [
        pytest.param({"dt": 0.025}, id="folded"),
        pytest.param({"dt": 0.025, "connParams.reciprocal.spine.fold": False}, id="real"),
        pytest.param({"form": "reference"}, id="reference", marks=pytest.mark.slow),
    ],
)
def test_states_follow_from_the_recorded_spikes_with_other_spines(settings):
    assert_learned_by_timing(simulate(TINY, "run", TIMING | settings))


def test_the_postsynaptic_time_is_the_same_on_two_ranks_and_resumed(timed, monkeypatch):
    assert_same_on_two_ranks_and_resumed(TINY, TIMING, timed, 100, monkeypatch)


def test_a_replay_learns_by_the_postsynaptic_time_too(timed):
    granule = timed.spikes.cell[timed.spikes.cell >= 12].mode()[0]
    done = cli("replay", timed.folder, "--cells", f"3,{granule}", "--out", "again")
    assert done.returncode == 0, done.stderr
    expected = timed.spikes[timed.spikes.cell.isin([3, granule])]
    assert pd.read_csv("again/spikes.csv").time_ms.tolist() == expected.time_ms.tolist()


@pytest.mark.slow
def test_plain_netpyne_learns_by_the_postsynaptic_time(tmp_path):
    folder = export(TINY, tmp_path / "plain", TIMING, writer=export_netpyne)
    assert_same(folder, simulate(TINY, "run", TIMING, form="reference"))


@pytest.mark.parametrize("name", KEYS_OF_MODELS)
def test_the_published_rule_leaves_hashes_and_folder_names_as_they_were(name):
    model = experiment(name)
    digest = hashlib.sha256(model.as_json([]).encode()).hexdigest()[:16]
    assert [model.model_hash(), digest] == KEYS_OF_MODELS[name]


def test_another_rule_is_another_model():
    changes = [{}, {"change": "1"}, {"change": "a", "parameters": {"a": 1}}]
    changes.append({"change": "a", "parameters": {"a": 2}})
    assert len({experiment(TINY, on_both_halves(**each)).model_hash() for each in changes}) == 4


def test_a_stored_experiment_without_a_change_has_the_published_one():
    stored = DATA / "format2" / "ring-finished" / "experiment.yaml"
    assert "change" not in stored.read_text()
    assert rule_of(stored) == rule_of("yu2013")
    own = experiment(stored, on_both_halves(change="1"))
    assert differences(experiment(stored).as_declared(), own, ())[0].path[-1] == "change"


def test_an_edited_built_in_rule_does_not_pass_for_the_published_one(monkeypatch):
    before = experiment(TINY).model_hash()
    with monkeypatch.context() as patch:
        patch.setattr(schema, "_PUBLISHED_DIGEST", "of another text")
        schema.published_change.cache_clear()
        try:
            assert experiment(TINY).model_hash() != before
            with pytest.raises(InputError, match=r"learning\.change: is missing"):
                experiment(DATA / "format2" / "ring-finished" / "experiment.yaml")
        finally:
            schema.published_change.cache_clear()


@pytest.mark.parametrize("form", ["fast", "reference"])
def test_parameters_need_no_new_code_and_only_a_rule_that_reads_it_watches_the_cell(form):
    published, timing = mod_files({}, form=form), mod_files(TIMING, form=form)
    changed = on_both_halves(half=30, slope=2, potentiate_under_ms=20, depress_up_to_ms=100)
    assert mod_files(changed, form=form) == published
    deeper = {"synMechParams.excitatory.learning.parameters.depression": 3}
    assert mod_files(TIMING | deeper, form=form) == timing
    assert "post_last" in timing["excitatory_0.mod"]
    assert not any("post_last" in text or "since_post" in text for text in published.values())


@pytest.mark.parametrize(
    ("learning", "words"),
    [
        ({"change": "intervl"}, "learning.change: .*Did you mean 'interval'"),
        ({"change": "p; VERBATIM"}, "cannot read"),
        ({"change": "a", "where": {"a": "b", "b": "1"}}, "where.a: .*'b'"),
        ({"change": "p", "parameters": {"p": 1}}, "'p' already has a meaning"),
        ({"change": "gain", "parameters": {"gain": 1, "gian": 2}}, "gian: .*does not read"),
        ({"change": "1 / since_post"}, "not a finite number when since_post is 0"),
        ({"change": "0.1 * exp(-interval / 20)"}, "at most 0.1 in size, which rounds to 0"),
    ],
)
def test_a_mistake_in_a_rule_is_named(learning, words):
    with pytest.raises(InputError, match=words):
        experiment(TINY, on_both_halves(**learning))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (TIMING, "learning: a rule that reads since_post cannot be written as NeuroML"),
        (on_both_halves(change="if_positive(p, log(p), 1)"), r"'log\(p\)' is not always finite"),
    ],
)
def test_neuroml_refuses_a_rule_that_it_cannot_carry_unless_nothing_learns(settings, words):
    with pytest.raises(InputError, match=words):
        export(TINY, "learning", settings, cells="2", partners=1)
    fixed = export(TINY, "fixed", settings, cells="2", partners=1, plasticity=False)
    assert "plasticGabaSynapse" in next(fixed.glob("*.synapses.nml")).read_text()


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (schema.published_change(), [1, -1, -1, 0]),
        ("(interval - 250) / 40 + p / 20", [-6, -5, 1, 2]),  # -5.5, -4.9, 0.5, 1.75
        ("max(min(interval, 260), 20) - abs(p - interval)", [20, 10, 10, -30]),
        ("linoid(interval - 250, 40)", [1, 1, 40, 70]),
    ],
)
def test_the_steps_for_neuroml_give_the_rounded_change(change, expected):
    rule = rule_of(TINY, on_both_halves(change=change))
    values = {parameter_name(name): value for name, value in rule.values.items()}
    values |= {"interval": np.array([10, 33.33, 250, 300]), "p": 10, "ceil": np.ceil}
    values["H"] = lambda x: np.heaviside(x, np.nan)
    for name, text in RuleSteps(rule).steps:
        values[name] = evaluate(text, values, (("H", 1), ("ceil", 1)))
    assert values["change"].tolist() == expected


@pytest.mark.slow
def test_jneuroml_runs_a_rule_of_ones_own_beside_the_published_one(tmp_path):
    pair = {
        "popParams.mitral.positions_um": [0],
        "popParams.granule": {"numCells": 1, "span_um": [100, 100]},
        "connParams.reciprocal.excitatory.initial_state": 30,
        "synMechParams.excitatory.peak_ns": 8,
        "synMechParams.excitatory.learning.change": "if_positive(interval - 1000, -1.5, 2.5)",
        "recordCells": [],
    }
    folder = export("migliore2007/one-cell", tmp_path / "pair", pair, duration=70)
    spikes, synapses = run_in_neuron(folder)
    states = {each["half"]: each["last"] for each in synapses}
    assert 2 <= len(spikes[0]) < 8  # both sides of the choice, and short of the bound
    assert states["excitatory"] == 30 - 2 + 3 * (len(spikes[0]) - 1)
    assert states["inhibitory"] > 0


# The root is of a negative number only at p = 35, where the excitatory half starts. The check's
# grid has 0, 25 and 50.
NO_NUMBER = on_both_halves(change="sqrt(abs(p - 35) - 0.5)") | {"duration": 60}


@pytest.mark.parametrize("form", ["fast", pytest.param("reference", marks=pytest.mark.slow)])
def test_a_change_that_is_no_number_fails_the_run_unless_nothing_learns(form):
    with pytest.raises(SimulationError, match=r"excitatory\.learning\.change was not a number"):
        simulate(TINY, "run", NO_NUMBER, form=form)
    assert len(simulate(TINY, "frozen", NO_NUMBER, form=form, plasticity=False).spikes)


@pytest.mark.slow
def test_a_change_that_is_no_number_stops_plain_netpyne(tmp_path):
    folder = export(TINY, tmp_path / "plain", NO_NUMBER, writer=export_netpyne)
    with pytest.raises(AssertionError, match="change is not a number"):
        run_plainly(folder)


def test_the_published_pace_is_not_taken_for_another_rules():
    assert learned_too_briefly(experiment(TINY))
    assert learned_too_briefly(experiment(TINY, on_both_halves(depress_up_to_ms=0), duration=200))
    assert learned_too_briefly(experiment(TINY, TIMING, duration=10_000)) is None
    cluster = {"pattern": "none", "near": 0, "far": 0, "near_um": 50, "far_um": 200}
    assert "no cluster so far" in _cluster(cluster | {"too_early": None})
    assert "so far" not in _cluster(cluster | {"too_early": False})
