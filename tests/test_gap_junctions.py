"""Gap junctions. The expected values were measured on ModelDB 43039, for its Figure 6."""

import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from neuroml_support import export, run_in_neuron, tool
from support import (
    DATA,
    FORMS,
    REFERENCE_IF_SLOW,
    TINY,
    TINY_BULB,
    assert_same_on_two_ranks_and_resumed,
    cli,
    experiment,
    simulate,
    spike_times,
)

import olfbulb
from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.circuit.account import unused_in
from olfbulb.config.resolve import as_data
from olfbulb.engine.balance import BLOCK_COMPARTMENTS, blocks
from olfbulb.exchange.csv_tables import export_csv
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.forms import derive

PAIR = "migliore2005/gap-junctions"
FIRST_AND_LAST_MS = [14.58, 295.08]
LAGS_MS, LAST_LAG_MS = [4.25, 2.74, 1.80, 1.22, 0.85, 0.60], 0.07
RATIOS = {0.37: 0.0043, 2: 0.0165, 7.4: 0.0314, 20: 0.0398}  # by nS
SECOND_ORDER = {"dt": 0.1, "hParams.secondorder": 2}
STEPS = {"fast": {}, "reference": {"form": "reference"}, "second order": SECOND_ORDER}
MITRAL = {"gapJunction": True, "preConds": {"pop": "mitral"}, "postConds": {"pop": "mitral"}}


def assert_lags_as_released(first, second):
    assert len(first) == len(second) == 12
    assert (second - first)[[0, 1, 2, 3, 4, 5, -1]] == pytest.approx(
        [*LAGS_MS, LAST_LAG_MS], abs=0.3
    )


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return simulate(PAIR, tmp_path_factory.mktemp("pair"))


def test_two_cells_fall_into_step_as_released(pair, tmp_path):
    assert_lags_as_released(spike_times(pair, 0), spike_times(pair, 1))
    assert spike_times(pair, 0)[[0, -1]] == pytest.approx(FIRST_AND_LAST_MS, abs=0.3)
    assert pair.summary["gap_junctions"] == 1
    export_csv(pair, tmp_path / "tables")
    (row,) = pd.read_csv(tmp_path / "tables/junctions.csv").to_numpy().tolist()
    assert row == ["tufts", 0, "tuft", 0.95, 1, "tuft", 0.95, 0.0074]


@pytest.mark.parametrize(
    "step", [pytest.param("reference", marks=pytest.mark.slow), "second order"]
)
def test_so_they_do_in_the_other_form_and_step(step):
    results = simulate(PAIR, "run", STEPS[step])
    assert_lags_as_released(spike_times(results, 0), spike_times(results, 1))


@pytest.mark.parametrize(
    "step", ["fast", *(pytest.param(s, marks=pytest.mark.slow) for s in list(STEPS)[1:])]
)
def test_coupling_ratios_are_as_released(step):
    voltages = simulate("migliore2005/coupling", "run", STEPS[step]).voltages.to_numpy()
    change = voltages[-1] - voltages[0]
    assert change[1::2] / change[::2] == pytest.approx(list(RATIOS.values()), rel=0.05)


@pytest.mark.slow
def test_without_sodium_in_one_tuft_they_stay_apart_as_released():
    passive = as_data(experiment(PAIR))["cellParams"]["mitral"]
    passive["secs"]["tuft"]["mechs"]["na"]["gbar"] = 0
    settings = {
        "cellParams.other": passive,
        "popParams.mitral.positions_um": [0],
        "popParams.other": {"cellType": "other", "positions_um": [50]},
        "connParams.tufts.postConds.pop": "other",
        "stimTargetParams.second.conds": {"pop": "other", "cellList": [0]},
    }
    results = simulate(PAIR, "run", settings)
    first, second = spike_times(results, 0), spike_times(results, 1)
    assert len(first) == len(second) == 13
    assert (second - first)[[0, -1]] == pytest.approx([11.6, 6.6], abs=0.3)


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_a_pair_is_the_same_on_two_ranks_and_resumed(form, pair, monkeypatch):
    whole = pair if form == FORMS[0] else simulate(PAIR, "whole", form=form)
    assert_same_on_two_ranks_and_resumed(PAIR, {"form": form}, whole, 160, monkeypatch)


def test_a_checkpoint_from_when_junctions_held_a_state_resumes():
    shutil.copytree(DATA / "format2" / "joined-interrupted", "run")
    done = cli("run", PAIR, "--out", "run", "--resume")
    assert "to go on from 160 ms" in done.stderr
    results = olfbulb.load("run")
    assert_lags_as_released(spike_times(results, 0), spike_times(results, 1))


def test_ablation_cuts_the_junction_and_leaves_the_other_cell_as_if_alone():
    results = simulate(PAIR, "run", ablate={"pop": "mitral", "cellList": [1]})
    assert spike_times(results, 0)[[0, -1]] == pytest.approx([13.85, 292.97], abs=0.3)
    assert np.ptp(results.voltages[1, "soma"]) < 0.01


def test_a_replay_takes_the_coupled_cells_along(pair):
    done = cli("replay", pair.folder, "--cells", "1", "--duration", "50", "--out", "again")
    assert done.returncode == 0, done.stderr
    assert set(pd.read_csv("again/spikes.csv").cell) == {0, 1}


