"""The measures and the command with which the circuit is held against recordings."""

import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from support import PUBLIC, cli, experiment, needs_public_data

import olfbulb
from olfbulb.analysis.likeness import FORMULAS, agreement, likeness, pairs
from olfbulb.api.prediction import driven_by
from olfbulb.checks import predicted_tables
from olfbulb.checks.claims import FOLDER, all_claims
from olfbulb.checks.criteria import hold
from olfbulb.checks.measures import MEASURES, Measured, animals
from olfbulb.errors import InputError
from olfbulb.readers import chae2019
from olfbulb.schema.steps import warn_of_second_order

ODORS = ["apple", "pear", "=clove", "mint", "lime"]


@pytest.fixture
def _public(monkeypatch):
    monkeypatch.setenv("OLFBULB_DATA", str(PUBLIC))


def firing(trains, duration_ms, **more):
    """A run in which each of these mitral cells has those spikes."""
    cell = np.repeat(np.arange(len(trains)), [len(each) for each in trains])
    spikes = pd.DataFrame({"cell": cell, "time_ms": np.concatenate(trains)})
    cells = {"cell": range(len(trains)), "population": "mitral", "input": 0, "glomerulus": 0}
    return SimpleNamespace(
        spikes=spikes.sort_values("time_ms", ignore_index=True),
        cells=pd.DataFrame(cells),
        ablated_ms=np.full(len(trains), np.inf),
        summary={"duration_ms": duration_ms, "populations": {"mitral": len(trains)}},
        **more,
    )


def value(name, results, **arguments):
    return MEASURES[name].function(results, **arguments).value


def test_poisson_cells_that_share_a_quarter_of_their_spikes():
    random, end = np.random.default_rng(1), 400_000
    shared, *own = (random.uniform(0, end, random.poisson(hz * 400)) for hz in [1] + [3] * 20)
    trains = [np.sort(np.append(shared, each)) for each in own]
    results = firing([*trains, []], end, spec=experiment("yu2013/small"))
    assert value("median_rate", results) == pytest.approx(4, abs=0.15)
    assert value("interval_cv", results) == pytest.approx(1, abs=0.05)
    assert value("fano_factor", results) == pytest.approx(1, abs=0.08)
    assert value("count_correlation", results) == pytest.approx(0.25, abs=0.05)


def test_even_cells_do_not_vary_and_silent_ones_give_no_value():
    spec = experiment("yu2013/small")
    even = firing([np.arange(50, 5000, 100.0)] * 2, 5000, spec=spec)
    assert (value("interval_cv", even), value("fano_factor", even)) == (0, 0)
    silent = firing([[], []], 5000, spec=spec)
    for name in ("interval_cv", "fano_factor", "count_correlation"):
        assert np.isnan(value(name, silent))


def test_the_partners_effect_is_read_from_the_steps():
    """Step k gives 5k spikes alone and 4k with the partner, but the last one blocks the cell."""
    spikes = [
        np.linspace(onset + 1, onset + 399, each * k if k < 8 else 1)
        for first, each in ((600, 5), (7400, 4))
        for k, onset in enumerate(first + 800 * np.arange(8), 1)
    ]
    results = firing([np.concatenate(spikes), []], 13800, spec=experiment("mouse/pair"))
    assert value("partner_effect", results, own_hz=[25, 75]) == pytest.approx(50 / 5)
    assert np.isnan(value("partner_effect", results, own_hz=[75, 105]))


def test_paired_cells_show_what_their_spread_hides():
    rates = np.arange(30.0)
    of = [[Measured(15, rates + 0.5)], [Measured(14.5, rates)]]
    assert hold({"test": "greater", "over": "paired cells"}, of).passes
    assert not hold({"test": "greater", "over": "cells"}, of).passes
    assert not hold({"test": "greater", "over": "paired cells"}, of[::-1]).passes


def test_a_field_counts_for_the_pairs_that_it_has():
    first = pd.DataFrame([[1, 2, 3], [2, 4, 6], [3, 2, 1]], list("cab"))
    second = pd.DataFrame([[1, 2, 3], [3, 2, 1], [0, 0, 0]], list("cab"))
    assert pairs(likeness([first, second])) == pytest.approx([0, -1, -1])


def test_half_bulbs_that_are_recorded_apart_give_the_score_of_their_mean(monkeypatch):
    random = np.random.default_rng(1)
    common = random.normal(size=(12, 3))
    cells, *halves = (
        pd.DataFrame(common @ random.normal(size=(3, 20)) + random.normal(size=(12, 20)))
        for _ in range(5)
    )
    monkeypatch.setattr(animals, "_imaged", lambda _: likeness([cells]))
    monkeypatch.setattr(animals, "responses_hz", lambda half, _: half)
    score = MEASURES["imaged_score"]
    pooled = score.pool([score.function(half, "mitral") for half in halves])
    mean = np.mean([np.corrcoef(half)[np.triu_indices(12, 1)] for half in halves], axis=0)
    expected = np.corrcoef(mean, np.corrcoef(cells)[np.triu_indices(12, 1)])[0, 1]
    assert pooled.value == pytest.approx(expected, abs=0.001)
    assert score.pool([score.function(half, "mitral", True) for half in halves]).value < 0.3


@needs_public_data
@pytest.mark.usefixtures("_public")
def test_the_imaging_gives_the_known_sizes_and_scores():
    tables = [olfbulb.read_odors(name) for name in chae2019.HALF_BULBS]
    assert sum(len(each.positions) for each in tables) == 871
    for name, cells, scores in (("mitral", 642, [0.31, 0.36]), ("tufted", 247, [0.22, 0.32])):
        assert np.hstack(chae2019.cells(name)).shape == (49, cells)
        found = [value("formula_score", None, population=name, formula=f) for f in FORMULAS]
        assert found == pytest.approx(scores, abs=0.005)


