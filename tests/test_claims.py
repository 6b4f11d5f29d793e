"""The claims as data, their controls, and the recorded report. Nothing is simulated."""

import inspect
import math
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from support import DATA

import olfbulb
from olfbulb import InputError
from olfbulb.checks import reports
from olfbulb.checks.claims import FOLDER, WORDING, all_claims, introductions, topic_sizes
from olfbulb.checks.criteria import CRITERIA
from olfbulb.checks.edits import model_of
from olfbulb.checks.encoding import summed_up
from olfbulb.checks.entries import entry as entry_of
from olfbulb.checks.entries import with_earlier, with_findings
from olfbulb.checks.judging import ClaimTest
from olfbulb.checks.measures import MEASURES, Measured
from olfbulb.checks.readings import Prediction, all_readings, plan, subjects_of
from olfbulb.checks.record import RECORD, Record
from olfbulb.checks.scores import ClaimScore
from olfbulb.checks.subjects import key
from olfbulb.checks.taking import shuffled
from olfbulb.checks.validation import recorded
from olfbulb.readers import catalog
from olfbulb.report import opening as report_opening
from olfbulb.report.validation import claim_figure, in_words, page_of

CLAIMS = {claim.id: claim for claim in all_claims()}


def opening(entries):
    return report_opening.opening(entries, topic_sizes(), introductions())


def overview(entries):
    return report_opening.overview(entries, topic_sizes())


def test_every_claim_names_a_measure_and_a_criterion_with_their_arguments():
    for claim in all_claims():
        for reading in all_readings(claim):
            inspect.signature(MEASURES[claim.measure].function).bind(None, **reading.arguments)
        if claim.expect:
            arguments = {name: value for name, value in claim.expect.items() if name != "test"}
            inspect.signature(CRITERIA[claim.expect["test"]]).bind([], **arguments)
            assert claim.topic, claim.id


def test_a_run_names_the_published_tables_that_its_experiment_reads():
    """Else synthetic input could be recorded as measured."""
    readers = {"migliore2014/full", "yu2013/every-odor", "zhou2016/training", "zhou2016/new-odor"}
    readers |= {"mouse/imaged", "migliore2014/imaged"}  # which the claims give tables
    assert readers <= set(catalog.experiments())
    for claim in all_claims():
        for run in (subject.run for subject in subjects_of(claim) if subject.run):
            assert bool(run.data) == (run.experiment in readers), claim.id


def test_a_claims_runs_are_of_its_model_and_leave_learned_networks_as_they_are():
    """Else the built-in model's claim would be not run."""
    for claim in all_claims():
        for subject in (each for each in subjects_of(claim) if each.run):
            assert model_of(subject.run.experiment) == claim.model, claim.id
            if subject.run.weights:
                assert (subject.run.after, subject.settings) == (None, {}), claim.id


def test_no_claim_tells_two_single_runs_apart_by_their_seeds_alone():
    """One finished run would stand for both."""
    for claim in all_claims():
        seeds = {}
        for reading in all_readings(claim):
            if (run := reading.subject.run) and not run.needs_its_seed:
                rest = repr((run.model_copy(update={"seeds": []}), reading.subject.settings))
                assert seeds.setdefault(rest, run.seeds) == run.seeds, claim.id


def test_every_claim_about_a_network_has_one_control():
    for claim in all_claims():
        is_simulated = any(subject.is_simulated for subject in subjects_of(claim))
        if claim.expect and is_simulated and not claim.id.startswith("cell."):
            assert bool(claim.control) != bool(claim.own_control), claim.id


def contents(planned):
    return [(key(reading.subject), reading.name) for reading in planned.repeats]


def test_no_claim_or_control_compares_a_run_with_itself():
    for claim in all_claims():
        for control in (None, claim.control):
            for one, other in combinations(map(contents, plan(claim, control).values()), 2):
                assert not any(a == b for a, b in zip(one, other, strict=False)), claim.id


