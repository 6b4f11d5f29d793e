"""Choosing cells, and what a phase can do to them: currents, light, drugs, ablation and renewal."""

import re
from pathlib import Path

import numpy as np
import pytest
from neuroml_support import export
from scipy.integrate import solve_ivp
from support import (
    PUBLISHED_STEP,
    REFERENCE_IF_SLOW,
    TINY,
    assert_same_on_two_ranks_and_resumed,
    datasets,
    experiment,
    simulate,
    spike_times,
)

from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.report.run_page import write_report
from olfbulb.schema.conditions import Conditions

GRANULE, GABA = {"pop": "granule"}, "synMechParams.inhibitory.peak_ns"
NMDA = "synMechParams.excitatory.nmda_ratio"
SOME = {"pop": "granule", "fraction": 0.5}
EVERYTHING = {
    "phases": [
        {"name": "before", "duration": 70},
        {
            "name": "during",
            "duration": 90,
            "set": {GABA: 1.5, NMDA: 1, "synMechParams.inhibitory.tau2": 30},
            "ablate": {"pop": "granule", "x": [0, 700]},
            "renew": {"pop": "granule", "x": [700, 1400]},
        },
        {"name": "after", "duration": 40},
    ],
    "stimSourceParams.blue": {
        "type": "Light",
        "peak_ns": 2,
        "pulses": {"rate_hz": 40, "width_ms": 10},
    },
    "stimTargetParams.blue": {"source": "blue", "conds": SOME, "phases": ["during"]},
    "stimSourceParams.push": {"type": "IClamp", "amp": 0.3},
    "stimTargetParams.push": {
        "source": "push",
        "conds": {"pop": "mitral", "glomeruli": 0},
        "phases": "during",
    },
}


def two_phases(**second):
    return {
        "phases": [{"name": "first", "duration": 80}, {"name": "second", "duration": 80, **second}]
    }


def passive(source, **target):
    """One compartment of 1 nS and 10 pF, with this input."""
    soma = {"geom": {"L": 100 / np.pi, "diam": 10}, "mechs": {"pas": {"g": 1e-4, "e": -65}}}
    return two_phases() | {
        "cellParams.ball": {"secs": {"soma": soma}},
        "popParams.ball": {"cellType": "ball", "numCells": 1},
        "stimSourceParams.own": source,
        "stimTargetParams.own": {"source": "own", "conds": {"pop": "ball"}, **target},
        "recordCells": ["ball"],
        "popParams.granule.numCells": 0,
        **PUBLISHED_STEP,
    }


def test_cells_are_chosen_by_glomerulus_position_and_fraction():
    cells = build_circuit(experiment("yu2013/medium", duration=5)).cells

    def chosen(**keys):
        return cells.matching(Conditions.model_validate(keys)).tolist()

    assert chosen(pop="mitral", glomeruli=[3, 99]) == [15, 16, 17, 18, 19, 495, 496, 497, 498, 499]
    assert chosen(pop="granule", x=[100, 120]) == [520, 521, 522, 523]  # 5 µm apart, from 2.5
    fifth, half = (chosen(pop="granule", fraction=share) for share in (0.2, 0.5))
    assert (len(fifth), len(half)) == (200, 500)
    assert set(half) - set(fifth) == set(chosen(pop="granule", fraction=[0.2, 0.5]))
    assert len(chosen(pop="granule", x=[0, 500], fraction=0.25)) == 25
    other = build_circuit(experiment("yu2013/medium", duration=5, seed=2)).cells
    assert other.matching(Conditions(pop="granule", fraction=0.2)).tolist() != fifth


def test_manipulations_change_no_other_draw():
    phases = [
        {"name": phase["name"], "duration": phase["duration"]} for phase in EVERYTHING["phases"]
    ]
    ours, control = (build_circuit(experiment(TINY, s)) for s in (EVERYTHING, {"phases": phases}))
    tables = [(ours.synapses, control.synapses), (ours.sniffs, control.sniffs)]
    tables += [(ours.events[label], events) for label, events in control.events.items()]
    for one, other in tables:
        for name, values in vars(one).items():
            np.testing.assert_array_equal(values, getattr(other, name))


def test_an_input_in_one_phase_keeps_the_events_that_it_had_there():
    longer = {"phases": [{"name": "a", "duration": 900}, {"name": "b", "duration": 900}]}
    limited = longer | {"stimTargetParams.mitral_background.phases": "b"}
    whole, part = (
        build_circuit(experiment(TINY, s)).events["mitral_background"] for s in (longer, limited)
    )
    assert 0 < len(part.time_ms) < len(whole.time_ms)
    assert list(part.time_ms) == list(whole.time_ms[whole.time_ms >= 900])


