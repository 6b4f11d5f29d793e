"""An input that names several sections."""

import runpy

import numpy as np
import pytest
from neuroml.loaders import read_neuroml2_file
from neuroml_support import export
from support import DATA, FORMS, TINY, TINY_BULB, experiment, simulate

from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.exchange.netpyne_folder import export_netpyne

SEC = "stimTargetParams.odor.sec"
SECS = ["tuft", "apical_dendrite"]
STEP = {"stimSourceParams.step": {"type": "IClamp", "del": 0, "dur": 30, "amp": 0.05}}
EVEN = {"stimSourceParams.sniffs.spread": 0, "stimSourceParams.sniffs.latency_ms": 0, **STEP}


def inputs(*secs):
    """A sniff and a current step for each entry of `secs`."""
    settings = dict(EVEN, **{"stimTargetParams.odor": None})
    for index, sec in enumerate(secs):
        site = {"conds": {"pop": "mitral"}, "sec": sec}
        settings[f"stimTargetParams.odor{index}"] = site | {"source": "sniffs", "synMech": "odor"}
        settings[f"stimTargetParams.step{index}"] = site | {"source": "step"}
    return settings


@pytest.mark.parametrize("form", FORMS)
def test_a_list_acts_as_one_entry_for_each_section(form):
    together, apart = (
        simulate(TINY, name, settings, form=form, duration=30, recordCells=[2])
        for name, settings in (("together", inputs(SECS)), ("apart", inputs(*SECS)))
    )
    assert len(apart.spikes) > 0
    assert together.voltages.to_numpy() == pytest.approx(apart.voltages.to_numpy(), abs=1e-3)


def test_the_netpyne_export_reaches_each_section():
    folder = export(TINY, "out", inputs(SECS), "2", writer=export_netpyne, duration=30)
    net = runpy.run_path(folder / "netParams.py")["netParams"]
    assert [rule["sec"] for name, rule in net.connParams.items() if "->m2_odor0" in name] == SECS
    assert [target["sec"] for target in net.stimTargetParams.values()] == SECS


def test_the_neuroml_export_reaches_each_section():
    folder = export(TINY, "out", inputs(SECS), "2", duration=30)
    (network,) = read_neuroml2_file(str(next(folder.glob("*.net.nml")))).networks
    (cell,) = read_neuroml2_file(str(folder / "mitral.cell.nml")).cells
    events = [c.post_segment_id for p in network.projections for c in p.connection_wds]
    steps = [each.segment_id for listed in network.input_lists for each in listed.input]
    expected = [cell.get_all_segments_in_group(sec)[0] for sec in SECS]
    assert (events, steps) == (expected, expected)


def test_a_traced_tuft_shares_its_input_and_another_section_does_not():
    traced = {"cellParams.mitral.morphology.files": DATA / "cases" / "wide-tuft.swc"}
    settings = traced | {SEC: SECS, "stimSourceParams.sniffs.spread": 0}
    events = build_circuit(experiment(TINY_BULB, settings)).events["odor"]
    peaks = events.peak_ns[(events.time_ms == 0) & (events.cell == 0)]
    assert peaks / peaks[-1] == pytest.approx(np.array([5 / 14] * 14 + [1]))


def test_a_pattern_names_each_section_once_and_a_slip_is_named():
    model = experiment(TINY, {SEC: ["TUFT", "tuf*", "apical*"]})
    assert model.stimTargetParams["odor"].sec == SECS
    assert experiment(TINY, {SEC: ["tuft"]}).model_hash() == experiment(TINY).model_hash()
    for sec, reason in ((["tuft", "some"], "Did you mean 'soma'"), ([], "a list of names")):
        with pytest.raises(InputError, match=reason):
            experiment(TINY, {SEC: sec})
