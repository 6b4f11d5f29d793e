"""NetPyNE's rules, placement, NetStims and recording, against their definitions."""

import numpy as np
import pytest
from scipy import stats
from support import DATA, FORMS, experiment, simulate

from olfbulb import figures
from olfbulb.circuit import build_circuit
from olfbulb.circuit.recorded import traces

THIRD, RULE = DATA / "third.yaml", "connParams.among"
MANY = {"popParams.short_axon.numCells": 200}


def among(**keys):
    """The connections of one more rule, among 200 cells, and those cells' places."""
    conds = {"cellType": "deep"}
    rule = {"preConds": conds, "postConds": conds, "synMech": "gaba", **keys}
    circuit = build_circuit(experiment(THIRD, MANY | {RULE: rule}))
    table = circuit.connections
    own = type(table)(*(column[table.rule == "among"] for column in vars(table).values()))
    assert not np.any(own.pre == own.post)
    return own, circuit.cells.positions_um


def test_cells_without_a_position_fill_netpynes_box():
    ranges = {"popParams.short_axon": {"yRange": [300, 400], "znormRange": [0.5, 1]}, "sizeZ": 40}
    places = build_circuit(experiment(THIRD, MANY | ranges)).cells.positions_um[8:]
    for values, (low, high) in zip(places.T, [(0, 100), (300, 400), (20, 40)], strict=True):
        assert stats.kstest(values, "uniform", (low, high - low)).pvalue > 0.001


def test_without_a_key_all_are_connected_with_netpynes_defaults():
    table, _ = among()
    assert len(table) == 200 * 199
    assert {*table.weight, *table.delay_ms} == {1}
    assert (set(table.sec), set(table.loc)) == ({"soma"}, {0.5})


def test_probability_convergence_and_divergence():
    assert stats.binomtest(len(among(probability=0.1)[0]), 200 * 199, 0.1).pvalue > 0.001
    for key, end, other in (("convergence", "post", "pre"), ("divergence", "pre", "post")):
        table, _ = among(**{key: 7})
        assert set(np.bincount(getattr(table, end))[8:]) == {7}
        assert len(set(zip(table.pre, table.post, strict=True))) == 1400
        assert stats.chisquare(np.bincount(getattr(table, other))[8:]).pvalue > 0.001
    with pytest.warns(UserWarning, match="is 500, and gives 199"):
        assert len(among(convergence=500)[0]) == 200 * 199


def test_expressions_of_distance_and_chance():
    table, places = among(
        probability="exp(-dist_3D / 30)",
        delay="defaultDelay + dist_3D / propVelocity",
        weight="normal(5, 0.25)",
        loc="uniform(0.2, 0.4)",
    )
    apart = np.linalg.norm(places[8:, None] - places[8:], axis=2)
    assert len(table) == pytest.approx(np.exp(-apart / 30).sum() - 200, rel=0.05)
    assert table.delay_ms == pytest.approx(1 + apart[table.pre - 8, table.post - 8] / 500)
    assert stats.kstest(table.weight, "norm", (5, 0.5)).pvalue > 0.001  # NEURON takes a variance
    assert stats.kstest(table.loc, "uniform", (0.2, 0.2)).pvalue > 0.001


def test_several_mechanisms_and_synapses_share_their_pairs():
    table, _ = among(convergence=1, synMech=["ampa", "gaba"], weight=[1, 3], synsPerConn=2)
    first = table.post == 8
    assert len(set(table.pre[first])) == 1
    rows = zip(table.synMech[first], table.weight[first], table.loc[first], strict=True)
    assert sorted(rows) == [
        ("ampa", 1, 0.25),
        ("ampa", 1, 0.75),
        ("gaba", 3, 0.25),
        ("gaba", 3, 0.75),
    ]


def test_a_noisy_netstim_has_neurons_intervals():
    source = {"type": "NetStim", "interval": 10, "noise": 0.4, "start": 20}
    target = {"source": "noise", "conds": {"pop": "short_axon"}, "synMech": "ampa", "weight": 0.002}
    settings = MANY | {"stimSourceParams.noise": source, "stimTargetParams.noise": target}
    events = build_circuit(experiment(THIRD, settings, duration=3000)).events["noise"]
    trains = [events.time_ms[events.cell == cell] for cell in range(8, 208)]
    assert stats.kstest(np.diff(trains[0]), "expon", (6, 4)).pvalue > 0.001
    assert stats.kstest([train[0] for train in trains], "expon", (21, 4)).pvalue > 0.001
    assert set(events.peak_ns) == {2}


@pytest.mark.parametrize(
    ("given", "cells"),
    [
        (["all"], range(11)),
        (["granule", 0], [2, 3, 4, 5, 6, 7, 0]),
        ([("short_axon", [0, 2])], [8, 10]),
    ],
)
def test_the_forms_of_record_cells(given, cells):
    chosen = experiment(THIRD, recordCells=given)
    circuit = build_circuit(chosen)
    assert [trace.cell for trace in traces(chosen, circuit.cells, circuit.trees)] == list(cells)


def test_gates_currents_and_conductances_agree_in_both_forms_and_with_their_equations():
    settings = {
        "recordCells": [0, 8],
        "recordStep": 0.025,
        "recordTraces": {
            "m": {"mech": "na", "var": "m"},
            "h": {"mech": "na", "var": "h"},
            "g": {"mech": "na", "var": "g"},
            "ina": {"var": "ina"},
            "ampa": {"synMech": "ampa", "var": "g", "conds": {"pop": "short_axon"}},
        },
    }
    fast, reference = (simulate(THIRD, form, settings, form=form, duration=80) for form in FORMS)
    for cell in (0, 8):
        ours, theirs = fast.traces[cell].astype(float), reference.traces[cell]
        assert ours.m.max() > 0.9
        assert ours.h.iloc[0] == pytest.approx(
            1 / (1 + np.exp((-65 + 50 - (15 if cell else 10)) / 4))
        )
        for gate in "mh":
            assert ours[gate].to_numpy() == pytest.approx(theirs[gate].to_numpy(), abs=0.02)
        current = 0.04 * ours.m**3 * ours.h * (ours.soma - (60 if cell else 50))
        assert ours.ina.to_numpy() == pytest.approx(current.to_numpy(), abs=1e-5)
    since = fast.traces.index.to_numpy() - (fast.spikes.query("cell == 0").time_ms.iloc[0] + 2)
    expected = np.where(since > 1e-6, 0.008 * np.exp(-np.maximum(since, 0) / 2), 0)
    assert fast.traces[8, "ampa"].to_numpy() == pytest.approx(expected, abs=1e-6)
    assert list(fast.voltages.columns) == [(0, "soma"), (8, "soma")]
    titles = [axis.get_title("left") for axis in figures.variables(fast).axes]
    assert titles == list(settings["recordTraces"])


@pytest.mark.slow
def test_a_concentration_is_recorded():
    settings = {
        "mod_files.pool": {"file": str(DATA / "calcium_pool.mod")},
        "cellParams.deep.secs.soma.mechs.pool": {},
        "recordCells": [8],
        "recordTraces.calcium": {"var": "cai"},
    }
    calcium = simulate(THIRD, "run", settings, duration=30).traces[8, "calcium"]
    expected = 0.001 - 0.0008 * np.exp(-calcium.index.to_numpy() / 10)
    assert calcium.to_numpy() == pytest.approx(expected, rel=0.005)
