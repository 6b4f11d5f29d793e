"""Values that differ from cell to cell: their statistics, and that each form has them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from neuroml.loaders import read_neuroml2_file
from neuroml_support import export
from scipy import stats
from support import DATA, TINY, assert_same_on_two_ranks_and_resumed, experiment, simulate

from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.circuit.variation import drawn, greatest, variation_of, varied_cell
from olfbulb.config.resolve import as_data, as_yaml, resolve
from olfbulb.exchange.csv_tables import export_csv
from olfbulb.execution.one_cell import alone
from olfbulb.forms import derive
from olfbulb.forms.explicit import Explicit
from olfbulb.forms.folding import with_foldable_spines
from olfbulb.forms.membranes import currents_of
from olfbulb.forms.portable import Portable
from olfbulb.readers.yaml_text import Document
from olfbulb.results import load_learned
from olfbulb.schema.steps import choose_step

DENSITIES = {"pas.g": {"cv": 0.3}, "ka.gbar": {"cv": 0.2}, "na.gbar": {"cv": 0.1}}
CABLE = {"cm": {"cv": 0.2}, "Ra": {"cv": 0.2}}
ALL = DENSITIES | CABLE | {"pas.e": {"sd": 3}}
GRANULE, MITRAL = "popParams.granule.vary", "popParams.mitral.vary"
GID = 17  # a granule cell


def test_draws_have_the_stated_mean_and_spread_and_are_cut():
    spec = experiment(TINY, {GRANULE: {"cm": {"cv": 0.5}, "pas.e": {"sd": 3}}})
    table = pd.DataFrame([drawn(spec, "granule", index, 1).values for index in range(4000)])
    most = greatest(spec, "granule").values
    # SciPy's cut normal distribution, stretched so that it ends at the greatest value.
    shift = stats.truncnorm(-3, 3, scale=most["pas.e"] / 3)
    assert shift.std() == pytest.approx(3)
    assert stats.kstest(table["pas.e"], shift.cdf).pvalue > 0.01
    z = stats.truncnorm(-3, 3)
    sigma = np.log(most["cm"] / table.cm.median()) / 3
    assert stats.kstest(np.log(table.cm / table.cm.median()) / sigma, z.cdf).pvalue > 0.01
    assert table.cm.mean() == pytest.approx(1, abs=3 * 0.5 / np.sqrt(4000))
    assert table.cm.std() == pytest.approx(0.5, rel=0.05)
    assert table.cm.max() < most["cm"]
    assert abs(table.corr().iloc[0, 1]) < 3 / np.sqrt(4000)


def test_a_draw_depends_on_its_seed_population_key_and_cell_alone():
    one = experiment(TINY, {GRANULE: {"cm": {"cv": 0.2}}})
    more = experiment(TINY, {GRANULE: ALL, MITRAL: ALL, "popParams.granule.numCells": 30})
    value = drawn(one, "granule", 5, 1).values["cm"]
    assert drawn(more, "granule", 5, 1).values["cm"] == value
    for other in (("mitral", 5, 1), ("granule", 6, 1), ("granule", 5, 2)):
        assert drawn(more, *other).values["cm"] != value


def by_hand(spec, values):
    """The experiment in which every granule cell has these values, written into its sections."""
    data = as_data(spec)
    del data["popParams"]["granule"]["vary"]
    sections, spine = (
        data["cellParams"]["granule"]["secs"],
        data["connParams"]["reciprocal"]["spine"],
    )
    for section in sections.values():
        section["geom"]["Ra"] *= values["Ra"]
    for membrane in (*sections.values(), spine["neck"], spine["head"]):
        membrane["geom"]["cm"] *= values["cm"]
        for key in DENSITIES:
            mechanism, density = key.split(".")
            membrane["mechs"][mechanism][density] *= values[key]
    plain = resolve(Document(data, {(): "by hand"}))
    for path, membrane, cell in plain.membranes():
        if "mitral" not in path:
            balanced = currents_of(membrane, cell, plain).leak_reversal_mv
            membrane.mechs["pas"]["e"] = balanced + values["pas.e"]
    return plain


@pytest.mark.parametrize(("form", "fold"), [("fast", True), ("fast", False), ("reference", True)])
def test_a_cell_is_built_as_if_its_values_were_written_out(form, fold):
    spec = experiment(TINY, {GRANULE: ALL, "connParams.reciprocal.spine.fold": fold}, form=form)
    circuit = build_circuit(spec)
    varied = derive(spec, circuit)
    plain = derive(by_hand(spec, variation_of(spec, circuit.cells, GID).values), circuit)
    assert varied.cell_rule(GID) == plain.cell_rule(GID)
    assert varied.cell_rule(GID + 1) != plain.cell_rule(GID + 1)
    assert varied.cell_rule(0) == plain.cell_rule(0)
    assert varied.mod_files() == plain.mod_files()


def test_exports_have_each_cell_with_its_values():
    settings = {GRANULE: ALL, MITRAL: CABLE}
    spec = experiment(TINY, settings)
    circuit, name = build_circuit(spec), f"granule_{GID}"
    plain = by_hand(spec, variation_of(spec, circuit.cells, GID).values)
    ours, theirs = (Portable(Explicit(each, circuit)).net_params for each in (spec, plain))
    assert ours["cellParams"][name] == theirs["cellParams"][name]
    assert len({str(cell) for cell in ours["cellParams"].values()}) == 12 + 24
    folder = export(TINY, "nml", settings, cells="0-3", partners=4)
    files = sorted(folder.glob("granule_*.cell.nml"))
    assert len(files) == 4
    for file in files:
        values = variation_of(spec, circuit.cells, int(file.name.split(".")[0][8:])).values
        written = by_hand(spec, values)
        membrane = read_neuroml2_file(str(file)).cells[0].biophysical_properties.membrane_properties
        leaks = {each.segment_groups: each for each in membrane.channel_densities[::-1]}
        for group, part in (
            ("soma_membrane", written.cell("granule").secs["soma"]),
            ("spine_head_membrane", written.rules["reciprocal"].spine.head),
        ):
            found = [
                float(text.split()[0]) for text in (leaks[group].cond_density, leaks[group].erev)
            ]
            assert found == pytest.approx([part.mechs["pas"]["g"], part.mechs["pas"]["e"]])


def test_a_stated_reversal_is_shifted_once():
    spec = experiment(TINY, {GRANULE: ALL, "cellParams.granule.secs.soma.mechs.pas.e": -70})
    cells = build_circuit(spec).cells
    cell, shift = varied_cell(spec, cells, GID), variation_of(spec, cells, GID).values["pas.e"]
    assert currents_of(cell.secs["soma"], cell, spec).leak_reversal_mv == -70 + shift
    assert spec.cell("granule").secs["soma"].mechs["pas"]["e"] == -70


def test_settings_reach_into_it_and_it_is_stored():
    changes = {f"{GRANULE}.PAS.g.cv": 0.1, f"{GRANULE}.ka.gbar": None, f"{GRANULE}.na.gbar.cv": 0}
    spec = experiment(TINY, {GRANULE: DENSITIES | {"ra": {"CV": 0.2}}} | changes)
    assert spec.popParams["granule"].spreads == {"pas.g": 0.1, "Ra": 0.2}
    Path("stored.yaml").write_text(as_yaml(spec), encoding="utf-8")
    assert resolve("stored.yaml").popParams == spec.popParams
    assert "vary" not in as_yaml(experiment(TINY))


def test_it_takes_the_published_step_and_one_cell_does_not_vary():
    spec = experiment(TINY, {MITRAL: CABLE})
    assert choose_step(experiment(TINY)).experiment.dt == 0.1
    assert (choose_step(spec).experiment.dt, choose_step(spec).because) == (
        0.025,
        "its mitral cells vary",
    )
    assert alone(spec, "mitral").popParams["mitral"].vary is None


def test_spines_are_folded_only_if_that_holds_for_every_cell():
    assert with_foldable_spines(experiment(TINY, {GRANULE: ALL}))[1] is None
    with pytest.warns(UserWarning, match="real spines"):
        with_foldable_spines(experiment(TINY, {GRANULE: {"cm": {"cv": 0.8}}}))


SHUNT = {
    "mod_files.shunt.file": str(DATA / "shunt.mod"),
    "cellParams.granule.secs.soma.mechs.shunt.g": 2e-4,
}


@pytest.mark.parametrize(
    ("vary", "more", "why"),
    [
        (
            {"naa.gbar": {"cv": 0.1}},
            {},
            "unknown mechanism of granule cells 'naa'. Did you mean 'na'",
        ),
        ({"na.sh": {"cv": 0.1}}, {}, "unknown key that can vary 'sh'. Choices: gbar"),
        ({"na": {"cv": 0.1}}, {}, "vary.na: should be cm, Ra, or a mechanism with its key"),
        ({"pas.e": {"cv": 0.1}}, {}, "vary.pas.e: needs 'sd'"),
        ({"cm": {"sd": 0.1}}, {}, "vary.cm: needs 'cv'"),
        ({"cm": {"cv": 20}}, {}, "vary.cm.cv: should be less than or equal to 1"),
        ({"pas.g": 0.3}, {}, "vary.pas.g: should be a block"),
        ({"cm": 0.3}, {}, "vary.cm: should be a block"),
        (DENSITIES, SHUNT, "cannot vary beside the mod file 'shunt'"),
        (
            {"hh.gl": {"cv": 0.1}},
            {"cellParams.granule.secs.soma.mechs.hh": {}},
            "'gl' to be stated",
        ),
    ],
)
def test_mistakes(vary, more, why):
    with pytest.raises(InputError, match=why):
        experiment(TINY, {GRANULE: vary} | more)


@pytest.mark.parametrize("form", ["fast", "reference"])
def test_a_mod_files_and_hhs_densities_vary(form):
    settings = SHUNT | {GRANULE: {"shunt.g": {"cv": 0.3}, "hh.gkbar": {"cv": 0.3}}}
    settings |= {
        "mod_files.shunt.in_rest": False,
        "cellParams.granule.secs.soma.mechs.hh.gkbar": 0.01,
    }
    spec = experiment(TINY, settings, form=form)
    built = derive(spec, build_circuit(spec))
    mechs, own = built.cell_rule(GID)["secs"]["soma"]["mechs"], built.variation(GID).values
    assert mechs["shunt"]["g"] == 2e-4 * own["shunt.g"]
    assert mechs["hh"]["gkbar"] == 0.01 * own["hh.gkbar"]


def test_neuroml_refuses_varied_densities_beside_hh():
    settings = {GRANULE: DENSITIES, "cellParams.granule.secs.soma.mechs.hh": {}}
    with pytest.raises(InputError, match=r"granule.vary.pas.g: cannot be written as NeuroML.*'hh'"):
        export(TINY, "nml", settings)


QUIET = {
    GRANULE: DENSITIES | CABLE,
    MITRAL: {"pas.e": {"sd": 3}},
    "odor": "none",
    "stimSourceParams": None,
    "stimTargetParams": None,
    "duration": 30,
    "recordCells": ["all"],
    "recordTraces": {"soma": {}, "ka": {"mech": "ka", "var": "g"}},
}


def test_a_run_rests_records_and_hands_on_each_cells_values():
    results = simulate(TINY, "run", QUIET)
    table, last = results.variation.set_index("cell"), results.traces.iloc[-1]
    granule = table[table.population == "granule"]
    np.testing.assert_allclose(last[:, "soma"][granule.index], -65, atol=1e-3)
    per_factor = last[:, "ka"][granule.index] / granule["ka.gbar"]
    np.testing.assert_allclose(per_factor, per_factor.mean(), rtol=1e-4)
    assert np.corrcoef(last[:, "soma"][:12], table["pas.e"][:12])[0, 1] > 0.999
    export_csv(results, Path("tables"))
    assert len(pd.read_csv("tables/variation.csv")) == 36
    later = experiment(TINY, QUIET, seed=7, weights_from="run")
    cells = build_circuit(later, load_learned("run")).cells
    assert (
        variation_of(later, cells, GID).values == granule.loc[GID, [*DENSITIES, *CABLE]].to_dict()
    )


@pytest.mark.slow
def test_forms_agree_below_threshold():
    """The cells differ by far more than the forms do."""
    step = {"type": "IClamp", "del": 0, "dur": 30, "amp": -0.005}
    settings = QUIET | {GRANULE: ALL, "stimSourceParams.step": step}
    settings["stimTargetParams.step"] = {"source": "step", "conds": {"pop": "granule"}}
    fast, reference = (simulate(TINY, f, settings, form=f).voltages for f in ("fast", "reference"))
    assert fast.iloc[-1, 12:].std() > 1
    np.testing.assert_allclose(fast, reference, atol=0.01)


@pytest.mark.slow
def test_the_same_on_two_ranks_and_resumed(monkeypatch):
    settings = {GRANULE: ALL, MITRAL: ALL, "duration": 100}
    whole = simulate(TINY, "whole", settings)
    assert_same_on_two_ranks_and_resumed(TINY, settings, whole, 50, monkeypatch)
