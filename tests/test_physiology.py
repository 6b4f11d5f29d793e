"""A run that leaves the model's range of voltages fails, and cells in block are counted."""

import re
from pathlib import Path

import pytest
from support import FORMS, TINY, cli, simulate

from olfbulb import SimulationError
from olfbulb.report.words import sentences


def current(amp_na, pop, cells, **site):
    return {
        "stimSourceParams.probe": {"type": "IClamp", "del": 10, "dur": 100, "amp": amp_na},
        "stimTargetParams.probe": {"source": "probe", "conds": {"pop": pop, "cellList": cells}}
        | site,
    }


def test_the_cell_command_fails_with_an_absurd_current():
    done = cli("cell", "yu2013", "granule", "--step", -100)
    assert done.returncode == 1
    assert "soma of granule cell 2" in done.stderr
    assert "the current of -100 nA" in done.stderr


@pytest.mark.parametrize(("form", "ranks"), [*((form, 1) for form in FORMS), ("fast", 2)])
def test_a_dendrite_that_nobody_records_ends_the_run(form, ranks):
    """Half a millisecond into a dendrite's tip: it is back in range long before the run ends."""
    settings = current(-1, "granule", [17], sec="distal_dendrite", loc=0.95)
    settings["stimSourceParams.probe"]["dur"] = 0.5
    with pytest.raises(SimulationError) as raised:
        simulate(TINY, "run", settings, ranks, form=form, duration=40, recordCells=[])
    found = re.search(
        r"at (\S+) ms .* distal_dendrite of granule cell 29 .* -1 nA", str(raised.value)
    )
    assert found, raised.value
    assert 10 < float(found[1]) <= 10.5
    assert not Path("run/summary.json").exists()


def test_a_reversal_potential_beyond_the_range_is_named():
    settings = {"cellParams.mitral.secs.*.ions.na.e": 150}
    with pytest.raises(SimulationError, match=r"mitral cell .* potential of 150 mV"):
        simulate(TINY, "run", settings, duration=60)


def test_cells_in_depolarisation_block_are_counted_and_not_those_that_fire():
    settings = current(0.5, "granule", [0, 1, 2]) | {"recordCells": [12, 15]}
    settings["stimSourceParams.mild"] = {"type": "IClamp", "del": 0, "dur": 100, "amp": 0.05}
    settings["stimTargetParams.mild"] = {"source": "mild", "conds": {"pop": "granule"}}
    results = simulate(TINY, "run", settings, odor="none", duration=100)
    late = results.voltages.loc[60:]
    assert late[12, "soma"].min() > -40
    assert late[15, "soma"].min() < -40 < late[15, "soma"].max()
    assert results.summary["blocked_cells"] == {"mitral": 0, "granule": 3}
    assert "3 granule cell(s) sat above threshold" in " ".join(sentences(results.summary))


def test_a_spike_that_overshoots_for_one_second_order_step_is_no_failure():
    alone = {"popParams.granule": None, "connParams.reciprocal": None, "hParams.secondorder": 2}
    axon = {
        "recordCells": [0, 1, 2, 3, 4],
        "recordTraces.axon": {"sec": "initial_segment", "loc": 0.9},
    }
    results = simulate("migliore2014/glomerulus", "run", alone | axon, dt=0.1, duration=100)
    assert 40 < results.voltages.max().max() < 50  # at the steps' ends it is over 100 mV
