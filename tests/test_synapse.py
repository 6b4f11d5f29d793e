"""The plastic synapse: against the authors' mechanisms, against closed forms, and its trigger."""

import json
import subprocess
import sys

import numpy as np
import pytest
from support import AUTHORS, DATA, FORMS, simulate, spike_times

SYNAPSE = AUTHORS["synapse"]
# The authors' synapse was clamped itself, with no neck between it and the clamp.
NO_NECK = {
    "synMechParams.inhibitory.peak_ns": 3,
    "connParams.reciprocal.spine.neck.geom.Ra": 1e-6,
    "connParams.reciprocal.spine.head.geom.Ra": 1e-6,
}


def clamped(form, **task):
    task = {"state": 0, "settings": NO_NECK, "clamp_mV": -30} | task
    command = [sys.executable, DATA.parent / "clamp_synapse.py", form, json.dumps(task)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


@pytest.mark.parametrize("form", FORMS)
def test_conductances_and_learning_match_the_authors(form):
    ours = clamped(form, **SYNAPSE)
    assert ours["states"] == [SYNAPSE["final_state"]] * 2
    for receptor in ("ampa_nS", "nmda_nS", "gaba_nS"):
        expected = np.array(SYNAPSE[receptor])
        compared = expected > 0.001
        assert np.array(ours[receptor])[compared] == pytest.approx(expected[compared], rel=0.02)
        assert all(np.array(ours[receptor])[~compared] < 0.001)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("start", "intervals", "end"),
    [
        (10, [33.325, 33.325, 33.35, 250, 250, 250.025], 10 + 2 - 3),
        (49, [10, 10, 10, 100], 49),
        (1, [100, 100, 100, 10], 1),
    ],
)
def test_learning_rule_at_its_borders_and_bounds(form, start, intervals, end):
    arrivals = np.cumsum([5, *intervals]).tolist()
    ours = clamped(form, state=start, arrivals_ms=arrivals, time_ms=[round(arrivals[-1]) + 1])
    assert ours["states"] == [end, end]


def test_folded_spine_is_its_receptors_in_series_with_the_neck():
    settings = {"synMechParams.excitatory.peak_ns": 10, "synMechParams.excitatory.nmda_ratio": 0}
    ours = clamped("fast", state=50, settings=settings, arrivals_ms=[1], time_ms=[2])
    ampa = ours["ampa_nS"][0]
    # 2 µm of 0.2 µm and 0.5 µm of 1 µm at 80 Ω·cm are 51.4 MΩ.
    assert ampa + ours["nmda_nS"][0] == pytest.approx(ampa / (1 + ampa * 0.0514), rel=0.001)
    assert ampa > 5


@pytest.mark.parametrize("form", FORMS)
def test_synapses_beyond_a_block_get_nothing_although_the_soma_fired(form):
    """Current makes the granule cell at 200 µm fire, and its inhibition stops mitral spikes."""

    def spikes_received(current_na):
        settings = {
            "popParams.granule": {
                "numCells": None,
                "span_um": None,
                "positions_um": [30, 200, 400],
            },
            "connParams.reciprocal.inhibitory.initial_state": 50,
            "synMechParams.inhibitory.peak_ns": 15,
            "stimSourceParams.sniffs": None,
            "stimTargetParams.odor": None,
            "stimSourceParams.drive": {"type": "IClamp", "del": 100, "dur": 200, "amp": 0.4},
            "stimTargetParams.drive": {
                "source": "drive",
                "conds": {"pop": "mitral", "cellList": [0]},
            },
            "stimSourceParams.block": {"type": "IClamp", "del": 0, "dur": 400, "amp": current_na},
            "stimTargetParams.block": {
                "source": "block",
                "conds": {"pop": "granule", "cellList": [1]},
            },
        }
        out = f"run{current_na}"
        results = simulate("migliore2007", out, settings, form=form, duration=320, plasticity=False)
        own = results.synapses[results.synapses.mitral == 0]
        return len(spike_times(results, 0)), dict(
            zip(own.distance_um, own.excitatory_spikes, strict=True)
        )

    somatic, received = spikes_received(0)
    assert somatic > 5
    assert received == {30: somatic, 200: somatic, 400: somatic}
    somatic, received = spikes_received(0.08)
    assert somatic > 5
    assert received[30] == somatic
    assert received[400] == 0
