"""What looks like success, and is not, gets a word."""

import shlex
import shutil
import signal
import subprocess
import warnings
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import DATA, TINY, cli, experiment, simulate, start, wait_for

import olfbulb
from olfbulb import InputError, analysis
from olfbulb.analysis.summary import learned_too_briefly
from olfbulb.config.no_effect import without_effect
from olfbulb.readers import catalog
from olfbulb.report.run_page import write_report
from olfbulb.report.words import sentences
from olfbulb.results.checkpoint import checkpoint_time_ms
from olfbulb.results.folder import Workspace

SAMPLE = DATA / "format1" / "finished"
COLUMN = "migliore2007/column"


def report_of(results):
    write_report(results, Path("report.html"))
    return Path("report.html").read_text(encoding="utf-8").partition("<noscript>")[0]


def resume(**options):
    return olfbulb.run("experiment.yaml", out="run", resume=True, progress=False, **options)


def cut(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def spoil_a_chunk(path):
    with h5py.File(path) as file:
        offset = file["voltages/v_mv"].id.get_chunk_info(0).byte_offset
    with path.open("r+b") as file:
        file.seek(offset + 20)
        file.write(bytes(20))


@pytest.fixture
def finished():
    shutil.copytree(SAMPLE, "run")
    shutil.copy("run/experiment.yaml", ".")


@pytest.mark.usefixtures("finished")
@pytest.mark.parametrize(
    ("name", "damage"), [("results.h5", cut), ("results.h5", spoil_a_chunk), ("summary.json", cut)]
)
def test_resuming_does_not_vouch_for_a_damaged_run(name, damage):
    damage(Path("run", name))
    with pytest.raises(InputError, match=f"{name}: is damaged.*--overwrite"):
        resume()


@pytest.mark.usefixtures("finished")
def test_a_damaged_run_is_made_again_if_asked_and_so_is_a_lost_report():
    cut(Path("run/results.h5"))
    assert len(resume(overwrite=True).spikes) > 0
    Path("run/report.html").unlink()
    resume()
    assert Path("run/report.html").exists()


@pytest.mark.parametrize(("damage", "said"), [(cut, "is damaged"), (Path.unlink, "lacks a part")])
def test_resuming_does_not_go_on_without_all_that_was_recorded(damage, said):
    shutil.copytree(DATA / "format1" / "interrupted", "run")
    shutil.copy("run/unfinished/experiment.yaml", ".")
    damage(Path("run/unfinished/pieces/0000000.npz"))
    with pytest.raises(InputError, match=said):
        resume()


def test_a_sweep_does_not_vouch_for_a_damaged_run():
    command = ["sweep", COLUMN, "--duration", 5, "--out", "sweep", "--task", 0]
    folder = cli(*command, "--dry-run").stdout.split()[1]
    shutil.copytree(SAMPLE, folder)
    cut(Path(folder, "results.h5"))
    done = cli(*command)
    assert (done.returncode, "is damaged" in done.stderr) == (2, True)


def test_initial_values_under_weights_from_are_told_as_unused_and_not_as_changed():
    simulate(COLUMN, "learned", duration=5)
    keys = [
        f"connParams.reciprocal.{key}"
        for key in ("excitatory.initial_state", "inhibitory.initial_weight")
    ]
    with pytest.warns(UserWarning, match="has no effect, as the synapses start with") as caught:
        results = simulate(
            COLUMN, "run", dict.fromkeys(keys, 1), duration=5, weights_from="learned"
        )
    assert [str(each.message).split()[0] for each in caught] == keys
    assert list(results.summary["no_effect"]) == keys
    page = report_of(results)
    for key in keys:
        assert f"{key} had no effect" in page
        assert f"{key} is " not in page


def clamp(start_ms):
    return {
        "stimSourceParams.step": {"type": "IClamp", "del": start_ms, "dur": 10, "amp": 1},
        "stimTargetParams.step": {"source": "step", "conds": {"pop": "mitral"}},
    }


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        (clamp(300), ["stimSourceParams.step"]),
        (clamp(299), []),
        ({"stimSourceParams.sniffs.start_ms": 300}, ["stimSourceParams.sniffs"]),
        ({"stimSourceParams.sniffs.latency_ms": [400, 500]}, ["stimSourceParams.sniffs"]),
        (
            {"stimSourceParams.sniffs.start_ms": 50, "phases": [{"duration": n} for n in (99, 40)]},
            ["phases.1.odor"],
        ),
        (
            {"stimSourceParams.granule_background": {"interval_ms": 400, "rate_hz": None}},
            ["stimSourceParams.granule_background"],
        ),
        ({"odor": "none", "concentration": 2}, ["concentration"]),
        (
            {"connParams.reciprocal.inhibitory.initial_weight": 1},
            ["connParams.reciprocal.inhibitory.initial_state"],
        ),
    ],
)
def test_values_without_effect_are_found(settings, keys):
    assert list(without_effect(experiment(TINY, settings))) == keys


