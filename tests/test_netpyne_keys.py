"""NetPyNE's keys mean what they mean there. The right values are from NetPyNE 1.1.1's own sim."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy import stats
from support import DATA, experiment, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.circuit.input_sites import Input
from olfbulb.config.netpyne_objects import netpyne_specs
from olfbulb.config.resolve import read_source
from olfbulb.execution.plan import Options, make_plan
from olfbulb.execution.runner import run_experiment
from olfbulb.execution.sweep_plan import plan
from olfbulb.schema import netpyne_only

CASES, STORED = DATA / "cases", DATA / "format2"
RECEPTORS, LAYERS = CASES / "two-receptors.yaml", CASES / "position-only-conds.yaml"
TWO_SECTIONS, IN_A_RANGE = CASES / "input-on-two-sections.yaml", CASES / "cell-list-in-a-range.yaml"
TWO_CASES = CASES / "keys-differing-in-case.yaml"
SOMA, LACK = "cellParams.ball.secs.soma", "NetPyNE that we lack: "


def connections(source, settings=None, **keys):
    return build_circuit(experiment(source, settings, **keys)).connections


def sites(model, label):
    """Return by cell where an input's synapses or electrodes are."""
    circuit = build_circuit(model)
    drawn = Input(model, circuit.cells, circuit.trees, label)
    return {cell: drawn.sites(cell) for cell in drawn.cells.tolist()}


def test_weight_delay_and_place_are_drawn_once_for_a_pair():
    table = connections(RECEPTORS, {"connParams.both.loc": "uniform(0, 1)"})
    fast, slow = table.synMech == "fast", table.synMech == "slow"
    assert len(set(table.weight[fast])) == len(set(table.delay_ms[fast])) == 20
    assert table.weight[slow] == pytest.approx(table.weight[fast] / 10)
    for column in (table.pre, table.post, table.delay_ms, table.loc):
        assert list(column[slow]) == list(column[fast])
    table = connections(RECEPTORS, {"connParams.both.synsPerConn": 3})
    assert (len(table), len(set(table.delay_ms)), len(set(table.weight))) == (120, 20, 40)


@pytest.mark.parametrize(
    ("keys", "weights"),
    [
        ({"weight": [0.002, 0.001]}, {"fast": 0.002, "slow": 0.001}),
        ({"weight": 0.002, "synMech": "fast", "synMechWeightFactor": [0.1]}, {"fast": 0.002}),
    ],
)
def test_a_factor_acts_only_on_a_single_weight_with_several_mechanisms(keys, weights):
    plan = make_plan(experiment(RECEPTORS, {"connParams.both": keys}), Options())
    table = plan.form.circuit.connections
    assert set(zip(table.synMech, table.weight, strict=True)) == set(weights.items())
    assert list(plan.facts()["no_effect"]) == ["connParams.both.synMechWeightFactor"]


def test_a_netstim_takes_one_of_its_sections_unless_it_asks_for_all():
    many = {"popParams.few.numCells": 400}
    chosen = [site.sec for (site,) in sites(experiment(TWO_SECTIONS, many), "tick").values()]
    assert stats.binomtest(chosen.count("twig"), 400).pvalue > 0.001
    every = sites(experiment(TWO_SECTIONS, {"stimTargetParams.tick.every_sec": True}), "tick")
    assert [site.sec for site in every[0]] == ["soma", "twig"]


def test_a_list_of_places_goes_with_the_sections_unless_it_has_only_one():
    for loc, places in (
        ([0.1, 0.9], {"soma": 0.1, "twig": 0.9}),
        ([0.3], {"soma": 0.3, "twig": 0.3}),
    ):
        settings = {"popParams.few.numCells": 20, "stimTargetParams.tick.loc": loc}
        found = sites(experiment(TWO_SECTIONS, settings), "tick").values()
        assert {(site.sec, site.loc) for (site,) in found} == set(places.items())


def test_that_one_synapse_gives_no_spike():
    assert len(simulate(TWO_SECTIONS, "run").spikes) == 0


