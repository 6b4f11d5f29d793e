"""Which time step a run takes, and how accurate the second-order one is."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from support import DATA, TINY, cli, datasets, experiment, simulate, spike_times
from test_cells import side_by_side

import olfbulb
from olfbulb import InputError
from olfbulb.api.experiment import spec_of
from olfbulb.config import as_yaml
from olfbulb.config.resolve import as_data, read_source
from olfbulb.engine.worker import prepare
from olfbulb.exchange.selection import select
from olfbulb.execution import sweep_plan as sweep
from olfbulb.execution.plan import Options, make_plan
from olfbulb.execution.replay import replay
from olfbulb.execution.runner import run_experiment
from olfbulb.mechanisms.compiler import cache_key
from olfbulb.readers import catalog
from olfbulb.readers.yaml_text import Document
from olfbulb.schema import tested_range
from olfbulb.schema.steps import choose_step, obstacle, with_long_step, with_step

PUBLISHED, SECOND_ORDER = (0.025, 0), (0.1, 2)
RING = DATA / "format1" / "ring.yaml"
PULSE = {
    "stimSourceParams.pulse": {"type": "IClamp", "del": 5, "dur": 0.05, "amp": 1},
    "stimTargetParams.pulse": {"source": "pulse", "conds": {"pop": "mitral"}},
}
TINY_RING = DATA / "cases" / "tiny-ring.yaml"
HOT = {"hParams.celsius": 40}
ORDINARY = {"preConds": {"pop": "mitral"}, "postConds": {"pop": "granule"}, "synMech": "odor"}
TRACED = "1 1 0 0 0 8 -1\n2 3 9 0 0 1 1\n3 3 99 0 0 1 2\n"


def step_of(checked):
    chosen = with_step(checked)
    return chosen.dt, chosen.hParams.secondorder


@pytest.mark.parametrize(
    ("source", "settings", "step"),
    [
        ("yu2013/full", {}, SECOND_ORDER),
        ("migliore2014/glomerulus", {}, SECOND_ORDER),
        (TINY, {"recordStep": 0.5}, SECOND_ORDER),
        (DATA / "h_current.yaml", {"cellParams.mitral.secs.*.mechs.ih.gbar": 0}, SECOND_ORDER),
        ("migliore2007/column", {}, PUBLISHED),
        ("mctavish2012/synchrony", {}, PUBLISHED),
        (TINY, {"form": "reference"}, PUBLISHED),
        (TINY, {"connParams.reciprocal.spine.fold": False}, PUBLISHED),
        (TINY, {"mod_files.shunt.file": str(DATA / "shunt.mod")}, PUBLISHED),
        ("migliore2014/glomerulus", {"cellParams.mitral.morphology.files": "a.swc"}, PUBLISHED),
        (TINY, {"recordStep": 0.025}, PUBLISHED),
        (TINY, {"connParams.reciprocal.excitatory.delay": 0.05}, PUBLISHED),
        (TINY, {"connParams.reciprocal.excitatory.delay": 0.1}, PUBLISHED),
        (TINY, {"connParams.reciprocal.inhibitory.delay": 1.25}, PUBLISHED),
        (TINY, PULSE, PUBLISHED),
        (TINY, {"dt": 0.025}, PUBLISHED),
        (TINY, {"hParams.secondorder": 0}, PUBLISHED),
        (TINY, {"dt": 0.1}, (0.1, 0)),
        (TINY, HOT | {"dt": 0.1, "hParams.secondorder": 2}, SECOND_ORDER),
        (TINY, {"hParams.secondorder": 2, "dt": 0.05}, (0.05, 2)),
        ("yu2013/finer-step", {}, (0.01, 0)),
    ],
)
def test_the_step_follows_from_the_model_and_the_users_values(source, settings, step):
    Path("a.swc").write_text(TRACED)
    assert step_of(experiment(source, settings)) == step


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        (HOT, "hParams.celsius is 40, above the tested"),
        ({"channels.na.gates.h.tau": "0.3"}, "its mitral cells differ"),
        ({"cellParams.mitral.secs.soma.mechs.na.gbar": 0.4}, "its mitral cells differ"),
        ({"cellParams.granule.secs.soma.geom.diam": 1}, "its granule cells differ"),
        ({"cellParams.granule.secs.soma.mechs.hh": {}}, "its granule cells differ"),
        ({"connParams.reciprocal.spine.neck.geom.diam": 0.05}, "spine differs"),
        ({"synMechParams.inhibitory.peak_ns": 300}, "inhibitory.peak_ns is 300"),
        ({"synMechParams.background.tau1": 0.05}, "tau1 is 0.05, below"),
        ({"synMechParams.jump": {"mod": "ExpSyn"}}, "untested kind ExpSyn"),
        ({"concentration": 10}, "stimTargetParams.odor can add up to 240 nS"),
        ({"phases": [{"duration": 9}, {"duration": 9, "concentration": 10}]}, "odor can add up"),
        (
            {"phases": [{"duration": 9, "set": {"synMechParams.inhibitory.e": -20}}]},
            "inhibitory.e is -20",
        ),
        (PULSE | {"stimSourceParams.pulse.amp": 9}, "pulse.amp is 9"),
        ({"connParams.all": ORDINARY | {"weight": 0.004}}, "can add up to 400 nS"),
        ({"connParams.all": ORDINARY | {"weight": "negexp(1)"}}, "no known limit"),
    ],
)
def test_outside_the_tested_range_the_step_is_short_and_the_reason_is_given(settings, reason):
    choice = choose_step(experiment("yu2013/small", settings))
    assert step_of(choice.experiment) == PUBLISHED
    assert reason in choice.because


@pytest.mark.parametrize("name", catalog.experiments())
def test_every_built_in_experiment_is_within_the_range_of_the_step_that_it_offers(name):
    assert obstacle(experiment(name, public_data=None)) in (None, "it has no synapses")


def test_a_hot_ring_fires_as_with_a_fine_step():
    """With a step of 0.005 ms its mitral cells fire 84 spikes, and with the long one 67."""
    results = simulate(TINY_RING, "hot", HOT)
    assert (results.spikes.cell < 4).sum() == pytest.approx(84, abs=3)
    assert "hParams.celsius is 40" in results.summary["step_because"]


def test_a_stored_run_outside_the_range_keeps_its_step_until_it_is_edited(monkeypatch):
    """As earlier releases stored them, which took the long step at any temperature."""
    hot = experiment(TINY_RING, HOT, duration=40, checkpoint_every_ms=20)
    options = Options(Path("run"), 1, resume=True, with_report=False)
    with monkeypatch.context() as patch:
        patch.setattr("olfbulb.execution.runner._conclude", lambda *_: None)
        with pytest.warns(UserWarning, match="may give wrong results"):
            run_experiment(with_long_step(hot), options)
    with pytest.warns(UserWarning, match="may give wrong results"):
        summary = run_experiment(hot, options).summary
    assert (summary["dt"], summary["step_because"]) == (0.1, "it began with that")
    assert run_experiment(hot, options).summary == summary
    stored = Path("run/experiment.yaml")
    assert step_of(experiment(stored)) == SECOND_ORDER
    assert step_of(experiment(stored, seed=2)) == PUBLISHED
    stored.write_text(stored.read_text("utf-8").replace("celsius: 40", "celsius: 41"), "utf-8")
    assert step_of(experiment(stored)) == PUBLISHED


def test_a_sweep_across_the_edge_of_the_range_is_short_unless_it_began_long(monkeypatch):
    def planned():
        return sweep.plan(read_source(TINY), [], ["hParams.celsius=35,40"], 1, Path("sweep"))

    with monkeypatch.context() as patch:
        patch.setitem(tested_range.LIMITS, "hParams", {})
        cool, hot = planned()
    cool.folder.mkdir(parents=True)
    with pytest.warns(UserWarning, match="for one of them hParams.celsius is 40"):
        assert [step_of(point.experiment) for point in planned()] == [PUBLISHED] * 2
    hot.folder.mkdir()
    assert [(point.folder, step_of(point.experiment)) for point in planned()] == [
        (cool.folder, SECOND_ORDER),
        (hot.folder, SECOND_ORDER),
    ]


@pytest.mark.parametrize(
    ("settings", "step"),
    [
        ({}, SECOND_ORDER),
        (HOT, PUBLISHED),
        ({"recordStep": 0.025}, PUBLISHED),
        ({"form": "reference"}, PUBLISHED),
        ({"hParams.secondorder": 0}, PUBLISHED),
        ({"dt": 0.01}, (0.01, 0)),
    ],
)
def test_a_runs_own_file_keeps_its_step_until_a_change_needs_another(settings, step):
    Path("stored.yaml").write_text(as_yaml(with_step(experiment(TINY))), encoding="utf-8")
    assert step_of(experiment("stored.yaml", settings)) == step


def test_a_file_of_format_1_keeps_the_published_step_and_its_hash():
    folder = DATA / "format1" / "ring-finished"
    assert step_of(experiment(folder / "experiment.yaml")) == PUBLISHED
    assert with_step(experiment(RING)).model_hash() == olfbulb.load(folder).summary["model_hash"]


def test_any_dt_that_is_put_in_a_netpyne_pair_is_taken():
    net, config = olfbulb.net_params(TINY)
    assert step_of(spec_of((net, config), None, False)) == SECOND_ORDER
    assert step_of(spec_of((net, config), None, True)) == PUBLISHED
    config.dt = 0.025
    assert step_of(spec_of((net, config), None, False)) == PUBLISHED


def test_the_flag_asks_for_the_published_step_and_refuses_another():
    assert (
        "0.1 ms, of second order, as the experiment is within"
        in cli("run", TINY, "--dry-run").stdout
    )
    assert "the published one" in cli("run", TINY, "--dry-run", "--published-step").stdout
    with pytest.raises(InputError, match="leave out one or the other"):
        olfbulb.run(TINY, published_step=True, settings={"dt": 0.01})


def test_second_order_with_real_spines_gets_a_warning():
    column = experiment("migliore2007/column", {"hParams.secondorder": 2})
    with pytest.warns(UserWarning, match="may give wrong results.*spines are real"):
        make_plan(column, Options()).forecast()


def test_exports_keep_the_published_step():
    stored = with_step(experiment(TINY))
    assert select(stored, None, 0).experiment.dt == 0.025
    with pytest.warns(UserWarning, match="takes first order at 0.025"):
        exported = select(experiment(TINY, {"hParams.secondorder": 2}, dt=0.1), None, 0)
    assert step_of(exported.experiment) == PUBLISHED


@pytest.mark.parametrize(
    "settings",
    [
        {"dt": 0.01},
        {"hParams.celsius": 30},
        {"cellParams.*.secs.*.ions.k.e": -80},
        {"cellParams.mitral.secs.soma.ions.na.e": 70},
        {"channels.ih.reversal_mv": -40},
    ],
)
@pytest.mark.parametrize("form", ["fast", "reference"])
def test_values_that_people_sweep_need_no_new_compilation(form, settings):

    forms = [
        prepare(with_step(experiment(DATA / "h_current.yaml", each, form=form)))
        for each in ({}, settings)
    ]
    assert len({cache_key(each.mod_files(), each.coreneuron) for each in forms}) == 1


@pytest.mark.parametrize(("version", "step"), [(1, PUBLISHED), (2, SECOND_ORDER)])
def test_a_stored_ring_resumes_with_the_command_that_began_it(version, step):
    stored = DATA / f"format{version}"
    shutil.copytree(stored / "ring-interrupted", "run")
    done = cli("run", RING, "--out", "run", "--resume")
    assert "to go on from 70 ms" in done.stderr
    resumed, finished = olfbulb.load("run"), olfbulb.load(stored / "ring-finished")
    assert (resumed.summary["dt"], resumed.summary["secondorder"]) == step
    assert f"{step[0]} ms" in Path("run/report.html").read_text(encoding="utf-8")
    # Not to the last digit: the sample comes from another machine.
    assert resumed.spikes.to_numpy() == pytest.approx(finished.spikes.to_numpy(), abs=0.1)
    assert resumed.synapses.to_numpy() == pytest.approx(finished.synapses.to_numpy())
    # Format 2 has the steps' ends, and too few of them to be mended.
    assert ("an earlier olfbulb began" in done.stderr) == (version == 2)
    ours, theirs = (run.voltages.loc[: 69 if version == 2 else None] for run in (resumed, finished))
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), abs=0.01)


def test_a_finished_run_of_format_1_replays_and_has_nothing_to_resume():
    shutil.copytree(DATA / "format1" / "ring-finished", "run")
    results = olfbulb.run(RING, out="run", resume=True)
    assert (results.summary["dt"], results.summary["format_version"]) == (0.025, 1)
    assert replay(results, "0,2", [], None, Path("again"), False, print) > 5


def test_a_sweep_keeps_the_step_that_it_began_with(monkeypatch):
    ring = experiment(RING)
    for name in ring.populations:  # the sample's cells are cut down, and so not in the range
        monkeypatch.setitem(tested_range.CELLS, tested_range.cell_digest(ring, name), name)

    def planned():
        return sweep.plan(read_source(RING), [], ["concentration=1,0.5"], 1, Path("sweep"))

    assert [step_of(point.experiment) for point in planned()] == [SECOND_ORDER] * 2
    name = "1_seed1_02fff4db1e"  # as the release of format 1 gave it
    shutil.copytree(DATA / "format1" / "ring-interrupted", f"sweep/runs/{name}")
    with pytest.warns(UserWarning, match="the sweep began with that"):
        points = planned()
    assert points[0].folder.name == name
    assert [step_of(point.experiment) for point in points] == [PUBLISHED] * 2


def test_the_runs_of_a_sweep_share_one_step():
    with pytest.warns(UserWarning, match="for one of them .*delay is no multiple"):
        points = sweep.plan(
            read_source(TINY),
            [],
            ["connParams.reciprocal.excitatory.delay=0.05,1"],
            1,
            Path("sweep"),
        )
    assert [step_of(point.experiment) for point in points] == [PUBLISHED] * 2


def grown_cells():
    alone = {"popParams.granule": None, "connParams.reciprocal": None}
    return Document(as_data(experiment("migliore2014/glomerulus", alone)), {(): "test"})


CELLS = {
    "mitral": lambda: side_by_side("yu2013", "mitral", [], [4, 6, 8, 10, 12, 14, 17, 20]),
    "granule": lambda: side_by_side("yu2013", "granule", [0.03, 0.04, 0.06], []),
    "grown": grown_cells,
}


@pytest.mark.parametrize(
    "kind", ["mitral", "granule", pytest.param("grown", marks=pytest.mark.slow)]
)
def test_cells_err_at_most_half_as_much_again_as_with_the_published_step(kind):
    """The mean error in spike time over 400 ms, against a second-order step of 0.005 ms."""
    cells = CELLS[kind]()

    def trains(dt, order):
        results = simulate(cells, f"{dt}", {"hParams.secondorder": order}, dt=dt, duration=400)
        return [spike_times(results, cell) for cell in results.cells.cell]

    converged, errors = trains(0.005, 2), []
    assert sum(map(len, converged)) > 10
    for step in (PUBLISHED, SECOND_ORDER):
        pairs = list(zip(trains(*step), converged, strict=True))
        assert all(abs(len(ours) - len(true)) <= 1 for ours, true in pairs)
        errors.append(np.mean([abs(a - b) for pair in pairs for a, b in zip(*pair, strict=False)]))
    assert errors[1] <= 1.5 * errors[0]


def test_no_spike_is_counted_twice():
    """Strong excitation holds these spines near the threshold, where ringing would cross it."""
    settings = {"connParams.reciprocal.excitatory.initial_state": 50, "duration": 1500}
    simulate(TINY, "run", settings | {"synMechParams.excitatory.peak_ns": 1})
    stored = datasets("run")
    order = np.lexsort((stored["events/time_ms"], stored["events/source"]))
    source, time = stored["events/source"][order], stored["events/time_ms"][order]
    intervals = np.diff(time)[np.diff(source) == 0]
    assert len(intervals) > 5000
    assert intervals.min() > 0.95
