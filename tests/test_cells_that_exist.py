"""Summaries, measures and figures count a cell until it is ablated, and no longer."""

import math
import warnings
from pathlib import Path

import numpy as np
import pytest
from support import DATA, TINY_BULB, simulate

import olfbulb
from olfbulb import figures
from olfbulb.measures import MEASURES
from olfbulb.measures.asked import Asked, of_a_run
from olfbulb.report.comparison_figures import population_rates
from olfbulb.report.run_page import write_report
from olfbulb.report.words import sentences

CASES = DATA / "cases"
RING = CASES / "tiny-ring.yaml"
LEARNING = {
    "plasticity": True,
    "connParams.reciprocal.excitatory.initial_state": 30,
    "connParams.reciprocal.inhibitory.initial_state": 20,
}


def measured(results, name, **arguments):
    return MEASURES[name].function(results, **arguments).value


def spikes(results, cells, start, end):
    return len(results.spikes.query("cell in @cells and @start < time_ms <= @end"))


@pytest.fixture(scope="module")
def ablated(tmp_path_factory):
    return simulate(CASES / "ablated.yaml", tmp_path_factory.mktemp("ablated"))


@pytest.fixture(scope="module")
def in_turn(tmp_path_factory):
    """Two mitral cells go, then half of the granule cells are renewed, then every cell goes."""
    phases = [
        {"name": "whole", "duration": 400},
        {"name": "half", "duration": 400, "ablate": {"pop": "mitral", "cellList": [0, 2]}},
        {"name": "new", "duration": 200, "renew": {"pop": "granule", "cellList": [0, 1, 2, 3]}},
        {"name": "empty", "duration": 100, "ablate": {"pop": ["mitral", "granule"]}},
    ]
    settings = LEARNING | {"stimSourceParams.sniffs.interval_ms": 100, "recordLFP": "mean_voltage"}
    folder = tmp_path_factory.mktemp("in_turn")
    return simulate(RING, folder, settings, phases=phases, duration=1100)


def test_the_two_cells_that_are_left_give_the_rate(ablated):
    assert spikes(ablated, [0, 1], 240, 400) / 2 / 0.16 == 56.25
    assert ablated.summary["rates_hz"]["mitral"] == 56.25
    assert ablated.summary["rates_hz"]["mitral_strongest"] == 56.25
    assert ablated.summary["ablated_cells"] == {"mitral": 2, "granule": 0}
    told = " ".join(sentences(ablated.summary))
    assert "mitral cells fired at 56.2 Hz" in told
    assert "2 mitral cell(s) were ablated" in told
    assert measured(ablated, "rate", ms=[240, 400]) == 56.25
    assert measured(ablated, "silent_share") == 0
    assert math.isnan(measured(ablated, "synchrony", cells=[0, 2]))
    assert math.isnan(measured(ablated, "lag", cells=[0, 2]))
    driven = figures.input_and_rates(ablated).axes[1].lines[0].get_ydata()
    assert (len(driven), driven.mean()) == (2, 56.25)


def test_each_phase_has_its_own_cells(in_turn):
    whole, half, new, empty = in_turn.summary["phases"]
    assert whole["mitral_hz"] == pytest.approx(spikes(in_turn, range(4), 0, 400) / 4 / 0.4, 1e-4)
    assert half["mitral_hz"] == pytest.approx(spikes(in_turn, [1, 3], 400, 800) / 2 / 0.4, 1e-4)
    granule_spikes = spikes(in_turn, range(4, 12), 800, 1000)
    assert new["granule_hz"] == pytest.approx(granule_spikes / 8 / 0.2, 1e-4)
    assert empty["mitral_hz"] is empty["granule_hz"] is None
    start, end = in_turn.sniffs.time_ms[in_turn.sniffs.time_ms >= 400].iloc[:2]
    a, b = (spikes(in_turn, [cell], start, end) for cell in (1, 3))
    assert half["first_sparseness"] == pytest.approx((a - b) ** 2 / (a**2 + b**2), abs=1e-4)
    cell_seconds = 2 * 0.4 + 2 * 1.0
    expected = spikes(in_turn, range(4), 0, 1100) / cell_seconds
    assert measured(in_turn, "rate") == pytest.approx(expected)