def test_a_control_changes_each_condition_unless_the_claim_is_of_no_difference():
    for claim in (claim for claim in all_claims() if claim.control):
        own, changed = plan(claim), plan(claim, claim.control)
        if claim.control.only:
            assert claim.expect["test"] in ("equivalent", "same_distribution"), claim.id
        for label in claim.control.only or claim.of:
            assert not set(contents(own[label])) & set(contents(changed[label])), claim.id


def test_no_recorded_control_is_empty_or_the_same_in_every_condition():
    entries = {name: own for name, own in recorded().items() if "control" in own}
    assert entries
    for name, entry in entries.items():
        control = entry["control"]
        values = [each["values"] for each in control["prediction"].values()]
        if control["is_empty"]:  # only where the claim fails for lack of values, and says why
            assert any(None in each["values"] for each in entry["prediction"].values()), name
            assert (entry["verdict"], entry["cause"]["kind"]) == ("fail", "us"), name
        # This cell answers two like steps with the same count, though the mouse's does not.
        if name != "animals.pair_2014.needs_own_firing":
            assert len(values) == 1 or any(each != values[0] for each in values), name


@pytest.mark.parametrize(("under_control", "passes"), [(0, True), (1, False), (math.nan, False)])
def test_a_claim_passes_only_if_its_control_has_values_and_fails(under_control, passes):
    prediction = Prediction({"one": [Measured(1)]}, {"one": [Measured(under_control)]}, [])
    assert ClaimScore({"test": "within", "low": 1}, prediction).score is passes


def test_claims_share_a_run_however_they_state_it():
    (control,) = plan(CLAIMS["yu2013.no_odor"], CLAIMS["yu2013.no_odor"].control).values()
    octanal = plan(CLAIMS["yu2013.surround"])["within"].repeats
    same = [key(each.subject) == key(control.repeats[0].subject) for each in octanal]
    assert same == [True, False, False]


def test_the_recorded_report_follows_from_the_record_and_todays_claims():
    old, record = recorded(), Record.read(FOLDER / RECORD)
    assert old.keys() == CLAIMS.keys(), "make validation"
    for claim in all_claims():
        score = ClaimTest(claim).judge(record)
        today = with_findings(claim, entry_of(score))
        if today["verdict"] == "pass":
            assert math.isfinite(score.distance), claim.id
        if isinstance(score, ClaimScore):
            assert re.search(r"Observation: .+ Distance: \S", str(score)), claim.id
        for name in ("digest", "verdict", "cause", "caveat", *WORDING):
            assert old[claim.id].get(name) == today.get(name), f"{claim.id}: make validation"


def test_the_recorded_pages_are_those_of_the_recorded_report():
    report = reports.read_report(FOLDER / reports.JSON)
    assert report["opening"] == opening(report["claims"])
    pages = {
        path.relative_to(FOLDER).as_posix(): path.read_text(encoding="utf-8")
        for path in FOLDER.rglob("*.md")
    }
    assert pages == reports.as_markdown(report, beside_page=False), "make validation"
    assert len(pages[reports.SUMMARY].split()) < 800
    for name, entry in reports.entries_of(report).items():
        section = pages[page_of(name)].partition(f"### {name}\n")[2].partition("\n#")[0]
        unlinked = re.sub(r"\[([\w.]+)\]\(.*?\)", r"\1", section)
        limits = (entry.get("cause", {}).get("text"), entry.get("caveat"), entry["revised"])
        for text in filter(None, (entry["says"], entry.get("size"), *limits)):
            assert text in unlinked, name
        assert ("with a caveat.**" in section) == ("caveat" in entry), name


def test_a_report_leaves_no_page_of_an_earlier_one(tmp_path):
    (tmp_path / "claims").mkdir()
    (tmp_path / "claims" / "mine.md").write_text("mine")
    for name in ("cell.resistance_2013", "tufted.sooner"):
        reports.write_report(reports.assemble([recorded()[name]]), tmp_path, with_page=False)
    assert {path.name for path in (tmp_path / "claims").iterdir()} == {"mine.md", "tufted.md"}
    assert "(claims/tufted.md)" in (tmp_path / "README.md").read_text(encoding="utf-8")


