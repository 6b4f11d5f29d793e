"""The quick tier, and that the suite can fail. It sorts early: it is long."""

import inspect
import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from browser import opened
from support import DATA, cli, simulate

import olfbulb
from olfbulb import InputError, checks
from olfbulb.checks import validation
from olfbulb.checks.claims import FOLDER, all_claims
from olfbulb.checks.criteria import hold
from olfbulb.checks.entries import _condition
from olfbulb.checks.framework import sciunit
from olfbulb.checks.judging import _shuffled
from olfbulb.checks.measures import MEASURES, Measured
from olfbulb.checks.validation import Request, recorded
from olfbulb.config import resolve
from olfbulb.config.resolve import Setting
from olfbulb.report.validation import in_words, markdown_summary

UNINHIBITED = {"synMechParams.inhibitory.peak_ns": 0}


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick")
    done = cli("validate", "--out", folder, "--jobs", 1)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder, json.loads((folder / "report.json").read_text(encoding="utf-8"))


def verdicts(folder, *only, **request):
    report = validation.validate(Request(folder, "full", list(only), **request), print)
    return {claim["id"]: claim["verdict"] for claim in report["claims"]}, report["changed"]


def test_quick_tier_gives_the_recorded_verdicts(quick):
    claims = {claim["id"]: claim for claim in quick[1]["claims"]}
    assert {name: c["verdict"] for name, c in claims.items()} == {
        name: c["verdict"] for name, c in recorded().items() if c["tier"] == "quick"
    }
    paper, release = claims["cell.resistance_2013"], claims["cell.release.mitral_2013.resistance"]
    assert (paper["verdict"], paper["cause"]["kind"], release["verdict"]) == (
        "fail",
        "paper",
        "pass",
    )
    assert paper["prediction"]["mitral"]["mean"] == pytest.approx(56.6, rel=0.01)
    assert all(c["verdict"] == "pass" for c in claims.values() if c["evidence"] == "release")


def test_report_filters_in_a_browser(quick):
    folder, report = quick
    with opened(folder / "report.html") as page:
        assert page.locator("details:visible").count() == len(report["claims"])
        page.select_option("#filter", "fail")
        assert page.locator("details:visible").count() == report["tally"]["fail"]
        page.locator("details:visible summary").first.click()
        assert page.locator("details[open] svg").is_visible()


def test_doubling_the_leak_fails_the_input_resistance_and_exits_with_1(tmp_path):
    (tmp_path / "leaky.yaml").write_text(
        "extends: yu2013\ncellParams: {mitral: {secs: {'*': {mechs: {pas: {g: 2/12000}}}}}}"
    )
    only = "cell.release.mitral_2013.resistance"
    done = cli("validate", "--model", "leaky.yaml", "--only", only, "--out", "out")
    assert (done.returncode, f"{only}: was 'pass', and is now 'fail'" in done.stdout) == (1, True)


def test_triggering_synapses_from_the_soma_fails_the_column(tmp_path):
    settings = {"connParams.reciprocal.*tory.from_soma": True}
    assert verdicts(tmp_path, "migliore2007.column", settings=settings)[1] == [
        {"id": "migliore2007.column", "recorded": "pass", "verdict": "fail"}
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "claim", ["migliore2007.column", "mctavish2012.synchrony", "yu2013.surround"]
)
def test_removing_inhibition_fails(claim, tmp_path):
    _, changed = verdicts(tmp_path, claim, settings=UNINHIBITED)
    assert {"id": claim, "recorded": "pass", "verdict": "fail"} in changed


class Resistor(sciunit.Model, checks.TakesCurrent):
    """A cell that owes nothing to olfbulb: 100 MΩ and 20 ms."""

    def inject(self, cell, amps_na, duration_ms):
        time = np.arange(0, duration_ms, 0.1)
        return [
            checks.Response(time, {"soma": -70 - 100 * amp * np.expm1(-time / 20)})
            for amp in amps_na
        ]


