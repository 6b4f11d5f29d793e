"""Reading experiment files and settings."""

import codecs
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import experiment

from olfbulb import InputError
from olfbulb.config import as_yaml, resolve
from olfbulb.config.resolve import parse_setting
from olfbulb.readers import catalog
from olfbulb.schema.expressions import evaluate, parse

CLEAN = """\
description: Longer inhibition, 20 µm apart
extends: yu2013/small
odor: guaiacol
synMechParams:
  inhibitory:
    tau2: 200.5
cellParams:
  mitral:
    secs:
      soma: {mechs: {kdr: {gbar: 0.001}}}
"""


def read(content):
    Path("mine.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return resolve("mine.yaml")


def setting(*texts):
    return resolve("yu2013/small", map(parse_setting, texts))


def test_a_file_states_only_what_differs():
    mine = read(CLEAN)
    assert (mine.name, mine.odor, mine.duration) == ("mine", "guaiacol", 5000)
    assert (mine.synMechParams["inhibitory"].tau2, mine.synMechParams["inhibitory"].tau1) == (
        200.5,
        1,
    )
    secs = mine.cellParams["mitral"].secs
    assert (secs["soma"].mechs["kdr"]["gbar"], secs["tuft"].mechs["kdr"]["gbar"]) == (0.001, 0.0001)


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \t\n\t\n"),
        CLEAN.replace("  ", "\xa0\xa0"),
        f"# A title\n---\n{CLEAN}\x1a",
        CLEAN.replace("0.001", "1e-3"),
        CLEAN.replace("0.001", "1/1000"),
        CLEAN.replace("200.5", "200,5"),
        CLEAN[:44] + CLEAN[44:].upper(),
    ],
    ids=range(14),
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved):
    assert read(saved) == read(CLEAN)


def test_utf_16_without_its_mark_is_refused_by_name():
    with pytest.raises(InputError, match="UTF-16 with no mark; save it as UTF-8"):
        read(CLEAN.encode("utf-16-le"))


@pytest.mark.parametrize("name", [*catalog.models(), *catalog.experiments()])
def test_a_resolved_file_repeats_its_experiment(name):
    original = resolve(name)
    assert read(as_yaml(original)) == original


@given(
    st.sampled_from(["1e3", "007", "null", "true", "=1+1", "<b>x</b>", "a: b", "*", "µ #1", "~"])
)
def test_an_odors_name_stays_text(name):
    original = experiment(
        "yu2013/small", {"odors": {name: [{"level": 1, "glomeruli": [3]}]}}, odor=name
    )
    assert read(as_yaml(original)).odor == name


