"""The quick tier, and that the suite can fail. It sorts early: it is long."""

import json

import numpy as np
import pytest
from browser import opened
from IPython.core.formatters import DisplayFormatter
from support import DATA, cli

from olfbulb import InputError, checks
from olfbulb.checks import validation
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.validation import Request, recorded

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
        page.select_option("#filter", "")
        page.locator("#figures a").first.click()
        page.locator('[id="migliore2007.column"][open]').wait_for()


def test_doubling_the_leak_fails_the_input_resistance_and_exits_with_1(tmp_path):
    (tmp_path / "leaky.yaml").write_text(
        "extends: yu2013\ncellParams: {mitral: {secs: {'*': {mechs: {pas: {g: 2/12000}}}}}}"
    )
    only = "cell.release.mitral_2013.resistance"
    done = cli("validate", "--model", "leaky.yaml", "--only", only, "--out", "out")
    assert (done.returncode, f"{only}: was 'pass', and is now 'fail'" in done.stdout) == (1, True)


@pytest.mark.slow
def test_triggering_synapses_from_the_soma_fails_the_column(tmp_path):
    settings = {"connParams.reciprocal.*tory.from_soma": True}
    assert verdicts(tmp_path, "migliore2007.column", settings=settings)[1] == [
        {"id": "migliore2007.column", "recorded": "pass", "verdict": "fail"}
    ]


@pytest.mark.slow
@pytest.mark.parametrize("claim", ["migliore2007.column", "mctavish2012.synchrony"])
def test_removing_inhibition_fails(claim, tmp_path):
    found, _ = verdicts(tmp_path, claim, settings=UNINHIBITED)
    assert found[claim] == "fail"


@pytest.mark.slow
def test_removing_inhibition_fails_the_rings_surround(tmp_path, monkeypatch):
    """One of the claim's ten seeds is enough: the rate lies far above its range."""
    (claim,) = validation.chosen("full", ["yu2013.release.near"])
    odor = claim.of["octanal"]
    one_seed = odor.run.model_copy(update={"seeds": [1]})
    monkeypatch.setitem(claim.of, "octanal", odor.model_copy(update={"run": one_seed}))
    assert verdicts(tmp_path, claim.id, settings=UNINHIBITED)[0] == {claim.id: "fail"}
    (entry,) = json.loads((tmp_path / "report.json").read_text(encoding="utf-8"))["claims"]
    assert entry["prediction"]["octanal"]["mean"] > 2 * claim.expect["high"]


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


def test_the_scores_display_in_a_notebook(capsys):
    suite = checks.suite("yu2013", ["cell.resistance_2013", "cell.resistance_granule"])
    scores = suite.judge(Resistor())
    shown, _ = DisplayFormatter().format(scores)
    for text in (shown["text/html"], shown["text/plain"]):
        assert text.index("cell.resistance_2013") < text.index("Pass") < text.index("Fail")
    assert scores.scores.to_numpy().tolist() == [[True, False]]
    assert "Error" not in "".join(capsys.readouterr())  # a notebook prints what a display raises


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


def test_without_the_measured_odors_their_claims_are_not_run(tmp_path):
    report = validation.validate(Request(tmp_path, "full", ["migliore2014.size"]), print)
    (claim,) = report["claims"]
    assert (claim["verdict"], "olfbulb data fetch" in claim["reason"]) == ("not run", True)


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
