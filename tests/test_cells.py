"""Single cells against the authors' released cells."""

import json

import pytest
from support import AUTHORS, REFERENCE_IF_SLOW, cli, experiment, simulate, spike_times

from olfbulb.config.resolve import as_data
from olfbulb.readers.yaml_text import Document

CELLS = AUTHORS["cells"]
BY_NAME = {(entry["model"], entry["cell"]): entry for entry in CELLS}


def side_by_side(model, population, steps, sniffs):
    """A copy of the cell for each stimulus, after one that gets the probe for its resistance."""
    data = as_data(experiment(model))
    sources, targets = {}, {}
    for cell, amp in enumerate([-0.001, *steps]):
        sources[f"step{cell}"] = {"type": "IClamp", "del": 0, "dur": 1000, "amp": amp}
        conds = {"pop": population, "cellList": [cell]}
        targets[f"step{cell}"] = {"source": f"step{cell}", "conds": conds}
    if sniffs:
        sources["sniffs"] = {"type": "Sniffs", "interval_ms": 2000, "peak_ns": 1}
        targets["odor"] = data["stimTargetParams"]["odor"]
    levels = [{"level": ns, "glomeruli": [i]} for i, ns in enumerate(sniffs, 1 + len(steps))]
    places = [0] * (1 + len(steps) + len(sniffs))
    data |= {
        "popParams": {population: {"cellType": population, "positions_um": places}},
        "connParams": {},
        "stimSourceParams": sources,
        "stimTargetParams": targets,
        "odors": {"test": levels},
        "odor": "test",
        "recordCells": [0],
    }
    return Document(data, {(): "test"})


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
@pytest.mark.parametrize(("model", "population"), BY_NAME)
def test_cell_matches_the_authors(model, population, form):
    authors = BY_NAME[model, population]
    steps, sniffs = authors["step_nA"], authors.get("sniff_nS", {})
    results = simulate(side_by_side(model, population, steps, sniffs), "run", form=form)
    resistance = (results.voltages.iloc[-1, 0] + 65) / -0.001
    assert resistance == pytest.approx(authors["input_resistance_megohm"], rel=0.01)
    for cell, expected in enumerate([*steps.values(), *sniffs.values()], 1):
        times = spike_times(results, cell)
        assert list(times[times < 500]) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    ("population", "flag", "key", "size", "form"),
    [
        ("mitral", "--sniff", "sniff_nS", 10, "fast"),
        ("granule", "--step", "step_nA", 0.04, "reference"),
    ],
)
def test_cell_command_prints_json_alone(population, flag, key, size, form):
    done = cli("cell", "yu2013", population, flag, size, "--form", form, "--json")
    authors = BY_NAME["yu2013", population]
    found = json.loads(done.stdout)
    steps = [{"step_na": size, "spikes_ms": found["spike_times_ms"]}] if flag == "--step" else None
    assert found.pop("steps", None) == steps
    assert found == {
        "input_resistance_megohm": pytest.approx(authors["input_resistance_megohm"], rel=0.01),
        "rest_mv": pytest.approx(-65, abs=0.001),
        "spike_times_ms": pytest.approx(authors[key][size], abs=1),
    }