@needs_public_data
@pytest.mark.usefixtures("_public")
def test_the_claims_run_what_predict_runs():
    (claim,) = (each for each in all_claims() if each.id == "animals.imaged.mitral")
    runs = claim.of["mitral"].run.repeats
    assert {each.set["odor_table.file"]: each.settings for each in runs} == {
        name: driven_by(name, 1, chae2019.common_odors()) for name in chae2019.HALF_BULBS
    }
    assert [each.seeds for each in runs] == [[seed] for seed in range(11, 21)]


@pytest.mark.parametrize("name", ["mouse/imaged", "migliore2014/in-vivo"])
def test_a_thinned_bulb_warns_of_its_step_only_once_it_is_changed(name):
    with warnings.catch_warnings(action="error"):
        warn_of_second_order(experiment(name, {"bulb.glomeruli.count": 20}))
    for changes in ({"dt": 0.25}, {"cellParams.*mitral.morphology.segment_um": 80}):
        with pytest.warns(UserWarning, match="second-order step"):
            warn_of_second_order(experiment(name, changes))


def imaging():
    """Six glomeruli. Apple and pear are nearly alike, and mint drives those that they spare."""
    responses = [[5, 4, 3, 0, 0, 0], [4, 5, 3, 0, 0, 0], [0, 5, 0, 4, 0, 1], [0, 0, 0, 3, 5, 4]]
    table = pd.DataFrame([*responses, [3, 0, 0, 0, 0, 5]], ODORS).T
    return table.assign(x=[10, 20, 30, 10, 20, 30], y=[0, 0, 0, 9, 9, 9])


SMALL = {
    "popParams.granule": None,
    "connParams.reciprocal": None,
    "phases.*.duration": 100,
    "trials.duration": 300,
    "trials.rest_ms": 300,
    "odor_table.mean_level": 0.3,
}


@pytest.mark.filterwarnings("ignore:the second-order step")
def test_a_prediction_follows_the_glomeruli_and_is_scored_on_the_odors_that_cells_share():
    imaging().to_csv("glomeruli.csv", index=False)
    cells = imaging()[["mint", "pear", "apple", "lime"]].rename(columns=str.upper)
    cells.assign(rose=[1.5, 0, 2, 0, 1, 0]).to_csv("cells.csv", index=False)
    flags = ["--um-per-unit", 10, "--experiment", "migliore2014/imaged", "--ranks", 1]
    flags += [f"--set={key}={'null' if own is None else own}" for key, own in SMALL.items()]
    done = cli("predict", "glomeruli.csv", "--mitral", "cells.csv", "--out", "out", *flags)
    assert done.returncode == 0, done.stderr
    table = pd.read_csv("out/mitral.csv", index_col=0)
    assert list(table.index) == list(table.columns) == ["apple", "pear", "'=clove", "mint", "lime"]
    assert table.loc["apple", "pear"] > 0.7 > -0.5 > table.loc["apple", "mint"]
    scores = pd.read_csv("out/scores.csv", index_col=0).mitral
    assert scores["the glomeruli as they are"] == 1
    assert scores["the model"] == pytest.approx(
        agreement(table, cells.rename(columns=str.lower).corr()), abs=0.001
    )
    assert Path("out/likeness.png").stat().st_size > 10_000

    written = Path("out/runs/1/results.h5").stat().st_mtime_ns
    asked = {"out": "out", "um_per_unit": 10, "experiment": "migliore2014/imaged"}
    again = olfbulb.predict("glomeruli.csv", settings=SMALL, **asked)
    assert again.likeness["mitral"].to_numpy() == pytest.approx(table.to_numpy(), abs=1e-4)
    assert Path("out/runs/1/results.h5").stat().st_mtime_ns == written

    olfbulb.predict(["glomeruli.csv"] * 2, settings=SMALL, ranks=1, **asked)
    first, second = (olfbulb.load(f"out/runs/{number}").trials.odor for number in (1, 2))
    assert sorted(first) == sorted(second)
    assert list(first) != list(second)


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"imaging": imaging().drop(columns=["x", "y"])}, "no positions"),
        ({"imaging": [imaging(), imaging().drop(columns=["pear", "mint"])]}, "3 odors in common"),
        ({"imaging": []}, "at least one"),
        ({"um_per_unit": 1000}, "beyond the bulb"),
        ({"cells": {"granule": imaging()}}, "tufted"),
        ({"cells": {"mitral": imaging().drop(columns=["pear", "mint"])}}, "3 odors in common"),
        ({"settings": {"phases.1.name": "quiet"}}, "spontaneous"),
    ],
)
def test_a_mistake_is_named_before_anything_is_simulated(changes, told):
    with pytest.raises(InputError, match=told):
        olfbulb.predict(**{"imaging": imaging(), "um_per_unit": 10, "out": "out"} | changes)
    assert not Path("out").exists()


def test_a_table_of_the_users_is_not_replaced():
    imaging().to_csv("mitral.csv")
    with pytest.raises(InputError, match="is not from a prediction"):
        olfbulb.predict(imaging(), um_per_unit=10, cells={"mitral": "mitral.csv"}, out=".")


@pytest.mark.parametrize("population", ["mitral", "tufted"])
def test_the_committed_prediction_is_the_recorded_one(population):
    table = pd.read_csv(FOLDER / f"chae2019-{population}.csv", index_col=0)
    assert table.shape == (49, 49)
    own = predicted_tables.recorded(population)
    assert list(table.index) == list(table.columns) == list(own.index)
    assert table.to_numpy() == pytest.approx(own.to_numpy(), abs=1e-4)
