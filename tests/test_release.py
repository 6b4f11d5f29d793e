"""Graded release, short-term plasticity, users' own halves, and ordinary rules that learn."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import (
    DATA,
    REFERENCE_IF_SLOW,
    TINY,
    TINY_BULB,
    assert_same_on_two_ranks_and_resumed,
    experiment,
    simulate,
    spike_times,
)

import olfbulb
from olfbulb.errors import InputError
from olfbulb.forms.exportable import refuse_what_cannot_be_exported
from olfbulb.forms.own_mechanisms import check_mod_files
from olfbulb.results.reader import read_dataset
from olfbulb.schema.tested_range import outside_tested_range

MODEL, EVERY = DATA / "release.yaml", DATA / "every_release.yaml"
BY_MOD_FILE = {
    "synMechParams.excitatory.peak_ns": 0,
    "synMechParams.twin_excitatory.peak_ns": 6,
    "synMechParams.inhibitory.peak_ns": 0,
    "synMechParams.own.peak_ns": 10,
}
GRADED = {"transmitter": "1 / (1 + exp(-(v + 40) / 2))"}


def conductances(*synMechs):
    return {name: {"synMech": name, "var": "g", "whole_cell": True} for name in synMechs}


def clamped(population, sec, before_mv, during_mv):
    """Return settings that step these cells from 5 to 15 ms."""
    steps = {"dur1": 5, "amp1": before_mv, "dur2": 10, "amp2": during_mv}
    clamp = {"type": "SEClamp", "rs": 1e-5, "dur3": 100, "amp3": before_mv, **steps}
    target = {"source": population, "conds": {"pop": population}, "sec": sec}
    return {f"stimSourceParams.{population}": clamp, f"stimTargetParams.{population}": target}


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_graded_release_follows_its_closed_form(form):
    settings = clamped("granule", "distal_dendrite", -70, -40) | clamped("mitral", "soma", -70, 0)
    settings |= {
        "recordTraces": conductances("inhibitory", "own", "excitatory"),
        "recordStep": 0.025,
    }
    settings |= {"synMechParams.own.peak_ns": 4, "connParams.reciprocal.reach_um": 1}
    settings["recordCells"] = [0, 2]
    run = simulate(MODEL, "run", settings, form=form, duration=40, plasticity=False, odor="none")

    def after(cell, name, times_ms):  # a conductance is traced a step after it is worked out
        trace = run.traces[cell][name]
        return 1000 * np.interp(np.add(times_ms, 5.025), trace.index, trace)

    # Li and Cleland's GABA synapse, stepped from -70 to -40 mV for 10 ms, at a weight of 0.5.
    times, opened = [1, 2, 5, 10, 28], [0.321, 0.525, 0.788, 0.869, 0.320]
    assert after(0, "inhibitory", times) / 5 == pytest.approx(opened, abs=6e-4)
    assert after(0, "own", times) / 2 == pytest.approx(opened, abs=6e-4)
    t = np.array([1, 2, 5, 9])
    ampa, nmda = (
        on / (on + off) * (1 - np.exp(-(on + off) * t))
        for on, off in ((0.5, 1 / 5.5), (0.5 / 52, 1 / 343))
    )
    expected = 6 * (ampa + 0.5 * nmda / (1 + np.exp(0.062 * 40) / 3.57))
    assert after(2, "excitatory", t) == pytest.approx(expected, rel=1e-3)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    traces = conductances("inhibitory", "axonal")
    out = tmp_path_factory.mktemp("release") / "run"
    return simulate(MODEL, out, recordTraces=traces, recordCells=[0, 2], recordStep=0.025)


def test_a_mod_file_with_the_same_equations_gives_the_same_spikes(plain):
    own = simulate(MODEL, "own", BY_MOD_FILE)
    assert own.spikes.equals(plain.spikes)
    learned = own.synapses.inhibitory_weight.to_numpy()[10:]
    assert learned.tolist() == plain.synapses.inhibitory_weight[:10].tolist() != [0.5] * 10
    without = simulate(MODEL, "without", BY_MOD_FILE | {"synMechParams.own.peak_ns": 0})
    assert len(spike_times(without, 0)) > len(spike_times(own, 0))


def test_graded_release_starts_at_the_steady_state_of_the_cells_own_voltage(plain):
    opening = 0.8 / (1 + np.exp(15))  # at the granule cells' -70 mV, and not the model's -65
    expected = 5 * 0.005 * opening / (opening + 1 / 18)
    assert plain.traces[0].inhibitory.iloc[0] == pytest.approx(expected, rel=1e-4)


def test_an_ordinary_synapse_learns_depresses_and_facilitates(plain):
    trace, expected = plain.traces[2].axonal, 0
    onto = plain.connections[plain.connections.post == 2]
    for row, cell in onto.pre.items():
        # The recursion of Markram, Wang and Tsodyks 1998, with the release as u times R.
        state, u, left, before = 10, 0, 1, -np.inf
        for arrival in spike_times(plain, cell) + 1:
            state += 1 if arrival - before < 20 else -2
            recovered, faded = (np.exp((before - arrival) / tau) for tau in (100, 50))
            left = left * (1 - u) * recovered + 1 - recovered
            u, before = u * faded + 0.2 * (1 - u * faded), arrival
            weight = 1 / (1 + np.exp((10 - state) / 2))
            since = np.maximum(trace.index - 0.025 - arrival, 0)
            shape = (np.exp(-since / 3) - np.exp(-since / 0.5)) / (6**-0.2 - 6**-1.2)
            expected += 0.0005 * weight * u * left / 0.2 * shape
        assert plain.connection_weights("collateral")[row].iloc[[0, -1]].tolist() == [0.5, weight]
    assert len(onto) == 2
    assert trace.to_numpy() == pytest.approx(np.asarray(expected), abs=1e-9)


def test_phases_reach_graded_synapses_on_any_ranks_and_after_a_resume(monkeypatch):
    phases = [
        {"name": "first", "duration": 10},
        {"duration": 40},
        {"duration": 30, "plasticity": False, "set": {"synMechParams.own.peak_ns": 0}},
        {"duration": 30, "branch_from": "first"},
        {"duration": 10, "ablate": {"pop": "granule"}},
    ]
    settings = {"phases": phases, "duration": None, "synMechParams.own.peak_ns": 3}
    settings |= {"recordTraces": conductances("inhibitory", "own"), "recordCells": [0]}
    whole = simulate(MODEL, "whole", settings)
    own, keys = whole.traces[0].own, whole.traces[0].inhibitory
    assert own[:50].to_numpy() == pytest.approx(0.3 * keys[:50].to_numpy(), rel=1e-5)
    assert own[50.1:80].max() == 0 < keys[50.1:80].min()
    assert own[110.1:].max() == keys[110.1:].max() == 0 < own[80.1:110].min()
    weights = whole.connection_weights("collateral")
    assert weights.loc[50].tolist() == weights.loc[80].tolist() != weights.loc[10].tolist()
    assert (weights.loc[90] > weights.loc[80]).all()
    assert_same_on_two_ranks_and_resumed(MODEL, settings, whole, 90, monkeypatch)


def test_what_a_stored_run_cannot_do_is_refused(plain):
    with pytest.raises(InputError, match=r"cannot be replayed, as synMechParams.excitatory is"):
        olfbulb.replay(plain.folder, cells="0", out="again")
    with pytest.raises(InputError, match=r"what connParams.collateral learned there cannot be"):
        simulate(MODEL, "later", weights_from=str(plain.folder))
    with pytest.raises(InputError, match="Did you mean 'collateral'"):
        plain.connection_weights("colateral")


@pytest.mark.slow
@pytest.mark.parametrize("model", [MODEL, EVERY], ids=["graded", "every other kind"])
def test_the_forms_agree(model):
    fast, reference = (simulate(model, form, form=form) for form in ("fast", "reference"))
    assert fast.summary["form"] == "fast"
    assert len(fast.spikes) == len(reference.spikes) > 20
    for cell in fast.cells.cell:
        assert spike_times(fast, cell) == pytest.approx(spike_times(reference, cell), abs=0.5)


@pytest.mark.slow
def test_every_other_kind_is_the_same_on_any_ranks_and_after_a_resume(monkeypatch):
    assert_same_on_two_ranks_and_resumed(EVERY, {}, simulate(EVERY, "whole"), 80, monkeypatch)


@pytest.mark.slow
def test_release_follows_calcium_and_depresses_as_its_equations_say():
    step = {"type": "SEClamp", "rs": 1e-5, "dur1": 5, "amp1": -65, "dur2": 200, "amp2": -42}
    on_spines = {"source": "step", "conds": {"pop": "granule"}, "sec": "distal_dendrite"}
    settings = {
        "stimSourceParams.step": step,
        "stimTargetParams.step": on_spines,
        "connParams.reciprocal.spine.loc": 0.5,  # which the other rules follow
        "connParams.calcium.spine.head.mechs.cal.gbar": 2e-6,
        "synMechParams.excitatory.peak_ns": 0,
        "synMechParams.own.peak_ns": 0,
        "recordTraces": conductances("inhibitory", "by_calcium"),
    }
    run = simulate(EVERY, "run", settings, recordCells=[0], plasticity=False, duration=100)
    rules = read_dataset(run.folder, "synapses/rule")
    count = np.bincount(rules[run.synapses.mitral == 0])

    def slopes(t, state):
        v = -42 if t > 5 else -65
        primed, left, s, m, calcium, s_calcium = state
        rate, u = 1 / (1 + np.exp(-(v + 40) / 2)), 0.3 + 0.7 * primed  # tau1 is 1 ms
        inward = 2e-6 * m * (100 - v) * 1e4 / (2 * 96485.33 * 0.1)
        return [
            0.3 * rate * (1 - primed) - primed / 30,
            (1 - left) / 100 - u * left * rate,
            rate * u * left / 0.3 * (1 - s) - s / run.spec.synMechParams["inhibitory"].tau2,
            1 / (1 + np.exp(-(v + 30) / 7)) - m,
            inward + (5e-5 - calcium) / 20,
            min(calcium / 0.002, 1) * (1 - s_calcium) - s_calcium / 10,
        ]

    times, start = [7, 10, 20, 50, 100], [0, 1, 0, 0, 0, 0]
    solved = solve_ivp(slopes, (-200, 100), start, t_eval=times, max_step=0.1).y
    traces, weight = 1000 * run.traces[0].loc[times], 1 / (1 + np.exp(5 / 3))
    assert traces.inhibitory.to_numpy() == pytest.approx(count[0] * weight * solved[2], rel=0.03)
    assert traces.by_calcium.to_numpy() == pytest.approx(count[1] * 0.5 * solved[5], rel=0.01)


ORDINARY = {"preConds": {"pop": "mitral"}, "postConds": {"pop": "granule"}, "synMech": "odor"}
ORDINARY["weight"] = 1e-4
TIRES = {"use": 0.5, "recovery_ms": 100}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("synMechParams.inhibitory.release", GRADED),
        ("synMechParams.excitatory.short_term", TIRES),
        ("connParams.axon.short_term", TIRES),
        ("connParams.axon.learning", {"half": 5, "slope": 1, "change": 1}),
    ],
)
def test_exports_refuse_by_name_and_the_step_is_the_published_one(key, value):
    model = experiment(TINY, {"connParams.axon": ORDINARY, key: value})
    with pytest.raises(InputError, match=f"^{key}: .* cannot be exported"):
        refuse_what_cannot_be_exported(model)
    assert outside_tested_range(model).startswith("it has ")
    assert not outside_tested_range(experiment(TINY, {"connParams.axon": ORDINARY}))


@pytest.mark.parametrize(
    ("source", "key", "value", "says"),
    [
        (MODEL, "inhibitory.release.transmitter", "vv + threshold_mv", "unknown variable 'vv'"),
        (MODEL, "inhibitory.release.transmitter", "v", "does not read this"),
        (MODEL, "inhibitory.release.transmitter", "threshold_mv", "should read the presynaptic"),
        (MODEL, "excitatory.release.transmitter", "sqrt(v)", "not a number when v is -"),
        (MODEL, "excitatory.release.transmitter", "cai", "lateral_dendrite_left of mitral cells"),
        (TINY, "inhibitory.release", {"transmitter": "cai"}, "spine.head needs a pool"),
        (TINY, "excitatory.release", GRADED, "ampa_rise_ms: is missing"),
        (TINY, "inhibitory.release", GRADED | {"ampa_rise_ms": 1}, "rise by tau1"),
        (TINY, "inhibitory.short_term", {"use": 0.5}, "needs 'recovery_ms'"),
        (MODEL, "own.presynaptic", {"vpre": None, "v_pre": "v"}, "Did you mean 'vpre'"),
        (MODEL, "own.presynaptic", None, "needs 'presynaptic'"),
        (MODEL, "own.weight_variable", None, "weight_variable: unknown input"),
        (MODEL, "own.weight_variable", "g", "weight_variable: unknown input"),
        (MODEL, "own.gmax", 1, "would be overwritten"),
        (MODEL, "own.peak_ns", None, "peak_ns: is missing"),
        (MODEL, "own.short_term", TIRES, "mod file's own equations"),
        (MODEL, "axonal.learning", {"half": 5}, "belongs in the rule"),
        (EVERY, "own.presynaptic", {"tau": "v"}, "cannot be graded too"),
    ],
)
def test_mistakes_are_named(source, key, value, says):
    with pytest.raises(InputError, match=says):
        experiment(source, {f"synMechParams.{key}": value})


def test_phantoms_and_a_pointer_that_nothing_feeds_are_refused():
    graded = {"synMechParams.excitatory.release": GRADED | {"ampa_rise_ms": 1}}
    with pytest.raises(InputError, match="phantoms have no dendrite"):
        experiment(TINY_BULB, graded | {"connParams.reciprocal.phantoms.enabled": True})
    other = {"synMechParams.own.presynaptic": {"vpre": None, "off": "v"}}
    with pytest.raises(InputError, match="POINTER vpre, or its name under 'presynaptic'"):
        check_mod_files(experiment(MODEL, other))