@pytest.mark.slow
def test_a_strong_junction_on_thin_tufts_does_not_ring_with_the_second_order_step():
    tips = {"preSec": "tuft", "preLoc": 0.95, "sec": "tuft", "loc": 0.95, "weight": 0.1}
    settings = {"connParams.tips": MITRAL | tips, "duration": 60}
    second = simulate(TINY_BULB, "second", settings)
    first = simulate(TINY_BULB, "first", settings | {"dt": 0.025})
    assert (second.summary["secondorder"], first.summary["secondorder"]) == (2, 0)
    for cell in (0, 1):
        assert spike_times(second, cell)[0] == pytest.approx(spike_times(first, cell)[0], abs=0.3)


def pairs_of(**rule):
    """Among twelve mitral cells in three glomeruli."""
    settings = {"popParams.mitral.glomeruli": 3, "odors.octanal": [1, 0, 0]}
    chosen = experiment(TINY, settings | {"connParams.gaps": MITRAL | {"weight": 0.001} | rule})
    table = build_circuit(chosen).junctions
    pairs = [tuple(sorted(pair)) for pair in zip(table.pre, table.post, strict=True)]
    assert len(set(pairs)) == len(pairs)
    assert all(a != b for a, b in pairs)
    return pairs


def test_each_pair_is_drawn_once():
    assert len(pairs_of()) == 12 * 11 / 2
    assert 21 <= len(pairs_of(probability=0.5)) <= 45  # 33 ± 3 SD; two chances would give 49.5
    assert len(pairs_of(convergence=11)) == len(pairs_of(divergence=11)) == 66
    assert len(pairs_of(preConds={"pop": "mitral", "cellList": [3, 7]})) == 11 + 10
    assert pairs_of(connList=[[5, 2], [0, 1]]) == [(2, 5), (0, 1)]


@pytest.mark.parametrize("way", [{}, {"convergence": 3}])
def test_sisters_are_the_cells_of_one_glomerulus(way):
    expected = {(a, b) for b in range(12) for a in range(b) if a // 4 == b // 4}
    assert set(pairs_of(sisters=True, **way)) == expected


def test_the_part_joins_grown_tufts_and_says_if_there_are_no_sisters(tmp_path):
    file = tmp_path / "joined.yaml"
    file.write_text(f"extends: [{TINY_BULB}, parts/gap-junctions]")
    table = build_circuit(experiment(file, {"bulb.glomeruli.mitral_cells": 3})).junctions
    assert len(table) == 3
    assert all(sec.startswith("tuft.") for sec in (*table.preSec, *table.sec))
    assert len(set(table.weight)) == 3
    assert table.weight.max() < 0.0025
    file.write_text(f"extends: [{TINY}, parts/gap-junctions]")
    lonely = experiment(file)
    told = unused_in(lonely, build_circuit(lonely))
    assert told == {"connParams.sister_junctions": "it joins no pair of sisters"}


def test_cells_that_are_joined_through_others_share_a_block():
    chain = {"connParams.gaps": MITRAL | {"weight": 0.001, "connList": [[9, 4], [4, 11], [11, 2]]}}
    leaders = build_circuit(experiment(TINY, chain)).junctions.leaders(12)
    groups = [each.tolist() for each in blocks(np.full(12, float(BLOCK_COMPARTMENTS)), leaders)]
    assert groups == [[0], [1], [2, 4, 9, 11], [3], [5], [6], [7], [8], [10]]


def test_a_model_without_junctions_or_electrodes_compiles_neither():
    def files(**settings):
        chosen = experiment(TINY, settings)
        return derive(chosen, build_circuit(chosen)).mod_files().keys()

    added = files(recordLFP="mean_voltage") - files()
    assert added == {"olfbulb_webs.mod", "web_kernels.h", "olfbulb_field.mod"}


@pytest.mark.parametrize(
    ("rule", "told"),
    [
        ({"weight": None}, "weight.*missing"),
        ({"weight": -1}, "weight: should be 0 or more"),
        ({"weight": "normal(-1, 0.001)"}, "weight: gives"),
        ({"weight": [1, 2]}, "one for each of connList"),
        ({"preLoc": 1.5}, "preLoc: should lie between 0 and 1"),
        ({"preSec": "tufft"}, "preSec.*tuft"),
        ({"delay": 1}, "delay: a gap junction has none"),
        ({"synMech": "odor"}, "synMech: a gap junction has none"),
        ({"gapJunction": "perhaps"}, "gapJunction: should be true or false"),
        ({"connList": [[1, 1]]}, "joins cell 1 to itself"),
        ({"connList": [[0, 12]]}, "there is no cell 12"),
        ({"connList": [[0, 1]], "sisters": True}, "sisters: cannot go with"),
        ({"postConds": {"pop": "granule"}, "sisters": True}, "belong to no glomerulus"),
    ],
)
def test_a_wrong_rule_is_named(rule, told):
    with pytest.raises(InputError, match=told):
        pairs_of(**rule)


def test_too_many_are_refused_before_they_are_drawn():
    settings = {"popParams.mitral.positions_um": [0] * 500}
    with pytest.raises(InputError, match="124,750 gap junctions; the limit is 100,000"):
        build_circuit(experiment(PAIR, settings))


@pytest.mark.slow
def test_plain_netpyne_runs_them():
    folder = export(PAIR, "folder", writer=export_netpyne)
    tool(sys.executable, "run.py", cwd=folder)
    spikes = pd.read_csv(folder / "spikes.csv")
    assert_lags_as_released(*(spikes.time_ms[spikes.cell == cell].to_numpy() for cell in (0, 1)))


@pytest.mark.slow
def test_neuroml_runs_them():
    folder = export(PAIR, "folder")
    tool("pynml", "-validate", *(file.name for file in folder.glob("*.net.nml")), cwd=folder)
    spikes, _ = run_in_neuron(folder)
    assert_lags_as_released(spikes[0], spikes[1])
