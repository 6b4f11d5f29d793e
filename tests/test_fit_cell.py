"""`fit-cell`: what it finds, what it writes, and what it refuses."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from support import DATA, cli, experiment, simulate

import olfbulb
from olfbulb.errors import InputError
from olfbulb.fitting.free_values import FreeValues
from olfbulb.processes import find_program
from olfbulb.readers.yaml_text import Document
from olfbulb.schema.cell_fit import Bounds

ONSET_MS, STEP_MS = 20, 200
KEYS = {"secs.*.mechs.pas.g": {"scale": [0.3, 3]}, "secs.soma.mechs.kdr.gbar": [0.002, 0.03]}


def stepped(model, cell, steps_na, out, step_ms=STEP_MS, settings=None):
    """A cell's answers in an ordinary run, which shares no stimulus or recording with a fit."""
    base = olfbulb.Experiment(model, settings).to_dict()
    names = {f"step{index}": amp for index, amp in enumerate(steps_na)}
    start = 1000 + ONSET_MS
    lone = {key: base[key] for key in ("channels", "dt", "hParams")} | {
        "duration": start + step_ms + 40,
        "defaultThreshold": -20,
        "cellParams": {cell: base["cellParams"][cell]},
        "popParams": {cell: {"cellType": cell, "numCells": len(names)}},
        "stimSourceParams": {
            name: {"type": "IClamp", "del": start, "dur": step_ms, "amp": amp}
            for name, amp in names.items()
        },
        "stimTargetParams": {
            name: {"source": name, "conds": {"pop": cell, "cellList": [index]}}
            for index, name in enumerate(names)
        },
        "recordCells": list(range(len(names))),
        "recordTraces": {"soma": {}},
        "recordStep": 0.05,
    }
    return simulate(Document(lone, {(): "test"}), out)


def save_sweeps(results, steps_na, path, noise_mv):
    table = results.voltages.xs("soma", axis=1, level=1).loc[1000:].astype(float)
    table += np.random.default_rng(1).normal(0, noise_mv, table.shape)
    table.index = pd.Index((table.index - 1000).round(3), name="time_ms")
    table.columns = [f"{1000 * amp:g} pA (mV)" for amp in steps_na]
    table.round(3).to_csv(path)


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """A granule cell at 30 °C, with 1.5 times the leak and twice the delayed rectifier."""
    folder, steps_na = tmp_path_factory.mktemp("recorded"), [-0.02, 0.05, 0.08, 0.12]
    changes = {
        "hParams.celsius": 30,
        "cellParams.granule.secs.*.mechs.pas.g": 1.5 * 4 / 30000,
        "cellParams.granule.secs.soma.mechs.kdr.gbar": 0.012,
    }
    results = stepped("yu2013", "granule", steps_na, folder / "run", settings=changes)
    save_sweeps(results, steps_na, folder / "steps.csv", noise_mv=0.3)
    return folder / "steps.csv"


def fit_of(recorded, generations=2, **keys):
    return {
        "model": "yu2013",
        "cell": "granule",
        "recordings": {"file": str(recorded), "step_start_ms": ONSET_MS, "step_ms": STEP_MS},
        "celsius": 30,
        "fit": KEYS,
        "search": {"generations": generations, "population": 8, "quiet_dt": 0.5},
    } | keys


def fit(asked, out="fit", **options):
    return olfbulb.fit_cell(asked, out=out, **{"ranks": 1, "progress": False} | options)


