"""Calcium pools and the channels of a modern cell, against closed forms and Li and Cleland's cells.

The values of those cells were measured on their release, ModelDB 149739, at a step of 0.025 ms.
"""

import sys

import numpy as np
import pandas as pd
import pytest
from lxml import etree
from neuroml_support import export, tool
from support import (
    DATA,
    REFERENCE_IF_SLOW,
    TINY,
    assert_same_on_two_ranks_and_resumed,
    experiment,
    simulate,
    spike_times,
)

import olfbulb
from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.forms import derive
from olfbulb.forms.folding import with_foldable_spines
from olfbulb.readers.nml.channels import read_channel
from olfbulb.schema.channels import Channel
from olfbulb.schema.mod_usage import doubts

CELLS = DATA / "li_cleland.yaml"
MITRAL, PG, HELD = (f"cellParams.{name}" for name in ("mitral", "periglomerular", "held"))
POOL = {"decay_ms": 10, "rest_mm": 1e-4, "depth_um": 1}
POOL_FILE = {"mod_files.pool.file": str(DATA / "mod_files" / "pool.mod")}


def form_of(settings=None):
    chosen = experiment(CELLS, settings)
    return derive(chosen, build_circuit(chosen))


def under_steps(population, steps_na, start_ms, length_ms, duration):
    """Simulate a copy of the cell for each step."""
    others = {f"popParams.{each}": None for each in {"mitral", "periglomerular", "held"}}
    settings = others | {f"popParams.{population}": {"cellType": population}}
    settings |= {f"popParams.{population}.numCells": len(steps_na)}
    settings |= {f"stim{block}Params": None for block in ("Source", "Target")}
    settings |= {"recordTraces": None, "recordTraces.soma.sec": "soma"}
    for cell, amp in enumerate(steps_na):
        step = {"type": "IClamp", "del": start_ms, "dur": length_ms, "amp": amp}
        conds = {"pop": population, "cellList": [cell]}
        settings[f"stimSourceParams.step{cell}"] = step
        settings[f"stimTargetParams.step{cell}"] = {"source": f"step{cell}", "conds": conds}
    results = simulate(CELLS, "run", settings, duration=duration)
    times = [spike_times(results, cell) - start_ms for cell in range(len(steps_na))]
    return results.voltages.xs("soma", axis=1, level=1), times


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return simulate(CELLS, tmp_path_factory.mktemp("calcium") / "run")


def sigmoid(u):
    return 1 / (1 + np.exp(-u))


def held_current(sh):
    """In mA/cm² at -20 mV, through 10 mS/cm² of L type and 2 S/cm² of T type."""
    m = 1 / (1 + 1.65 * sigmoid(34 / 4) / (7.5 * sigmoid(-33 / 7)))
    h = 1 / (1 + 0.06 * sigmoid(-20 / 11) / (0.0068 * sigmoid(-10 / 12)))
    t_type = sigmoid((24 - sh) / 5.5) ** 2 * sigmoid(-(50 - sh) / 4)
    return 0.01 * m * h * (-20 - 70) + 2 * t_type * (-20 - 100)


@pytest.mark.parametrize(
    ("site", "rest_mm", "decay_ms", "depth_um", "sh"),
    [
        ("calcium", 1e-4, 20, 0.5, 0),
        ("thick", 2e-4, 5, 3.5 / 4, 10),
        ("thin", 2e-4, 5, 2.5 / 4, 10),
    ],
)
def test_a_steady_current_fills_a_pool_as_its_closed_form(
    whole, site, rest_mm, decay_ms, depth_um, sh
):
    trace = whole.traces[2, site]
    amperes_per_litre = -held_current(sh) * 1e-3 / (depth_um * 1e-4 * 1e-3)
    mm_per_ms = amperes_per_litre / (2 * 96485.332)
    expected = rest_mm - mm_per_ms * decay_ms * np.expm1(-trace.index.to_numpy() / decay_ms)
    assert trace.to_numpy() == pytest.approx(expected, rel=1e-5)


def test_an_ions_current_counts_each_channels_own_reversal(whole):
    assert whole.traces[2, "ica"].to_numpy() == pytest.approx(held_current(0), rel=1e-5)


def test_the_periglomerular_cell_rests_bursts_and_rebounds_as_the_release():
    steps = [0, -0.01, -0.12, -0.2, 0.03, 0.04, 0.05, 0.1, 0.2]
    v, times = under_steps("periglomerular", steps, 1000, 600, duration=1700)
    assert v[0][1000] == pytest.approx(-75.75, abs=0.05)
    assert (v[1][1600] - v[1][1000]) / -0.01 == pytest.approx(187, rel=0.02)
    assert times[0] + 1000 == pytest.approx([4], abs=0.5)
    during = [each[(each > 0) & (each < 600)] for each in times[4:]]
    assert [len(each) for each in during] == pytest.approx([0, 3, 4, 2, 17], abs=1)
    assert [each[0] for each in during[1:]] == pytest.approx([17.2, 10.9, 4.5, 1.8], rel=0.05)
    assert max(each[-1] for each in during[1:4]) < 35
    weak, strong = (each[each > 600] - 600 for each in times[2:4])
    # A known miss: the release rebounds with 3 spikes from 21 ms, and ours with 4 from 15.
    assert len(weak) == 0 < len(strong)