def test_recorded_sniffs_come_at_their_times():
    times = [10.5, 95, 130.25, 400]
    circuit = build_circuit(
        experiment(TINY, two_phases() | {"stimSourceParams.sniffs.times_ms": times})
    )
    assert (
        list(circuit.sniffs.time_ms) == list(np.unique(circuit.events["odor"].time_ms)) == times[:3]
    )


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_pulses_in_a_phase_charge_a_ball_as_the_closed_form_says(form):
    source = {"type": "IClamp", "amp": 0.01, "del": 10, "pulses": {"rate_hz": 50, "width_ms": 5}}
    v = simulate(TINY, "run", passive(source, phases="second"), form=form).voltages[12, "soma"]

    def step(at):
        return 10 * -np.expm1(-np.maximum(v.index.to_numpy() - at, 0) / 10)

    expected = -65 + sum(step(on) - step(on + 5) for on in (90, 110, 130, 150))
    assert v.to_numpy() == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_light_opens_and_closes_its_conductance_as_stated(form):
    source = {"type": "Light", "peak_ns": 2, "e": -20, "opening_ms": 2, "closing_ms": 15}
    v = simulate(TINY, "run", passive(source, phases="first"), form=form).voltages[12, "soma"]

    def rise(t, mv):
        opened = -np.expm1(-min(t, 80) / 2) * np.exp(-max(t - 80, 0) / 15)
        return ((-65 - mv) + 2 * opened * (-20 - mv)) / 10

    expected = solve_ivp(rise, (0, 160), [-65], t_eval=v.index, rtol=1e-8, max_step=0.5).y[0]
    assert v.loc[79] == pytest.approx(-35, abs=0.01)
    assert v.to_numpy() == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_a_drug_from_the_start_is_the_model_with_those_values(form):
    values = {GABA: 12, NMDA: 0, "synMechParams.inhibitory.tau2": 20}
    drugged, built, control = (
        simulate(TINY, name, settings, form=form)
        for name, settings in {
            "drugged": {"phases": [{"duration": 100, "set": values}]},
            "built": {"phases": [{"duration": 100}], **values},
            "control": {"phases": [{"duration": 100}]},
        }.items()
    )
    assert drugged.voltages.equals(built.voltages)
    assert not drugged.voltages.equals(control.voltages)


def test_a_drug_acts_in_its_phase_alone():
    """Without new GABA, what was under way decays at the drug's rate."""
    site = {"sec": "lateral_dendrite_left", "loc": 0.21, "synMech": "inhibitory", "var": "g"}
    settings = {
        "phases": [
            {"duration": 120},
            {"duration": 90, "set": {GABA: 0, "synMechParams.inhibitory.tau2": 20}},
            {"duration": 90},
        ],
        "recordCells": ["mitral"],
        "recordTraces.gaba": site,
    }
    g = simulate(TINY, "run", settings).traces.xs("gaba", axis=1, level="site").sum(axis=1)
    assert g.loc[130] > 0
    assert g.loc[200] / g.loc[130] == pytest.approx(np.exp(-70 / 20), rel=0.01)
    assert g.loc[210:].max() > 5 * g.loc[210]


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_ablating_every_granule_cell_leaves_the_network_that_has_none(form):
    ablated = simulate(TINY, "ablated", PUBLISHED_STEP, ablate=GRANULE, duration=120, form=form)
    without = PUBLISHED_STEP | {"popParams.granule.numCells": 0}
    bare = simulate(TINY, "bare", without, duration=120, form=form)
    assert len(bare.spikes) > 10
    assert ablated.spikes.to_numpy() == pytest.approx(bare.spikes.to_numpy(), abs=0.03)


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    return simulate(TINY, tmp_path_factory.mktemp("everything"), EVERYTHING)


def test_ablated_cells_fall_silent_for_good_and_the_run_names_them(everything):
    dead = everything.chosen["phases.1.ablate"]
    assert list(dead) == [12, 13, 14, 15, 16, 17]  # 125 µm apart, from 62.5
    control = simulate(TINY, "control", EVERYTHING | {"phases.1.ablate": None})
    assert control.spikes.query("cell in @dead").time_ms.max() > 70
    assert not everything.spikes.query("cell in @dead").time_ms.max() > 70
    own = everything.synapses.granule.isin(dead).to_numpy()
    weights = everything.weights("excitatory").loc[:, own]
    assert weights.loc[70].equals(weights.loc[200])
    write_report(everything, Path("report.html"))
    page = Path("report.html").read_text(encoding="utf-8")
    for told in (
        "phases.1.ablate chose 6 cell(s): 12-17.",
        "light on granule cells",
        "cells renewed",
    ):
        assert told in page


