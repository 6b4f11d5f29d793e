"""Taking a checked experiment through the stages, to a finished run folder."""

import contextlib
import json
import platform
import shlex
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb import __version__
from olfbulb.analysis.phases import phase_outcomes
from olfbulb.analysis.summary import cluster_on_driven, outcome
from olfbulb.circuit import Circuit, Learned, build_circuit
from olfbulb.circuit.chosen import chosen_cells
from olfbulb.circuit.counts import cell_counts
from olfbulb.circuit.learned import warn_of_ablated
from olfbulb.circuit.manipulations import manipulations
from olfbulb.circuit.shapes import checked_digest, with_shapes_of
from olfbulb.circuit.size import Size, expected_size
from olfbulb.circuit.unused import unused_in
from olfbulb.config import resolve
from olfbulb.config.earlier_rules import with_draws_of, with_rules_of
from olfbulb.config.no_effect import without_effect
from olfbulb.engine import costs
from olfbulb.engine.balance import cell_costs, cell_ranks
from olfbulb.engine.launch import choose_ranks, run_workers
from olfbulb.engine.ranks import Ranks
from olfbulb.errors import DiskFullError, Stopped
from olfbulb.execution.progress import Progress
from olfbulb.forms import Form, derive
from olfbulb.forms.folding import with_foldable_spines
from olfbulb.forms.own_mechanisms import in_runnable_form
from olfbulb.measures.asked import as_number, own_measures
from olfbulb.mechanisms import compiled
from olfbulb.odors.layer_account import layer_facts
from olfbulb.results import Results, load_learned
from olfbulb.results.folder import (
    EXPERIMENT,
    REPORT,
    RESULTS,
    SUMMARY,
    UNFINISHED,
    Workspace,
    check_usable,
    claim,
    new_folder,
    unfinished_folder,
    whole_file,
)
from olfbulb.results.handover import hand_over
from olfbulb.results.pieces import read_pieces
from olfbulb.results.resuming import (
    already_done,
    make_ready,
    step_to_resume,
    with_concentration_begun,
)
from olfbulb.results.samples import joined
from olfbulb.results.writer import FORMAT, write_results
from olfbulb.schema import Experiment
from olfbulb.schema.steps import Choice, choose_step, warn_of_second_order


@dataclass(frozen=True)
class Options:
    """How to run; nothing here changes a result."""

    out: Path | None = None
    ranks: int | None = None
    overwrite: bool = False
    resume: bool = False
    show_progress: bool = False
    with_report: bool = True
    alone: bool = False  # for a run too small to share among the processes of a launcher


