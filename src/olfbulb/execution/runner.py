"""Taking a plan through the stages, to a finished run folder."""

import contextlib
import json
import platform
import shlex
import time
from collections.abc import Iterator
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from olfbulb import versions
from olfbulb.circuit.layout import forget_layout
from olfbulb.engine.balance import dealt
from olfbulb.engine.launch import run_workers
from olfbulb.engine.ranks import Ranks
from olfbulb.errors import DiskFullError, Stopped
from olfbulb.execution.plan import Options, Plan, make_plan
from olfbulb.execution.progress import Progress
from olfbulb.forms import derive
from olfbulb.measures.findings import Findings, SummedUpRun
from olfbulb.mechanisms import compiled
from olfbulb.results import StoredRun
from olfbulb.results.folder import (
    REPORT,
    RESULTS,
    SUMMARY,
    Workspace,
    claim,
    new_folder,
    whole_file,
)
from olfbulb.results.handover import hand_over, take_over
from olfbulb.results.pieces import read_pieces
from olfbulb.results.resuming import already_done, make_ready
from olfbulb.results.samples import joined
from olfbulb.results.writer import write_results
from olfbulb.schema import Spec


def run_experiment(experiment: Spec, options: Options) -> StoredRun:
    """Return the finished run. Under a launcher every rank calls this, and rank 0 leads."""
    job = Ranks(options.ranks, options.alone)
    with contextlib.ExitStack() as held:
        progress = Progress(experiment.duration, options.show_progress and job.leads)
        leader = _Leader(experiment, options, job.size)
        if finished := job.by_leader(leader.find_finished):
            return SummedUpRun(finished)
        held.enter_context(progress)
        workspace = job.by_leader(lambda: leader.begin(held, progress), experiment.in_bulb)
        if job.size > 1:
            job.work(workspace, progress.simulated)
        else:
            run_workers(workspace, leader.ranks, progress.simulated)
        progress.stage("Writing the results")
        job.by_leader(lambda: _conclude(workspace, leader, options.with_report))
    return StoredRun(workspace.folder)


@contextlib.contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    """If the block is stopped from outside, tell where the run can be taken up."""
    try:
        yield
    except (Stopped, DiskFullError) as stop:
        stop.folder = folder
        raise
    except KeyboardInterrupt as stop:
        stop.add_note(f"To go on, run it again with out={str(folder)!r}, resume=True")
        raise


class _Leader:
    """What one process does for all before a run. Only that one ever makes the plan."""

    def __init__(self, asked: Spec, options: Options, launched: int) -> None:
        self._asked, self._options, self._launched = asked, options, launched
        self.ranks, self.circuit_seconds = 1, 0.0
        self.facts: dict[str, Any] = {}

    @cached_property
    def plan(self) -> Plan:
        return make_plan(self._asked, self._options, self._launched)

    def find_finished(self) -> Path | None:
        """Return the folder of this very run, if it is to be resumed and has nothing left to do."""
        folder, options = self.plan.folder, self._options
        if not (folder and options.resume):
            return None
        if not already_done(folder, self.plan.experiment, options.overwrite):
            return None
        if options.with_report and not (folder / REPORT).exists():
            _write_report(SummedUpRun(folder))
        return folder

    def begin(self, held: contextlib.ExitStack, progress: Progress) -> Workspace:
        """Take the folder for as long as `held` lasts, and leave in it what the workers need."""
        plan, options, began = self.plan, self._options, time.perf_counter()
        plan.check_memory()
        experiment, form = plan.experiment, plan.form
        self.ranks, self.facts = plan.ranks()[0], plan.facts()
        plan.warn(self.facts)
        folder = plan.folder or new_folder(experiment.name)
        workspace = held.enter_context(claim(folder, options.overwrite, experiment.weights_from))
        start = make_ready(workspace, experiment, options.resume, options.overwrite)
        if not options.alone:  # such a run's folder is a temporary one
            held.enter_context(_resumable(folder))
        if plan.launched > 1:  # a launcher ends its ranks before they could say this
            progress.stage(f"If stopped, go on with --out {shlex.quote(str(folder))} --resume")
        hand_over(workspace, experiment, form.circuit, dealt(form, self.ranks, options.multisend))
        self.circuit_seconds = time.perf_counter() - began
        notice = "Compiling the mechanisms, which is needed once"
        compiled(form.mod_files(), form.coreneuron, lambda: progress.stage(notice))
        progress.stage("Building the network" + (f", to go on from {start} ms" if start else ""))
        del self.plan  # and with it the whole circuit, which no process holds during the run
        if plan.launched > 1:
            forget_layout()
        return workspace


def _conclude(workspace: Workspace, leader: _Leader, with_report: bool) -> None:
    """Turn what the workers left into a finished run."""
    form, facts = derive(*take_over(workspace)), leader.facts
    write_results(workspace.path / RESULTS, form, joined(read_pieces(workspace, form.experiment)))
    results = StoredRun(workspace.path)
    results.spec, results.summary = form.experiment, facts
    del form  # the summary and the report need its memory
    measured = json.loads(workspace.measurements.read_text())
    measured["build_seconds"] = round(measured["build_seconds"] + leader.circuit_seconds, 2)
    libraries = {name: version(name) for name in ("neuron", "netpyne", "numpy")}
    summary = {
        "format_version": versions.RUN,
        **facts,
        "model_hash": results.spec.model_hash(),
        **Findings(results).outcome(),
        **measured,
        "versions": {
            "olfbulb": versions.__version__,
            "python": platform.python_version(),
            **libraries,
        },
    }
    results.summary = summary
    with whole_file(workspace.path / SUMMARY) as path:
        path.write_text(json.dumps(summary, indent=2) + "\n")
    if with_report:
        _write_report(results)
    workspace.finish()


def _write_report(results: StoredRun) -> None:
    from olfbulb.report.run_page import write_report  # Matplotlib is slow to import

    write_report(results, results.folder / REPORT)
