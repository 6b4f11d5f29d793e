"""Other people's mod files, simulated. The quick tests share one library for each form."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import (
    DATA,
    FORMS,
    REFERENCE_IF_SLOW,
    assert_same_on_two_ranks_and_resumed,
    cli,
    experiment,
    simulate,
)

from olfbulb import load
from olfbulb.execution.cell_protocol import measure_cell
from olfbulb.processes import find_program

CASES, MODS = DATA / "cases", DATA / "mod_files"
CELL = MODS / "cell.yaml"
SECS = "cellParams.mitral.secs"


def trace(results, column=0):
    return results.voltages.iloc[:, column].to_numpy(dtype=float)


def compile_in(folder, source):
    subprocess.run([find_program("nrnivmodl"), source], cwd=folder, check=True, capture_output=True)


def printed_by(folder, *script):
    done = subprocess.run(
        [sys.executable, *script], cwd=folder, check=True, capture_output=True, text=True
    )
    return np.array(json.loads(done.stdout.splitlines()[-1]))


@pytest.fixture(scope="module")
def plain_neuron(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    shutil.copytree(MODS, folder / "mod", ignore=shutil.ignore_patterns("carried.mod"))
    for name in ("oldk.mod", "sag.mod"):
        shutil.copy(CASES / name, folder / "mod")
    compile_in(folder, "mod")
    return printed_by(folder, Path(__file__).with_name("plain_mod_files.py"))


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_the_copies_give_what_the_untouched_files_give_in_plain_neuron(plain_neuron, form):
    results = simulate(CELL, "run", form=form)
    assert results.summary["form"] == form
    assert np.ptp(plain_neuron) > 25
    assert trace(results) == pytest.approx(plain_neuron, abs=1e-3)


def test_rest_counts_a_pool_that_starts_away_from_its_steady_state():
    resting = trace(simulate(CELL, "run", duration=1000), 1)
    assert abs(resting[100] + 65) > 0.1
    assert resting[-1] == pytest.approx(-65, abs=1e-3)


def test_a_file_can_be_left_out_of_the_rest():
    results = simulate(CELL, "run", {"mod_files.sag.in_rest": False})
    assert trace(results, 1)[-1] > -64.7


@pytest.mark.slow
def test_a_run_goes_on_from_its_checkpoint_digit_for_digit():
    whole = simulate(CELL, "whole", checkpoint_every_ms=60)
    # A step that leaves the voltage's range ends this run after its checkpoint at 60 ms.
    late = {"type": "IClamp", "del": 130, "dur": 5, "amp": 1e4}
    failing = {"stimSourceParams.late": late, "stimTargetParams.late.source": "late"}
    failing |= {"stimTargetParams.late.conds.pop": "mitral", "checkpoint_every_ms": 60}
    flags = [f"--set={key}={json.dumps(value)}" for key, value in failing.items()]
    assert cli("run", CELL, "--out=parts", *flags).returncode == 1
    done = cli("run", CELL, "--out=parts", *flags, "--resume", "--duration=129")
    assert done.returncode == 0, done.stderr
    np.testing.assert_array_equal(trace(load("parts")), trace(whole)[:1291])


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_the_same_current_as_a_mod_file_and_in_yaml_gives_the_same_cell(form):
    as_mod, in_yaml = (
        measure_cell(experiment(CASES / name, form=form), "mitral")
        for name in ("sag-mod.yaml", "sag-yaml.yaml")
    )
    assert as_mod["rest_mv"] == pytest.approx(-65, abs=0.002)
    resistance = "input_resistance_megohm"
    assert as_mod[resistance] == pytest.approx(in_yaml[resistance], rel=0.005)


@pytest.mark.slow
def test_two_ranks_give_what_one_gives():
    one, two = (simulate(CELL, f"on{ranks}", ranks=ranks) for ranks in (1, 2))
    assert one.voltages.equals(two.voltages)


@pytest.mark.slow
def test_a_channel_with_global_rates_runs_in_the_default_form():
    done = cli("cell", CASES / "oldk.yaml", "mitral", "--json")
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr
    assert json.loads(done.stdout)["rest_mv"] == pytest.approx(-65, abs=0.002)


@pytest.mark.slow
def test_a_global_parameter_can_differ_between_sections():
    """The other values stand where the densities are 0, so they must change nothing."""
    absent = {f"{SECS}.dendrite.mechs.{name}.gbar": 0 for name in ("sag", "stepped", "calcium")}
    other = {"sag.erev": 0, "stepped.shift": 20, "calcium.q10": 1}
    apart = absent | {f"{SECS}.dendrite.mechs.{key}": value for key, value in other.items()}
    alike = trace(simulate(CELL, "alike", absent))
    for form in FORMS:
        with pytest.warns(UserWarning, match="TABLEs of stepped.mod are left out.* in shift"):
            results = simulate(CELL, form, apart, form=form)
        assert results.summary["form"] == form
        assert trace(results) == pytest.approx(alike, abs=0.02)


@pytest.mark.slow
def test_a_file_that_cannot_be_converted_runs_on_neuron_and_the_summary_says_so():
    settings = {"mod_files.carried.file": str(MODS / "carried.mod")}
    settings |= {f"{SECS}.soma.mechs.carried.gbar": 1e-3}
    with pytest.warns(UserWarning, match="reference form, as carried.mod .* factor"):
        results = simulate(CELL, "run", settings)
    assert results.summary["form"] == "reference"
    assert "carried.mod" in results.summary["reference_form_because"]
    assert np.array_equal(trace(results), trace(simulate(CELL, "ref", settings, form="reference")))


@pytest.mark.slow
def test_the_netpyne_export_has_the_parameters_the_concentrations_and_the_rest(plain_neuron):
    done = cli("export", "netpyne", CELL, "--out", "folder")
    assert done.returncode == 0, done.stderr
    script = (
        "import json, runpy; sim = runpy.run_path('run.py')['sim']\n"
        "print(json.dumps(list(sim.allSimData['soma']['cell_0'])))"
    )
    compile_in("folder", "mod")
    voltage = printed_by("folder", "-c", script)
    assert voltage[:1500] == pytest.approx(plain_neuron[:1500], abs=1e-3)


@pytest.mark.slow
def test_a_file_reads_one_branch_and_keeps_its_hidden_count_through_a_checkpoint(monkeypatch):
    dendrite = {"branches": 4, "mechs": {"remembering": {}}}
    settings = {"form": "reference", "duration": 40, "recordCells": [0]}
    settings |= {"mod_files.remembering.file": str(DATA / "remembering.mod")}
    settings |= {f"{SECS}.dendrite": dendrite, "defaultThreshold": -60}
    for name in ("width", "surface", "shown"):
        settings[f"recordTraces.{name}"] = {"sec": "dendrite", "mech": "remembering", "var": name}
    whole = simulate(CELL, "whole", settings)
    assert list(whole.traces.iloc[-1, 1:]) == pytest.approx([1, np.pi * 40, 40 / 0.025])
    assert_same_on_two_ranks_and_resumed(CELL, settings, whole, 20, monkeypatch)
