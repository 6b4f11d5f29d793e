"""Under the second-order step, the weak spines of a segment are stepped as one sum."""

from pathlib import Path

import pandas as pd
import pytest
from support import PUBLISHED_STEP, TINY, assert_same_results, experiment, simulate, start, wait_for

from olfbulb.engine.worker import prepare
from olfbulb.execution.replay import replay
from olfbulb.schema.steps import with_step

# Four spines to a segment. A changed cell takes the second-order step only if that is asked for.
CROWDED = {"cellParams.granule.secs.distal_dendrite.geom.nseg": 2}
CROWDED |= {"dt": 0.1, "hParams.secondorder": 2}
STATE = "connParams.reciprocal.excitatory.initial_state"


def test_crowded_spines_are_pooled_and_sparse_ones_not():
    kinds = [
        prepare(with_step(experiment(TINY, settings))).point_process(0, "excitatory").template
        for settings in (CROWDED, {}, CROWDED | PUBLISHED_STEP)
    ]
    assert kinds == ["pooled_spine", "folded_spine", "folded_spine"]


@pytest.mark.parametrize("state", [8, 16])
def test_a_pool_depolarises_a_cell_as_its_spines_do_one_by_one(state):
    """At 8 a spine is apart for its pulse alone, and at 16 it leaves and rejoins much later."""
    settings = CROWDED | {STATE: state, "plasticity": False, "recordCells": [*range(12, 36)]}
    settings |= {"stimSourceParams.granule_background.peak_ns": 0}
    pooled, single = (
        simulate(TINY, name, settings | step).voltages.mean() + 65
        for name, step in (("pooled", {}), ("single", PUBLISHED_STEP))
    )
    assert single.min() > 0.005
    assert pooled.sum() == pytest.approx(single.sum(), rel=0.03)


@pytest.mark.slow
def test_pools_are_identical_on_two_ranks_after_a_kill_and_in_a_replay():
    settings = CROWDED | {STATE: 12, "duration": 1000}
    whole = simulate(TINY, "whole", settings)
    assert whole.synapses.inhibitory_spikes.sum() > 100
    flags = [f"--set={key}={value}" for key, value in settings.items()]
    process = start("run", TINY, "--out", "run", "--set=checkpoint_every_ms=23", *flags)
    wait_for(Path("run/unfinished/pieces/0000230.npz").exists, process)
    process.kill()
    process.communicate()
    resumed = start("run", TINY, "--out", "run", "--resume", "--ranks", 2, *flags)
    assert "to go on from" in resumed.communicate()[1]
    assert_same_results("whole", "run")

    row = whole.synapses.query("excitatory_spikes > 0").excitatory_weight.idxmin()
    replay(
        whole, str(whole.synapses.granule[row]), [f"spine:{row}"], None, Path("again"), False, id
    )
    traces = pd.read_csv("again/traces.csv", index_col=0)
    assert traces.filter(like="v_mv").nunique().item() > 5000  # it moves in the pool too
    assert traces.filter(like="excitatory_ns").nunique().item() > 1000
