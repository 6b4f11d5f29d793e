"""A user's changes reach both forms."""

import numpy as np
import pytest
from scipy.optimize import brentq
from support import DATA, FORMS, REFERENCE_IF_SLOW, TINY, simulate

import olfbulb
from olfbulb import InputError
from olfbulb.config import resolve
from olfbulb.config.netpyne_objects import from_netpyne, plain

QUIET = {
    f"{block}.{label}": None
    for block in ("stimSourceParams", "stimTargetParams")
    for label in ("mitral_background", "granule_background")
}


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_h_current_from_yaml_gives_the_sag_of_the_closed_form(form):
    """A soma with a leak and the h-current alone, under a step of -0.04 nA."""
    dendrites = ("apical_dendrite", "tuft", "lateral_*", "hillock", "initial_segment")
    settings = {
        **QUIET,
        "connParams": None,
        "stimSourceParams.sniffs": None,
        "stimTargetParams.odor": None,
        "popParams.granule.numCells": 0,
        **{f"cellParams.mitral.secs.{name}": None for name in dendrites},
        **{f"cellParams.mitral.secs.soma.mechs.{name}.gbar": 0 for name in ("na", "ka", "kdr")},
        "stimSourceParams.step": {"type": "IClamp", "del": 50, "dur": 2000, "amp": -0.04},
        "stimTargetParams.step": {"source": "step", "conds": {"pop": "mitral"}},
    }
    results = simulate(DATA / "h_current.yaml", "run", settings, form=form, duration=1500)
    v = results.voltages.iloc[:, 0]

    def outward(volts):
        return 1e-4 / (1 + np.exp((volts + 80) / 8)) * (volts + 30) + volts / 12000

    injected = -0.04 * 100 / (np.pi * 25 * 20)  # mA/cm²
    settled = brentq(lambda volts: outward(volts) - outward(-65) - injected, -120, -65)
    assert v.loc[49] == pytest.approx(-65, abs=0.001)
    assert v.iloc[-1] == pytest.approx(settled, abs=0.01)
    assert v.min() < settled - 3


@pytest.mark.parametrize("form", REFERENCE_IF_SLOW)
def test_edits_to_net_params_change_the_simulation(form):
    def run(out, edit):
        net, config = olfbulb.net_params(TINY, form=form, duration=80)
        edit(net)
        return olfbulb.run((net, config), out=out, progress=False)

    def block_sodium(net):
        for section in net.cellParams["mitral"]["secs"].values():
            section["mechs"]["na"]["gbar"] = 0

    def shorten_reach(net):
        net.connParams["reciprocal"]["reach_um"] = 200

    intact, blocked = run("intact", lambda net: None), run("blocked", block_sodium)
    local = run("local", shorten_reach)
    assert intact.synapses.excitatory_spikes.sum() > 100
    assert blocked.synapses.excitatory_spikes.sum() == 0
    assert intact.synapses.distance_um.max() > 1000
    assert local.synapses.distance_um.max() <= 200
    assert local.voltages.to_numpy().tolist() != intact.voltages.to_numpy().tolist()


def test_net_params_is_a_short_real_net_params():
    net, config = olfbulb.net_params("yu2013/full")
    assert type(net).__module__ == "netpyne.specs.netParams"
    assert net.connParams["reciprocal"]["connFunc"] == "ring"
    assert net.cellParams["mitral"]["secs"]["soma"]["mechs"]["na"] == {"gbar": 0.04, "sh": 10}
    assert (config.duration, config.dt, config.hParams["celsius"]) == (10_000, 0.025, 35)
    assert len(str(net.todict())) < 20_000


def test_netpynes_own_ways_of_editing_work():
    net, config = olfbulb.net_params(TINY)
    net.cellParams["mitral"].secs.soma.geom.L = 30
    net.renameCellParamsSec("mitral", "apical_dendrite", "apic")
    secs = resolve(from_netpyne(net, config)).cellParams["mitral"].secs
    assert (secs["soma"].geom.L, secs["tuft"].topol.parentSec) == (30, "apic")


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda net, config: setattr(net, "scale", 2), "netParams.scale"),
        (lambda net, config: setattr(config, "cvode_active", True), "simConfig.cvode_active"),
        (lambda net, config: setattr(config, "duraton", 5), "Did you mean 'duration'"),
        (lambda net, config: net.connParams["reciprocal"].update(probability=0.1), "probability"),
    ],
)
def test_what_a_run_would_ignore_is_refused(edit, named):
    pair = olfbulb.net_params(TINY)
    edit(*pair)
    with pytest.raises(InputError, match=named):
        olfbulb.run(pair)


@pytest.mark.slow
def test_own_mod_file_and_a_second_rule_work_alike_in_both_forms():
    """The mod file uses potassium, in the spiny dendrite: nothing there may be fused away."""
    net, _ = olfbulb.net_params(TINY)
    rule = dict(net.connParams["reciprocal"]) | {"postConds": {"pop": "granule", "cellList": [5]}}
    settings = {
        **QUIET,
        "mod_files.shunt.file": str(DATA / "shunt.mod"),
        "mod_files.shunt.in_rest": False,
        "cellParams.granule.secs.distal_dendrite.mechs.shunt.g": 2e-4,
        "connParams.extra": plain(rule),
        "recordCells": [17],
    }
    fast, reference = (simulate(TINY, form, settings, form=form, duration=60) for form in FORMS)
    assert fast.summary["compartments"] == reference.summary["compartments"]
    assert (fast.synapses.granule == 17).sum() >= 12
    assert fast.voltages.loc[20].item() < -66  # the shunt has pulled it from its rest, -65
    assert fast.voltages.loc[:40].to_numpy() == pytest.approx(
        reference.voltages.loc[:40].to_numpy(), abs=0.1
    )
    assert list(fast.synapses.excitatory_spikes) == list(reference.synapses.excitatory_spikes)


def test_frozen_weights_from_a_learned_run_stay_as_learned():
    learned = simulate(TINY, "learned")
    frozen = simulate(TINY, "frozen", weights_from="learned", plasticity=False, seed=7)
    columns = ["mitral", "granule", "distance_um", "excitatory_weight", "inhibitory_weight"]
    assert learned.synapses.inhibitory_weight.nunique() > 3
    assert frozen.synapses[columns].equals(learned.synapses[columns])
    assert frozen.synapses.inhibitory_spikes.sum() > 0
    assert not frozen.sniffs.equals(learned.sniffs)
    with pytest.raises(InputError, match=r"another network: connParams\.reciprocal\.reach_um"):
        simulate(TINY, "other", {"connParams.reciprocal.reach_um": 900}, weights_from="learned")


@pytest.mark.slow
def test_two_different_models_run_in_one_process():
    column = olfbulb.run("migliore2007/column", duration=50, progress=False)
    ring = olfbulb.run(TINY, duration=50, form="reference", progress=False)
    assert (len(column.cells), len(ring.cells)) == (52, 36)
    assert column.spikes.time_ms[0] == pytest.approx(2 + 27.225, abs=0.1)
    assert column.folder.name == "migliore2007-column"
