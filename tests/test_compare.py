"""Two runs side by side."""

import csv
from pathlib import Path

import numpy as np
import pytest
from stored_runs import RING, edited_ring
from support import DATA, cli

import olfbulb
from olfbulb import InputError
from olfbulb.report.comparison_figures import outcome_bars, population_rates


def test_only_the_settings_that_differ_are_listed_down_to_a_phases_own():
    def phases(plasticity):
        return {"phases": [{"duration": 60}, {"duration": 60, "plasticity": plasticity}]}

    control = edited_ring("control", phases(True))
    changes = {"synMechParams.inhibitory.peak_ns": 4, "wiring_seed": 3, "description": "other"}
    drug = edited_ring("drug", phases(False) | changes)
    comparison = olfbulb.compare(control, drug.folder)
    assert comparison.settings.T.to_dict("list") == {
        "phases.1.plasticity": [True, False],
        "synMechParams.inhibitory.peak_ns": [1, 4],
        "wiring_seed": [None, 3],
    }
    assert comparison.page is None
    assert sorted(path.name for path in Path().iterdir()) == ["control", "drug"]


def test_outcomes_are_whatever_either_run_has():
    summary = {
        "rates_hz": {"mitral": 50.0, "tufted": 7.0},
        "measures": {"synchrony": 0.25},
        "phases": [{"name": "odor", "start_ms": 0, "tufted_hz": 3.0}],
    }
    populations = {"cells/population": ["mitral", "mitral", "tufted", "granule"]}
    other = edited_ring("other", summary=summary, datasets=populations)
    comparison = olfbulb.compare(RING, other)
    outcomes = comparison.outcomes
    assert list(outcomes.loc["rates_hz.mitral"]) == pytest.approx([52.083, 50, -2.083])
    assert list(outcomes.loc["cells.granule"]) == [2, 1, -1]
    only_second = outcomes["second"][outcomes["first"].isna()]
    assert only_second.to_dict() == {
        "measures.synchrony": 0.25,
        "rates_hz.tufted": 7,
        "cells.tufted": 1,
        "phases.odor.tufted_hz": 3,
    }
    assert "No setting differs" in str(comparison)
    assert outcome_bars(outcomes).axes[-1].get_yticklabels()[0].get_text() == "synchrony"

    over_time, by_cell = population_rates(comparison.runs).axes[-2:]
    rate_hz = (other.spikes.cell == 2).sum() / 0.12
    assert over_time.get_ylabel() == "tufted (Hz)"
    assert np.mean(over_time.patches[1].get_data().values) == pytest.approx(rate_hz)
    assert [list(line.get_ydata()) for line in by_cell.lines] == [[pytest.approx(rate_hz)]]
    assert rate_hz > 0


def test_the_command_writes_a_page_in_which_a_users_text_stays_text():
    odor = "=1+<script>"
    summary = {"name": "<script>", "measures": {r"$\x$": 1}}
    edited_ring("odd", {"odors": {odor: [1, 1]}, "odor": odor}, summary)
    done = cli("compare", RING, "odd", "--out", "out")
    assert done.returncode == 0, done.stderr
    assert "rates_hz.mitral" in done.stdout
    page = Path("out/compare.html").read_text(encoding="utf-8")
    assert "=1+&lt;script&gt;" in page
    assert "<script" not in page
    assert page.count("src=") == page.count('src="data:image/png') == 3
    with open("out/settings.csv", encoding="utf-8") as file:
        assert ["odor", "octanal", f"'{odor}"] in list(csv.reader(file))


def test_runs_of_other_models_and_releases_compare_and_a_users_file_is_kept():
    Path("outcomes.csv").write_text("mine")
    bulb = DATA / "format1" / "bulb-finished"
    with pytest.raises(InputError, match=r"outcomes\.csv: holds other data"):
        olfbulb.compare(RING, bulb, out=".")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [
        ("outcomes.csv", "mine")
    ]
    comparison = olfbulb.compare(RING, bulb)
    assert list(comparison.settings.loc["dt"]) == [0.1, 0.025]
    assert list(comparison.settings.loc["hParams.secondorder"]) == [2, 0]
    assert "72 to 120 ms in the first run, and 36 to 60 ms in the second" in str(comparison)


@pytest.mark.parametrize(
    ("second", "told"),
    [
        (RING, "is given twice"),
        (DATA / "format2" / "ring-interrupted", "has not finished"),
        (None, "second should be a run's results or its folder"),
    ],
)
def test_mistakes(second, told):
    with pytest.raises(InputError, match=told):
        olfbulb.compare(RING, second, out="out")
    assert not Path("out").exists()
