"""Filling the record a run at a time, on claims about a tiny network."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import TINY, simulate

import olfbulb
from olfbulb import checks
from olfbulb.checks import claims, store, subjects, validation
from olfbulb.checks.__main__ import main
from olfbulb.checks.record import RECORD, Record
from olfbulb.config.trainings import Training, trainings
from olfbulb.execution.training import train
from olfbulb.locks import locked
from olfbulb.readers import catalog

RUN = {"experiment": str(TINY), "set": {"duration": 60}, "seeds": [1, 2]}
FIRST = RUN | {"seeds": [1]}
FIRES = {"measure": "rate", "of": {"all": {"run": RUN}}, "expect": {"test": "within", "low": 0.1}}
WEIGHTS = FIRES | {"measure": "weight", "of": {"all": {"run": RUN, "half": "excitatory"}}}


@pytest.fixture
def state(monkeypatch):
    """A function that puts its claims, by name, in place of the built-in ones."""

    def replace_claims(**named):
        defaults = {"model": "yu2013", "source": "a test", "says": "It holds", "tier": "quick"}
        content = {"title": "Tiny", "about": "", "topics": {"all": list(named)}, "claims": named}
        monkeypatch.setattr(claims, "_files", lambda: {"tiny": content | {"defaults": defaults}})
        claims.all_claims.cache_clear()

    yield replace_claims
    claims.all_claims.cache_clear()


@pytest.fixture
def simulated(monkeypatch):
    """The seed of each run that is simulated."""
    seeds, run_points = [], store.run_points

    def counting(points, *arguments, **options):
        seeds.extend(point.experiment.seed for point in points)
        return run_points(points, *arguments, **options)

    monkeypatch.setattr(store, "run_points", counting)
    return seeds


def empty(folder):
    Record().write(Path(folder) / RECORD)
    return folder


def entries(folder, *flags):
    assert main(["--folder", folder, "--runs-in", "runs", *map(str, flags)]) == 0
    report = json.loads(Path(folder, "report.json").read_text(encoding="utf-8"))
    return {claim["id"].removeprefix("tiny."): claim for claim in report["claims"]}


def test_the_record_is_filled_in_steps_and_then_judges_without_its_runs(state, simulated):
    state(fires=FIRES, weights=WEIGHTS)
    request = empty("kept")
    waiting = entries(request, "--limit", 1, "--only", "tiny.fires")
    for claim in waiting.values():  # the run was measured for the other claim too
        assert (claim["verdict"], "1 of 2" in claim["reason"]) == ("not run", True)
    shutil.rmtree("runs")
    judged = entries(request)
    assert (judged["fires"]["verdict"], simulated) == ("pass", [1, 2])

    fresh = olfbulb.validate(out="fresh", only="tiny.fires")
    assert simulated == [1, 2, 1, 2]
    assert fresh["claims"][0]["prediction"] == judged["fires"]["prediction"]

    shutil.rmtree("runs")
    state(fires=FIRES | {"expect": {"test": "within", "high": 0.1}})
    assert entries(request)["fires"]["verdict"] == "fail"
    elsewhere = entries(empty("elsewhere"), "--add", "kept", "--no-simulation")
    assert elsewhere["fires"]["verdict"] == "fail"

    state(fires=FIRES | {"of": {"all": {"run": RUN | {"set": {"duration": 61}}}}})
    for _ in range(2):  # the earlier verdict stays for as long as there is no other
        stale = entries(request, "--no-simulation")["fires"]
        assert (stale["verdict"], stale["earlier"][0]["verdict"]) == ("not run", "fail")
    assert simulated == [1, 2, 1, 2]


def test_the_line_of_a_pass_tells_of_its_caveat(state, capsys):
    once = FIRES | {"of": {"all": {"run": FIRST}}}
    state(plain=once, limited=once | {"caveat": "It is one seed."})
    entries(empty("kept"))
    recorded = [line.split(" ", 2)[2] for line in capsys.readouterr().err.splitlines()]
    olfbulb.validate(out=".")  # it finds the run in runs/
    fresh = capsys.readouterr().err.splitlines()
    lines = ["pass    tiny.plain", "pass    tiny.limited, with a caveat"]
    assert recorded[-2:] == fresh[-2:] == lines


def test_a_plain_validation_takes_nothing_from_the_record(state, simulated, monkeypatch):
    state(fires=FIRES | {"of": {"all": {"run": FIRST}}})
    assert entries(empty("kept"))["fires"]["verdict"] == "pass"
    monkeypatch.setattr(validation, "FOLDER", Path("kept"))
    report = olfbulb.validate(out="out", settings={"odor": "none"})
    assert report["changed"] == [{"id": "tiny.fires", "recorded": "pass", "verdict": "fail"}]
    assert simulated == [1, 1]

    state(fires=FIRES | {"of": {"all": {"run": FIRST}}}, weights=WEIGHTS, other=FIRES)
    report = olfbulb.validate(out="out", only="tiny.weights", with_recorded=True)
    assert [claim["verdict"] for claim in report["claims"]] == ["pass", "pass", "not run"]
    assert simulated == [1, 1, 1, 2]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*initial_state has no effect")
def test_branches_share_the_run_that_they_come_after(state, simulated):
    state(fires=FIRES | {"of": {"all": {"run": RUN | {"seeds": [2, 3], "after": FIRST}}}})
    request = empty("kept")
    assert "2 of 3" in entries(request, "--limit", 1)["fires"]["reason"]
    assert entries(request)["fires"]["verdict"] == "pass"
    assert simulated == [1, 2, 3]


@pytest.mark.filterwarnings("ignore:.*initial_state has no effect")
def test_a_run_is_repeated_after_each_of_several_earlier_ones(state, simulated):
    state(fires=FIRES | {"of": {"all": {"run": RUN | {"seeds": [3], "after": RUN}}}})
    judged = entries(empty("kept"))["fires"]
    assert (judged["verdict"], len(judged["prediction"]["all"]["values"])) == ("pass", 2)
    assert simulated == [1, 3, 2, 3]


def test_a_new_measure_is_taken_from_a_kept_folder_and_a_line_survives_a_new_key(state, simulated):
    state(fires=FIRES | {"of": {"all": {"run": FIRST}}})
    entries(empty("kept"))
    state(weights=WEIGHTS | {"of": {"all": {"run": FIRST, "half": "inhibitory"}}})
    request = "kept", "--no-simulation"
    assert entries(*request)["weights"]["verdict"] == "pass"

    shutil.rmtree("runs")
    path, (key,) = Path("kept", RECORD), Record.read(Path("kept", RECORD)).keys
    path.write_text(path.read_text(encoding="utf-8").replace(key, "other"), encoding="utf-8")
    assert entries(*request)["weights"]["verdict"] == "not run"
    assert entries(*request, "--same-results")["weights"]["verdict"] == "pass"
    assert entries(*request, "--again")["weights"]["verdict"] == "not run"
    assert simulated == [1]


@pytest.mark.slow
def test_a_large_run_has_to_be_asked_for_or_brought(state, simulated):
    state(fires=FIRES | {"of": {"all": {"run": FIRST | {"too_large": True}}}})
    request = empty("kept")
    assert "--large" in entries(request)["fires"]["reason"]
    other_seed = simulate(TINY, "other-seed", duration=60, seed=5).folder
    assert entries(request, "--runs", other_seed)["fires"]["verdict"] == "not run"
    same = simulate(TINY, "same", duration=60).folder
    assert entries(request, "--runs", same)["fires"]["verdict"] == "pass"

    assert olfbulb.validate(out="out", runs=other_seed)["claims"][0]["verdict"] == "pass"
    with pytest.warns(UserWarning, match="fits none"):
        report = olfbulb.validate(out="out", runs=other_seed, settings={"duration": 70})
    assert "its duration is 60, and the claim needs 70" in report["claims"][0]["reason"]
    assert simulated == []


def test_a_run_that_fails_does_not_hold_up_the_others(state, capsys):
    shock = {
        "duration": 10,
        "stimSourceParams.shock": {"type": "IClamp", "del": 0, "dur": 10, "amp": -1000},
        "stimTargetParams.shock": {"source": "shock", "conds": {"pop": "mitral"}},
    }
    wrong = FIRST | {"set": shock}
    state(
        wrong=FIRES | {"of": {"all": {"run": wrong}}}, fires=FIRES | {"of": {"all": {"run": FIRST}}}
    )
    empty("kept")
    assert main(["--folder", "kept"]) == 1
    assert "1 pass, 0 fail, 1 not run" in capsys.readouterr().out


def test_a_folder_that_is_busy_or_not_ours_is_refused(state, capsys):
    state(fires=FIRES)
    empty("kept")
    with locked(Path("kept/record.lock"), wait=False):
        assert main(["--folder", "kept"]) == 2
    assert "another process" in capsys.readouterr().err
    Path("README.md").write_text("mine")
    assert main(["--folder", "."]) == 2
    assert "choose another folder" in capsys.readouterr().err


def test_a_claims_own_value_stays_its_own_however_the_model_is_edited(state, simulated):
    """Else the two conditions would be one run."""
    key = "stimSourceParams.sniffs.peak_ns"
    strong, none = ({"run": FIRST | {"set": RUN["set"] | {key: ns}}} for ns in (3, 0))
    expect = {"test": "greater", "over": "values"}
    state(fires=FIRES | {"of": {"strong": strong, "none": none}, "expect": expect})
    (claim,) = olfbulb.validate(out=".", settings={key: 1})["claims"]
    edited = checks.Model(olfbulb.Experiment("yu2013", {key: 1}), "runs")
    score = checks.suite("yu2013").tests[0].judge(edited)
    assert (claim["verdict"], score.values, simulated) == ("pass", claim["prediction"], [1, 1])


def test_finished_results_are_judged_or_told_what_they_lack(state, simulated):
    once = {"all": {"run": FIRST}}
    state(
        once=FIRES | {"of": once},
        twice=FIRES,
        controlled=FIRES | {"of": once, "control": {"says": "No odor", "set": {"odor": "none"}}},
        longer=FIRES | {"of": {"all": {"run": FIRST | {"set": {"duration": 70}}}}},
        recorded=FIRES | {"of": {"all": {"run": FIRST | {"recorded_cells": 2}}}},
        cell=FIRES | {"measure": "input_resistance", "of": {"mitral": {"cell": "mitral"}}},
    )
    suite = checks.suite("yu2013")
    # Its edits are those of tiny.yaml, and one of its own.
    edit = {"hParams.celsius": 34}
    results = olfbulb.load(simulate(TINY, "mine", edit, duration=60, seed=2).folder)
    # A kept run has the very seed of the claim, and is not the one that is to be judged.
    assert suite["tiny.once"].judge(checks.Model("yu2013", "out/runs", edit)).score is True
    scores = suite.judge(model := checks.Model(results, "out/runs"))[model]
    assert scores["tiny.once"].score is True
    assert scores["tiny.once"].values["all"]["mean"] == pytest.approx(results.measure("rate"), 1e-4)
    lacking = {
        "twice": "The run mine does not fit: its seed is 2, and the claim needs 1",
        "controlled": """--set 'odor="none"'`, with this model's edits""",
        "longer": "its duration is 60, and the claim needs 70",
        "recorded": "its recordCells is unset, and the claim needs [0, 1]",
        "cell": "a mitral cell's answers to steps of current",
    }
    for name, words in lacking.items():
        score = scores[f"tiny.{name}"]
        assert (score.norm_score, str(score)[:7], words in str(score)) == (None, "Not run", True)

    control = simulate(TINY, "control", edit, duration=60, seed=2, odor="none")
    assert suite["tiny.controlled"].judge(checks.Model([control, "mine"])).score is True
    report = olfbulb.validate(out="out", model="mine")
    assert (report["tally"], simulated) == ({"pass": 1, "fail": 0, "not run": 5}, [1])


@pytest.fixture
def training(monkeypatch, tmp_path):
    """A learned network of two legs, which is yet to be trained."""
    name = "yu2013/small:tiny"
    strong = {"connParams.reciprocal.inhibitory.initial_state": 30}  # in place of a long training
    recipe = Training(name=name, protocol=str(TINY), set=strong, leg_ms=60, legs=2)
    monkeypatch.setitem(trainings(), name, recipe)
    monkeypatch.setattr(catalog, "learned_folder", lambda: tmp_path)
    monkeypatch.setattr("olfbulb.execution.runner._write_report", lambda results: None)
    yield recipe
    subjects.shipped.cache_clear()


def test_nothing_is_simulated_for_a_claim_whose_learned_network_is_missing(
    state, simulated, training
):
    runs = {"trained here": FIRST | {"after": FIRST}, "shipped": FIRST | {"weights": training.name}}
    state(fires=FIRES | {"of": {label: {"run": run} for label, run in runs.items()}})
    (claim,) = olfbulb.validate(out=".")["claims"]
    assert (claim["verdict"], training.name in claim["reason"], simulated) == ("not run", True, [])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*initial_state has no effect")
def test_a_claim_starts_from_a_learned_network_that_is_finished_and_its_own(
    state, simulated, training
):
    frozen = FIRST | {"set": {"duration": 10, "plasticity": False}, "weights": training.name}
    state(
        learned=WEIGHTS
        | {
            "of": {"all": {"run": frozen, "half": "inhibitory"}},
            "expect": {"test": "within", "low": 0.5},
            "control": {"says": "Naive", "untrained": True},
        }
    )
    legs, kept = train(training, training.path, Path("legs"), ranks=1), empty("kept")
    for words in ("which is not installed", "whose training is not finished"):
        subjects.shipped.cache_clear()
        for waiting in (entries(kept)["learned"], *olfbulb.validate(out=".")["claims"]):
            assert (waiting["verdict"], words in waiting["reason"]) == ("not run", True)
        history = next(legs)
    subjects.shipped.cache_clear()
    judged = entries(kept)["learned"]
    assert (judged["verdict"], judged["control"]["fails"], simulated) == ("pass", True, [1, 1])
    learned = history[-1]["mean_weights"]["inhibitory"]
    assert judged["prediction"]["all"]["mean"] == pytest.approx(learned, abs=0.01)

    (edited,) = olfbulb.validate(out=".", settings={"hParams.celsius": 34})["claims"]
    assert "learned with hParams.celsius at 35, where this model has 34" in edited["reason"]

    # Other weights under that name are not those of the record.
    arrays = dict(np.load(training.path))
    np.savez(training.path, **arrays | {"inhibitory_state": arrays["inhibitory_state"] - 1})
    subjects.shipped.cache_clear()
    stale = entries(kept, "--no-simulation")["learned"]
    assert (stale["verdict"], "1 of 2" in stale["reason"]) == ("not run", True)
