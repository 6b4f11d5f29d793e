"""A rule with very many pairs: each has its own chance, and few are looked at."""

import shutil

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist
from support import DATA, experiment

from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.circuit.pairs import Pairs
from olfbulb.circuit.sparse import bounds
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.schema.expressions import evaluate, parse

SPARSE = DATA / "cases" / "sparse-rule.yaml"
CELLS = 4000
BIG = {"pop": "big"}


@pytest.fixture
def looked_at(monkeypatch):
    """The numbers of pairs whose probability is worked out."""
    counts, chances = [], Pairs._chances

    def counting(self, pre, *more):
        counts.append(len(pre))
        return chances(self, pre, *more)

    monkeypatch.setattr(Pairs, "_chances", counting)
    return counts


def wired(**rule):
    settings = {"popParams.big.numCells": CELLS, "connParams.x": rule}
    return build_circuit(experiment(SPARSE, settings))


def test_400_million_pairs_cost_what_their_connections_do(looked_at):
    table = build_circuit(experiment(SPARSE)).connections
    assert stats.binomtest(len(table), 20_000 * 19_999, 1e-4).pvalue > 0.001
    assert sum(looked_at) < 1.01 * len(table)
    assert len(np.unique([table.pre, table.post], axis=1).T) == len(table)
    for cells in (table.pre, table.post):  # the degrees are Poisson's
        degrees = np.bincount(cells - cells.min(), minlength=20_000)
        assert degrees.var() == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize(
    ("probability", "law"),
    [
        ("0.004 * exp(-dist_3D / 40)", lambda d: 0.004 * np.exp(-d / 40)),
        ("0.9 * exp(-(dist_3D / 5)^2)", lambda d: 0.9 * np.exp(-((d / 5) ** 2))),
        ("if_positive(6 - dist_3D, 0.3, 0.0001)", lambda d: np.where(d < 6, 0.3, 0.0001)),
        ("uniform(0, 0.002)", lambda d: np.full(d.shape, 0.001)),
    ],
)
def test_each_distance_has_its_share_of_connections(probability, law, looked_at):
    circuit = wired(probability=probability)
    places, table = circuit.cells.positions_um, circuit.connections
    every = pdist(places[-CELLS:])
    edges = [0, 3, 5, 7, 10, 20, 40, 80, 200]
    expected = 2 * np.histogram(every, edges, weights=law(every))[0]
    found = np.histogram(np.linalg.norm(places[table.pre] - places[table.post], axis=1), edges)[0]
    assert np.all(np.abs(found - expected) <= 4 * np.sqrt(expected))
    assert sum(looked_at) < CELLS**2 / 5


def test_a_pair_has_one_chance_of_a_gap_junction(looked_at):
    rule = {"gapJunction": True, "preConds": BIG, "postConds": BIG, "weight": 1e-5}
    settings = {"popParams.big.numCells": CELLS, "connParams.x": None}
    table = build_circuit(
        experiment(SPARSE, settings | {"connParams.gaps": rule | {"probability": 1e-4}})
    ).junctions
    assert stats.binomtest(len(table), CELLS * (CELLS - 1) // 2, 1e-4).pvalue > 0.001
    assert np.all(table.pre < table.post)
    assert sum(looked_at) == len(table)


def test_a_probability_that_is_no_number_is_still_refused():
    with pytest.raises(InputError, match="is not a number for some pairs"):
        wired(probability="0.0001 * sqrt(dist_3D - 0.5)")


@pytest.mark.parametrize(
    "text",
    [
        *("a * b - a", "a / b", "-a^2", "a^3", "abs(a)^b", "2^-a", "b^-2", "abs(a - b)"),
        *("min(a, b) + max(a, 1)", "log(a) * sqrt(b)", "tanh(a) / exp(b)", "cosh(a)"),
        "if_positive(a, b, -b^2)",
    ],
)
def test_no_value_lies_outside_the_bounds(text):
    random = np.random.default_rng(1)
    ends = {name: tuple(np.sort(random.uniform(-3, 3, (2, 200)), axis=0)) for name in "ab"}
    values = evaluate(text, {name: random.uniform(*ends[name], (100, 200)) for name in "ab"})
    with np.errstate(all="ignore"):
        low, high = bounds(parse(text), ends)
    assert np.all(np.isnan(low + high) | ((low <= values) & (values <= high)))


def test_a_run_that_drew_for_each_pair_is_repeated_and_resumed_with_its_wiring(tmp_path):
    """The release that made the sample drew 104 connections, with these sums of their cells."""

    def facts(table):
        return len(table), table.pre.sum(), table.post.sum()

    folder = shutil.copytree(DATA / "format2" / "sparse-interrupted", tmp_path / "run")
    stored, own = folder / "unfinished" / "experiment.yaml", DATA / "format2" / "sparse.yaml"
    assert facts(build_circuit(experiment(stored)).connections) == (104, 153736, 181367)
    assert facts(build_circuit(experiment(own)).connections) != (104, 153736, 181367)
    resumed = run_experiment(experiment(own), Options(folder, 1, resume=True, with_report=False))
    again = build_circuit(experiment(folder / "experiment.yaml"))
    assert facts(resumed.connections) == facts(again.connections) == (104, 153736, 181367)
