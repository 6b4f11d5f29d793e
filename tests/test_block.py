"""Depolarisation block in a network, and what `cell` says of block and of a rest that fails."""

import numpy as np
import pytest
from support import (
    DATA,
    PUBLISHED_STEP,
    TINY,
    assert_same_on_two_ranks_and_resumed,
    cli,
    simulate,
)

import olfbulb
from olfbulb.analysis.one_cell import Trace
from olfbulb.measures import MEASURES
from olfbulb.report.cell_words import about_cell
from olfbulb.report.words import sentences

CASES = DATA / "cases"
# A current into three dendrites holds them above the threshold, and leaves their somata under it.
HELD = {
    "odor": "none",
    "phases": [{"name": "held", "duration": 100}, {"name": "free", "duration": 60}],
    "duration": 160,
    "stimSourceParams.hold": {"type": "IClamp", "amp": 0.06},
    "stimTargetParams.hold": {
        "source": "hold",
        "conds": {"pop": "granule", "cellList": [0, 1, 2]},
        "sec": "distal_dendrite",
        "loc": 0.9,
        "phases": ["held"],
    },
    "recordCells": ["granule"],
    "recordTraces.dend": {"sec": "distal_dendrite", "loc": 0.9},
}


def staying_above(results, site, end_ms):
    v = results.voltages.xs(site, axis=1, level="site").loc[end_ms - 20 : end_ms]
    return list(v.columns[v.min() > -40])


@pytest.mark.parametrize(
    "how",
    [{}, PUBLISHED_STEP, pytest.param({"form": "reference"}, marks=pytest.mark.slow)],
    ids=["default", "published step", "reference"],
)
def test_a_blocked_dendrite_counts_though_its_soma_is_free(how):
    results = simulate(TINY, "run", HELD | how)
    assert staying_above(results, "dend", 100) == [12, 13, 14]
    assert staying_above(results, "soma", 100) == staying_above(results, "dend", 160) == []
    held, free = results.summary["phases"]
    assert (held["blocked_cells"]["granule"], held["blocked_somata"]["granule"]) == (3, 0)
    assert free["blocked_cells"] == results.summary["blocked_cells"] == {"mitral": 0, "granule": 0}
    assert "3 granule cell(s) at 100 ms" in " ".join(sentences(results.summary))
    share = MEASURES["blocked_share"].function(results, ms=[0, 100], population="granule")
    assert share.value == 3 / 24


def test_block_that_began_before_a_checkpoint_is_the_same_on_two_ranks_and_resumed(monkeypatch):
    whole = simulate(TINY, "whole", HELD)
    assert whole.summary["phases"][0]["blocked_cells"]["granule"] == 3
    assert_same_on_two_ranks_and_resumed(TINY, HELD, whole, 90, monkeypatch)


@pytest.mark.slow
def test_the_small_ring_has_as_many_blocked_cells_as_its_traces_show():
    results = simulate(CASES / "blocked-dendrites.yaml", "run")
    assert len(staying_above(results, "dend", 5000)) == 121
    assert results.summary["blocked_cells"] == {"mitral": 0, "granule": 121}
    assert results.summary["blocked_somata"] == {"mitral": 0, "granule": 48}


def test_a_cell_that_fires_by_itself_has_no_rest():
    leaky = {"cellParams.mitral.secs.*.mechs.pas.e": -45}
    found = olfbulb.cell("yu2013", "mitral", step_na=0, settings=leaky, progress=False)
    assert found["rest_mv"] is found["input_resistance_megohm"] is None
    interval_ms = np.diff(found["spike_times_ms"])[-1]
    assert found["spontaneous_hz"] == pytest.approx(1000 / interval_ms, abs=2)
    assert "fires by itself" in about_cell(found)[0]


def test_a_cell_says_when_it_went_into_block():
    done = cli("cell", "mctavish2012", "mitral", "--step", 0.9)
    assert "Spikes: 18," in done.stdout
    assert "went into depolarisation block, from 181.1 to 500 ms" in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("form", ["fast", "reference"])
def test_a_rest_that_the_cell_leaves_is_named(form):
    without_ks = {"cellParams.mitral.secs.*.mechs.ks.gbar": 0}
    found = olfbulb.cell(
        CASES / "bursting.yaml", "mitral", step_na=0, settings=without_ks, form=form, progress=False
    )
    assert found["cannot_rest_at_mv"] == -65
    assert found["rest_mv"] == pytest.approx(-72.1, abs=0.05)
    assert "cannot rest at its rest_mv of -65 mV" in " ".join(about_cell(found))


def test_a_cell_that_is_blocked_without_input_has_no_rest():
    leaky = {"cellParams.granule.secs.*.mechs.pas": {"e": 0, "g": 0.01}}
    found = olfbulb.cell("yu2013", "granule", settings=leaky, progress=False)
    assert found["rest_mv"] is None
    assert found["blocked_at_rest_mv"] > -40


def test_a_plateau_under_a_high_threshold_is_block_and_fast_spikes_on_it_are_not():
    time = np.arange(0, 201.0)
    spikes = np.arange(10, 101.0, 10)
    v = np.where(np.isin(time, spikes), 30, np.where(time < 10, -65, -30))
    assert Trace(time, v, spikes, threshold_mv=0).blocks_ms == [[100, 200]]
