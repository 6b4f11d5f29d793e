"""The glomerular layer, against the release of Cavarretta et al. 2018 (ModelDB 240116)."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import PUBLIC, TINY, cli, experiment, needs_public_data, simulate

import olfbulb
from olfbulb.circuit import build_circuit
from olfbulb.config import resolve
from olfbulb.config.glomerular_layer import built_in_params
from olfbulb.config.resolve import as_yaml
from olfbulb.errors import InputError, same_name
from olfbulb.execution.plan import Options, make_plan
from olfbulb.execution.runner import run_experiment
from olfbulb.odors import responses
from olfbulb.odors.glomerular_layer import transform
from olfbulb.odors.layer_account import layer_facts
from olfbulb.odors.mapping import with_table_odor
from olfbulb.report.setup_words import about_input

MEASURED = PUBLIC / "modeldb" / "input-odors.txt"
DENSE = np.array([1, 0.9, 0.7, 0.55, 0.5, 0.45])


def as_released(rho, c):
    """The three stages, written out as the release has them, with eta and K as fitted to it."""
    top = 1.5 * rho / (rho.max() - rho.mean())
    eta = np.sqrt(top / (25 - top))
    k = eta * np.sqrt(25 / (3.4544 * rho) - 1) - 1
    a = 25 / (1 + ((1 + k / c) / eta) ** 2)
    b = np.maximum(0, a - a.mean())
    d = [max(0, x - 0.5 / (1 + 0.01 * (1 / x - 1))) if x else 0 for x in b]
    return {"receptors": a, "normalised": b, "contrast": np.array(d)}


def table(**odors):
    rows = zip(*odors.values(), strict=True)
    lines = [f"G{number},{','.join(map(str, row))}" for number, row in enumerate(rows)]
    Path("odors.csv").write_text("\n".join([f"glomerulus,{','.join(odors)}", *lines]))
    return "odors.csv"


@pytest.mark.parametrize("stage", ["receptors", "normalised", "contrast"])
@pytest.mark.parametrize("concentration", [0.3, 1, 10])
def test_a_table_follows_the_equations_in_any_unit(stage, concentration):
    after = olfbulb.read_odors(
        table(pear=40 * DENSE), glomerular_layer=stage, concentration=concentration
    )
    np.testing.assert_allclose(after.responses[0], as_released(DENSE, concentration)[stage])


@needs_public_data
def test_the_measured_odors_give_the_releases_counts_and_correlations():
    for stage, active, alike in (
        ("receptors", 127, 0.547),
        ("normalised", 70.3, 0.362),
        ("contrast", 31.5, 0.229),
    ):
        after = olfbulb.read_odors(MEASURED, glomerular_layer=stage).responses
        assert np.count_nonzero(after, axis=1).mean() == pytest.approx(active, abs=0.05)
        assert np.corrcoef(after)[np.triu_indices(18, 1)].mean() == pytest.approx(alike, abs=5e-4)
    for concentration, active in ((1, 4.8), (3, 16.8), (10, 26.9)):
        after = olfbulb.read_odors(
            MEASURED, glomerular_layer="contrast", concentration=concentration
        )
        assert np.count_nonzero(after.responses, axis=1).mean() == pytest.approx(active, abs=0.05)


@needs_public_data
def test_three_glomeruli_get_what_they_would_among_all_127(monkeypatch):
    monkeypatch.setenv("OLFBULB_DATA", str(MEASURED.parent))
    three = experiment("ours/glomerular-layer", concentration=1e6)
    np.testing.assert_allclose(
        responses(three), [0.056, 0.998, 0], atol=0.006
    )  # its mint is rounded
    assert not layer_facts(three)["glomerular_layer_odors"][0]["generated"]


def test_without_the_data_a_generated_surround_is_named():
    three = with_table_odor(resolve("ours/glomerular-layer"))
    told = " ".join(about_input(three.input_facts() | layer_facts(three)))
    assert "stage 'contrast'" in told
    assert "takes 127 into account. Those that are not simulated have generated responses" in told


def test_the_mean_is_over_the_whole_table_in_every_phase_and_without_the_file():
    places = [
        "905,1016,818",
        "403,1641,1111",
        "274,616,1063",
        "50,1275,1200",
        "50,2000,1060",
        "-500,1275,1066",
    ]
    rows = [f"{place},{rho}" for place, rho in zip(places, DENSE, strict=True)]
    Path("odors.csv").write_text("\n".join(["x,y,z,pear", *rows]))
    settings = {"odor_table.file": "odors.csv", "odor": "pear", "glomerular_layer": "contrast"}
    phases = [{"duration": 10, "concentration": c} for c in (1, 10)]
    first = with_table_odor(experiment("migliore2014/three-glomeruli", settings, phases=phases))
    Path("stored.yaml").write_text(as_yaml(first))
    Path("odors.csv").unlink()
    stored = resolve("stored.yaml")
    for period in stored.timeline:
        expected = as_released(DENSE, period.concentration)["contrast"][[1, 0, 2]]
        np.testing.assert_allclose(responses(stored, period), expected)


def test_a_sparse_odor_is_saturated_and_keeps_the_rings_scale():
    # Five glomeruli at 4, two at 3 and five at 0: a = 1.5 r / (max r - mean r), so b = 1.5 at 4.
    b = 1.5 * (np.array([4, 3]) - 26 / 12) / (4 - 26 / 12)
    with pytest.warns(UserWarning, match="sparse, so it is saturated"):
        weak = with_table_odor(experiment(TINY, glomerular_layer="normalised", concentration=0.01))
    circuit = build_circuit(weak)
    np.testing.assert_allclose(circuit.cells.input[[2, 7, 0]], [*(4 * b), 0])
    plain = build_circuit(experiment(TINY)).events["odor"]
    gains = circuit.events["odor"].peak_ns / plain.peak_ns
    np.testing.assert_allclose(gains, np.where(plain.cell < 7, b[0], 4 / 3 * b[1]))


def test_off_is_as_if_there_were_no_layer():
    Path("on.yaml").write_text(as_yaml(experiment(TINY, glomerular_layer="contrast")))
    assert experiment("on.yaml", glomerular_layer="none") == resolve(TINY)


def test_a_constant_can_be_changed():
    settings = {"glomerular_layer": "contrast", "glomerular_layer_params.inhibition": 0}
    unsharpened = responses(experiment(TINY, settings))
    np.testing.assert_allclose(
        unsharpened, responses(experiment(TINY, glomerular_layer="normalised"))
    )
    with pytest.raises(InputError, match="needs 'glomerular_layer'"):
        experiment(TINY, {"glomerular_layer_params.inhibition": 0})


def test_what_the_layer_cannot_take_or_silences_is_named():
    with pytest.raises(InputError, match="odor 'strong': its 1 glomeruli respond too much alike"):
        with_table_odor(experiment("migliore2014/glomerulus", glomerular_layer="contrast"))
    with pytest.warns(UserWarning, match="silent"):
        with_table_odor(
            experiment(
                "migliore2014/three-glomeruli", glomerular_layer="contrast", concentration=0.1
            )
        )


def test_a_part_of_a_bulb_needs_the_levels_that_the_mean_is_over():
    part, layer = "migliore2014/three-glomeruli", {"glomerular_layer": "contrast"}
    with pytest.raises(InputError, match=r"only 3 of 127.*--odors.*params\.measured\.") as refused:
        make_plan(experiment(part, layer), Options())
    key = str(refused.value).split()[-1]
    plan = make_plan(experiment(part, layer | {key: DENSE.tolist()}), Options())
    assert layer_facts(plan.experiment)["glomerular_layer_odors"][0]["mean_over"] == len(DENSE)


def test_concentration_loses_its_effect_gradually_as_an_odor_becomes_sparse():
    params = built_in_params()
    border = params.at_saturation / params.at_unit_concentration
    gaps = []
    for peak_over_mean in border - np.array([1e-2, 1e-4, 1e-6, -1e-2]):
        odor = np.array([1, 1 - 2 * peak_over_mean])
        weak, saturated = (transform(params, "receptors", odor, odor, c) for c in (0.1, 1e12))
        gaps.append(np.abs(weak - saturated).max())
    assert gaps[0] > 50 * gaps[1] > 2500 * gaps[2] > gaps[3] == 0


def test_the_command_gives_the_responses_at_saturation():
    done = cli("odors", table(pear=DENSE), "--glomerular-layer", "contrast", "--json")
    after = json.loads(done.stdout)["odors"]["pear"]
    np.testing.assert_allclose(after, as_released(DENSE, 1e12)["contrast"])
    assert "at saturation" in done.stderr


def test_a_run_and_the_command_have_one_default_concentration():
    settings = {"odors.pear": [*DENSE, *[0.5] * 6], "odor": "pear", "glomerular_layer": "contrast"}
    run = experiment(TINY, settings, **{"glomerular_layer_params.full_level": 1})
    shown = olfbulb.read_odors(table(pear=settings["odors.pear"]), glomerular_layer="contrast")
    assert shown.responses.any()
    np.testing.assert_allclose(responses(run), shown.responses[0])
    assert (
        "At saturation, 'pear' then drives" in about_input(run.input_facts() | layer_facts(run))[1]
    )


@needs_public_data
def test_every_measured_odor_acts_by_default(monkeypatch):
    monkeypatch.setenv("OLFBULB_DATA", str(MEASURED.parent))
    shown = olfbulb.read_odors(MEASURED, glomerular_layer="contrast")
    bulb = experiment("migliore2014/full", glomerular_layer="contrast", odor="kiwi")
    assert len(shown.odors) == 18
    for odor, row in zip(shown.odors, shown.responses, strict=True):
        driven = responses(bulb, bulb.last_odor._replace(odor=same_name(odor, bulb.odors)))
        assert np.count_nonzero(driven) == np.count_nonzero(row) > 0


@pytest.mark.filterwarnings("ignore:.*is sparse")
def test_a_run_that_began_at_a_concentration_of_1_resumes_and_repeats_at_it(monkeypatch):
    layer = {"glomerular_layer": "contrast", "duration": 20, "checkpoint_every_ms": 10}
    with monkeypatch.context() as patch:
        patch.setattr("olfbulb.execution.runner._conclude", lambda *_: None)
        simulate(TINY, "run", layer, concentration=1)
    options = Options(Path("run"), 1, resume=True, with_report=False)
    assert run_experiment(experiment(TINY, layer), options).summary["concentration"] == 1
    assert resolve("run/experiment.yaml").concentration == 1
