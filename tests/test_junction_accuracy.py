"""Gap junctions of any number and strength, against closed forms and a fine step."""

import sys

import numpy as np
import pandas as pd
import pytest
from neuroml_support import export, run_in_neuron, tool
from scipy.linalg import expm
from support import DATA, assert_same_on_two_ranks_and_resumed, experiment, simulate, spike_times

from olfbulb import InputError
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.exchange.selection import select

WEB = DATA / "cases" / "junction-web.yaml"
SECOND_ORDER = {"dt": 0.1, "hParams.secondorder": 2}
STEPS = [
    pytest.param(SECOND_ORDER, id="second order"),
    pytest.param({"dt": 0.025}, id="published"),
    pytest.param({"form": "reference"}, id="reference", marks=pytest.mark.slow),
]
LEAK_S_PER_CM2, REST_MV, DRIVE_NA = 1e-4, -65, 0.02


def cells_of(results, population):
    return np.flatnonzero(results.cells.population == population)


def junctions(pre, post=None, **keys):
    return {"gapJunction": True, "preConds": {"pop": pre}, "postConds": {"pop": post or pre}} | keys


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"connParams.gweb.weight": 0.01},
        pytest.param({"connParams.gweb.weight": 1, "form": "reference"}, marks=pytest.mark.slow),
    ],
)
def test_identical_joined_cells_fire_as_their_unjoined_copy(settings):
    results = simulate(WEB, "run", settings)
    for alone, joined in (("alone", "joined"), ("galone", "gjoined")):
        expected = spike_times(results, *cells_of(results, alone))
        assert len(expected) > 3
        for cell in cells_of(results, joined):
            np.testing.assert_array_equal(spike_times(results, cell), expected)


def passive(length_um, diam_um, nseg=1):
    geom = {"L": length_um, "diam": diam_um, "nseg": nseg, "Ra": 100, "cm": 1}
    return {"geom": geom, "mechs": {"pas": {"g": LEAK_S_PER_CM2, "e": REST_MV}}}


def driven(population, duration):
    """Return the settings for a step into the first of these cells, all of which are recorded."""
    return {
        "duration": duration,
        "stimSourceParams.drive": {"type": "IClamp", "del": 0, "dur": 1000, "amp": DRIVE_NA},
        "stimTargetParams.drive": {
            "source": "drive",
            "conds": {"pop": population, "cellList": [0]},
            "sec": "soma",
        },
        "recordCells": [population],
    }


@pytest.mark.parametrize("step", STEPS)
def test_a_web_of_unlike_passive_cells_charges_as_the_matrix_exponential_says(step):
    """30 cells of 1 and 13 pF, with loops, and junctions from 0.01 nS to 1 µS."""
    weight = "0.00001 * exp(uniform(0, 11.5))"
    settings = driven("large", 40) | {
        "cellParams.large": {"secs": {"soma": passive(20, 20)}},
        "cellParams.small": {"secs": {"soma": passive(6, 6)}},
        "popParams.large": {"cellType": "large", "numCells": 10},
        "popParams.small": {"cellType": "small", "numCells": 20},
        "connParams.web": junctions(["large", "small"], probability=0.15, weight=weight),
        "recordCells": ["large", "small"],
    }
    results = simulate(WEB, "run", settings | step)
    first, table = cells_of(results, "large")[0], results.junctions.query("rule == 'web'")
    assert table.weight.max() > 0.5
    area_cm2 = np.pi * np.repeat([20e-4, 6e-4], [10, 20]) ** 2
    ends = np.eye(30)[table.pre - first] - np.eye(30)[table.post - first]
    us = np.diag(1e6 * LEAK_S_PER_CM2 * area_cm2) + ends.T * table.weight.to_numpy() @ ends
    final = np.linalg.solve(us, DRIVE_NA * np.eye(30)[0])
    for time_ms in (2, 10, 39):
        expected = final - expm(-time_ms * us / (1e3 * area_cm2[:, None])) @ final
        found = results.voltages.iloc[10 * time_ms].to_numpy() - REST_MV
        assert found == pytest.approx(expected, abs=0.01 * expected.max())


