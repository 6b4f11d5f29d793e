"""What the tests share: ways to run the product, and to compare what it wrote."""

import os
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
import psutil
import pytest
import yaml

from olfbulb.config import resolve
from olfbulb.config.resolve import Setting
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment

DATA = Path(__file__).parent / "data"
TINY = DATA / "tiny.yaml"
TINY_BULB = DATA / "tiny_bulb.yaml"
AUTHORS = yaml.safe_load((DATA / "authors.yaml").read_text(encoding="utf-8"))
PUBLIC = Path(__file__).parents[2] / "shared" / "data"
needs_public_data = pytest.mark.skipif(
    not PUBLIC.is_dir(), reason=f"others' data files are not part of the project; none at {PUBLIC}"
)
PUBLISHED_STEP = {"dt": 0.025, "hParams.secondorder": 0}
FORMS = ["fast", "reference"]
REFERENCE_IF_SLOW = ["fast", pytest.param("reference", marks=pytest.mark.slow)]
OLFBULB = [sys.executable, "-m", "olfbulb"]


def experiment(source, settings=None, **keys):
    changes = {**(settings or {}), **keys}
    return resolve(source, [Setting(key, value, "test") for key, value in changes.items()])


def simulate(source, out, settings=None, ranks=1, **keys):
    """A run without its report, which takes longer to draw than a tiny network to simulate."""
    options = Options(Path(out), ranks, with_report=False)
    return run_experiment(experiment(source, settings, **keys), options)


def simulate_long(source, name, settings=None, **keys):
    """In OLFBULB_KEPT_RUNS, if that names a folder, so that a stopped test can be taken up."""
    folder = Path(os.environ.get("OLFBULB_KEPT_RUNS", "."), name)
    options = Options(folder, ranks=1, resume=True, with_report=False)
    return run_experiment(experiment(source, settings, **keys), options)


def cli(*arguments, launcher=(), **options):
    command = [*launcher, *OLFBULB, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def start(*arguments, launcher=(), **options):
    command = [*launcher, *OLFBULB, *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def wait_for(condition, process=None, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return found


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def spike_times(results, cell):
    return results.spikes.time_ms[results.spikes.cell == cell].to_numpy()


def datasets(folder):
    with h5py.File(Path(folder) / "results.h5") as file:
        return {f"{g}/{name}": file[g][name][()] for g in file for name in file[g]}


def assert_same_results(first, second):
    """Every stored number is equal: spikes, weights and voltages."""
    ours, theirs = datasets(first), datasets(second)
    assert ours.keys() == theirs.keys()
    assert len(ours["spikes/cell"]) > 0
    for name in ours:
        np.testing.assert_array_equal(ours[name], theirs[name], err_msg=name)


def assert_same_on_two_ranks_and_resumed(source, settings, whole, checkpoint_ms, monkeypatch):
    """`whole` is the unbroken run on one rank. The other begins on two, and ends on one."""
    assert checkpoint_ms < whole.summary["duration_ms"] <= 2 * checkpoint_ms
    chosen = experiment(source, settings, checkpoint_every_ms=checkpoint_ms)
    with monkeypatch.context() as patch:  # ends the run as a kill would, with its checkpoint there
        patch.setattr("olfbulb.execution.runner._conclude", lambda *_: None)
        run_experiment(chosen, Options(Path("parts"), 2, with_report=False))
    assert Path("parts/unfinished/checkpoint.npz").exists()
    run_experiment(chosen, Options(Path("parts"), 1, resume=True, with_report=False))
    assert_same_results(whole.folder, "parts")
