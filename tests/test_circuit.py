"""Wiring and input, against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import experiment

from olfbulb.anatomy.cable import segment_areas_um2
from olfbulb.circuit import build_circuit
from olfbulb.forms import derive


@pytest.fixture(scope="module")
def full():
    return build_circuit(experiment("yu2013/full"))


def test_the_published_ring(full):
    synapses = full.synapses
    contacts = np.bincount(synapses.spine_cell)[500:]
    assert (contacts.min(), contacts.max()) == (25, 75)
    assert len(synapses) == pytest.approx(500_000, rel=0.01)
    assert len(np.unique(synapses.dendrite_cell * 10**6 + synapses.spine_cell)) == len(synapses)
    x = full.cells.x_um
    reached = (x[synapses.dendrite_cell] + synapses.side * synapses.distance_um) % 5000
    np.testing.assert_allclose(reached, x[synapses.spine_cell])
    counts, _ = np.histogram(synapses.distance_um, 10, (0, 1500))
    assert counts == pytest.approx(len(synapses) / 10, rel=0.03)
    assert (full.cells.glomerulus[422], full.cells.input[422]) == (84, 1)


def test_inputs_have_the_published_ranges(full):
    sniffs, odor = full.sniffs.time_ms, full.events["odor"]
    assert sniffs[0] == 2.5
    assert 100 <= np.diff(sniffs).min() < np.diff(sniffs).max() <= 250
    assert len(odor.cell) == len(sniffs) * 18 * 5
    per_level = odor.peak_ns / full.cells.input[odor.cell]
    assert (per_level.min(), per_level.max()) == pytest.approx((1.6, 2.4), abs=0.01)
    for label, peaks, interval in (("mitral", (3, 7), 400), ("granule", (0.5, 1.5), 500)):
        events = full.events[f"{label}_background"]
        assert set(full.cells.population[events.cell]) == {label}
        assert (events.peak_ns.min(), events.peak_ns.max()) == pytest.approx(peaks, abs=0.01)
        assert len(events.cell) / len(set(events.cell)) == pytest.approx(10_000 / interval, abs=1)


places = st.lists(st.integers(-30, 130).map(lambda step: step * 25), min_size=1, max_size=12)


@given(places, places, st.integers(1, 30), st.sampled_from([None, 1000, 2500]))
def test_every_pair_in_reach_meets_and_no_other(mitral, granule, steps, ring):
    reach = 50 * steps
    settings = {
        "popParams.mitral.positions_um": mitral,
        "popParams.granule.positions_um": granule,
        "cellParams.mitral.secs.lateral*.geom.L": 1500,
        "connParams.reciprocal.reach_um": reach,
        "connParams.reciprocal.connFunc": "ring" if ring else "line",
        "connParams.reciprocal.circumference_um": ring,
    }
    synapses = build_circuit(experiment("mctavish2012", settings)).synapses

    def apart(a, b):
        return min((a - b) % ring, (b - a) % ring) if ring else abs(a - b)

    expected = [
        (m, len(mitral) + g, apart(a, b))
        for m, a in enumerate(mitral)
        for g, b in enumerate(granule)
        if apart(a, b) <= reach
    ]
    assert (
        sorted(zip(synapses.dendrite_cell, synapses.spine_cell, synapses.distance_um, strict=True))
        == expected
    )


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("yu2013/small", marks=pytest.mark.slow),
        "mctavish2012/synchrony",
        "migliore2007/two-columns",
    ],
)
@given(short=st.integers(1, 3000))
def test_a_longer_run_begins_like_a_shorter_one(name, short):
    brief, long = (build_circuit(experiment(name, duration=end)) for end in (short, 3001))
    for label, events in long.events.items():
        early = events.time_ms < short
        for column in ("cell", "time_ms", "peak_ns"):
            np.testing.assert_array_equal(
                getattr(events, column)[early], getattr(brief.events[label], column)
            )


def test_wiring_seed_holds_the_wiring_while_the_input_changes():
    first, other, rewired = (
        build_circuit(experiment("yu2013/small", **seeds))
        for seeds in ({}, {"seed": 2, "wiring_seed": 1}, {"seed": 2})
    )
    assert np.array_equal(first.synapses.dendrite_cell, other.synapses.dendrite_cell)
    assert not np.array_equal(first.synapses.dendrite_cell, rewired.synapses.dendrite_cell)
    assert first.sniffs.time_ms[1] != other.sniffs.time_ms[1]


def test_the_column_shares_its_spines_and_the_ring_folds_them():
    def form(name, kind):
        chosen = experiment(name, form=kind)
        return derive(chosen, build_circuit(chosen))

    column = form("migliore2007/column", "fast")
    assert (len(column.circuit.synapses), column.compartments.sum()) == (100, 2 * 122 + 50 * 23)
    assert list(column.sides["inhibitory"].sec[:3]) == [
        "soma",
        "lateral_dendrite_left",
        "lateral_dendrite_right",
    ]
    ring = form("yu2013/small", "fast")
    assert ring.compartments.sum() == 18_500
    spines = np.sum(ring.circuit.synapses.spine_cell == 100)
    cm = ring.cell_rule(100)["secs"]["distal_dendrite"]["geom"]["cm"]
    dendrite_um2, spine_um2 = np.pi * 0.4 * 100, np.pi * (0.2 * 2 + 1 * 1)
    assert np.mean(cm) * dendrite_um2 == pytest.approx(4 * dendrite_um2 + 1 * spines * spine_um2)


def test_a_cone_has_its_slant_area():
    hillock = experiment("yu2013").cellParams["mitral"].secs["hillock"].geom
    wide, narrow = 16.917 / 2, 4.583 / 2
    area = np.pi * (wide + narrow) * np.hypot(5, wide - narrow)
    assert segment_areas_um2(hillock).sum() == pytest.approx(area)