def test_a_cell_list_counts_among_the_cells_that_the_other_conditions_leave():
    key = "stimTargetParams.step.conds"
    assert list(sites(experiment(IN_A_RANGE), "step")) == [5, 6]
    whole = {key: {"cellList": None, "members": [2, 3]}}
    assert list(sites(experiment(IN_A_RANGE, whole), "step")) == [3]
    with pytest.raises(InputError, match="no cell 5: the other conditions leave 5"):
        build_circuit(experiment(IN_A_RANGE, {f"{key}.cellList": [5]}))


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({}, 15),
        ({"postConds": {"y": None, "ynorm": [0.5, 1]}}, 15),
        ({"preConds": {"pop": None}}, 35),
        ({"connFunc": "probConn", "probability": 1}, 15),
        ({"connFunc": "convConn", "convergence": "1 + (post_y > 200)"}, 10),
        ({"probability": "cos(pi * (dist_y > 100)) < 0 and 0 <= pre_y < 100"}, 15),
    ],
)
def test_rules_as_netpyne_writes_them(keys, count):
    assert len(connections(LAYERS, {"connParams.down": keys})) == count


@pytest.mark.parametrize(
    "text",
    [
        "post_y // 7 + post_y % 7",
        "max(post_x, post_z, 50) - min(post_x, post_z, 50)",
        "1 if post_x > 50 or post_z >= 50 else 2",
        "(20 < post_x <= 70) + (int(post_x) % 2 == 0) + (round(post_x) % 2 != 0)",
        "pow(post_x, 0.5) + float(post_z)",
    ],
)
def test_an_expression_gives_what_python_gives(text):
    settings = {"popParams.lower.numCells": 50, "connParams.down.weight": text}
    circuit = build_circuit(experiment(LAYERS, settings))
    places = circuit.cells.positions_um[circuit.connections.post].tolist()
    expected = [eval(text, {"post_x": x, "post_y": y, "post_z": z}) for x, y, z in places]
    assert circuit.connections.weight == pytest.approx(expected)


def test_a_delay_by_distance_is_taken_in_every_seed():
    with pytest.warns(UserWarning, match="delay is raised to two steps, 0.05 ms"):
        tables = [connections(CASES / "short-distance-delay.yaml", seed=s) for s in range(1, 9)]
    assert {len(table) for table in tables} == {380}
    assert min(table.delay_ms.min() for table in tables) == 0.05


def test_an_input_has_expressions_for_each_cell():
    keys = {"weight": "0.001 * post_x", "delay": "1 + post_y / 100"}
    circuit = build_circuit(experiment(TWO_SECTIONS, {"stimTargetParams.tick": keys}))
    events = circuit.events["tick"]
    for cell, (x, y, _) in enumerate(circuit.cells.positions_um):
        assert events.time_ms[events.cell == cell] == pytest.approx(np.add([11, 36], y / 100))
        assert events.peak_ns[events.cell == cell] == pytest.approx([x, x])


def test_what_netpyne_passes_in_silence_is_told():
    with pytest.warns(UserWarning, match="down.weight gives negative conductances"):
        connections(LAYERS, {"connParams.down.weight": "normal(0, 1e-6)"})
    other = {"secs": {"soma": {"geom": {"L": 9, "diam": 9}}}}
    rule = {"preConds": {}, "postConds": {}, "sec": "twig"}
    settings = {"cellParams.bare": other, "popParams.bare": {"cellType": "bare", "numCells": 1}}
    with pytest.warns(UserWarning, match="sec is the soma in bare cells, which lack 'twig'"):
        table = connections(TWO_SECTIONS, settings | {"connParams.all": rule})
    assert dict(zip(table.post, table.sec, strict=True)) == {0: "twig", 1: "twig", 2: "soma"}


def test_a_mod_files_parameters_may_differ_only_in_case():
    mechs = experiment(TWO_CASES, {f"{SOMA}.mechs.twocase.g": 0.3}).cell("one").secs["soma"].mechs
    assert mechs == {"twocase": {"G": 0.002, "g": 0.3}}
    with pytest.raises(InputError, match="'l' is given twice"):
        experiment(TWO_CASES, {f"{SOMA}.geom": {"L": 1, "l": 2}})