def run_experiment(experiment: Experiment, options: Options) -> Results:
    """Under someone else's mpiexec every rank calls this, and rank 0 minds the folder."""
    job = Ranks(options.ranks, options.alone)
    with contextlib.ExitStack() as held:
        shown = options.show_progress and job.leads
        progress = Progress(experiment.duration, shown)
        leader = _Leader(experiment, options, job)
        if finished := job.by_leader(leader.find_finished):
            return Results(finished)
        held.enter_context(progress)
        workspace = job.by_leader(lambda: leader.begin(held, progress))
        if job.size > 1:
            job.work(workspace, progress.simulated)
        else:
            run_workers(workspace, leader.ranks, progress.simulated)
        progress.stage("Writing the results")
        job.by_leader(lambda: leader.conclude(workspace))
    return Results(workspace.folder)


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
    """What one process does for all: it settles the step, draws the circuit, and sums up."""

    def __init__(self, experiment: Experiment, options: Options, job: Ranks) -> None:
        self._options, self._job, self._folder = options, job, options.out
        self._experiment = experiment
        own_measures(experiment)  # so that a mistake in them is told before the run
        self._step_facts: dict[str, str | None] = {}
        self._form_facts: dict[str, str] = {}
        self._circuit_seconds = 0.0

    @cached_property
    def _learned(self) -> Learned | None:
        source = self._experiment.weights_from
        return load_learned(source) if source else None

    @cached_property
    def _size(self) -> Size:
        return expected_size(
            self._experiment,
            learned.layout_for(self._experiment) if (learned := self._learned) else None,
        )

    @cached_property
    def ranks(self) -> int:
        return choose_ranks(self._size, self._options.ranks, self._job.size)

    @cached_property
    def _no_effect(self) -> dict[str, str]:
        earlier = self._learned.experiment if self._learned else None
        return without_effect(self._experiment, earlier) | unused_in(
            self._experiment, self._circuit
        )

    @cached_property
    def _circuit(self) -> Circuit:
        return build_circuit(self._experiment, self._learned)

    @cached_property
    def _form(self) -> Form:
        """It comes after the checks that can refuse a run at once."""
        ranks = self.ranks
        if self._job.size == 1:  # someone else's ranks may be on other machines
            costs.check_memory(self._experiment, ranks, self._size)
        warn_of_second_order(self._experiment)
        for key, reason in self._no_effect.items():
            warnings.warn(f"{key} has no effect, as {reason}", stacklevel=2)
        if self._learned:
            warn_of_ablated(self._learned, self._experiment)
        return derive(self._experiment, self._circuit)

    def _settle_form(self, begun: Experiment | None = None) -> None:
        experiment, for_form = in_runnable_form(self._experiment, begun)
        self._experiment, for_spines = with_foldable_spines(experiment, begun)
        reasons = {"reference_form_because": for_form, "real_spines_because": for_spines}
        self._form_facts = {key: reason for key, reason in reasons.items() if reason}

    def _take(self, step: Choice) -> None:
        self._experiment = step.experiment
        self._step_facts = {
            "step_because": step.because,
            "published_step_because": step.because if step.declined else None,
        }

    def find_finished(self) -> Path | None:
        """The folder of this very run, if it is to be resumed and has nothing left to do."""
        self._experiment = with_digests(self._experiment, self._learned)
        if not self._options.resume:
            self._settle_form()
            self._take(choose_step(self._experiment))
            return None
        folder = self._folder = self._folder or unfinished_folder(self._experiment.name)
        workspace = Workspace(folder / UNFINISHED)
        stored = workspace.experiment if workspace.checkpoint.exists() else folder / EXPERIMENT
        begun = resolve(stored) if stored.is_file() else None
        self._experiment = _going_on_from(begun, self._experiment)
        self._experiment = with_concentration_begun(workspace, self._experiment)
        self._settle_form(begun)
        self._take(step_to_resume(folder, self._experiment))
        if not already_done(folder, self._experiment, self._options.overwrite):
            return None
        if self._options.with_report and not (folder / REPORT).exists():
            _write_report(Results(folder))
        return folder

    def begin(self, held: contextlib.ExitStack, progress: Progress) -> Workspace:
        """Take the folder for as long as `held` lasts, and leave in it what the workers need."""
        experiment, options, began = self._experiment, self._options, time.perf_counter()
        form = self._form
        folder = self._folder or new_folder(experiment.name)
        workspace = held.enter_context(claim(folder, options.overwrite, experiment.weights_from))
        start = make_ready(workspace, experiment, options.resume, options.overwrite)
        if not options.alone:  # such a run's folder is a temporary one
            held.enter_context(_resumable(folder))
        if self._job.size > 1:  # a launcher ends its ranks before they could say this
            progress.stage(f"If stopped, go on with --out {shlex.quote(str(folder))} --resume")
        hand_over(workspace, experiment, form.circuit)
        self._circuit_seconds = time.perf_counter() - began
        notice = "Compiling the mechanisms, which is needed once"
        compiled(form.mod_files(), form.coreneuron, lambda: progress.stage(notice))
        progress.stage("Building the network" + (f", to go on from {start} ms" if start else ""))
        return workspace

    def conclude(self, workspace: Workspace) -> None:
        facts, options = self._facts(), self._options
        _conclude(workspace, self._form, facts, self._circuit_seconds, options.with_report)

    def forecast(self) -> dict[str, Any]:
        self._settle_form()
        self._experiment = with_digests(self._experiment, self._learned)
        resumed = self._options.resume and self._folder
        self._take(
            step_to_resume(resumed, self._experiment) if resumed else choose_step(self._experiment)
        )
        experiment, form, ranks = self._experiment, self._form, self.ranks
        each = cell_costs(form)
        slowest = np.bincount(cell_ranks(form, each, ranks), each).max()
        step_seconds = slowest * costs.COSTS[experiment.form].compartment_ns * 1e-9
        build_seconds = (
            len(form.circuit.spines) + len(form.circuit.connections)
        ) * costs.BUILD_SECONDS_PER_SYNAPSE
        build_seconds += int(form.compartments.sum()) * costs.BUILD_SECONDS_PER_COMPARTMENT
        return self._facts() | {
            "ranks": ranks,
            "seconds": build_seconds / ranks + step_seconds * experiment.duration / experiment.dt,
            "memory_mb": costs.memory_mb(experiment, ranks, self._size),
        }

    def _facts(self) -> dict[str, Any]:
        """What is known of a run before it starts."""
        experiment, circuit = self._experiment, self._form.circuit
        keys = ("name", "description", "form", "seed", "dt")
        return {key: getattr(experiment, key) for key in keys} | {
            "secondorder": experiment.hParams.secondorder,
            **self._step_facts,
            **self._form_facts,
            **experiment.input_facts(),
            **layer_facts(experiment),
            "no_effect": self._no_effect,
            **({"learned_before": self._learned.history} if self._learned else {}),
            "plasticity": any(period.plasticity for period in experiment.timeline),
            "duration_ms": experiment.duration,
            "circumference_um": experiment.circumference_um,
            **cell_counts(circuit.cells.sizes),
            "chosen_cells": chosen_cells(experiment, circuit.cells),
            "compartments": int(self._form.compartments.sum()),
            "synapses": len(circuit.synapses),
            "phantom_synapses": len(circuit.spines) - len(circuit.synapses),
            "ordinary_synapses": len(circuit.connections),
            "gap_junctions": len(circuit.junctions),
            "manipulations": manipulations(experiment),
        }