def test_weights_are_those_of_the_synapses_that_exist_then(in_turn):
    weights, owner = in_turn.weights("inhibitory"), in_turn.synapses.mitral.to_numpy()
    for time_ms, cells in ((400, [0, 1, 2, 3]), (1000, [1, 3])):
        expected = np.mean([weights.loc[time_ms, owner == cell].mean() for cell in cells])
        found = measured(in_turn, "weight", half="inhibitory", at_ms=time_ms)
        assert found == pytest.approx(expected)
    assert in_turn.summary["mean_weights"] == {"excitatory": None, "inhibitory": None}


def test_a_run_with_no_cell_left_says_so_and_has_every_page(in_turn, ablated):
    assert set(in_turn.summary["rates_hz"].values()) == {None}
    told = " ".join(sentences(in_turn.summary))
    assert "no cell was left to fire" in told
    assert "No reciprocal synapse is left" in told
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        write_report(in_turn, Path("report.html"))
        olfbulb.compare(ablated, in_turn, out="compared")
    assert "nan" not in Path("report.html").read_text().partition("<noscript>")[0].split()
    over_time = population_rates((ablated, in_turn)).axes[0].patches[1].get_data().values
    assert np.isnan(over_time[-1])


def test_no_measure_has_a_value_when_every_cell_is_ablated():
    results = simulate(RING, "run", ablate={"pop": ["mitral", "granule"]}, recordLFP="mean_voltage")
    given = {"ms": [0, 400], "first_ms": [0, 200], "later_ms": [200, 400], "half": "inhibitory"}
    given |= {"um": [0, 400], "to_um": 100, "beyond_um": 100, "centre_um": 0, "ratio": 2}
    given |= {"cell": 0, "between_ms": [0, 100], "name": "cluster", "extreme": "max"}
    given |= {"odor": "mine", "numbers": [0, 3], "onset_ms": 0, "amp_na": 1, "statistic": "mean"}
    values = {}
    for name, each in of_a_run().items():
        code = each.function.__code__
        arguments = {k: v for k, v in given.items() if k in code.co_varnames[: code.co_argcount]}
        taken = Asked(name, each, arguments)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            values[name] = taken.take(results).value
    assert {name: value for name, value in values.items() if not math.isnan(value)} == {}
    write_report(results, Path("report.html"))
    assert "Every mitral cell is ablated" in Path("report.html").read_text()


def test_cells_that_were_ablated_where_the_weights_come_from_live_and_count(ablated):
    with pytest.warns(UserWarning, match="alive here"):
        later = simulate(RING, "run", weights_from=str(ablated.folder))
    assert spikes(later, [2, 3], 240, 400) > 0
    expected = spikes(later, range(4), 240, 400) / 4 / 0.16
    assert later.summary["rates_hz"]["mitral"] == pytest.approx(expected, rel=1e-4)
    assert "ablated_cells" not in later.summary


def test_the_fields_proxy_is_the_mean_of_the_somata_that_exist(in_turn):
    somata, proxy = in_turn.voltages.xs("soma", axis=1, level="site"), in_turn.lfp.iloc[:, 0]
    for span, cells in ((slice(1, 399), [0, 1, 2, 3]), (slice(401, 999), [1, 3])):
        expected = somata.loc[span, cells].mean(axis=1)
        np.testing.assert_allclose(proxy.loc[span], expected, atol=1e-3)
    assert proxy.loc[1001:].isna().all()


@pytest.mark.slow
@pytest.mark.parametrize("gone", [{"pop": "granule", "fraction": 0.5}, {"pop": "mitral"}])
def test_a_bulbs_figures_draw_the_cells_that_are_left(gone):
    results = simulate(TINY_BULB, "run", ablate=gone, duration=30)
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        write_report(results, Path("report.html"))
    if gone["pop"] == "mitral":
        assert figures.dendrites(results) is figures.granule_layer(results) is None
        return
    left = (results.cells.population == "granule").sum() - len(results.chosen["ablate"])
    assert len(figures.granule_layer(results).axes[1].collections[0].get_offsets()) == left