@pytest.mark.slow
def test_both_of_them_act():
    assert olfbulb.cell(TWO_CASES, "one", step_na=0)["input_resistance_megohm"] == pytest.approx(
        159.2, abs=0.1
    )


def test_a_pair_with_netpynes_own_defaults_runs():
    specs, keys = netpyne_specs(), yaml.safe_load(IN_A_RANGE.read_text(encoding="utf-8"))
    net = specs.NetParams({key: keys[key] for key in keys if key.endswith(("Params", "Y"))})
    del net.hParams
    results = olfbulb.run((net, specs.SimConfig()), duration=30, ranks=1, progress=False)
    assert set(results.spikes.cell) == {5, 6}


def test_a_pairs_seeds_and_other_attributes():
    net, config = olfbulb.net_params(LAYERS)

    def places():
        return build_circuit(olfbulb.Experiment((net, config))._spec).cells.positions_um.tolist()

    first = places()
    config.seeds["conn"] = 2
    assert places() == first
    config.seeds["loc"] = 3
    assert places() != first
    config.saveJson, config.sizeY, config.duration = True, 400, 0.07 * 1e3
    with pytest.warns(UserWarning, match="simConfig: olfbulb does not read saveJson, sizeY"):
        assert olfbulb.Experiment((net, config))["duration"] == 70


LACKING = {
    "a voltage clamp under the second-order step": {
        "hParams.secondorder": 2,
        "stimSourceParams.hold": {"type": "SEClamp", "dur1": 5},
        "stimTargetParams.hold": {"source": "hold", "conds": {"pop": "upper"}},
    },
    "labels with other signs": {"popParams": {"L2/3": {"cellType": "ball", "numCells": 1}}},
    "labels that differ only in letter case": {"popParams": {"E": {}, "e": {}}},
    "counting through populations in another order": {
        "popParams.mitral": {"cellType": "ball", "numCells": 1},
        "connParams.down.postConds.cellList": [0],
    },
    "an expression as a density": {"popParams.upper.density": "1e5 * ynorm"},
    "other tags than a position in cellsList": {"popParams.upper.cellsList": [{"cellLabel": 1}]},
    "cell rules that choose by position": {"cellParams.ball.conds": {"ynorm": [0, 1]}},
    "a root section of another name": {"cellParams.b.secs.soma_0.geom": {"L": 1, "diam": 1}},
    "a section joined by its far end": {f"{SOMA}.topol": {"parentSec": "soma", "childX": 1}},
    "an expression or a list as a value of a section or synapse": {f"{SOMA}.mechs.hh.gl": [1, 2]},
    "other globals in hParams": {"hParams.usetable_hh": 0},
    "times that the step or a millisecond does not divide": {"dt": 0.03},
    "electrodes outside a bulb": {"recordLFP": [[0, 0, 0]]},
    "an expression as synsPerConn": {"connParams.down.synsPerConn": "int(uniform(1, 4))"},
    "a list of sections that only some of the cells have": {
        "cellParams.long": {"like": "ball", "secs": {"twig": {"topol": {"parentSec": "soma"}}}},
        "cellParams.long.secs.twig.geom": {"L": 9, "diam": 1},
        "popParams.lower.cellType": "long",
        "connParams.down.sec": ["soma", "twig"],
    },
    "delays of over a second": {"connParams.down.delay": 1001},
    "a gap junction by a synMech": {"connParams.down.gapJunction": True},
    "a threshold of its own for a cell with reciprocal synapses": {
        "extends": "yu2013/small",
        **dict.fromkeys(("cellParams.ball", "popParams.upper", "popParams.lower"), None),
        "connParams.down": None,
        "cellParams.mitral.secs.soma.threshold": -20,
    },
    "spreading synapses over grown sections": {
        "extends": str(DATA / "tiny_bulb.yaml"),
        "connParams.down.postConds": {"pop": "mitral"},
        "connParams.down": {"sec": ["soma", "tuft"], "synsPerConn": 2},
    },
}
PLACES = {
    "netParams": "{}",
    "simConfig": "{}",
    "popParams": "popParams.upper.{}",
    "cellParams": "cellParams.ball.{}",
    "secs": SOMA + ".{}",
    "mechs": SOMA + ".mechs.{}.g",
    "synMechParams": "synMechParams.fast.{}",
    "conds": "connParams.down.preConds.{}",
    "connParams": "connParams.down.{}",
    "recordTraces": "recordTraces.v.{}",
}


