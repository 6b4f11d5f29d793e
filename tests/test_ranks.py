"""Results do not depend on the number of ranks, or on who starts them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import TINY, assert_same_results, cli, simulate

import olfbulb
from olfbulb.engine.balance import evenness, longest_first
from olfbulb.processes import find_program


def mpiexec(ranks):
    return [find_program("mpiexec"), "-launcher", "fork", "-n", str(ranks)]


@pytest.mark.parametrize(
    ("form", "duration"), [("fast", 400), pytest.param("reference", 150, marks=pytest.mark.slow)]
)
def test_one_two_and_three_ranks_give_identical_results(form, duration):
    one = simulate(TINY, "one", form=form, duration=duration)
    # Pausing at other times must make no difference either.
    two = simulate(TINY, "two", form=form, duration=duration, ranks=2, checkpoint_every_ms=37)
    flags = ["--out", "three", "--form", form, "--duration", duration]
    done = cli("run", TINY, *flags, launcher=mpiexec(3))
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("Report:") == 1
    assert [run.summary["ranks"] for run in (one, two, olfbulb.load("three"))] == [1, 2, 3]
    peaks = two.summary["peak_memory_mb_by_rank"]
    assert (len(peaks), sum(peaks)) == (2, two.summary["peak_memory_mb"])
    assert one.synapses.inhibitory_spikes.sum() > 0
    assert_same_results("one", "two")
    assert_same_results("one", "three")


@pytest.mark.slow
def test_a_ring_of_many_blocks_is_identical_on_one_and_two_ranks():
    """Here the vectorised loops have long runs, and cells move between blocks."""
    settings = {
        f"connParams.reciprocal.{half}.initial_state": 28 for half in ("excitatory", "inhibitory")
    }
    runs = [simulate("yu2013/small", f"on{n}", settings, ranks=n, duration=150) for n in (1, 2)]
    assert runs[0].synapses.inhibitory_spikes.sum() > 1000
    assert_same_results("on1", "on2")
    balance = runs[1].summary["load_balance"]
    assert balance["planned"] > 0.99
    assert 0 < balance["measured"] <= 1


@pytest.mark.slow
def test_a_script_under_mpiexec_can_edit_the_model_and_run_it():
    script = (
        "import olfbulb, sys\n"
        "pair = olfbulb.net_params(sys.argv[1], duration=60)\n"
        "results = olfbulb.run(pair, out='run')\n"
        "assert results.summary['ranks'] == 2\n"
        "try: olfbulb.run(pair, out='again')\n"
        "except olfbulb.InputError as error: print(error)\n"
    )
    command = [*mpiexec(2), sys.executable, "-c", script, TINY]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    assert "one run only" in done.stdout
    assert json.loads(Path("run/summary.json").read_text())["spikes"] > 0


def test_a_mistake_under_mpiexec_is_told_once():
    done = cli("run", TINY, "--odor", "mint", launcher=mpiexec(2))
    assert done.returncode == 2
    assert done.stderr.count("unknown odor") == 1


def test_ranks_that_mpi_does_not_join_are_refused():
    """As when srun starts tasks that our MPI library knows nothing of."""
    alone = os.environ | {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "0"}
    done = cli("run", TINY, env=alone)
    assert done.returncode == 1
    assert "2 processes were started, but MPI joins 1" in done.stderr
    assert "give --ranks 1" in done.stderr


def test_longest_processing_time_rule():
    # Graham's worst case for two bins: the rule gives 7 and 5, where 6 and 6 is possible.
    costs = np.array([2.0, 3, 2, 3, 2])
    loads = np.bincount(longest_first(costs, 2), costs).tolist()
    assert sorted(loads) == [5, 7]
    assert evenness(loads) == pytest.approx(6 / 7, abs=1e-4)
