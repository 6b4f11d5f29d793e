"""A NeuroML channel file that stands for a mod file in the export."""

import math
import shutil
from pathlib import Path

import pytest
from drawn_exports import WITHIN_MS, spikes_apart_ms
from neuroml.loaders import read_neuroml2_file
from neuroml_support import assert_valid, export
from support import DATA, experiment

from olfbulb import InputError
from olfbulb.config import as_yaml

MODEL, CHANNELS = DATA / "stand_ins.yaml", DATA / "stand_ins.channel.nml"
SAG = (DATA / "cases" / "sag.mod").read_text()
SOMA = "cellParams.squid.secs.soma"
NO_HH = {f"{SOMA}.mechs.hh": None}


def densities(settings, source=MODEL):
    """By channel: its density in S/cm², its reversal in mV, and its ion."""
    shutil.rmtree("out", ignore_errors=True)
    (cell,) = read_neuroml2_file(str(export(source, "out", settings) / "squid.cell.nml")).cells
    return {
        each.ion_channel: (float(each.cond_density.split()[0]), float(each.erev[:-2]), each.ion)
        for each in cell.biophysical_properties.membrane_properties.channel_densities
    }


@pytest.mark.parametrize("in_rest", [True, False])
def test_it_has_the_mod_files_density_and_reversal_and_counts_in_the_rest_as_that_does(in_rest):
    sag = 2e-3 / (1 + math.exp(15 / 8)) * (-65 + 40)
    potassium = (1e-3 / (1 + math.exp(35 / 6)) + 2e-4) * (-65 + 80)
    assert densities(NO_HH | {"mod_files.sag.in_rest": in_rest}) == {
        "leak": (2e-4, pytest.approx(-65 + (sag * in_rest + potassium) / 2e-4), "non_specific"),
        "sag_channel": (2e-3, -40, "non_specific"),
        "oldk_channel": (1e-3, -80, "k"),
        "shunt_channel": (2e-4, -80, "k"),
    }


def test_what_a_section_leaves_out_is_the_files_or_neurons_and_units_are_converted():
    text = SAG.replace("gbar = 0 (S/cm2)", "gbar = 7 (pS/um2)").replace("i = ", "i = (1e-4) * ")
    unset = {f"{SOMA}.{key}": None for key in ("ions", "mechs.sag.gbar", "mechs.sag.erev")}
    found = densities(unset | {"mod_files.sag.text": text})
    assert found["sag_channel"][:2] == pytest.approx((7e-4, -30))
    assert found["oldk_channel"][1] == -77


def test_it_is_no_part_of_the_model_and_a_stored_experiment_finds_it():
    named, bare = experiment(MODEL), experiment(MODEL, {"mod_files.*.neuroml": None})
    assert named.model_hash() == bare.model_hash()
    assert named.labelled_as(bare) == bare  # so a run resumes, and a sweep finds its folders
    Path("stored.yaml").write_text(as_yaml(named), encoding="utf-8")
    assert densities({}, "stored.yaml") == densities({})


@pytest.mark.parametrize(
    ("old", "new", "settings", "words"),
    [
        ("", "", {"mod_files.sag.neuroml": None}, "stand for it as mod_files.sag.neuroml"),
        ("", "", {"mod_files.sag.neuroml": "gone.nml"}, "mod_files.sag.neuroml: .*gone.nml"),
        ('id="sag"', 'id="h"', {}, "one with the id 'sag', and has 3"),
        ("ionChannelHH", "ionChannelKS", {}, "ionChannelKS 'sag': cannot be used"),
        ('instances="1"', 'instances="9"', {}, "gates.n.power"),
        ('species="k"', 'species="na"', {}, "a channel for na, and oldk.mod one for k"),
        ("(S/cm2)", "", {}, r"one PARAMETER with a unit such as \(S/cm2\).* has none"),
        ("(v - erev)", "ghk(v, 1, 2, 1)", {}, r"should write one current, as g \* \(v - e\)"),
        ("RANGE", "USEION ca READ cai RANGE", {}, "uses cai"),
        ("CURRENT i", "CURRENT i, il", {}, "It writes i, il"),
        ("erev =", "sh = 0 erev =", {f"{SOMA}.mechs.sag.sh": 5}, "sets mechs.sag.sh"),
    ],
)
def test_what_a_channel_cannot_stand_for_is_refused_by_name(old, new, settings, words):
    Path("edited.nml").write_text(CHANNELS.read_text().replace(old, new))
    edits = {"mod_files.*.neuroml": "edited.nml", "mod_files.sag.text": SAG.replace(old, new)}
    with pytest.raises(InputError, match=words):
        export(MODEL, "out", edits | settings)
    assert not list(Path().glob("out/*"))


@pytest.mark.slow
def test_the_export_is_valid_and_fires_as_the_mod_files_do():
    apart = spikes_apart_ms(MODEL, Path())
    assert_valid(list(Path("theirs").glob("*.nml")), Path(), networks_only=True)
    assert len(apart) > 2
    assert max(apart) <= WITHIN_MS