def test_the_suite_judges_any_cell_with_the_capability():
    suite = checks.suite(
        "yu2013", ["cell.resistance_2013", "cell.mice.mitral.time", "cell.spike_at"]
    )
    scores = suite.judge(model := Resistor())[model]
    resistance, incapable, *time_constants = (scores[test] for test in suite.tests)
    assert resistance.score is True
    assert [s.prediction.conditions["mitral"][0].value for s in time_constants] == pytest.approx(
        [20, 20], abs=0.11
    )
    assert isinstance(incapable, sciunit.scores.NAScore)


@pytest.mark.slow
def test_a_neuroml_cell_is_judged_as_a_users_model(tmp_path):
    (tmp_path / "squid.yaml").write_text(
        "extends: yu2013\nform: reference\nconnParams: {reciprocal: {spine: {sec: dend}}}\n"
        f"cellParams: {{granule: {{neuroml: {json.dumps(str(DATA / 'squid.cell.nml'))}}}}}"
    )
    with pytest.warns(UserWarning, match="is called 'na_2'"):
        found, _ = verdicts(tmp_path / "out", "cell.resistance_granule", model="squid.yaml")
    report = json.loads((tmp_path / "out" / "report.json").read_text(encoding="utf-8"))
    # Hodgkin and Huxley's membrane rests at about 1.2 mS/cm², and this cell has 2,480 µm².
    assert report["claims"][0]["prediction"]["granule"]["mean"] == pytest.approx(34, rel=0.25)
    assert found == {"cell.resistance_granule": "fail"}


def test_a_large_run_is_not_run_unless_it_is_brought(tmp_path):
    report = validation.validate(Request(tmp_path, "full", ["migliore2014.patches"]), print)
    (claim,) = report["claims"]
    assert claim["verdict"] == "not run"
    assert "olfbulb run migliore2014/full" in claim["reason"]
    assert "core-hours" in claim["reason"]


def test_a_brought_run_is_judged_if_it_fits_and_else_told_how_it_differs(tmp_path):
    settings = {"duration": 1, "connParams.reciprocal.um_per_synapse": 400}
    run = simulate("migliore2014/glomerulus", tmp_path / "short", settings).folder
    request = Request(tmp_path / "out", "full", ["migliore2014.cluster"], runs=[run])
    with pytest.warns(UserWarning, match="fits none"):
        (claim,) = validation.validate(request, print)["claims"]
    assert "its duration is 1, and the claim needs 40000" in claim["reason"]
    (claim,) = validation.validate(replace(request, settings=settings), print)["claims"]
    assert claim["verdict"] == "fail"  # nothing is learned in 1 ms


def test_the_recorded_report_is_of_todays_claims():
    old = recorded()
    assert list(old) == [claim.id for claim in all_claims()], "make validation"
    for claim in all_claims():
        assert old[claim.id].get("digest", claim.digest) == claim.digest, claim.id
        assert (
            old[claim.id]["verdict"] != "fail" or old[claim.id]["cause"] == claim.cause.model_dump()
        )
    tally = json.loads((FOLDER / "report.json").read_text(encoding="utf-8"))["tally"]
    readme = (DATA.parents[1] / "README.md").read_text(encoding="utf-8")
    assert "{pass} pass, {fail} fail".format(**tally) in readme


@pytest.mark.parametrize(
    ("repeats", "told"),
    [
        ([[635, 69013, 707216]], "635, 69,013, 707,216"),
        ([56.5812], "56.58"),
        ([1000, 2000, 3000], "2,000 ± 1,000"),
        ([math.nan], "none"),
    ],
)
def test_counts_are_reported_whole_and_large_values_without_an_exponent(repeats, told):
    assert in_words({"only": _condition([Measured(value) for value in repeats])}) == told


def test_the_summary_gives_a_shared_cause_once_with_all_its_claims():
    report = json.loads((FOLDER / "report.json").read_text(encoding="utf-8"))
    lines = markdown_summary(report).splitlines()
    for claim in report["claims"]:
        if cause := claim.get("cause"):
            (line,) = [line for line in lines if cause["text"] in line]
            assert f"`{claim['id']}`" in line


def test_every_claim_names_a_measure_with_its_arguments_and_runs_that_resolve():
    runs = {}
    for claim in all_claims():
        for condition in claim.of.values():
            arguments = condition.model_extra | ({"against": []} if condition.against else {})
            inspect.signature(MEASURES[claim.measure].function).bind(None, **arguments)
        controls = [claim.control.run] if claim.control and claim.control.run else []
        runs |= {run.model_dump_json(): run for run in (*claim.runs, *controls)}
    for run in runs.values():
        resolve(
            run.experiment, [Setting(*item, "") for item in (run.set | run.repeats[-1]).items()]
        )