@pytest.mark.parametrize("step", STEPS)
def test_cables_joined_at_their_thin_tips_have_the_coupling_coefficient_of_cable_theory(step):
    """The very end of a section has no capacitance at all."""
    weights_us, length_cm, diam_cm = np.array([0.0001, 0.01, 10]), 300e-4, 0.5e-4
    dendrite = passive(300, 0.5, 31) | {"topol": {"parentSec": "soma", "parentX": 1, "childX": 0}}
    tips = {"preSec": "dend", "preLoc": 1, "sec": "dend", "loc": 1, "weight": weights_us.tolist()}
    settings = driven("cable", 150) | {
        "cellParams.cable": {"secs": {"soma": passive(10, 10), "dend": dendrite}},
        "popParams.cable": {"cellType": "cable", "numCells": 6},
        "connParams.web": junctions("cable", connList=[[0, 1], [2, 3], [4, 5]], **tips),
        "stimTargetParams.drive.conds.cellList": [0, 2, 4],
    }
    change = simulate(WEB, "run", settings | step).voltages.iloc[-1].to_numpy() - REST_MV
    space_cm = np.sqrt(diam_cm / (4 * 100 * LEAK_S_PER_CM2))
    endless_us = 1e6 * LEAK_S_PER_CM2 * np.pi * diam_cm * space_cm
    tanh = np.tanh(length_cm / space_cm)

    def input_us(tip_us):
        soma_us = 1e6 * LEAK_S_PER_CM2 * np.pi * 10e-4**2
        return soma_us + endless_us * (tip_us + endless_us * tanh) / (endless_us + tip_us * tanh)

    # What two cells share sees a sealed tip, and their difference twice the junction.
    shared, opposed = 1 / input_us(0), 1 / input_us(2 * weights_us)
    assert change[::2] == pytest.approx(DRIVE_NA * (shared + opposed) / 2, rel=0.002)
    assert change[1::2] / change[::2] == pytest.approx(
        (shared - opposed) / (shared + opposed), rel=0.002
    )


@pytest.mark.parametrize("step", STEPS[::2])
def test_junctions_all_over_branched_cells_give_the_voltages_of_kirchhoffs_laws(step):
    """Each cell is a soma with two dendrites of five compartments, on its middle."""
    dendrite = passive(200, 0.5, 5) | {"topol": {"parentSec": "soma", "parentX": 0.5, "childX": 0}}
    places = {"preSec": ["a", "b"], "sec": ["a", "b"]}
    places |= dict.fromkeys(("preLoc", "loc"), "uniform(0.01, 0.99)")
    settings = driven("forked", 150) | {
        "cellParams.forked": {"secs": {"soma": passive(10, 10), "a": dendrite, "b": dendrite}},
        "popParams.forked": {"cellType": "forked", "numCells": 5},
        "connParams.web": junctions("forked", weight="uniform(0, 0.05)", **places),
    }
    results = simulate(WEB, "run", settings | step)
    first, nodes = cells_of(results, "forked")[0], np.eye(55).reshape(5, 11, 55)
    axial_us = 1e6 * np.pi * 0.25e-4**2 / (100 * 40e-4)
    links = [
        (cell[start + k] - cell[start + k - 1 if k else 0], axial_us if k else 2 * axial_us)
        for cell in nodes
        for start in (1, 6)
        for k in range(5)
    ]

    def at(cell, sec, loc):
        return nodes[cell - first, {"a": 1, "b": 6}[sec] + int(5 * loc)]

    for _, *ends, weight in results.junctions.query("rule == 'web'").to_numpy():
        links.append((at(*ends[:3]) - at(*ends[3:]), weight))
    area_cm2 = np.pi * np.tile([10e-4**2, *[40e-4 * 0.5e-4] * 10], 5)
    us = np.diag(1e6 * LEAK_S_PER_CM2 * area_cm2) + sum(g * np.outer(x, x) for x, g in links)
    expected = np.linalg.solve(us, DRIVE_NA * nodes[0, 0])[::11]
    assert results.voltages.iloc[-1].to_numpy() - REST_MV == pytest.approx(expected, rel=1e-4)


# By name: the type, section and place of each end, and the µS between them.
UNLIKE = {
    "apart": (("mitral", "soma", 0.5), ("granule", "soma", 0.5), 0),
    "tufts": (("mitral", "tuft", 0.95), ("mitral", "tuft", 0.95), 10),
    "axons": (("mitral", "initial_segment", 0.5), ("mitral", "initial_segment", 0.5), 0.05),
    "mixed": (("mitral", "soma", 0.5), ("granule", "distal_dendrite", 1), 0.05),
}
DRIVES_NA = {"mitral": (0.5, 0.3), "granule": (0.06, 0.03)}