@pytest.mark.filterwarnings("ignore:.*initial_state has no effect")
@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_renewed_cells_start_naive_and_the_others_keep_their_weights(form):
    learned = simulate(TINY, "learned", duration=150)
    frozen = {"phases": [{"duration": 2}, {"duration": 2, "renew": SOME}], "plasticity": False}
    in_phase = simulate(TINY, "phase", frozen, weights_from="learned", form=form, seed=5)
    at_once = simulate(TINY, "once", renew=SOME, weights_from="learned", form=form, duration=3)
    new = learned.synapses.granule.isin(in_phase.chosen["phases.1.renew"]).to_numpy()
    assert list(at_once.chosen["renew"]) == list(in_phase.chosen["phases.1.renew"])
    for half, naive in (("excitatory", 35), ("inhibitory", 20)):
        before = datasets("learned")[f"weights/{half}_state"][-1]
        assert (before[new] != naive).any()
        states = datasets("phase")[f"weights/{half}_state"]
        assert list(states[1]) == list(before)
        assert list(states[2]) == list(np.where(new, naive, before))
        assert list(datasets("once")[f"weights/{half}_state"][0]) == list(states[2])


def test_all_at_once_is_the_same_on_two_ranks_and_resumed_in_the_middle(everything, monkeypatch):
    assert len(spike_times(everything, 0)) > 0
    assert_same_on_two_ranks_and_resumed(TINY, EVERYTHING, everything, 125, monkeypatch)


@pytest.mark.slow
def test_so_it_is_in_the_reference_form(monkeypatch):
    settings = EVERYTHING | {"form": "reference"}
    assert_same_on_two_ranks_and_resumed(
        TINY, settings, simulate(TINY, "whole", settings), 125, monkeypatch
    )


@pytest.mark.parametrize("writer", [{}, {"writer": export_netpyne}])
@pytest.mark.parametrize(
    ("settings", "name"),
    [
        (two_phases(set={GABA: 1}), "'set'"),
        (two_phases(ablate=GRANULE), "'ablate'"),
        (two_phases(renew=GRANULE), "'renew'"),
        ({"ablate": GRANULE}, "ablate"),
        (passive({"type": "Light", "peak_ns": 1}, phases="first"), "a Light"),
    ],
)
def test_an_export_refuses_by_name(settings, name, writer):
    with pytest.raises(InputError, match=f"{name}.* cannot be exported"):
        export(TINY, "out", settings, **writer)


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        (
            two_phases(set={"synMechParams.inhibitory.peak": 1}),
            "Did you mean 'synMechParams.inhibitory.peak_ns'",
        ),
        (two_phases(set={"synMechParams.inhibitory.tau2": 0.5}), "must be shorter than the decay"),
        (two_phases(set={GABA: -1}), "peak_ns should be greater than or equal to 0"),
        (two_phases(ablate={"pop": "granule", "glomeruli": 1}), "choose them by x"),
        (two_phases(ablate={"pop": "mitral", "glomeruli": 12}), "there is no glomerulus 12"),
        (two_phases(ablate={"fraction": 0.5}), "pop: is missing"),
        (two_phases(renew={"pop": "granule", "fraction": 30}), "less than or equal to 1"),
        (passive({"type": "IClamp", "amp": 1}), "dur: is missing"),
        (passive({"type": "IClamp", "amp": 1}, phases="third"), "unknown phase 'third'"),
        (
            passive({"type": "Light", "peak_ns": 1, "pulses": {"rate_hz": 100, "width_ms": 10}}),
            "under the 10 ms",
        ),
        ({"stimSourceParams.sniffs.times_ms": [0.1, 0.3]}, "should rise by 1 ms at least"),
    ],
)
def test_a_mistake_is_named(settings, reason):
    with pytest.raises(InputError, match=re.escape(reason)):
        experiment(TINY, settings)


def test_a_choice_that_finds_no_cell_is_told():
    with pytest.warns(UserWarning, match="ablate has no effect, as no cell meets it"):
        simulate(TINY, "run", ablate={"pop": "granule", "x": [5000, 6000]}, duration=5)