def test_it_finds_the_changed_conductances_and_predicts_what_was_left_out(recorded):
    asked = fit_of(recorded, generations=12, leave_out="80 pA (mV)")
    asked["search"]["second_order_dt"] = 0.1
    asked["recordings"]["file"] = recorded  # a Path
    found = fit(asked)
    assert found.values.after.tolist() == pytest.approx([1.5, 0.012], rel=0.1)
    features = found.features.set_index(["of", "feature"])
    spikes = features.loc["80 pA (mV)", "spikes"]
    assert spikes.left_out
    assert spikes.after == spikes.measured != spikes.before
    distance = found.summary["distance"]
    assert distance["left_out"]["after"] < distance["left_out"]["before"] / 3

    written = yaml.safe_load(Path("fit/model.yaml").read_text())
    assert written["extends"] == "yu2013"
    leak = found.model["cellParams.granule.secs.distal_dendrite.mechs.pas.g"]
    assert leak == pytest.approx(found.values.after.iloc[0] * 4 / 30000, rel=1e-3)
    assert found.model["cellParams.mitral"] == olfbulb.Experiment("yu2013")["cellParams.mitral"]
    assert "80 pA (mV) (left out)" in Path("fit/report.html").read_text()
    assert not Path("fit/searching").exists()


def test_the_search_is_the_same_on_two_ranks_and_resumed(recorded):
    whole = fit(fit_of(recorded, generations=3), "whole")
    Path("fit.yaml").write_text(yaml.safe_dump(fit_of(recorded, generations=2)))
    launcher = [find_program("mpiexec"), "-n", "2"]
    done = cli("fit-cell", "fit.yaml", "--out", "parts", "--json", launcher=launcher)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["evaluations"] == 16
    assert "Generation 2 of 2" in done.stderr

    with pytest.raises(InputError, match="give --resume"):
        fit(fit_of(recorded, generations=3), "parts")
    with pytest.raises(InputError, match="another model, to other data"):
        fit(fit_of(recorded, generations=3, celsius=31), "parts", resume=True)
    parts = fit(fit_of(recorded, generations=3), "parts", resume=True, ranks=2)
    assert Path("parts/history.json").read_text() == Path("whole/history.json").read_text()
    assert parts.summary == whole.summary


def test_features_alone_will_do_and_a_model_without_a_file_gets_one():
    # With no channels and hardly any axial resistance, R = 1 / (g A) and tau = cm / g.
    passive = {f"secs.*.mechs.{name}.gbar": 0 for name in ("na", "ka")}
    passive |= {"secs.soma.mechs.kdr.gbar": 0, "secs.*.geom.Ra": 0.01}
    model = olfbulb.Experiment("yu2013", {f"cellParams.granule.{k}": v for k, v in passive.items()})
    measured = {"input_resistance_megohm": [800, 10], "time_constant_ms": [18, 0.2]}
    found = fit(
        {
            "model": model,
            "cell": "Granule",
            "studies": {"<b>mine</b>": {"step_ms": 300, "measured": measured}},
            "fit": {"secs.*.mechs.pas.g": [5e-5, 5e-4], "secs.*.geom.cm": [1, 6]},
            "search": {"generations": 30, "population": 6, "quiet_dt": 1, "second_order_dt": 0.25},
        }
    )
    leak = 1 / (800e6 * np.pi * (8 * 8 + 150 * 0.5 + 100 * 0.4) * 1e-8)
    assert found.values.after.tolist() == pytest.approx([leak, 18e3 * leak], rel=0.02)
    # The last measurement has more cells than a generation, in the same process.
    assert found.features.after.tolist() == pytest.approx([800, 18], rel=0.02)
    shutil.move("fit", "moved")
    assert olfbulb.Experiment("moved/model.yaml")["cellParams.granule.secs.soma.geom.Ra"] == 0.01
    assert "<b>mine" not in Path("moved/report.html").read_text()


