"""A NeuroML cell in the place of a mitral or granule cell."""

import codecs
import json
import shutil

import numpy as np
import pytest
from neuroml_support import KEPT, export
from support import DATA, TINY, TINY_BULB, cli, experiment, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.config import as_yaml, resolve
from olfbulb.config.netpyne_objects import from_netpyne
from olfbulb.config.resolve import as_data
from olfbulb.forms.explicit import Explicit
from olfbulb.readers.nml.cell_params import read_cell

SQUID = DATA / "squid.cell.nml"
DIVIDED = DATA / "cases" / "divisions-in-annotation.cell.nml"
pytestmark = pytest.mark.filterwarnings(
    "ignore:.*is called .na_2. in the experiment", "ignore:.*another density of .leak."
)
V = np.arange(-120, 60.1, 2.5)


def with_cell(source, label, file, settings=None, **keys):
    return experiment(
        source, {f"cellParams.{label}.neuroml": str(file), **(settings or {})}, **keys
    )


def squid(file=SQUID):
    roles = {"connParams.reciprocal.spine.sec": "dend", "hParams.celsius": 16.3}
    return with_cell(TINY, "granule", file, roles)


def test_standard_gates_are_hodgkin_and_huxleys():
    """Their rates of 1952 with rest at −65 mV, tripled for 10 degrees above 6.3."""
    channels, v = squid().channels, V + 0.01
    rates = {
        ("na_2", "m"): (0.1 * (v + 40) / (1 - np.exp(-(v + 40) / 10)), 4 * np.exp(-(v + 65) / 18)),
        ("na_2", "h"): (0.07 * np.exp(-(v + 65) / 20), 1 / (1 + np.exp(-(v + 35) / 10))),
        ("k", "n"): (
            0.01 * (v + 55) / (1 - np.exp(-(v + 55) / 10)),
            0.125 * np.exp(-(v + 65) / 80),
        ),
    }
    for (name, gate), (alpha, beta) in rates.items():
        inf, tau = channels[name].rates(v, 16.3, {})[gate]
        assert inf == pytest.approx(alpha / (alpha + beta), rel=1e-12)
        assert tau == pytest.approx(1 / (alpha + beta) / 3, rel=1e-12)
    assert [gate.power for gate in channels["na_2"].gates.values()] == [3, 1]


def test_sections_units_and_leaks():
    soma, dend, twig = squid().cell("granule").secs.values()
    assert (soma.geom.L, soma.geom.diam, soma.geom.cm, soma.geom.Ra) == (20, 20, 1, 100)
    assert soma.mechs["na_2"] == {"gbar": 0.12}
    assert (dend.geom.length, dend.geom.nseg, dend.geom.cm) == (150, 7, 2)
    assert dend.mechs["pas"] == pytest.approx({"g": 0.0004, "e": (3 * -54.3 - 70) / 4})
    assert (twig.topol.parentSec, twig.topol.parentX) == ("dend", 0.5)


def test_it_is_wired_in_and_the_stored_experiment_needs_no_file(tmp_path):
    file = shutil.copy(SQUID, tmp_path / "cell.nml")
    model = squid(file)
    file.unlink()
    (tmp_path / "stored.yaml").write_text(as_yaml(model), encoding="utf-8")
    assert resolve(tmp_path / "stored.yaml") == model
    explicit = Explicit(model, build_circuit(model))
    necks = [s for s in explicit.sections(explicit.kinds[1]) if s.region == "spine_neck"]
    assert {neck.rule["topol"]["parentSec"] for neck in necks} == {"dend"}


def test_our_own_channels_come_back(tmp_path):
    model = experiment(DATA / "every_function.yaml")
    file = export(DATA / "every_function.yaml", tmp_path / "out", cells="0") / "mitral.cell.nml"
    assert list(with_cell(TINY, "mitral", file).cell("mitral").secs["soma"].mechs)[1] == "na"
    changed = {f"channels.{name}.gates.m.power": 2 for name in ("na", "ka", "kdr")}
    back = experiment(TINY, changed | {"cellParams.mitral.neuroml": str(file)})
    before, after = (each.cell("mitral").secs["soma"].mechs for each in (model, back))
    for (old, values), new in zip(list(before.items())[1:], list(after)[1:], strict=True):
        assert after[new]["gbar"] == values["gbar"]
        for gate, curves in model.channels[old].rates(V, 30, values).items():
            assert np.array(back.channels[new].rates(V, 30, {})[gate]) == pytest.approx(
                np.array(curves), rel=1e-9
            )