def test_a_late_stimulus_is_told_before_anything_is_simulated():
    done = cli("run", TINY, "--dry-run", "--set", "stimSourceParams.sniffs.start_ms=500")
    assert done.returncode == 0
    assert "has no effect, as it starts at 50" in done.stderr


def test_no_built_in_experiment_is_warned_of_or_too_brief():
    for name in catalog.experiments():
        built_in = experiment(name)
        assert without_effect(built_in) == {}, name
        if name.startswith("migliore2007"):
            assert not learned_too_briefly(built_in), name


@pytest.mark.parametrize(
    "measure",
    [
        lambda times, duration: analysis.synchrony(times, times, duration),
        lambda times, duration: analysis.correlogram(times, times, duration, [0, 1]),
    ],
)
def test_chance_is_not_worked_out_for_another_duration_than_the_spikes(measure):
    with pytest.raises(InputError, match=r"2 of 4 spikes lie outside.* 10 to 900 ms"):
        measure([10, 900], 100)
    assert np.ravel(measure([10, 900], 900))[0] == pytest.approx(900 / (2 * 2 * 5))


def test_spikes_beyond_a_responses_duration_are_told():
    responses = [([0, 0], [10, 900])] * 2
    with pytest.warns(UserWarning, match="2 of 4 spikes lie outside.* 10 to 900 ms"):
        analysis.response_correlation(*responses, 1, 100)
    with warnings.catch_warnings(action="error"):
        analysis.response_correlation(*responses, 1, 900)


def test_the_report_of_a_users_file_says_what_it_changed():
    Path("lab.yaml").write_text(f"extends: {COLUMN}\nsynMechParams: {{inhibitory: {{tau2: 90}}}}")
    Path("mine.yaml").write_text(
        "extends: lab.yaml\nduration: 5\nodors: {<i>: [1, 0]}\n"
        "synMechParams: {'*tory': {peak_ns: 4, e: -1, learning: {slope: 4}}}"
    )
    page = report_of(simulate("mine.yaml", "run"))
    assert f"Changed from the built-in experiment {COLUMN}:" in page
    assert "decay time: 90 ms in place of 200 ms <code>synMechParams.inhibitory.tau2" in page
    assert "Odor &#39;&lt;i&gt;&#39;: [1.0, 0.0] in place of unset" in page
    assert experiment("run/experiment.yaml").based_on == COLUMN
    unnamed = experiment("mine.yaml", based_on=None)
    assert unnamed.as_json([]) == experiment("mine.yaml").as_json([])  # folders keep their names


def test_a_brief_run_does_not_rule_a_cluster_out():
    summary = simulate(COLUMN, "run", duration=100).summary
    assert summary["cluster"]["too_early"]
    assert "too briefly to tell" in sentences(summary)[-1]
    assert "no cluster" not in sentences(summary)[-1]
    assert sentences(summary | {"plasticity": False})[-1].startswith("Learning was off.")


def test_ctrl_c_prints_the_command_that_resumes():
    shutil.copy(TINY, "it's $mine.yaml")
    flags = ["--set", "checkpoint_every_ms=20", "--duration", 100_000]
    process = start("run", "it's $mine.yaml", *flags)
    workspace = Workspace(Path("runs/it-s-mine/unfinished"))
    wait_for(workspace.checkpoint.exists, process)
    process.send_signal(signal.SIGINT)
    command = process.communicate(timeout=60)[1].partition("To go on: ")[2].strip()
    assert shlex.split(command)[-3:] == ["--out", "runs/it-s-mine", "--resume"]
    reached = checkpoint_time_ms(workspace)
    shorter = command.replace("100000", str(reached + 1))
    done = subprocess.run(shorter, shell=True, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    assert f"to go on from {reached} ms" in done.stderr
