"""Other people's mod files, simulated. The quick tests share one library for each form."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import DATA, FORMS, cli, experiment, simulate

from olfbulb.processes import find_program
from olfbulb.single_cell import measure_cell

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


@pytest.mark.parametrize("form", ["fast", pytest.param("reference", marks=pytest.mark.slow)])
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
    from olfbulb import load

    np.testing.assert_array_equal(trace(load("parts")), trace(whole)[:1291])