def unlike_pairs():
    """Return settings for pairs under unequal drive, whose first cells die in a second phase."""
    settings = {}
    for name, (*ends, weight) in UNLIKE.items():
        for side, (kind, _, _) in enumerate(ends):
            label, amp = f"{name}{side}", DRIVES_NA[kind][side]
            settings |= {
                f"popParams.{label}": {"cellType": kind, "numCells": 1},
                f"stimSourceParams.{label}": {"type": "IClamp", "del": 0, "dur": 999, "amp": amp},
                f"stimTargetParams.{label}": {"source": label, "conds": {"pop": label}},
            }
        places = dict(
            zip(("preSec", "preLoc", "sec", "loc"), (*ends[0][1:], *ends[1][1:]), strict=True)
        )
        settings[f"connParams.{name}"] = junctions(f"{name}0", f"{name}1", weight=weight, **places)
    later = {
        "duration": 60,
        "ablate": {"pop": [f"{name}0" for name in UNLIKE]},
        "renew": {"pop": "granule", "cellList": [0]},
        "set": {"synMechParams.inhibitory.peak_ns": 0},
    }
    return settings | {"duration": None, "phases": [{"duration": 120}, later]}


@pytest.fixture(scope="module")
def unlike(tmp_path_factory):
    return simulate(WEB, tmp_path_factory.mktemp("unlike"), unlike_pairs() | SECOND_ORDER)


def test_strong_junctions_between_unlike_cells_agree_with_a_fine_step_as_unjoined_cells_do(unlike):
    fine = simulate(WEB, "fine", unlike_pairs() | SECOND_ORDER | {"dt": 0.005})

    def error_ms(name):
        """Return the greater of the two cells' mean errors in spike time."""
        errors = []
        for cell in (*cells_of(fine, f"{name}0"), *cells_of(fine, f"{name}1")):
            found, expected = spike_times(unlike, cell), spike_times(fine, cell)
            shared = min(len(found), len(expected))
            assert shared >= max(len(found) - 1, len(expected) - 1, 1)
            errors.append(np.abs(found[:shared] - expected[:shared]).mean())
        return max(errors)

    for name in ("tufts", "axons", "mixed"):
        assert error_ms(name) < 2 * error_ms("apart")


def test_many_webs_are_the_same_on_two_ranks_and_resumed(unlike, monkeypatch):
    """The checkpoint comes after the ablation, so the resumed run has to cut them again."""
    settings = unlike_pairs() | SECOND_ORDER
    assert_same_on_two_ranks_and_resumed(WEB, settings, unlike, 150, monkeypatch)


@pytest.mark.parametrize(
    ("settings", "cells", "dt"),
    [
        ({}, None, 0.0025),  # 1 % of 10 pF, over 19 junctions of 2 nS, is 0.0026 ms
        ({"connParams.gweb.weight": 0.01}, None, 0.001),  # of 22.5 pF, over 190 nS, 0.0012 ms
        ({}, "13,14", 0.025),  # only one junction is left
    ],
)
def test_an_export_takes_a_step_that_is_short_enough_for_its_junctions(settings, cells, dt):
    assert select(experiment(WEB, settings | {"dt": 0.025}), cells, 0).experiment.dt == dt


def test_an_export_refuses_junctions_that_would_need_an_absurd_step():
    with pytest.raises(InputError, match="junctions of gweb cannot be exported: with 19 µS"):
        select(experiment(WEB, {"connParams.gweb.weight": 1}), None, 0)


def spikes_in_netpyne(**keys):
    folder = export(WEB, "folder", writer=export_netpyne, **keys)
    tool(sys.executable, "run.py", cwd=folder)
    spikes = pd.read_csv(folder / "spikes.csv")
    return [times.to_numpy() for _, times in spikes.groupby("cell").time_ms]


def spikes_in_neuroml(**keys):
    return list(run_in_neuron(export(WEB, "folder", **keys))[0].values())


@pytest.mark.slow
@pytest.mark.parametrize("spikes_in", [spikes_in_netpyne, spikes_in_neuroml])
def test_in_an_export_identical_joined_cells_fire_nearly_as_their_copy(spikes_in):
    """Five cells, each with the web's 38 nS. Their capacitance is 1 % too great, and not 10 %."""
    alone, *joined = spikes_in(
        settings={"connParams.web.weight": 0.0095}, cells="12-17", duration=60
    )
    assert len(joined) == 5
    for train in joined:
        assert train == pytest.approx(alone, rel=0.02)
