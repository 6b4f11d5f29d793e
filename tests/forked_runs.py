"""Many tiny runs, each in a fork of one process that has imported NetPyNE.

NEURON holds one network to a process, and starting a worker takes longer than such a run.
"""

import multiprocessing
import os
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

from olfbulb.engine.worker import work
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment


def forked(read, experiment):
    """Return `read(results)` of a run of the experiment."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["preloaded_worker"])
    search = filter(None, (str(Path(__file__).parent), os.environ.get("PYTHONPATH")))
    with (
        mock.patch.dict(os.environ, PYTHONPATH=os.pathsep.join(search)),
        ProcessPoolExecutor(1, context) as pool,
    ):
        return pool.submit(_run, read, experiment).result()


def _work_here(workspace, ranks, on_time):
    work(workspace, ranks, on_time)


def _run(read, experiment):
    warnings.simplefilter("ignore")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # NetPyNE's account of its work
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch("olfbulb.execution.runner.run_workers", _work_here),
    ):
        return read(run_experiment(experiment, Options(Path(folder, "run"), 1, with_report=False)))
