"""What the ranking does not ask of the mouse's cells."""

import pytest
from support import simulate


@pytest.mark.slow
def test_varied_cells_come_back_from_a_step_that_overdrives_them():
    """A fit can leave a second stable state, near -33 mV, in which a cell is silent for good."""
    steps = {"granule": 0.5, "mitral": 6, "tufted": 6}
    settings = {
        "duration": 1000,
        "odor": "none",
        "popParams.granule.grid_um": 100,
        "connParams.reciprocal.um_per_synapse": 200,
        "connParams.reciprocal.search_um": 250,
        "synMechParams.excitatory.peak_ns": 0,
        "stimTargetParams.tuft_background.weight": 0,
        "recordCells": list(steps),
        "recordStep": 1,
    }
    for cell, amp in steps.items():
        settings[f"stimSourceParams.{cell}"] = {"type": "IClamp", "del": 0, "dur": 300, "amp": amp}
        settings[f"stimTargetParams.{cell}"] = {"source": cell, "conds": {"pop": cell}}
    voltages = simulate("mouse/glomerulus", "run", settings).voltages
    assert voltages.shape[1] > 100
    assert voltages.loc[:300].max().min() > -40
    assert (voltages.loc[800:].min() > -50).sum() == 0
