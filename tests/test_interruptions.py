"""Ctrl-C, crashes, kills and full disks: nothing is left running, and nothing is lost."""

import shutil
import signal
from pathlib import Path

import numpy as np
import psutil
import pytest
from support import (
    DATA,
    TINY,
    assert_same_results,
    cli,
    experiment,
    is_alive,
    simulate,
    start,
    wait_for,
)

import olfbulb
from olfbulb import InputError
from olfbulb.config import as_yaml

OFTEN = ["--set", "checkpoint_every_ms=20"]


def under_way(*flags, piece_ms=20):
    """A run that has begun to simulate, and all the processes that it has started."""
    process = start("run", TINY, "--out", "run", *OFTEN, *flags)
    wait_for(Path(f"run/unfinished/pieces/{piece_ms:07d}.npz").exists, process)
    return process, psutil.Process(process.pid).children(recursive=True)


def assert_nothing_left(family):
    assert family
    wait_for(lambda: not any(map(is_alive, family)), seconds=20)
    assert [path.name for path in Path("run").iterdir()] == ["unfinished"]
    with pytest.raises(InputError, match="has not finished"):
        olfbulb.load("run")


@pytest.mark.parametrize(
    ("number", "ranks", "status"),
    [(signal.SIGINT, 2, 130), (signal.SIGTERM, 1, 143), (signal.SIGKILL, 2, -9)],
)
def test_a_signal_leaves_no_process_and_no_finished_folder(number, ranks, status):
    process, family = under_way("--ranks", ranks, "--duration", 100_000)
    process.send_signal(number)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == status
    assert "Traceback" not in errors
    assert_nothing_left(family)


def test_a_crash_on_one_rank_ends_the_others():
    process, family = under_way("--ranks", 2, "--duration", 100_000)
    ranks = [each for each in family if not each.children()]
    assert len(ranks) == 2
    ranks[1].send_signal(signal.SIGSEGV)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == 1
    assert "the simulation failed" in errors
    assert "Traceback" not in errors
    assert_nothing_left(family)


@pytest.mark.parametrize(
    ("form", "duration"), [("fast", 500), pytest.param("reference", 180, marks=pytest.mark.slow)]
)
def test_killed_and_resumed_runs_equal_an_unbroken_one(form, duration):
    """Killed twice, once with a checkpoint half written, and resumed on other rank counts."""
    simulate(TINY, "unbroken", form=form, duration=duration)
    flags = ["--form", form, "--duration", duration, "--resume"]
    for ranks, piece_ms in ((1, 80), (2, 120)):
        process, family = under_way(*flags, "--ranks", ranks, piece_ms=piece_ms)
        for each in [process, *family]:
            each.kill()
        process.communicate()
        assert_nothing_left(family)
        with np.load("run/unfinished/checkpoint.npz") as saved:
            assert saved["time_ms"] >= piece_ms - 20
        whole = Path("run/unfinished/checkpoint.npz").read_bytes()
        Path("run/unfinished/checkpoint.npz.partial").write_bytes(whole[: len(whole) // 2])
    done = cli("run", TINY, "--out", "run", *flags, "--ranks", 1)
    assert "to go on from" in done.stderr
    assert_same_results("unbroken", "run")
    before = Path("run/summary.json").stat().st_mtime_ns
    assert cli("run", TINY, "--out", "run", *flags).returncode == 0
    assert Path("run/summary.json").stat().st_mtime_ns == before


@pytest.fixture
def stored():
    """An unfinished run as format 1 stores it, with spikes on their way at its checkpoint."""
    shutil.copytree(DATA / "format1" / "interrupted", "run")
    shutil.copy("run/unfinished/experiment.yaml", "experiment.yaml")
    with np.load("run/unfinished/checkpoint.npz") as saved:
        assert len(saved["recent_spikes/id"]) > 0


@pytest.mark.usefixtures("stored")
def test_a_stored_checkpoint_of_format_1_resumes():
    resumed = olfbulb.run("experiment.yaml", out="run", resume=True, progress=False)
    finished = olfbulb.load(DATA / "format1" / "finished")
    # Not to the last digit: the sample comes from another machine.
    assert list(resumed.spikes.cell) == list(finished.spikes.cell)
    assert list(resumed.spikes.time_ms) == pytest.approx(list(finished.spikes.time_ms), abs=0.1)
    for column in ("excitatory_spikes", "inhibitory_spikes", "inhibitory_weight"):
        assert list(resumed.synapses[column]) == pytest.approx(list(finished.synapses[column]))


@pytest.mark.usefixtures("stored")
@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"resume": True, "seed": 2}, "other parameters: seed was 1, and is now 2"),
        ({"resume": True, "settings": {"synMechParams.inhibitory.tau2": 9}}, r"inhibitory\.tau2"),
        ({"resume": True, "duration": 10}, "the duration must be longer"),
        ({}, "go on with --resume, or start again with --overwrite"),
    ],
)
def test_what_would_spoil_an_unfinished_run_is_refused(options, reason):
    with pytest.raises(InputError, match=reason):
        olfbulb.run("experiment.yaml", out="run", progress=False, **options)
    assert Path("run/unfinished/checkpoint.npz").exists()


@pytest.mark.usefixtures("stored")
def test_a_damaged_checkpoint_is_refused():
    path = Path("run/unfinished/checkpoint.npz")
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(InputError, match="is damaged"):
        olfbulb.run("experiment.yaml", out="run", resume=True, progress=False)


PHASES = [{"duration": 100, "odor": "both", "name": f"number_{n}"} for n in range(3)]


@pytest.mark.usefixtures("stored")
@pytest.mark.parametrize(
    ("begun", "key", "value", "said"),
    [
        ({"phases": PHASES}, "phases.1.duration", 150, "was 100, and is now 150"),
        ({"phases": PHASES}, "phases.2.concentration", 2, "was unset, and is now 2"),
        ({"recordCells": [0] * 40}, "recordCells.39", 1, "was 0, and is now 1"),
        ({}, "concentration", 1 + 1e-12, "was 1.0, and is now 1.000000000001"),
    ],
)
def test_a_refused_resume_names_the_key_that_differs(begun, key, value, said):
    text = as_yaml(experiment("experiment.yaml", begun))
    for path in ("experiment.yaml", "run/unfinished/experiment.yaml"):
        Path(path).write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"other parameters: {key} {said}$"):
        olfbulb.run("experiment.yaml", out="run", resume=True, settings={key: value})