def test_our_own_cells_come_back_and_the_network_fires_as_before():
    files = {
        f"cellParams.{name}.neuroml": str(KEPT / "column" / f"{name}.cell.nml")
        for name in ("mitral", "granule")
    }
    strong = {"connParams.reciprocal.inhibitory.initial_state": 50, "popParams.granule.numCells": 5}
    strong |= {"connParams.reciprocal.excitatory.initial_state": 50}
    keys = {"form": "reference", "duration": 150}
    before = simulate("migliore2007/column", "before", strong, **keys)
    with pytest.warns(UserWarning, match="2 sections of spines are left out"):
        after = simulate("migliore2007/column", "after", files | strong, **keys)
    assert before.synapses.inhibitory_spikes.sum() > 0
    assert after.spikes.equals(before.spikes)
    assert after.voltages.to_numpy() == pytest.approx(before.voltages.to_numpy(), abs=0.01)


def test_our_own_grown_cell_comes_back_in_a_bulb(tmp_path):
    model = experiment(TINY_BULB)
    back = with_cell(
        TINY_BULB, "mitral", export(TINY_BULB, tmp_path, cells="0") / "mitral.cell.nml"
    )
    old, new = (Explicit(each, build_circuit(each)) for each in (model, back))
    before, after = ({s.name: s for s in each.sections(each.kinds[0])} for each in (old, new))
    assert before.keys() == after.keys()
    for name, section in before.items():
        ours, theirs = section.rule, after[name].rule
        assert theirs.get("topol") == ours.get("topol")
        assert theirs["geom"]["nseg"] == ours["geom"]["nseg"]
        assert theirs["mechs"]["pas"] == ours["mechs"]["pas"]
        assert [m.get("gbar") for m in theirs["mechs"].values()] == [
            m.get("gbar") for m in ours["mechs"].values()
        ]
        edges = [np.diff(np.array(s.points)[:, :3], axis=0) for s in (section, after[name])]
        assert np.linalg.norm(edges[1], axis=1) == pytest.approx(np.linalg.norm(edges[0], axis=1))
    first = [each.circuit.events["odor"] for each in (old, new)]
    assert list(first[1].peak_ns[first[1].cell == 0]) == list(first[0].peak_ns[first[0].cell == 0])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda text: ("\n" + text.replace("\n", "\r\n\r\n")).encode(),
    ],
)
def test_a_file_as_people_save_it(saved, tmp_path):
    (tmp_path / "cell.nml").write_bytes(saved(SQUID.read_text(encoding="utf-8")))
    assert as_data(squid(tmp_path / "cell.nml")) == as_data(squid())


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            '<channelDensity id="k"',
            '<channelDensityNernst id="k"',
            "channelDensityNernst 'k': cannot",
        ),
        ("<resistivity ", '<species id="ca"/><resistivity ', r"line \d+: species 'ca': cannot"),
        ('type="gateHHrates"', 'type="gateKS"', "gateKS cannot be used"),
        ("120 mS_per_cm2", "120 mV", "unknown unit 'mV'"),
        ('ionChannel="k"', 'ionChannel="kdr"', "'kdr' is in neither this file nor its includes"),
        (
            'segmentGroup="dendrite_group" ion',
            'segment="1" ion',
            "only a part of the section 'dend'",
        ),
        ('<parent segment="1"/>', '<parent segment="0"/>', "marked unbranched, but branches"),
        ('<parent segment="0"/>', '<parent segment="2"/>', "not joined to the root"),
        ('<include segmentGroup="dend"/>', '<include segmentGroup="dendrite_group"/>', "itself"),
        ('value="v / MV"', 'value="caConc / MV"', "needs 'caConc'"),
        ('value="v / MV"', 'value="x"', "depends on itself"),
        ('value="v / MV"', "value=\"__import__('os')\"", "needs 'os'"),
        ("<cell ", '<include href="https://example.org/a.nml"/><cell ', "none is fetched"),
        ("</cell>", "</cel>", r"line \d+: broken XML"),
        ("<neuroml ", '<!DOCTYPE a [<!ENTITY b "c">]><neuroml ', "DOCTYPE"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(old, new, words, tmp_path):
    text = SQUID.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "cell.nml").write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        squid(tmp_path / "cell.nml")


