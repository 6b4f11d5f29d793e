"""Filling the record a run at a time, on claims about a tiny network."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from support import TINY, simulate

from olfbulb import InputError
from olfbulb.checks import claims, store, validation
from olfbulb.checks.__main__ import main
from olfbulb.checks.record import RECORD, Record
from olfbulb.checks.recorder import Request, go_on
from olfbulb.locks import locked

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
    return Request(Path(folder), Path("runs"))


def entries(request):
    report, failed = go_on(request, print)
    assert failed == []
    assert report == json.loads((request.folder / "report.json").read_text(encoding="utf-8"))
    return {claim["id"].removeprefix("tiny."): claim for claim in report["claims"]}


def test_the_record_is_filled_in_steps_and_then_judges_without_its_runs(state, simulated):
    state(fires=FIRES, weights=WEIGHTS)
    request = empty("kept")
    waiting = entries(replace(request, limit=1, only=["tiny.fires"]))
    for claim in waiting.values():  # the run was measured for the other claim too
        assert (claim["verdict"], "1 of 2" in claim["reason"]) == ("not run", True)
    shutil.rmtree("runs")
    judged = entries(request)
    assert (judged["fires"]["verdict"], simulated) == ("pass", [1, 2])

    fresh = validation.validate(validation.Request(Path("fresh"), only=["tiny.fires"]), print)
    assert simulated == [1, 2, 1, 2]
    assert fresh["claims"][0]["prediction"] == judged["fires"]["prediction"]

    shutil.rmtree("runs")
    state(fires=FIRES | {"expect": {"test": "within", "high": 0.1}})
    assert entries(request)["fires"]["verdict"] == "fail"
    elsewhere = replace(empty("elsewhere"), add=[Path("kept")], simulate=False)
    assert entries(elsewhere)["fires"]["verdict"] == "fail"

    state(fires=FIRES | {"of": {"all": {"run": RUN | {"set": {"duration": 61}}}}})
    for _ in range(2):  # the earlier verdict stays for as long as there is no other
        stale = entries(replace(request, simulate=False))["fires"]
        assert (stale["verdict"], stale["earlier"][0]["verdict"]) == ("not run", "fail")
    assert simulated == [1, 2, 1, 2]


def test_the_line_of_a_pass_tells_of_its_caveat(state):
    once = FIRES | {"of": {"all": {"run": FIRST}}}
    state(plain=once, limited=once | {"caveat": "It is one seed."})
    recorded, fresh = [], []
    go_on(empty("kept"), recorded.append)
    validation.validate(validation.Request(Path(".")), fresh.append)  # it finds the run in runs/
    lines = ["pass    tiny.plain", "pass    tiny.limited, with a caveat"]
    assert recorded[-2:] == fresh[-2:] == lines


def test_a_plain_validation_takes_nothing_from_the_record(state, simulated, monkeypatch):
    state(fires=FIRES | {"of": {"all": {"run": FIRST}}})
    assert entries(empty("kept"))["fires"]["verdict"] == "pass"
    monkeypatch.setattr(validation, "FOLDER", Path("kept"))
    request = validation.Request(Path("out"), settings={"odor": "none"})
    report = validation.validate(request, print)
    assert report["changed"] == [{"id": "tiny.fires", "recorded": "pass", "verdict": "fail"}]
    assert simulated == [1, 1]

    state(fires=FIRES | {"of": {"all": {"run": FIRST}}}, weights=WEIGHTS, other=FIRES)
    request = validation.Request(Path("out"), only=["tiny.weights"], with_recorded=True)
    report = validation.validate(request, print)
    assert [claim["verdict"] for claim in report["claims"]] == ["pass", "pass", "not run"]
    assert simulated == [1, 1, 1, 2]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*initial_state has no effect")
def test_branches_share_the_run_that_they_come_after(state, simulated):
    state(fires=FIRES | {"of": {"all": {"run": RUN | {"seeds": [2, 3], "after": FIRST}}}})
    request = empty("kept")
    assert "2 of 3" in entries(replace(request, limit=1))["fires"]["reason"]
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
    entries(request := empty("kept"))
    state(weights=WEIGHTS | {"of": {"all": {"run": FIRST, "half": "inhibitory"}}})
    request = replace(request, simulate=False)
    assert entries(request)["weights"]["verdict"] == "pass"

    shutil.rmtree("runs")
    path, (key,) = Path("kept", RECORD), Record.read(Path("kept", RECORD)).keys
    path.write_text(path.read_text(encoding="utf-8").replace(key, "other"), encoding="utf-8")
    assert entries(request)["weights"]["verdict"] == "not run"
    assert entries(replace(request, same_results=True))["weights"]["verdict"] == "pass"
    assert entries(replace(request, again=True))["weights"]["verdict"] == "not run"
    assert simulated == [1]


@pytest.mark.slow
def test_a_large_run_has_to_be_asked_for_or_brought(state, simulated):
    state(fires=FIRES | {"of": {"all": {"run": FIRST | {"too_large": True}}}})
    request = empty("kept")
    assert "--large" in entries(request)["fires"]["reason"]
    other_seed = simulate(TINY, "other-seed", duration=60, seed=5).folder
    assert entries(replace(request, runs=[other_seed]))["fires"]["verdict"] == "not run"
    same = simulate(TINY, "same", duration=60).folder
    assert entries(replace(request, runs=[same]))["fires"]["verdict"] == "pass"

    plain = validation.Request(Path("out"), runs=[other_seed])
    assert validation.validate(plain, print)["claims"][0]["verdict"] == "pass"
    with pytest.warns(UserWarning, match="fits none"):
        report = validation.validate(replace(plain, settings={"duration": 70}), print)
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


def test_a_folder_that_is_busy_or_not_ours_is_refused(state):
    state(fires=FIRES)
    request = empty("kept")
    with locked(Path("kept/record.lock"), wait=False), pytest.raises(InputError, match="another"):
        go_on(request, print)
    Path("README.md").write_text("mine")
    with pytest.raises(InputError, match="choose another folder"):
        go_on(replace(request, folder=Path()), print)