SEPARATIONS = ("migliore2007.apart_500", "migliore2007.apart_300", "migliore2007.apart_100")
TOPIC = CLAIMS[SEPARATIONS[0]].topic


def entries_with(verdicts, edited=False):
    """The three claims of one topic, or the first of them, with these verdicts."""
    entries = []
    for name, verdict in zip(SEPARATIONS, verdicts, strict=False):
        entry = CLAIMS[name].model_dump(include=WORDING) | {"verdict": verdict, "prediction": None}
        entries.append(entry if edited else with_findings(CLAIMS[name], entry))
    return entries


@pytest.mark.parametrize(
    ("verdicts", "column", "share"),
    [
        (["pass"] * 3, "Holds", ""),
        (["pass", "pass", "not run"], "Holds", " (2 of 3)"),
        (["pass"], "Holds", " (1 of 3)"),
        (["pass", "pass", "fail"], "Does not hold", " (1 of 3)"),
        (["fail"] * 3, "Does not hold", ""),
        (["not run"] * 3, "Not run", ""),
    ],
)
def test_the_overview_says_no_more_than_the_verdicts(verdicts, column, share):
    assert list(overview(entries_with(verdicts)).values()) == [{column: [TOPIC + share]}]


def test_a_caveat_shows_in_the_overview_and_in_the_opening():
    entries = entries_with(["pass"] * 3)
    entries[1]["caveat"] = "In one seed."
    assert list(overview(entries).values()) == [{"Holds": [f"{TOPIC}†"]}]
    ((_, sentence),) = opening(entries).values()
    assert sentence == f"The model reproduces {TOPIC}, with a caveat."


def separations(*verdicts, edited=False):
    """The opening's sentences about the three claims of one topic."""
    ((_, *sentences),) = opening(entries_with(verdicts, edited)).values()
    return " ".join(sentences).replace(TOPIC, "X")


@pytest.mark.parametrize(
    ("verdicts", "told"),
    [
        (["pass"] * 3, "The model reproduces X."),
        (["pass"] * 2, "As far as they are judged, the model reproduces X (2 of 3 claims)."),
        (["not run"] * 3, "Not yet judged at the paper's size: X."),
        (["fail"] * 3, "The model does not reproduce X, for a reason that we have not found."),
        (
            ["pass", "fail", "not run"],
            "Of the 3 claims about X, 1 fails, for a reason that we have not found; "
            "1 is not judged here.",
        ),
    ],
)
def test_the_opening_says_no_more_than_the_verdicts(verdicts, told):
    assert separations(*verdicts) == told


def test_the_opening_gives_no_cause_for_an_edited_model():
    assert separations("fail", "fail", "fail", edited=True) == "The model does not reproduce X."


def test_a_report_of_format_1_is_read_shown_and_kept_as_earlier():
    report = reports.read_report(DATA / "validation1" / "report.json")
    old = reports.entries_of(report)
    assert [each["verdict"] for each in old.values()] == ["fail", "pass", "not run"]
    for page in (reports.as_html(report), reports.as_markdown(report)["README.md"]):
        assert "1 pass, 1 fail, 1 not run" in page
    waiting = with_earlier(entry_of(ClaimTest(CLAIMS["yu2013.peak_rate"]).judge(Record())), None)
    assert (waiting["verdict"], "earlier" in waiting) == ("not run", False)
    report = reports.assemble([with_earlier(waiting, old["yu2013.peak_rate"])])
    assert report["tally"] == {"pass": 0, "fail": 0, "not run": 1}
    for page in (reports.as_html(report), reports.as_markdown(report)["claims/yu2013.md"]):
        assert "100 + 300 mitral + granule cells" in page
        assert "earlier, 1 of 1 passed" in page


@pytest.mark.parametrize(
    "name",
    [
        "migliore2007.far_excitation",
        "migliore2014.briefly.printed",
        "migliore2014.dendrites_differ",
    ],
)
def test_long_labels_stay_inside_a_figure(name):
    figure = claim_figure(reports.entries_of(reports.read_report(FOLDER / "report.json"))[name])
    figure.draw_without_rendering()
    for axis in figure.axes:
        label = axis.yaxis.label.get_window_extent()
        assert 0 <= label.y0 < label.y1 <= figure.bbox.y1


