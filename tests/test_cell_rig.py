"""`olfbulb cell` as a rig: families of steps, clamps, blockers; and waveforms from files."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from support import DATA, TINY, cli, experiment

import olfbulb
from olfbulb import InputError
from olfbulb.circuit.switching import step_means_na
from olfbulb.config import as_yaml
from olfbulb.execution.one_cell import alone
from olfbulb.schema.waveforms import columns_of

RIG = DATA / "rig.yaml"
BALL_MEGOHM, BALL_TAU_MS = 1000, 10
TIMES_MS = np.arange(300) / 10
AMPS_NA = np.round(0.2 * np.sin(TIMES_MS), 4)


def test_a_family_of_steps_starts_from_the_rest_and_has_the_closed_form():
    away = {"cellParams.ball.secs.soma.mechs.pas.e": -75}
    steps = [-0.01, 0.02, 0.05]
    found = olfbulb.cell(RIG, "ball", step_na=steps, duration=40, settings=away, progress=False)
    traces = found["traces"]
    assert (found["rest_mv"], found["settled_for_ms"]) == (-75, 1000)
    assert (traces.index.name, traces.index[-1], list(traces)) == ("time_ms", 40, steps)
    charged = 1 - np.exp(-traces.index.to_numpy() / BALL_TAU_MS)
    assert traces.to_numpy() == pytest.approx(
        -75 + BALL_MEGOHM * np.outer(charged, steps), abs=0.03
    )
    crossing_ms = pytest.approx(-BALL_TAU_MS * np.log(1 - 35 / 50), abs=0.05)  # of -40 mV
    assert [step["spikes_ms"] for step in found["steps"]] == [[], [], [crossing_ms]]
    assert [step["step_na"] for step in found["steps"]] == steps


def test_the_command_clamps_a_blocked_cell_and_writes_its_currents():
    flags = ["--clamp", -85, "--clamp", -20, "--duration", 5, "--hold", -65, "--out", "out"]
    blockers = [word for name in ("na", "ka", "KDR=1") for word in ("--block", name)]
    found = json.loads(cli("cell", RIG, "active", *flags, *blockers, "--json").stdout)
    # Only the leak is left, which still makes up for the channels that were open at -65 mV.
    cell = experiment(RIG).cellParams["active"].secs["soma"]
    channels, reversals = experiment(RIG).channels, {"na": 60, "ka": -90, "kdr": -90}
    held_mv = -65 + 1e4 * sum(
        cell.mechs[name]["gbar"] * channels[name].open_at(-65, 35, {}) * (-65 - reversal)
        for name, reversal in reversals.items()
    )
    assert found["rest_mv"] == pytest.approx(held_mv, abs=0.002)
    assert "cannot_rest_at_mv" not in found
    expected = (np.array([-85, -20]) - held_mv) / BALL_MEGOHM
    assert [each["end_na"] for each in found["clamps"]] == pytest.approx(expected, abs=2e-6)
    currents = pd.read_csv("out/currents.csv", index_col="time_ms")
    assert list(currents) == ["-85 mV (nA)", "-20 mV (nA)"]
    charge_pc = 0.025 * (currents.to_numpy()[1:] - expected).sum(axis=0)
    assert charge_pc == pytest.approx(0.01 * np.array([-20, 45]), rel=1e-3)  # into 10 pF
    assert Path("out/traces.png").stat().st_size > 10_000


@pytest.mark.slow
def test_a_waveform_a_ramp_and_frozen_noise_add_to_every_step():
    table = pd.DataFrame({"time_s": [0, 0.02], "current_pA": [5, 5]})
    inputs = {"waveform": table, "ramp_na": 0.01, "step_na": [0, 0.01], "progress": False}
    plain = olfbulb.cell(RIG, "ball", **inputs)["traces"]
    time_ms = plain.index.to_numpy()
    charged = 1 - np.exp(-time_ms / BALL_TAU_MS)
    expected = -65 + 5 * charged + 10 / 20 * (time_ms - BALL_TAU_MS * charged)
    assert (time_ms[-1], plain[0].to_numpy()) == (20, pytest.approx(expected, abs=0.02))
    noise = olfbulb.cell(RIG, "ball", noise_na=0.02, **inputs)["traces"] - plain
    assert noise[0].abs().max() > 1
    assert noise[0].to_numpy() == pytest.approx(noise[0.01].to_numpy(), abs=1e-4)


@pytest.mark.slow
def test_a_mod_files_channel_is_blocked_as_the_same_channel_in_yaml_is():
    as_mod, in_yaml = (
        olfbulb.cell(DATA / "cases" / name, "mitral", block={"sag": 0.8}, progress=False)
        for name in ("sag-mod.yaml", "sag-yaml.yaml")
    )
    assert as_mod["rest_mv"] < -65.5
    assert as_mod["rest_mv"] == pytest.approx(in_yaml["rest_mv"], abs=0.01)


def test_all_copies_of_a_cell_have_the_first_of_its_traced_shapes():
    files = [str(DATA / "cases" / name) for name in ("side-branches.swc", "stacked-soma.swc")]
    model = experiment("migliore2014", {"cellParams.mitral.morphology.files": files})
    assert alone(model, "mitral").cell("mitral").morphology.files == files[:1]


@pytest.mark.parametrize(
    ("inputs", "told"),
    [
        ({"step_na": 1, "clamp_mv": 0}, "give --step or --clamp, not both"),
        ({"hold_mv": -60}, "go with --clamp"),
        ({"clamp_mv": [120]}, "--clamp: .*less than or equal to 100"),
        ({"step_na": ["a"]}, "step_na should be"),
        ({"step_na": 1, "duration": 0}, "--duration 0"),
        ({"block": "nap"}, "--block nap: .*unknown channel"),
        ({"block": "na=2"}, "less than or equal to 1"),
        ({"waveform": pd.DataFrame({"t_ms": [0, 1], "i": [1, 2]})}, "'current_unit'.*--read"),
    ],
)
def test_mistakes_are_named_before_anything_runs(inputs, told):
    with pytest.raises(InputError, match=told):
        olfbulb.cell("yu2013", "mitral", **inputs)


def played(source=TINY, **keys):
    target = {"source": "wave", "conds": {"pop": "mitral"}}
    own = {"stimSourceParams.wave": {"type": "Waveform", **keys}, "stimTargetParams.wave": target}
    return experiment(source, own)


def table(heading, *columns, mark=","):
    rows = (mark.join(f"{value:.8g}" for value in row) for row in zip(*columns, strict=True))
    Path("wave.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
    return "wave.csv"


def matlab(**variables):
    savemat("wave.mat", variables)
    return "wave.mat"


@pytest.mark.parametrize(
    ("write", "keys"),
    [
        (lambda: table("time_ms,current_nA", TIMES_MS, AMPS_NA), {}),
        (lambda: table("I (pA);Time (s)", 1e3 * AMPS_NA, TIMES_MS / 1e3, mark=";"), {}),
        (lambda: table("t,Vm,Icmd\nms,mV,A", TIMES_MS, TIMES_MS, AMPS_NA / 1e9), {}),
        (lambda: table("", TIMES_MS, AMPS_NA), {"time_unit": "ms", "current_unit": "na"}),
        (lambda: table("pA", 1e3 * AMPS_NA), {"sample_rate_hz": 10_000}),
        (lambda: table("time_ms,a_nA,b_nA", TIMES_MS, TIMES_MS, AMPS_NA), {"current_column": 3}),
        (lambda: table("time_ms,i_nA", TIMES_MS - 7, AMPS_NA), {"zero_ms": -7}),
        (lambda: matlab(time_ms=TIMES_MS, current_nA=AMPS_NA), {}),
    ],
)
def test_a_waveform_is_read_as_people_save_it(write, keys):
    time_ms, amp_na = columns_of(played(file=write(), **keys).stimSourceParams["wave"].points)
    assert time_ms == pytest.approx(TIMES_MS, abs=1e-6)
    assert amp_na == pytest.approx(AMPS_NA, abs=1e-7)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("time_ms,current\n0,100\n1,200", "which unit its current is; set 'current_unit'"),
        ("time,current_pA\n0,100\n1,200", "which unit its time is; set 'time_unit'"),
        ("time_ms,v_mV\n0,-70\n1,-60", "which column is the current"),
        ("time_ms,a_pA,b_pA\n0,1,2\n1,2,3", "'current_column'. Its columns: time_ms, a_pA, b_pA"),
        ("current_pA\n1\n2", "'sample_rate_hz'"),
        ("time_ms,i_pA\n0,1\n1,\n2,3", "lacks a number in sample 2"),
        ("time_ms,i_pA\n0,nan\n1,2\n2,3", "lacks a number in sample 1"),
        ("time_ms,i_pA\nstart,1\n1,2\n2,3", "'start' is not a number"),
        ("time_ms,i_pA\n,1\n1,2\n2,3", "lacks a number in sample 1"),
        ("time_ms,i_pA\n0,1\n2,2\n0,3", "0 ms follows 2 ms"),
        ("time_ms,i_pA\n-5,1\n2,2", "'zero_ms'"),
    ],
)
def test_a_doubt_about_a_waveform_is_a_question(text, told):
    Path("wave.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"stimSourceParams.wave.file: wave.csv.*{told}"):
        played(file="wave.csv")


def test_a_long_waveform_is_stored_with_its_experiment_and_needs_no_file():
    amp_na = np.random.default_rng(1).normal(0, 0.1, 250_000)
    np.save("wave.npy", amp_na)
    given = played(file="wave.npy", sample_rate_hz=20_000, current_unit="nA")
    Path("wave.npy").unlink()
    assert Path("stored.yaml").write_text(as_yaml(given), encoding="utf-8") > 1_000_000
    stored = experiment("stored.yaml")
    assert stored.model_hash() == given.model_hash()
    assert np.abs(columns_of(stored.stimSourceParams["wave"].points)[1] - amp_na).max() < 1e-7
    with pytest.raises(InputError, match="packed as a run stored it"):
        played(points=given.stimSourceParams["wave"].points[:-40])


def test_a_peak_that_is_briefer_than_a_step_keeps_its_charge():
    given = played(points=[[1.001, 0], [1.003, 5], [1.005, 0], [2, 0]])
    means = step_means_na(given.stimSourceParams["wave"], given)
    assert (np.flatnonzero(means.round(9)), means.sum() * given.dt) == (40, pytest.approx(0.01))
