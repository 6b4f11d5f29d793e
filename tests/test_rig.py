"""The rig inside a network: clamps, shaped currents, blockers, and the traces of currents."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from neuroml_support import tool
from support import (
    DATA,
    FORMS,
    PUBLISHED_STEP,
    TINY,
    assert_same_on_two_ranks_and_resumed,
    assert_same_results,
    experiment,
    simulate,
)

import olfbulb
from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.execution.replay import replay
from olfbulb.forms import derive
from olfbulb.schema.steps import choose_step

RIG = DATA / "rig.yaml"
CLAMPED, RAMPED, WAVED, TOOTHED, NOISY, _, FROZEN, _, ACTIVE, SQUID = range(36, 46)
REST_MV, LEAK_US, CAPACITANCE_NF, AREA_CM2 = -65, 0.001, 0.01, 1e-5
DT = 0.025
CLAMP = {
    "stimSourceParams.hold": {"type": "SEClamp", "dur1": 30, "amp1": -70, "dur2": 9, "amp2": -20},
    "stimTargetParams.hold": {"source": "hold", "conds": {"pop": "mitral", "cellList": [3]}},
}
RINGS = {"dt": 0.1, "hParams.secondorder": 2}


@pytest.fixture(scope="module", params=["fast", pytest.param("reference", marks=pytest.mark.slow)])
def rig(request, tmp_path_factory):
    return simulate(RIG, tmp_path_factory.mktemp("rig"), form=request.param)


def test_a_passive_cells_clamp_current_has_the_closed_form(rig):
    current, series_us = rig.traces[CLAMPED, "i_slow"], 1 / 250
    tau_ms, v = CAPACITANCE_NF / (series_us + LEAK_US), REST_MV
    for start, end, command in ((0, 10, -65), (10, 40, -45), (40, 70, -85)):
        own = current.loc[start + DT / 2 : end]
        final = (series_us * command + LEAK_US * REST_MV) / (series_us + LEAK_US)
        voltage = final + (v - final) * np.exp(-(own.index.to_numpy() - start) / tau_ms)
        # A first-order step errs by dt / (2 e tau) of the transient, which is 0.23 %.
        error = 0.0025 * series_us * abs(v - final) + 1e-8
        assert own.to_numpy() == pytest.approx(series_us * (command - voltage), abs=error)
        assert own.iloc[-1] == pytest.approx(series_us * (command - final), abs=1e-7)
        v = voltage[-1]
    assert not current.loc[70 + DT / 2 :].any()


def test_an_active_cells_clamp_current_under_a_drug_is_plain_neurons(rig):
    theirs = json.loads(tool(sys.executable, DATA.parent / "plain_clamp.py", cwd="."))
    ours = rig.traces[SQUID, "i_steps"]
    assert ours[49.0] > 2 * ours[99.0] > 0
    assert ours.to_numpy() == pytest.approx(theirs, abs=1e-5)


def test_the_channels_currents_add_up_to_the_clamps_in_each_phase(rig):
    traces = rig.traces[ACTIVE]
    membrane_na = traces[["leak", "na", "ka", "kdr"]].sum(axis=1) * AREA_CM2 * 1e6
    for time_ms in (19.0, 44.0, 69.0, 94.0, 119.0, 144.0):
        assert traces.i_ideal[time_ms] == pytest.approx(membrane_na[time_ms], rel=0.002)
    assert not traces.i_ideal.loc[45.01:50].any()


def test_a_block_scales_the_channel_and_holds_the_leak(rig):
    traces = rig.traces[ACTIVE]
    densities = (traces.g_kdr / traces.m_kdr)[[44.0, 94.0, 144.0]].to_numpy()
    assert densities == pytest.approx([0.1, 0.075, 0.1])
    assert traces.leak[94.0] == pytest.approx(traces.leak[44.0], rel=1e-3)
    told = {each["key"]: each for each in rig.summary["manipulations"]}["phases.1.block"]
    assert (told["does"][:19], told["spans_ms"]) == ("kdr blocked by 25 %", [[50, 100]])


@pytest.mark.parametrize(
    ("cell", "label", "points"),
    [
        (RAMPED, "ramp", [(10, 0), (10, 0.01), (90, -0.03), (90, 0)]),
        (WAVED, "wave", [(60, 0), (70, 0.02), (70, -0.01), (90, -0.01), (90, 0)]),
        (TOOTHED, "tooth", [(50, 0), (100, 0.01), (100, 0), (150, 0.01)]),
    ],
)
def test_ramps_and_waveforms_give_their_currents(rig, cell, label, points):
    current = rig.traces[cell, label].iloc[1:]
    expected = np.interp(current.index - DT / 2, *zip(*points, strict=True))
    assert current.to_numpy() == pytest.approx(expected, abs=1e-8)


def test_a_ramp_charges_a_passive_cell_as_the_closed_form_says(rig):
    v = rig.voltages[RAMPED, "soma"].loc[10:90]
    since, tau_ms = v.index.to_numpy() - 10, CAPACITANCE_NF / LEAK_US
    charged = 1 - np.exp(-since / tau_ms)
    expected = REST_MV + (0.01 * charged - 0.04 / 80 * (since - tau_ms * charged)) / LEAK_US
    assert v.to_numpy() == pytest.approx(expected, abs=0.02)


def test_noise_has_its_statistics_and_is_shared_only_if_asked(rig):
    one, other = (rig.traces[cell, "noise"].to_numpy()[1::4] for cell in (NOISY, NOISY + 1))
    both = np.concatenate([one, other])  # about 500 independent values; the limits are 4 errors
    assert both.mean() == pytest.approx(0.01, abs=0.0036)
    assert both.std() == pytest.approx(0.02, rel=0.1)
    assert np.corrcoef(both[:-3], both[3:])[0, 1] == pytest.approx(np.exp(-1), abs=0.11)
    assert abs(np.corrcoef(one, other)[0, 1]) < 0.2
    frozen = rig.traces.xs("frozen", axis=1, level="site")
    assert frozen[FROZEN].equals(frozen[FROZEN + 1])
    v = rig.voltages[NOISY, "soma"].to_numpy(dtype=float)
    injected = CAPACITANCE_NF * np.diff(v) / DT + LEAK_US * (v[1:] - REST_MV)
    assert injected == pytest.approx(rig.traces[NOISY, "noise"].to_numpy()[1:], abs=1e-5)


def test_a_segments_spines_are_a_part_of_the_cells(rig):
    some, every = (rig.traces.xs(name, axis=1, level="site") for name in ("g_segment", "g_spines"))
    spines = rig._table("synapses", "granule", "spine_loc")
    bearing = set(spines.granule[spines.spine_loc.between(0.4, 0.5)])
    assert set(some.dropna(axis=1)) == bearing
    assert 0 < some.sum().sum() < every.sum().sum() / 3


def test_all_of_it_is_the_same_on_two_ranks_and_after_a_resume_under_the_drug(rig, monkeypatch):
    assert_same_on_two_ranks_and_resumed(RIG, {"form": rig.summary["form"]}, rig, 75, monkeypatch)


def test_a_replay_has_the_clamps_the_noise_and_the_drug(rig):
    assert len(rig.spikes.query("cell == 20 and 50 < time_ms < 100")) > 0
    replay(rig, f"20,{WAVED},{NOISY},{ACTIVE}", [], None, Path("again"), False, id)
    again = pd.read_csv("again/traces.csv", index_col=0)
    for cell in (20, WAVED, NOISY, ACTIVE):
        expected = rig.voltages[cell, "soma"].to_numpy()
        assert again[f"{cell}/soma:0.5/v_mv"].to_numpy() == pytest.approx(expected, abs=1e-4)
    conductance = again[f"{ACTIVE}/soma:0.5/kdr_s_per_cm2"].to_numpy()
    assert conductance[1:] == pytest.approx(rig.traces[ACTIVE, "g_kdr"].to_numpy()[1:], abs=1e-4)


def test_a_block_leaves_folded_spines_and_leaks_as_scaled_channels_and_fixed_leaks_would():
    blocked, by_hand = experiment(TINY, block={"na": 0.25, "ka": 1}), experiment(TINY)
    unblocked = derive(experiment(TINY, form="reference"), circuit := build_circuit(blocked))
    for _, membrane, cell in by_hand.membranes():
        leak = unblocked.section(membrane, cell)["mechs"]["pas"]
        membrane.mechs["pas"]["e"] = leak["e"]
        for name in membrane.mechs.keys() & blocked.block:
            membrane.mechs[name]["gbar"] *= 1 - blocked.block[name]
    for gid in (0, 20):
        ours, theirs, plain = (
            derive(each, circuit).cell_rule(gid) for each in (blocked, by_hand, experiment(TINY))
        )
        assert ours == theirs != plain


@pytest.mark.parametrize(
    ("settings", "because"),
    [(CLAMP, "clamp stimSourceParams.hold would ring"), ({"block": "ka"}, "blocks a channel")],
)
def test_a_clamp_or_a_block_takes_the_published_step(settings, because):
    chosen, reason = choose_step(experiment(TINY, settings))
    assert (chosen.dt, chosen.hParams.secondorder) == (0.025, 0)
    assert because in reason


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        (CLAMP | RINGS, "makes the clamp 'hold' ring.*--published-step"),
        (CLAMP | {"stimSourceParams.hold.amp2": 140}, "amp2: should be less than or equal to 100"),
        (CLAMP | {"stimSourceParams.hold": {"type": "SEClamp"}}, "dur1: should say for how many"),
        (CLAMP | {"stimTargetParams.hold.synMech": "odor"}, "takes no 'synMech'"),
        (CLAMP | {"stimSourceParams.hold": {"type": "Ramp", "to_na": 1}}, "dur: should say"),
        ({"block": {"kdrr": 1}}, "block.kdrr: unknown channel 'kdrr'.*kdr"),
        ({"block": {"na": 50}}, "block.na: should be less than or equal to 1"),
        ({"block": {"na.gbar": 1}}, "unknown channel 'na.gbar'"),
        ({"phases": [{"duration": 5, "block": "pas"}]}, "phases.0.block.pas: unknown channel"),
        ({"block": "hh", "cellParams.mitral.secs.soma.mechs.hh": {}}, "hh.gnabar, hh.gkbar"),
        ({"recordTraces.x": {"stim": "granule_background"}}, "record their 'synMech'"),
        ({"recordTraces.x": {"synMech": "excitatory", "var": "i"}}, "spines of distal_dendrite"),
    ],
)
def test_mistakes_are_named(settings, told):
    with pytest.raises(InputError, match=told):
        experiment(TINY, settings)


@pytest.mark.parametrize(
    ("kind", "settings", "told"),
    [
        ("neuroml", CLAMP, "an SEClamp cannot be exported as NeuroML"),
        ("neuroml", {"block": "hh.gl", "cellParams.mitral.secs.soma.mechs.hh": {}}, "gnabar"),
        ("neuroml", {"block": "hh.gkbar", "cellParams.mitral.secs.soma.mechs.hh": {}}, "of hh"),
        ("netpyne", {"phases": [{"duration": 5, "block": "na"}]}, "'block' at 0 ms cannot"),
        (
            "netpyne",
            CLAMP | {"stimSourceParams.hold": {"type": "Noise", "sd_na": 1, "dur": 5}},
            "a Noise cannot be exported",
        ),
        (
            "netpyne",
            CLAMP | {"phases": [{"name": "a", "duration": 5}], "stimTargetParams.hold.phases": "a"},
            "an SEClamp in phases",
        ),
        ("netpyne", {"recordTraces.x": {"mech": "ka", "var": "i"}}, "part of ik cannot"),
    ],
)
def test_exports_refuse_by_name_what_they_lack(kind, settings, told):
    with pytest.raises(InputError, match=told):
        olfbulb.export(kind, TINY, out="folder", settings=settings)


def test_neuroml_has_the_blocked_densities_beside_the_same_leak():
    def densities(folder, **settings):
        olfbulb.export("neuroml", TINY, out=folder, cells="0", settings=settings)
        lines = (line for file in Path(folder).glob("*.cell.nml") for line in file.open())
        return {line.strip() for line in lines if "<channelDensity" in line}

    plain, blocked = densities("plain"), densities("blocked", block="ka")
    assert blocked - plain
    assert all('ionChannel="ka' in line for line in plain ^ blocked)
    assert all('condDensity="0 ' in line for line in blocked - plain)


IN_NETPYNE = """
import json
from netpyne import sim
cfg, net = sim.loadModel(".")
sim.create(net, cfg)
sim.simulate()
json.dump(list(*sim.allSimData["i_hold"].values()), open("current.json", "w"))
"""


@pytest.mark.slow
def test_a_mitral_cells_clamp_current_in_a_network_is_plain_netpynes():
    settings = CLAMP | {"duration": 45, "block": {"ka": 0.5}, "recordStep": DT}
    ours = simulate(TINY, "run", settings).traces[3, "i_hold"].to_numpy()
    olfbulb.export("netpyne", TINY, out="folder", settings=settings)
    tool(sys.executable, "-c", IN_NETPYNE, cwd="folder")
    theirs = json.loads(Path("folder/current.json").read_text())
    assert min(theirs[1210:1500]) < -5  # sodium
    assert ours[: len(theirs)] == pytest.approx(theirs, abs=1e-3 * np.ptp(theirs))


@pytest.mark.slow
def test_a_block_in_the_first_phase_is_that_of_a_whole_run_also_on_folded_spines():
    block = {"ka": 0.6, "na": 0.2}
    whole = simulate(TINY, "whole", block=block, phases=[{"duration": 150}])
    simulate(TINY, "phase", phases=[{"duration": 150, "block": block}])
    assert_same_results("whole", "phase")
    plain = simulate(TINY, "plain", PUBLISHED_STEP, duration=150)
    assert not plain.spikes.equals(whole.spikes)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the second-order step")
@pytest.mark.parametrize("contacts", [8, 24], ids=["folded", "pooled"])
def test_synaptic_traces_at_the_second_order_step_are_those_of_real_spines(contacts):
    granule, mitral = {"conds": {"pop": "granule"}}, {"conds": {"pop": "mitral"}}
    traces = {
        f"{var}_{name}": {"synMech": name, "var": var, "whole_cell": True, **conds}
        for name, conds in (("excitatory", granule), ("inhibitory", mitral))
        for var in "gi"
    }
    settings = {"recordTraces": traces, "recordCells": [12, 44], "duration": 40}
    settings |= {"connParams.reciprocal.contacts_per_granule": contacts}
    settings |= {"popParams.mitral": {"numCells": 36, "glomeruli": 12}, "odor": "none"}
    # One early spike in every cell, so that no later one depends on the step.
    for name, amp in (("mitral", 2), ("granule", 0.3)):
        settings[f"stimSourceParams.{name}"] = {"type": "IClamp", "del": 1, "dur": 3, "amp": amp}
        settings[f"stimTargetParams.{name}"] = {"source": name, "conds": {"pop": name}}
    ours = simulate(TINY, "fast", settings | RINGS)
    theirs = simulate(TINY, "reference", settings, form="reference", dt=0.01)
    for cell, label in ours.traces.drop(columns=ours.voltages.columns):
        charge = theirs.traces[cell, label].sum()
        assert charge != 0
        print(label, ours.traces[cell, label].sum() / charge)
        assert ours.traces[cell, label].sum() == pytest.approx(charge, rel=0.03), label


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the second-order step")
@pytest.mark.parametrize("step", [PUBLISHED_STEP, RINGS])
def test_pulses_and_light_are_recorded_until_their_cell_is_ablated(step, monkeypatch):
    sources = {
        "pulsed": {
            "type": "IClamp",
            "amp": 0.1,
            "dur": 40,
            "pulses": {"rate_hz": 100, "width_ms": 4},
        },
        "lit": {"type": "Light", "peak_ns": 2, "del": 5, "dur": 40, "e": -80},
    }
    cell = {"pop": "mitral", "cellList": [0]}
    settings = {f"stimSourceParams.{name}": source for name, source in sources.items()}
    settings |= {f"stimTargetParams.{name}": {"source": name, "conds": cell} for name in sources}
    settings |= {f"recordTraces.{name}": {"stim": name} for name in sources}
    settings |= {"recordTraces.g": {"stim": "lit", "var": "g"}, "recordCells": [0]}
    phases = [{"duration": 22}, {"duration": 18, "ablate": cell}]
    settings |= step | {"phases": phases}
    whole = simulate(TINY, "run", settings)
    traces = whole.traces[0]
    times = [2.0, 6.0, 12.0, 18.0, 21.0, 23.0, 32.0]
    assert traces.pulsed[times].to_numpy() == pytest.approx([0.1, 0, 0.1, 0, 0.1, 0, 0])
    assert traces.g[[4.0, 7.0]].to_numpy() == pytest.approx([0, 0.002 * (1 - np.exp(-2))], rel=0.02)
    assert traces.lit[18.0] == pytest.approx(0.002 * (traces.soma[18.0] + 80), rel=0.01)
    # Within a pulse, whose switch CoreNEURON keeps where NEURON has the current.
    assert_same_on_two_ranks_and_resumed(TINY, settings, whole, 21, monkeypatch)


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_calcium_channels_are_blocked_and_traced_like_the_others(form, monkeypatch):
    channels = ["pas", "naf", "nap", "kf", "kslow", "ka", "lca", "kca_pg"]
    others = dict.fromkeys(("primary", "tuft", "lateral"))
    settings = {
        "form": form,
        "cellParams.mitral.secs": others,
        "stimSourceParams.strong": None,
        "stimSourceParams.hold": {"type": "SEClamp", "dur1": 600, "amp1": 0, "rs": 0.001},
        "stimTargetParams.strong.source": "hold",
        "phases": [{"duration": 200, "block": {"lca": share}} for share in (0, 0.5, 1)],
    }
    for name in channels:
        settings[f"recordTraces.{name}"] = {"mech": name, "var": "i", "conds": {"pop": "mitral"}}
    settings |= {f"recordTraces.{gate}": {"mech": "lca", "var": gate} for gate in "mh"}
    results = simulate(DATA / "li_cleland.yaml", "whole", settings)
    ends = results.traces[0].loc[[199.0, 399.0, 599.0]]
    membrane_na = ends[channels].sum(axis=1) * np.pi * 25 * 20 / 100
    assert membrane_na.to_numpy() == pytest.approx(ends.i_strong.to_numpy(), rel=1e-3)
    left = np.array([1, 0.5, 0])
    assert ends.lca.to_numpy() == pytest.approx(
        -70 * 0.0004 * left * (ends.m * ends.h).to_numpy(), rel=1e-3
    )
    filled_mm = -ends.lca.to_numpy() * 1e4 / (2 * 96485) * 10  # into 1 µm, for 10 ms
    calcium = results.traces[0, "calcium"]
    lag_mm = 10 * (calcium[ends.index + 1].to_numpy() - calcium[ends.index - 1].to_numpy()) / 2
    assert ends.calcium.to_numpy() + lag_mm == pytest.approx(1e-5 + filled_mm, rel=0.002)
    assert ends.kca_pg.iloc[0] > 2 * ends.kca_pg.iloc[2]
    if form == "fast":
        assert_same_on_two_ranks_and_resumed(
            DATA / "li_cleland.yaml", settings, results, 300, monkeypatch
        )