@pytest.mark.parametrize(
    ("text", "words"),
    [('{"format_version": 99, "claims": []}', "has format 99"), ("[1", "is damaged")],
)
@pytest.mark.parametrize("read", [reports.read_report, Record.read])
def test_a_later_or_damaged_file_is_refused(read, text, words, tmp_path):
    (tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match=words):
        read(tmp_path / "file")


@pytest.mark.parametrize(
    ("repeats", "told"),
    [
        ([[635, 69013, 707216]], "635, 69,013, 707,216"),
        ([56.5812], "56.58"),
        ([1000, 2000, 3000], "2,000 ± 1,000"),
        ([1, 0, 1], "1, 0, 1"),
        ([3, math.nan, 5], "3, none, 5"),
    ],
)
def test_values_in_words(repeats, told):
    assert in_words(summed_up({"only": [Measured(value) for value in repeats]})) == told


@pytest.fixture
def run():
    """A stored run, for a test to give its own spikes."""
    return olfbulb.load(DATA / "format1" / "finished")


def test_shuffled_spikes_leave_no_cell_its_rate_and_each_population_its_own(run):
    run.spikes = pd.DataFrame({"cell": [0] * 4000 + [len(run.cells) - 1] * 7, "time_ms": 1.0})
    counts = np.bincount(shuffled(run, "cells").spikes.cell)
    mitral = run.summary["populations"]["mitral"]
    assert counts[:mitral] == pytest.approx(4000 / mitral, rel=0.2)
    assert counts[mitral:].sum() == 7


def give_trains(run, first, second, duration_ms):
    run.summary["duration_ms"] = duration_ms
    cell = [0] * len(first) + [1] * len(second)
    run.spikes = pd.DataFrame({"cell": cell, "time_ms": [*first, *second]})


def test_a_lag_is_found_at_a_peak_and_not_in_a_flat_correlogram(run):
    first, unrelated = np.sort(np.random.default_rng(0).uniform(0, 99_000, (2, 2000)))
    give_trains(run, first, first + 7, 100_000)
    assert MEASURES["lag"].function(run).value == pytest.approx(7, abs=4)
    assert MEASURES["lag"].function(shuffled(run, "times")).value == 0
    give_trains(run, first, unrelated, 100_000)
    assert MEASURES["lag"].function(run).value == 0


def test_the_instantaneous_rate_hardly_sees_a_pause(run):
    burst = np.arange(0, 100, 20.0)
    give_trains(run, [*burst, *burst + 880], [], 1000)
    rates = MEASURES["instantaneous_rate"].function(run, [0, 1000], numbers=[0, 1]).sample
    assert rates == pytest.approx([(8 * 50 + 1.25) / 9, 0])


def test_a_silent_cell_is_not_dropped_from_a_mean(run):
    run.sniffs = pd.DataFrame({"time_ms": [0.0, 200.0]})
    give_trains(run, [50], [], 400)
    for name in ("locking", "times_in_sniff"):
        assert math.isfinite(MEASURES[name].function(run, [0, 400], numbers=[0, 0]).value)
        assert math.isnan(MEASURES[name].function(run, [0, 400], numbers=[0, 1]).value)


def test_the_sniff_that_opens_a_run_is_not_taken_for_an_answer(run, monkeypatch):
    run.phases = run.phases.assign(end_ms=600)
    sniffs = np.array([2.5, 200, 400])
    monkeypatch.setattr("olfbulb.analysis.phases.shared_sniffs_ms", lambda _: sniffs)
    # One cell alone in the opening sniff, and then every mitral cell alike.
    cells = range(run.summary["populations"]["mitral"])
    run.spikes = pd.DataFrame({"cell": [0, *cells], "time_ms": [50, *(250 for _ in cells)]})
    assert MEASURES["sparseness"].function(run, sniff=0).value == pytest.approx(0)