def test_extends_is_relative_to_its_file(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/base.yaml").write_text("extends: yu2013/small\nseed: 5\nweights_from: old")
    (tmp_path / "lab/mine.yaml").write_text("extends: base.yaml\nduration: 7")
    mine = resolve("lab/mine.yaml")
    assert (mine.seed, mine.duration, mine.description) == (5, 7, None)
    assert mine.weights_from == str(tmp_path.resolve() / "lab/old")


def test_settings_reach_patterns_lists_and_removal():
    changed = setting(
        "cellParams.mitral.secs.lateral*.geom.diam=3",
        "connParams.reciprocal.contacts_per_granule.1=30",
        "stimTargetParams.granule_background=null",
        "stimSourceParams.granule_background=null",
        "plasticity=off",
    )
    diameters = [section.geom.diam for section in changed.cellParams["mitral"].secs.values()]
    assert diameters == [20, 3, 0.4, 3, 3, None, 1.5]
    assert changed.connParams["reciprocal"].contacts_per_granule == (25, 30)
    assert "granule_background" not in changed.stimSourceParams
    assert changed.plasticity is False


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duraton=5", "Did you mean 'duration'"),
        ("duration=5.5", "whole number"),
        ("duration=5,000", "thousands or decimals"),
        ("stimSourceParams.sniffs.interval_ms=250-100", "write a range or a list as [a, b]"),
        ("stimTargetParams.odor.conds.pop=granule", "beside it is --set stimTargetParams.odor"),
        ("duration=nan", "not a finite number"),
        ("duration=[1]", "should be a number"),
        ("duration", "KEY=VALUE"),
        ("dt=0.03", "divide 1 ms"),
        ("format=4", "upgrade"),
        ("cellParams.mitrl.secs.soma.geom.L=5", "did you mean 'mitral'"),
        ("cellParams.mitral.secs.soma.mechs.naa.gbar=1", "Did you mean 'na'"),
        ("cellParams.mitral.secs.soma.mechs.na.gbr=1", "Did you mean 'gbar'"),
        ("cellParams.mitral.secs.soma.mechs.na.gbar=-1", "cannot be negative"),
        ("cellParams.mitral.secs.soma.mechs.pas.g=0", "needs a leak"),
        ("cellParams.mitral.secs.soma.ions.nna.e=1", "Did you mean 'na'"),
        ("cellParams.mitral.secs.hillock.geom.L=9", "'pt3d'"),
        ("cellParams.mitral.secs.axon*.geom.L=9", "unknown key 'axon*'"),
        ("cellParams.mitral.secs.apical_dendrite.topol.parentSec=tuft", "loop"),
        ("cellParams.mitral.secs.lateral*.geom.L=900", "is longer than"),
        ("connParams.reciprocl=null", "did you mean 'reciprocal'"),
        ("connParams.reciprocal.spine.sec=distal", "Did you mean 'distal_dendrite'"),
        ("connParams.reciprocal.excitatory.initial_state=51", "between 0 and 50"),
        ("connParams.reciprocal.contacts_per_granule=[9, 3]", "smaller number first"),
        ("connParams.reciprocal.contacts_per_granule.2=9", "list of 2"),
        ("connParams.reciprocal.inhibitory.synMech=odor", "mod is Gaba"),
        ("synMechParams.inhibitory.tau1=100", "shorter than the decay"),
        ("stimTargetParams.odor=null", "no entry of stimTargetParams uses"),
        ("popParams.mitral.numCells=150", "do not divide"),
        ("popParams.granule.numCells=1e9", "200000"),
        ("popParams.granule=null", "needs granule cells"),
        ("recordCells=[400]", "no cell 400"),
        ("odors.octanal.0.glomeruli=[100]", "no glomerulus 100"),
        ("channels.na.gates.h.inf=1/(1+exp(vv))", "unknown variable 'vv'"),
        ("channels.na.gates.h.tau=1/(v+30)", "should be positive and finite"),
        ("channels.na.gates.h.inf=__import__('os').getpid()", "is not allowed"),
        ("channels.x y={}", "cannot be a name"),
    ],
)
def test_a_wrong_setting_is_explained(text, message):
    with pytest.raises(InputError) as refusal:
        setting(text)
    assert message in str(refusal.value)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 12))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("extends: yu2013/smal", r"line 1: extends: .*Did you mean 'yu2013/small'"),
        ("extends: mine.yaml", "extending itself"),
        ("extends: yu2013\nseed: 1\nSeed: 2", "line 3: 'Seed' is given twice"),
        ("extend: yu2013", "line 1: unknown key 'extend'. Did you mean 'extends'"),
        ("extends: yu2013\nplasticity:\n#  false", "line 2: plasticity: has no value"),
        ("seed: 1", "extends: yu2013/small"),
        ("", "should hold keys and values"),
        (BOMB, "more than the limit"),
        ("a: &a [*a]", "nested"),
        ("[" * 5000, "nested"),
        ("#" * 1_000_001, "larger than the limit"),
        ("seed: \x01", "line 1: broken YAML"),
    ],
    ids=range(12),
)
def test_a_wrong_file_is_explained(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("1 - 2 * 3 / 4", -0.5),
        ("max(1, min(5, 3))", 3),
        ("linoid(0, 7.2)", 7.2),
        ("linoid(3, 2)", 3 / (1 - math.exp(-1.5))),
        ("9^9^9^9", math.inf),
    ],
)
def test_arithmetic(text, value):
    assert evaluate(text, {}) == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["v.real", "[1]", "'a'", "v if v else 1", "exp(x=1)", "v % 2", "1; 2"]
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(ValueError, match=r"not allowed|cannot read"):
        parse(text)


def test_model_hash_follows_the_model_alone():
    plain = setting().model_hash()
    assert setting("seed=2", "form=reference", "recordCells=[1]").model_hash() == plain
    assert setting("channels.ka.where.q=3").model_hash() != plain
