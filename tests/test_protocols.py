"""Phases, mixtures, special synapses and synthetic odors."""

import html
import shutil

import numpy as np
import pytest
from support import DATA, PUBLIC, TINY, assert_same_results, experiment, needs_public_data, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.analysis import sparseness
from olfbulb.circuit import build_circuit
from olfbulb.circuit.positions import positions_um
from olfbulb.config import as_yaml, resolve
from olfbulb.config.netpyne_objects import from_netpyne
from olfbulb.execution import runner
from olfbulb.execution.plan import Options
from olfbulb.odors import levels_of, responses
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers import catalog
from olfbulb.readers.tables.odor_table import read_table
from olfbulb.report.run_page import write_report
from olfbulb.results.checkpoint import checkpoint_time_ms
from olfbulb.schema.synapses import weight_at

PROTOCOL = DATA / "tiny_protocol.yaml"
ODD_NAME = "<b>$x^$</b>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return simulate(PROTOCOL, tmp_path_factory.mktemp("protocol"), {"phases.1.name": ODD_NAME})


def test_weights_learn_freeze_and_branch(results):
    weights = results.weights("inhibitory")
    assert list(weights.index) == [0, 100, 200, 300, 360, 460]
    same = lambda a, b: (weights.loc[a] == weights.loc[b]).all()  # noqa: E731
    assert not same(0, 100)
    assert same(100, 200)
    assert not same(200, 300)
    assert same(100, 360)
    assert not same(360, 460)


def test_a_run_tells_its_phases(results):
    assert list(results.phases.end_ms) == [100, 200, 300, 360, 460]
    assert list(results.cells.input[:12]) == [0] * 8 + [2] * 3 + [0]
    sniffs = results.sniffs.groupby("odor").time_ms.apply(list)
    assert sniffs["blend"] == [102.5, 142.5, 182.5]
    assert sniffs["other"] == [302.5, 342.5, 362.5, 382.5, 402.5, 422.5, 442.5]
    assert results.summary["rates_window_ms"] == [420, 460]
    spikes = results.spikes.query("cell < 12 and 142.5 < time_ms <= 182.5")
    by_hand = sparseness(np.bincount(spikes.cell, minlength=12))
    assert results.summary["phases"][1]["last_sparseness"] == pytest.approx(by_hand, rel=1e-4)