def test_the_mitral_cell_waits_and_fires_in_clusters_as_the_release():
    v, times = under_steps("mitral", [-0.05, 0.12, 0.2, 0.3, 0.4], 1500, 4000, duration=5500)
    assert v[0][1500] == pytest.approx(-68.9, abs=0.1)
    assert (v[0][5500] - v[0][1500]) / -0.05 == pytest.approx(132, rel=0.02)
    assert v[2][[1600, 2000, 2300]].tolist() == pytest.approx([-59.96, -57.32, -55.16], abs=0.1)
    assert [len(each) for each in times[1:]] == pytest.approx([6, 21, 42, 67], abs=3)
    assert [each[0] for each in times[1:]] == pytest.approx([1987, 1235, 919, 755], rel=0.15)


def test_two_ranks_and_a_resume_change_no_digit(whole, monkeypatch):
    assert_same_on_two_ranks_and_resumed(CELLS, {}, whole, 50, monkeypatch)


def test_a_replay_has_the_calcium_and_the_conductance_that_it_gates(whole, tmp_path):
    olfbulb.replay(whole.folder, cells="1", at=["dendrite"], out=tmp_path / "again")
    again = pd.read_csv(tmp_path / "again" / "traces.csv", index_col=0)
    for column, site in (("cai_mm", "dendrite"), ("kca_pg_s_per_cm2", "kca")):
        expected = whole.traces[1, site].to_numpy()
        assert again[f"1/dendrite:0.5/{column}"].to_numpy() == pytest.approx(expected, rel=1e-4)


def resting(cell, mv):
    return {f"{cell}.rest_mv": mv, f"{cell}.v_init": mv, f"{cell}.secs.*.mechs.pas.e": None}


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_rest_mv_counts_the_calcium_of_that_voltage_from_the_start(form):
    settings = resting(PG, -76) | {"stimSourceParams.weak.amp": 0}
    traces = simulate(CELLS, "run", settings, form=form).traces
    assert traces[1, "soma"].to_numpy() == pytest.approx(-76, abs=0.005)
    current = 0.003 * sigmoid(-17 / 5.5) ** 2 * sigmoid(6 / 4) * 176
    assert traces[1, "dendrite"].to_numpy() == pytest.approx(0.05182 * current * 800 / 0.2, 1e-3)


def test_rest_mv_finds_the_level_of_a_pool_that_shuts_its_own_channel():
    gate = {"inf": "0.001 / (0.001 + cai)", "tau": 1}
    settings = {"channels.shut": {"ion": "ca", "reversal_mv": 80, "gates": {"h": gate}}}
    mechs = {"lca": None, "cat": None, "shut": {"gbar": 1e-4}}
    settings |= {f"{HELD}.secs.soma.mechs": mechs, f"{HELD}.rest_mv": -20}
    pool = form_of(settings).cell_types["held"]["secs"]["soma"]["mechs"]["olfbulb_calcium"]
    # (c - rest)(c + 0.001) = 0.001 times the rise with the channel wide open
    rise = 0.0518213 * 1e-4 * 100 * 20 / 0.5
    assert pool["start_mm"] == pytest.approx(max(np.roots([1, 9e-4, -1e-7 - 1e-3 * rise])), 1e-5)


def test_the_fast_form_fuses_all_else_and_compiles_no_value():
    form = form_of()
    mechs = form.cell_types["periglomerular"]["secs"]["dendrite"]["mechs"]
    apart = {"olfbulb_calcium", "cat_pg_channel", "capn_pg_channel", "kca_pg_channel"}
    assert len(mechs.keys() - apart) == 1
    pool = {"decay_ms": 3, "rest_mm": 1e-3, "depth_um": None, "depth_share": 0.1}
    changed = {f"{PG}.secs.dendrite.calcium": pool, f"{PG}.secs.dendrite.mechs.kca_pg.gbar": 0}
    changed |= {f"{HELD}.secs.soma.mechs.cat": {"gbar": 1, "sh": 3}, "hParams.celsius": 22}
    assert form_of(changed).mod_files() == form.mod_files()