def test_a_missing_role_lists_the_files_sections():
    with pytest.raises(InputError, match=r"unknown section 'distal_dendrite'.*soma, dend, twig"):
        with_cell(TINY, "granule", SQUID)


def test_a_file_past_the_limit_is_refused(tmp_path):
    (tmp_path / "cell.nml").write_bytes(b" " * 20_000_001)
    with pytest.raises(InputError, match="limit of 20,000,000"):
        squid(tmp_path / "cell.nml")


def test_a_file_replaces_the_cell_in_a_netpyne_pair_too():
    net, config = olfbulb.net_params("migliore2007/column")
    net.cellParams["mitral"]["neuroml"] = str(KEPT / "column" / "mitral.cell.nml")
    soma = resolve(from_netpyne(net, config)).cell("mitral").secs["soma"]
    assert list(soma.mechs) == ["pas", "na", "ka", "kdr"]
    assert soma.mechs["na"] == {"gbar": 0.04, "sh": 10}


def test_a_renamed_channel_and_a_misspelt_cell_are_named():
    with pytest.warns(UserWarning, match="ionChannelHH 'na': is called 'na_2'"):
        squid()
    with pytest.raises(InputError, match=r"unknown cell type 'mitrl'. Did you mean 'mitral'"):
        with_cell(TINY, "mitrl", SQUID)


def test_divisions_in_an_annotation_give_the_resistance_of_jneuroml():
    done = cli("cell", DATA / "cases" / "divisions.yaml", "mitral", "--json")
    assert json.loads(done.stdout)["input_resistance_megohm"] == pytest.approx(396.88, abs=0.02)


@pytest.mark.parametrize(
    ("old", "new", "nseg", "warning"),
    [
        (
            "<annotation>",
            '<property tag="numberInternalDivisions" value="7"/><annotation>',
            41,  # as jNeuroML 0.14 writes it
            "several values of numberInternalDivisions; 41 is taken",
        ),
        (' neuroLexId="sao864921383"', "", 1, "numberInternalDivisions has no effect here"),
    ],
)
def test_divisions_that_are_not_used_get_a_warning(old, new, nseg, warning, tmp_path):
    (tmp_path / "cell.nml").write_text(DIVIDED.read_text().replace(old, new))
    with pytest.warns(UserWarning, match=warning):
        cell, _ = read_cell(tmp_path / "cell.nml", {}, shaped=False)
    assert cell["secs"]["tuft"]["geom"]["nseg"] == nseg


def test_only_densities_of_one_channel_that_overlap_get_a_warning(tmp_path):
    more = '<channelDensity id="k2" ionChannel="k" condDensity="40 S_per_m2" erev="-77mV" ion="k" '
    text = SQUID.read_text(encoding="utf-8").replace(
        "<spikeThresh", f'{more} segment="3"/><spikeThresh'
    )
    (tmp_path / "cell.nml").write_text(text, encoding="utf-8")
    with pytest.warns(UserWarning, match="jNeuroML keeps only the later") as warned:
        cell, _ = read_cell(tmp_path / "cell.nml", {}, shaped=False)
    leak, potassium = (str(each.message) for each in warned)
    assert "'more': overlaps 'leak', another density of 'leak', in 2 section(s)" in leak
    assert "'k2': overlaps 'k', another density of 'k', in 1 section(s) such as 'twig'" in potassium
    assert cell["secs"]["twig"]["mechs"]["k"]["gbar"] == pytest.approx(0.04)
