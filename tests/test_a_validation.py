"""The quick tier, and that the suite can fail. It sorts early: it is long."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from browser import opened
from IPython.core.formatters import DisplayFormatter
from support import DATA, cli

import olfbulb
from olfbulb import InputError, checks
from olfbulb.checks import validation
from olfbulb.checks.quiet_sciunit import sciunit
from olfbulb.checks.validation import recorded

UNINHIBITED = {"synMechParams.inhibitory.peak_ns": 0}


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick")
    done = cli("validate", "--out", folder, "--jobs", 1)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder, json.loads((folder / "report.json").read_text(encoding="utf-8"))


def verdicts(folder, *only, **request):
    report = olfbulb.validate(out=folder, tier="full", only=only, **request)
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


def test_an_edited_model_gets_the_same_verdicts_from_the_command_and_from_python():
    """However it is given. The doubled leak fails one claim that passed, and leaves another."""
    Path("leaky.yaml").write_text(
        "extends: yu2013\ncellParams: {mitral: {secs: {'*': {mechs: {pas: {g: 2/12000}}}}}}"
    )
    only = ["cell.release.mitral_2013.resistance", "cell.mice.mitral.resistance.burton"]
    flags = [word for name in only for word in ("--only", name)]
    done = cli("validate", "--model", "leaky.yaml", *flags, "--out", "out")
    assert (done.returncode, f"{only[0]}: was 'pass', and is now 'fail'" in done.stdout) == (
        1,
        True,
    )
    claims = json.loads(Path("out/report.json").read_text(encoding="utf-8"))["claims"]
    assert [claim["verdict"] for claim in claims] == ["fail", "pass"]

    leak = {"cellParams.mitral.secs.*.mechs.pas.g": 2 / 12000}
    experiment = olfbulb.Experiment("yu2013/small", leak)
    net, config = olfbulb.net_params("yu2013/small")
    for section in net.cellParams.mitral.secs.values():
        section.mechs.pas.g = 2 / 12000
    sources = ["leaky.yaml", experiment, experiment.to_dict(), (net, config)]
    models = [checks.Model(each, "out/runs") for each in sources]
    scores = checks.suite("yu2013", only).judge([*models, checks.Model("yu2013", "out/runs", leak)])
    for claim in claims:
        for score in scores[claim["id"]]:
            assert (score.score, score.values) == (claim["verdict"] == "pass", claim["prediction"])
    assert len(list(Path("out/runs").glob("*/summary.json"))) == 1

    failed, megohm = scores[only[0]][models[0]], claims[0]["prediction"]["mitral"]["mean"]
    assert failed.distance == pytest.approx(100 * (megohm / 56.6 - 1), abs=0.01)
    numbers = f"(MΩ): {megohm:.4g}. Observation: 56.6 ± 1 %. Distance: {failed.distance:.3g} %"
    for text in (str(failed), repr(failed), done.stderr):
        assert numbers in text


def test_a_model_of_ones_own_is_judged_as_far_as_it_goes():
    """It is the mitral cell of 2013 and nothing else, under a name that no built-in one has."""
    lacking = ["connParams", "popParams.granule", "stimSourceParams", "stimTargetParams"]
    own = olfbulb.Experiment("yu2013", dict.fromkeys(lacking)).to_dict() | {"name": "mine"}
    only = [
        "cell.resistance_2013",
        "cell.resistance_granule",
        "cell.spike_at",
        "yu2013.release.far",
    ]
    scores = checks.suite("yu2013", only, "full").judge(checks.Model(own))
    resistance, *others = scores.scores_flat[0]
    assert (resistance.score, resistance.distance) == (False, pytest.approx(56.6 - 100, abs=0.5))
    lacking = ["needs a granule cell", "needs sniffs", "It is about yu2013"]
    assert [words in str(score) for words, score in zip(lacking, others, strict=True)] == [True] * 3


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
    (model,), (passing, failing) = scores.models, suite.tests
    tables = [scores, scores.T, scores[model], scores[failing], failing.judge([model])]
    for each in (*tables, scores[model, failing]):
        shown, _ = DisplayFormatter().format(each)
        for text in (shown["text/html"], shown["text/plain"], str(each)):
            assert re.search(r"Fail.*\(MΩ\): 100\b.*1000 ± 25 %.*-90 %", text, re.S), text
    assert scores[passing][model].score is True
    assert scores.norm_scores.to_numpy().tolist() == [[1, 0]]
    assert (scores[model].mean(), scores.T.T.shape) == (0.5, (1, 2))
    assert "cell.resistance_granule" in scores.json()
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


def test_a_large_run_is_not_run_unless_it_is_brought(tmp_path, monkeypatch):
    monkeypatch.setattr("olfbulb.checks.model._require_tables", lambda run: None)
    (claim,) = olfbulb.validate(out=tmp_path, tier="full", only="migliore2014.patches")["claims"]
    assert claim["verdict"] == "not run"
    assert "olfbulb run migliore2014/full" in claim["reason"]
    assert re.search(r"about [\d.]+ core-(hours|minutes)", claim["reason"])


def test_without_the_measured_odors_their_claims_are_not_run(tmp_path):
    report = olfbulb.validate(out=tmp_path, tier="full", only="migliore2014.size")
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
        olfbulb.validate(out=tmp_path, **request_)


def test_a_readme_that_is_not_ours_is_kept(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(InputError, match="is not from a validation"):
        olfbulb.validate(out=tmp_path)