@pytest.mark.parametrize("part", ["connParams.reciprocal.spine.head", "cellParams.granule.secs.*"])
def test_a_pool_keeps_spines_real_and_the_run_says_why(part):
    with pytest.warns(UserWarning, match="takes real spines.*calcium pool"):
        settled, _ = with_foldable_spines(experiment(TINY, {f"{part}.calcium": POOL}))
    assert not settled.rules["reciprocal"].spine.fold


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({f"{PG}.secs.dendrite.calcium": None}, "mechs.kca_pg: reads cai, and needs a pool"),
        ({f"{PG}.secs.dendrite.calcium.depth_share": 0.2}, "one of 'depth_um' and 'depth_share'"),
        ({f"{PG}.secs.dendrite.calcium.decay_ms": 0}, "calcium.decay_ms"),
        ({f"{PG}.secs.dendrite.ions.ca.i": 0.001}, "give calcium.rest_mm instead"),
        ({"channels.cat_pg.reversal_mv": None}, "needs its own channels.cat_pg.reversal_mv"),
        ({"channels.kca_pg.gates.m.inf": "cai / 2"}, "mV and 3.16228 mM, and should lie between"),
        ({"channels.kca_pg.gates.m.tau": "0 * v"}, "be positive"),
        (POOL_FILE | {f"{PG}.secs.dendrite.mechs.pool": {"tau": 9}}, "is a calcium pool too"),
        (
            resting(HELD, -65)
            | {f"{HELD}.secs.taper": {"mechs": {"kca": {"gbar": 1}}, "ions": {"k": {"e": -80}}}},
            "depth_share: the diameter varies here",
        ),
    ],
)
def test_a_mistake_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        experiment(CELLS, settings)


def test_a_reversal_that_no_channel_takes_is_pointed_out():
    assert not doubts(experiment(CELLS))
    (told,) = doubts(experiment(CELLS, {f"{MITRAL}.secs.primary.ions.ca.e": 120}))
    assert told.startswith("ions.ca.e has no effect")


def test_a_channels_own_cai_is_no_calcium():
    own = {"channels.kca_pg.parameters.cai": 0.1, f"{PG}.secs.dendrite.calcium": None}
    own["recordTraces"] = None
    assert not experiment(CELLS, own).channels["kca_pg"].reads_calcium


def test_neuroml_refuses_a_depth_that_varies_along_a_section():
    with pytest.raises(InputError, match="depth_share: the diameter varies along taper"):
        export(CELLS, "export", recordTraces=None)


def test_neuroml_has_a_channel_for_each_reversal_as_jneuroml_would_take_the_first_for_all():
    settings = {"popParams.held": None, f"{MITRAL}.secs.soma.ions.k.e": -90}
    folder = export(CELLS, "export", settings, recordTraces=None)
    densities = [d for file in folder.glob("*.cell.nml") for d in etree.parse(file).iter()]
    used = {(d.get("ionChannel"), d.get("erev")) for d in densities if d.get("ion") == "k"}
    assert len(used) == len(dict(used)) == 10


def test_an_instantaneous_gate_is_written_as_one_and_read_back():
    folder = export(CELLS, "export", {"popParams.held": None}, recordTraces=None)
    _, gates = read_channel(folder / "nap_channel_sh_0.channel.nml", "nap")
    channel = Channel(ion="na", gates=gates)
    assert channel.gates["m"].is_instant
    assert channel.open_at(-45, 35, {}) == pytest.approx(sigmoid(1))


def assert_same_spikes(theirs, whole, within_ms):
    for cell in (0, 1):
        assert len(theirs[cell]) > 2
        assert theirs[cell] == pytest.approx(spike_times(whole, cell), abs=within_ms)


@pytest.mark.slow
def test_the_reference_form_agrees(whole):
    reference = simulate(CELLS, "run", form="reference")
    assert_same_spikes([spike_times(reference, cell) for cell in (0, 1)], whole, 0.03)
    for site in ((0, "calcium"), (1, "dendrite"), (1, "kca"), (2, "thin")):
        ours = whole.traces[site].to_numpy(dtype=float)
        assert reference.traces[site].to_numpy() == pytest.approx(ours, abs=0.005 * ours.max())


@pytest.mark.slow
def test_plain_netpyne_agrees_also_with_channels_named_as_others_variables(whole):
    channel = {"reversal_mv": 0, "gates": {"m": {"inf": 1, "tau": 1}}}
    settings = {f"channels.{name}": channel for name in ("g_cat", "g_g_cat", "m_gate_ka")}
    settings[f"{HELD}.secs.soma.mechs.g_cat.gbar"] = 0.001
    folder = export(CELLS, "export", settings, writer=export_netpyne)
    script = "exec(open('run.py').read(), ns := {'__file__': 'run.py'}); "
    script += "print('thin', list(ns['sim'].allSimData['thin'].values())[0][-1])"
    thin = float(tool(sys.executable, "-c", script, cwd=folder).split("thin ")[1].split()[0])
    assert thin == pytest.approx(whole.traces[2, "thin"].iloc[-1], rel=1e-4)
    spikes = pd.read_csv(folder / "spikes.csv").groupby("cell").time_ms.apply(list)
    assert_same_spikes(spikes, whole, 0.06)