def test_shuffled_spikes_leave_no_cell_its_rate_and_each_population_its_own():
    run = olfbulb.load(DATA / "format1" / "finished")
    run.spikes = pd.DataFrame({"cell": [0] * 4000 + [len(run.cells) - 1] * 7, "time_ms": 1.0})
    counts = np.bincount(_shuffled(run, "cells").spikes.cell)
    mitral = run.summary["mitral_cells"]
    assert counts[:mitral] == pytest.approx(4000 / mitral, rel=0.2)
    assert counts[mitral:].sum() == 7


def test_the_sniff_that_opens_a_run_is_not_taken_for_an_answer(monkeypatch):
    run = olfbulb.load(DATA / "format1" / "finished")
    run.phases = run.phases.assign(end_ms=600)
    sniffs = np.array([2.5, 200, 400])
    monkeypatch.setattr("olfbulb.analysis.phases.shared_sniffs_ms", lambda _: sniffs)
    # One cell alone in the opening sniff, and then every mitral cell alike.
    cells = range(run.summary["mitral_cells"])
    run.spikes = pd.DataFrame({"cell": [0, *cells], "time_ms": [50, *(250 for _ in cells)]})
    assert MEASURES["sparseness"].function(run, sniff=0).value == pytest.approx(0)


def repeats(*values):
    return [Measured(value, sample=np.arange(10) + value) for value in values]


@pytest.mark.parametrize(
    ("expect", "holds", "fails"),
    [
        ({"test": "about", "value": 100}, [repeats(75, 76)], [repeats(74, 75)]),
        ({"test": "measured", "mean": 10, "sd": 2, "n": 5}, [repeats(14)], [repeats(14.1)]),
        ({"test": "within", "low": 1, "each": True}, [repeats(1, 1)], [repeats(0, 5)]),
        ({"test": "within", "high": 1}, [repeats(0)], [repeats(math.nan)]),
        ({"test": "ratio", "value": 2}, [repeats(5), repeats(2)], [repeats(5.1), repeats(2)]),
        # One-sided at 0.05 with two degrees of freedom, t has to pass 2.92.
        ({"test": "above", "value": 0}, [repeats(0.7, 1.7, 2.7)], [repeats(0.68, 1.68, 2.68)]),
        ({"test": "greater"}, [repeats(5.7, 7.7, 9.7), repeats(5, 6, 7)], [repeats(1, 2, 3)] * 2),
        (
            {"test": "greater", "over": "cells"},
            [repeats(5, 5), repeats(0, 0)],
            [repeats(5, 0), repeats(0, 0)],
        ),
        (
            {"test": "distributions", "differ": False},
            [repeats(0), repeats(1)],
            [repeats(0), repeats(9)],
        ),
        (
            {"test": "rises"},
            [repeats(1, 2), repeats(3, 4), repeats(5, 6)],
            [repeats(3, 4), repeats(1, 2)],
        ),
        ({"test": "levels_off"}, [*map(repeats, (0, 5, 6))], [*map(repeats, (0, 5, 9))]),
        ({"test": "series", "values": [1, 5], "by": 1}, [[Measured([2, 4])]], [[Measured([1])]]),
    ],
)
def test_criteria_at_their_borders(expect, holds, fails):
    assert (hold(expect, holds).passes, hold(expect, fails).passes) == (True, False)


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"only": ["cel1"]}, "Did you mean 'cell'"),
        ({"only": ["zhou2016"]}, "add --tier full"),
        ({"tier": "fast"}, "unknown tier"),
        ({"only": ["migliore2007"], "model": "yu2013"}, "none of those claims is about yu2013"),
    ],
)
def test_mistakes_are_named(request_, words, tmp_path):
    with pytest.raises(InputError, match=words):
        validation.validate(Request(tmp_path, **request_), print)


def test_a_readme_that_is_not_ours_is_kept(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(InputError, match="is not from a validation"):
        validation.validate(Request(tmp_path), print)