def forecast(experiment: Experiment, options: Options) -> dict[str, Any]:
    """The network's size, and the time and memory to expect. Nothing is built or written."""
    if options.out and not options.resume:
        check_usable(options.out, options.overwrite)
    return _Leader(experiment, options, Ranks(options.ranks)).forecast()


def with_digests(experiment: Experiment, learned: Learned | None = None) -> Experiment:
    """Note what the files that it names hold now."""
    experiment = experiment.model_copy(deep=True)
    if experiment.weights_from:
        learned = learned or load_learned(experiment.weights_from)
        experiment.weights_digest = experiment.weights_digest or learned.digest
    for shape in (cell.morphology for cell in experiment.cellParams.values()):
        if shape and shape.files:
            shape.files_digest = checked_digest(shape)
    return _going_on_from(learned.experiment if learned else None, experiment)


def _going_on_from(earlier: Experiment | None, experiment: Experiment) -> Experiment:
    """The experiment with the tufts and the wiring of the one that it goes on from."""
    experiment = with_draws_of(earlier, experiment) if earlier else experiment
    if earlier and any(cell.morphology for cell in experiment.cellParams.values()):
        return with_rules_of(earlier, with_shapes_of(earlier, experiment))
    return experiment


def _conclude(
    workspace: Workspace,
    form: Form,
    facts: dict[str, Any],
    circuit_seconds: float,
    with_report: bool,
) -> None:
    """Turn what the workers left into a finished run."""
    write_results(workspace.path / RESULTS, form, joined(read_pieces(workspace), form.experiment))
    results = Results(workspace.path)
    results.summary = facts  # the findings read which cells were ablated
    measured = json.loads(workspace.measurements.read_text())
    measured["build_seconds"] = round(measured["build_seconds"] + circuit_seconds, 2)
    libraries = {name: version(name) for name in ("neuron", "netpyne", "numpy")}
    summary = {
        "format_version": FORMAT,
        **facts,
        **_findings(results, form.experiment),
        **measured,
        "versions": {"olfbulb": __version__, "python": platform.python_version(), **libraries},
    }
    results.summary = summary  # measures read it, before it is written
    if asked := own_measures(form.experiment):
        summary["measures"] = {each.label: as_number(each.take(results).value) for each in asked}
    with whole_file(workspace.path / SUMMARY) as path:
        path.write_text(json.dumps(summary, indent=2) + "\n")
    if with_report:
        _write_report(results)
    workspace.finish()


def _write_report(results: Results) -> None:
    from olfbulb.report.page import write_report  # Matplotlib is slow to import

    write_report(results, results.folder / REPORT)


def _findings(results: Results, experiment: Experiment) -> dict[str, Any]:
    found: dict[str, Any] = {"model_hash": experiment.model_hash()}
    found |= outcome(results, experiment.last_odor, experiment.circumference_um)
    if experiment.phases:
        found["phases"] = phase_outcomes(results)
    learns_on_line = experiment.plasticity and experiment.circumference_um is None
    if experiment.in_bulb or learns_on_line:
        found["cluster"] = cluster_on_driven(results, experiment)
    return found