def test_report_shows_sparseness_and_keeps_names_as_text(results, tmp_path):
    write_report(results, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Sparseness over time" in page
    assert html.escape(ODD_NAME) in page
    assert ODD_NAME not in page


def test_a_protocol_resumes_in_a_frozen_phase_on_other_ranks(results, monkeypatch, tmp_path):
    """The first run leaves its checkpoint of 130 ms; the second has to branch from before it."""

    def interrupt(workspace, *_):
        assert checkpoint_time_ms(workspace) == 130
        raise KeyboardInterrupt

    named = {"phases.1.name": ODD_NAME}
    with monkeypatch.context() as patch:
        patch.setattr(runner, "_conclude", interrupt)
        with pytest.raises(KeyboardInterrupt):
            simulate(PROTOCOL, "run", named, duration=150)
    options = Options(tmp_path / "run", 2, resume=True, with_report=False)
    runner.run_experiment(experiment(PROTOCOL, named), options)
    assert_same_results(results.folder, "run")


def test_a_run_from_before_there_were_phases_has_one(tmp_path):
    old = olfbulb.load(shutil.copytree(DATA / "format1" / "finished", tmp_path / "old"))
    (phase,) = old.phases.itertuples()
    assert (phase.start_ms, phase.end_ms) == (0, old.summary["duration_ms"])
    assert phase.odor == old.summary["odor"]


def test_input_follows_each_phase():
    events = build_circuit(experiment(PROTOCOL)).events["odor"]
    own = events.cell == 8  # level 3 of octanal, and 4 of the other
    by_time = dict(zip(events.time_ms[own], events.peak_ns[own], strict=True))
    assert [by_time[t] for t in (2.5, 102.5, 302.5, 362.5)] == [2 * 3, 2 * 5.5, 2 * 4, 2 * 2]
    assert not ((events.time_ms > 200) & (events.time_ms < 300)).any()


def test_the_first_phase_is_the_plain_run_and_a_cut_protocol_begins_like_the_whole():
    plain = build_circuit(experiment(TINY, duration=600)).events["odor"]
    phases = [{"duration": 600}, {"duration": 600}]
    whole = build_circuit(experiment(TINY, phases=phases)).events["odor"]
    cut = build_circuit(experiment(TINY, phases=phases, duration=900)).events["odor"]
    for part, end in ((plain, 600), (cut, 900)):
        np.testing.assert_array_equal(part.peak_ns, whole.peak_ns[whole.time_ms < end])
    assert not np.isin(whole.time_ms[whole.time_ms >= 600] - 600, plain.time_ms).all()


def test_duration_follows_the_phases_unless_it_is_given():
    assert experiment(PROTOCOL).duration == 460
    assert experiment(PROTOCOL, {"phases.*.duration": 10}).duration == 50
    assert experiment(PROTOCOL, {"duration": 150, "phases.1.odor": "other"}).duration == 150
    assert experiment(PROTOCOL, phases=None).duration == experiment(TINY).duration
    net, config = olfbulb.net_params(PROTOCOL)
    config.phases[0]["duration"] = 1000
    assert resolve(from_netpyne(net, config)).duration == 1360
    assert experiment(PROTOCOL, duration=250).last_odor.name == "frozen"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"duration": 461}, "longer than the phases, which last 460"),
        ({"phases.1.odor": "blent"}, "phases.1.odor: unknown odor 'blent'. Did you mean 'blend'"),
        ({"phases.0.branch_from": "frozen"}, "unknown earlier phase"),
        ({"phases.2.name": "Frozen"}, "an earlier phase has this name"),
        ({"phases.4.interval_ms": 100}, "either 'interval_ms' or 'rate_hz'"),
        ({"phases.0.odor": "other", "odor": "k3-3"}, "within the duration has its own"),
        (
            {
                "phases": [{"odor": "other", "duration": 9}, {"duration": 9}],
                "duration": 9,
                "odor": "none",
            },
            "no effect",
        ),
        ({"phases.0.duration": 1e6}, "the limit is 1,000,000"),
        ({"phases": []}, "at least 1"),
        ({"mixtures.blend.octonal": 1}, "Did you mean 'octanal'"),
        ({"mixtures.Other": {"octanal": 1}}, "already has this name"),
        ({"mixtures.blend.k3-3": 1}, "there is no glomerulus 47"),
    ],
)
def test_mistakes_are_named(settings, words):
    with pytest.raises(InputError, match=words):
        experiment(PROTOCOL, settings)