def test_keys_act_in_their_order_and_only_where_the_value_is():
    bounds = {
        "secs.*.mechs.na.gbar": [0.01, 1],
        "secs.Soma|radial*.mechs.na.gbar": {"scale": [1, 4]},
        "secs.*.mechs.kdr.gbar": [0, 0.02],
    }
    checked = {key: Bounds.model_validate(each) for key, each in bounds.items()}
    changes = FreeValues(experiment("yu2013"), "granule", checked).changes(np.full(3, 0.5))
    assert {name: each["mechs"] for name, each in changes["secs"].items()} == {
        "soma": {"na": {"gbar": 0.2}, "kdr": {"gbar": 0.01}},
        "radial_dendrite": {"na": {"gbar": 0.2}},
        "distal_dendrite": {"na": {"gbar": 0.1}},
    }


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"fit": {"secs.soma.mechs.kdr.gbr": [1, 2]}}, "secs.soma.mechs.kdr.gbar"),
        ({"fit": {"secs.*.geom.nseg": [1, 9]}}, "compartments"),
        ({"fit": {"secs.*.geom.cm": [-1, 2]}}, "at the lower bounds.*cm"),
        ({"fit": {"secs.*.geom.cm": 2}}, "low under high"),
        ({"cell": "granul"}, "granule"),
        ({"leave_out": "90 pA"}, "80 pA"),
        ({"recordings": []}, "something to fit to"),
        ({"studies": {"mine": {"measured": {"rest": [-60, 1]}}}}, "rest_mv"),
        ({"studies": {"mine": {"measured": {"rest_mv": -60}}}}, r"\[mean, SD\]"),
        ({"serch": {}}, "search"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(recorded, changes, told):
    Path("fit.yaml").write_text(yaml.safe_dump(fit_of(recorded) | changes))
    with pytest.raises(InputError, match=f"fit.yaml.*{told}"):
        fit("fit.yaml")
    assert not Path("fit").exists()


def test_a_recording_without_units_is_a_question(recorded):
    pd.read_csv(recorded).rename(columns=lambda name: name.replace(" (mV)", "")).to_csv(
        "bare.csv", index=False
    )
    with pytest.raises(InputError, match="voltage_unit"):
        fit(fit_of("bare.csv"))


def test_it_never_replaces_the_model_that_it_starts_from(recorded):
    Path("model.yaml").write_text("extends: yu2013")
    with pytest.raises(InputError, match="cannot replace the model"):
        fit(fit_of(recorded, model="model.yaml"), ".", overwrite=True)


def test_a_history_of_the_first_format_goes_on():
    shutil.copytree(DATA / "fit1", "fit")
    stored = json.loads(Path("fit/history.json").read_text())
    asked = yaml.safe_load(Path("fit/fit.yaml").read_text())
    asked["search"]["generations"] += 1
    assert fit(asked, resume=True).summary["evaluations"] == 8
    assert json.loads(Path("fit/history.json").read_text())["points"][0] == stored["points"][0]


@pytest.mark.slow
def test_a_fitted_mitral_cell_predicts_the_spikes_at_steps_that_it_did_not_see():
    seen, unseen = [-0.1, 0.08, 0.2, 0.35, 0.6], [0.15, 0.27, 0.45, 0.8]
    truth = experiment("yu2013").model_dump(mode="json")["cellParams"]["mitral"]["secs"]
    factors = {"pas.g": 0.6, "na.gbar": 1.3, "ka.gbar": 1.8, "kdr.gbar": 3}
    changes = {
        f"cellParams.mitral.secs.{name}.mechs.{key}": factor * section["mechs"][mech][value]
        for name, section in truth.items()
        for key, factor in factors.items()
        for mech, value in [key.split(".")]
    }
    save_sweeps(stepped("yu2013", "mitral", seen, "seen", 500, changes), seen, "steps.csv", 0.5)
    fit(
        {
            "model": "yu2013",
            "cell": "mitral",
            "recordings": {"file": "steps.csv", "step_start_ms": ONSET_MS, "step_ms": 500},
            "fit": {f"secs.*.mechs.{key}": {"scale": [0.2, 5]} for key in factors},
            "search": {"generations": 20, "quiet_dt": 1, "second_order_dt": 0.1},
        }
    )
    runs = {"true": ("yu2013", changes), "first": ("yu2013", {}), "fitted": ("fit/model.yaml", {})}
    true, first, fitted = (
        np.bincount(stepped(model, "mitral", unseen, name, 500, own).spikes.cell, minlength=4)
        for name, (model, own) in runs.items()
    )
    allowed = np.maximum(1, 0.1 * true)
    assert np.all(abs(fitted - true) <= allowed), (fitted, true)
    assert np.any(abs(first - true) > allowed)