def using(place, name):
    """Return settings that use one of the names that we lack."""
    return {
        "cellModel": {"popParams.upper.cellModel": name},
        "type": {"stimSourceParams.one.type": name},
        "stimSourceParams": {"stimSourceParams.one": {"type": "NetStim", name: 1}},
        "expressions": {"connParams.down.weight": f"2 * {name}"},
    }.get(place) or {PLACES[place].format(name): 1}


def test_each_thing_that_we_lack_is_refused_as_such_by_name():
    assert set(LACKING) == set(netpyne_only.Pattern)
    names = netpyne_only.NAMES
    named = [(f"'{name}'", using(place, name)) for place in names for name in names[place]]
    named.append(("'Izhi2007b'", {"popParams.point": {"cellModel": "Izhi2007b", "numCells": 1}}))
    for lacking, settings in [*LACKING.items(), *named]:
        with pytest.raises(InputError, match=re.escape(f"{LACK}{lacking}.")):
            experiment(LAYERS, settings)


def test_the_manual_lists_what_we_lack_and_nothing_else():
    page = (DATA.parents[1] / "docs" / "netpyne-limits.md").read_text(encoding="utf-8")
    keys, patterns = (
        [line.strip("| ").split(" | ") for line in part.splitlines() if line.startswith("| ")][2:]
        for part in re.split(r"^##+ .*$", page.partition("## What we lack")[2], flags=re.M)[1:3]
    )
    listed = {row[0].strip("`"): set(re.findall("`(.*?)`", row[1])) for row in keys}
    assert listed == {place: set(names) for place, names in netpyne_only.NAMES.items()}
    assert {row[0].replace("`", "") for row in patterns} == set(netpyne_only.Pattern)


def test_a_run_with_the_former_meanings_repeats_and_resumes_as_it_was():
    finished = olfbulb.load(STORED / "keys-finished")
    repeated = simulate(finished.folder / "experiment.yaml", "repeated")
    shutil.copytree(STORED / "keys-interrupted", "resumed")
    own = yaml.safe_load((STORED / "keys.yaml").read_text(encoding="utf-8"))
    with pytest.raises(InputError, match="list the populations in the order mitral, upper"):
        olfbulb.Experiment(own)
    own["popParams"] = dict(reversed(own["popParams"].items()))
    Path("keys.yaml").write_text(yaml.safe_dump(own, sort_keys=False), encoding="utf-8")
    options = Options(Path("resumed"), 1, resume=True, with_report=False)
    with pytest.warns(UserWarning, match="keeps the meaning that it had when this run began"):
        resumed = run_experiment(experiment("keys.yaml"), options)
    assert len(finished.spikes) > 10
    for run in (repeated, resumed):
        assert run.spikes.to_dict() == finished.spikes.to_dict()
        assert run.connections.to_dict() == finished.connections.to_dict()


def test_a_sweep_with_the_former_meanings_goes_on_with_them():
    own = yaml.safe_load((STORED / "keys.yaml").read_text(encoding="utf-8"))
    own["popParams"] = dict(reversed(own["popParams"].items()))
    Path("keys.yaml").write_text(yaml.safe_dump(own, sort_keys=False), encoding="utf-8")
    first, second = plan(read_source("keys.yaml"), [], [], 2, Path("sweep"))
    shutil.copytree(STORED / "keys-finished", first.folder)
    with pytest.warns(UserWarning, match="as olfbulb 0.2.0 did"):
        _, taken_up = plan(read_source("keys.yaml"), [], [], 2, Path("sweep"))
    stored = olfbulb.load(first.folder).spec
    assert taken_up.folder == second.folder
    assert taken_up.experiment.connParams == stored.connParams != second.experiment.connParams