def test_a_protocol_takes_several_odors_from_a_table_and_then_needs_no_file(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("glomerulus,Mint,Tea\n" + "".join(f"{g},{g},{11 - g}\n" for g in range(12)))
    settings = {"odor_table": {"file": str(table), "scale": 1}, "mixtures.blend.tea": 2}
    stored = tmp_path / "stored.yaml"
    stored.write_text(as_yaml(with_table_odor(experiment(PROTOCOL, settings, odor="mint"))))
    table.unlink()
    again = resolve(stored)
    first, second, *_ = (responses(again, period) for period in again.timeline)
    assert list(first) == list(range(12))
    assert second[8] == 2 * 3 + 0.5 * 3 + 4
    assert "odors Mint, Tea are from" in again.odor_source
    assert "the experiment's own: octanal, other" in again.odor_source


def test_one_setting_moves_an_experiment_to_the_full_ring():
    small = experiment("zhou2016/experience")
    full = experiment("zhou2016/experience", extends="yu2013/full")
    assert (small.size("granule"), full.size("granule")) == (300, 10_000)
    assert full.synMechParams == experiment("yu2013/full").synMechParams
    assert full.timeline == small.timeline


def test_every_built_in_experiment_resolves_and_names_its_figure():
    sizes = ("yu2013/small", "yu2013/medium")
    for name in catalog.experiments():
        assert name in sizes or "figure" in resolve(name).description.lower().replace(
            "table", "figure"
        ), name


def test_random_initial_weights_are_even_over_their_range():
    key = "connParams.reciprocal.inhibitory.initial_weight"
    states = build_circuit(experiment("yu2013/small", {key: [0.2, 0.8]})).states["inhibitory"]
    weights = weight_at(states.initial, 25, 3)
    # Whole states are up to 0.08 apart in weight.
    assert np.quantile(weights, [0, 0.25, 0.5, 0.75, 1]) == pytest.approx(
        [0.2, 0.35, 0.5, 0.65, 0.8], abs=0.042
    )


def test_peaks_vary_about_their_mean():
    key = "connParams.reciprocal.inhibitory.peak_sd"
    peaks = build_circuit(experiment("yu2013/small", {key: 0.1})).states["inhibitory"].peak_ns
    assert (peaks.mean(), peaks.std()) == pytest.approx((20, 2), rel=0.02)


def test_one_way_synapses_inhibit_only_the_other_cell():
    driven_alone = {"odors.unequal": [2, 0]}
    results = simulate("mctavish2012/one-way-synapses", "run", driven_alone, duration=300)
    synapses = results.synapses
    near = synapses.distance_um < 400
    assert list(synapses.inhibitory_weight.round()) == list(near)
    assert list(synapses.excitatory_weight.round()) == list(~near)
    assert synapses.inhibitory_spikes[near & (synapses.mitral == 0)].sum() == 0
    assert synapses.inhibitory_spikes[near & (synapses.mitral == 1)].min() > 0
    assert results.voltages[1, "soma"].min() < -66


def test_clusters_stand_where_they_are_put_or_are_shuffled_by_the_seed():
    five = experiment("mctavish2012/proximal-clusters", {"popParams.granule.clusters.cells": 5})
    by_hand = experiment("mctavish2012/synchrony").popParams["granule"].positions_um
    assert list(positions_um(five, "granule", 1)[:, 0]) == by_hand
    one, other = (
        positions_um(experiment("mctavish2012/shuffled-clusters", seed=seed), "granule", seed)[:, 0]
        for seed in (1, 2)
    )
    assert len(one) == 6
    assert 0 <= one.min() < one.max() <= 1000
    assert not np.isin(one, other).any()


def statistics(odors):
    counts, levels = (odors > 0).sum(axis=1), odors[odors > 0]
    apart = [np.abs(np.subtract.outer(*[np.flatnonzero(odor)] * 2)) for odor in odors[counts > 1]]
    way = np.mean([np.minimum(a, 100 - a)[a > 0].mean() for a in apart])
    return [counts.mean(), counts.std(), way, *(np.mean(levels == n) for n in (1, 2, 3, 4))]


@pytest.fixture(scope="module")
def synthetic():
    ring = experiment("yu2013/synthetic-odors", {"synthetic_odors.count": 1000})
    assert ring.synthetic == ["odor"]
    return np.array([levels_of(ring, name) for name in ring.synthetic_odors.names])


def test_synthetic_odors_have_the_stated_statistics(synthetic):
    """Those of Mori et al. 2006, in ModelDB 144570."""
    expected = [9.9, 6.5, 13.8, 0.74, 0.10, 0.10, 0.07]
    assert statistics(synthetic) == pytest.approx(expected, rel=0.1)
    assert {(synthetic > 0).sum(axis=1).min(), (synthetic > 0).sum(axis=1).max()} == {1, 25}


@needs_public_data
def test_synthetic_odors_are_like_the_authors_table(synthetic):
    table = read_table(str(PUBLIC / "modeldb" / "odors-forsim500-kensaku.txt"), None, None)
    measured = table.responses[table.responses.any(axis=1)]
    assert statistics(synthetic) == pytest.approx(statistics(measured), rel=0.1)
