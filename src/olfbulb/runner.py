"""Taking a checked experiment through the stages, to a finished run folder."""

import contextlib
import json
import platform
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb import __version__
from olfbulb.analysis.phases import phase_outcomes
from olfbulb.analysis.summary import cluster_on_driven, outcome
from olfbulb.circuit.shapes import checked_digest
from olfbulb.engine import costs
from olfbulb.engine.balance import cell_costs, longest_first
from olfbulb.engine.launch import choose_ranks, run_workers
from olfbulb.engine.team import Team
from olfbulb.engine.worker import prepare
from olfbulb.forms import Form
from olfbulb.mechanisms import compiled
from olfbulb.progress import Progress
from olfbulb.results import Results, load_learned
from olfbulb.results.folder import (
    REPORT,
    RESULTS,
    SUMMARY,
    Workspace,
    check_usable,
    claim,
    new_folder,
    unfinished_folder,
    whole_file,
)
from olfbulb.results.pieces import read_pieces
from olfbulb.results.resuming import already_done, make_ready
from olfbulb.results.writer import FORMAT, write_results
from olfbulb.spec import Experiment
from olfbulb.spec.network import GRANULE, MITRAL


@dataclass(frozen=True)
class Options:
    """How to run; nothing here changes a result."""

    out: Path | None = None
    ranks: int | None = None
    overwrite: bool = False
    resume: bool = False
    show_progress: bool = False
    with_report: bool = True


def run_experiment(experiment: Experiment, options: Options) -> Results:
    """Under someone else's mpiexec every rank calls this, and rank 0 minds the folder."""
    experiment = with_digests(experiment)
    ranks, team = choose_ranks(experiment, options.ranks), Team()
    folder = options.out
    if options.resume:
        found = folder = folder or team.by_leader(lambda: unfinished_folder(experiment.name))
        if team.by_leader(lambda: already_done(found, experiment, options.overwrite)):
            return Results(found)
    if team.size == 1:  # someone else's ranks may be on other machines
        costs.check_memory(experiment, ranks)
    with contextlib.ExitStack() as held:
        shown = options.show_progress and team.leads
        progress = held.enter_context(Progress(experiment.duration, shown))
        forms: list[Form] = []  # only the leader needs one

        def begin() -> Workspace:
            forms.append(form := prepare(experiment))
            workspace = held.enter_context(
                claim(
                    folder or new_folder(experiment.name),
                    options.overwrite,
                    experiment.weights_from,
                )
            )
            start = make_ready(workspace, experiment, options.resume, options.overwrite)
            notice = "Compiling the mechanisms, which is needed once"
            compiled(form.mod_files(), form.coreneuron, lambda: progress.stage(notice))
            progress.stage(
                "Building the network" + (f", to go on from {start} ms" if start else "")
            )
            return workspace

        workspace = team.by_leader(begin)
        if team.size > 1:
            team.work(workspace, progress.simulated)
        else:
            run_workers(workspace, ranks, progress.simulated)
        progress.stage("Writing the results")
        team.by_leader(lambda: _conclude(workspace, forms[0], options.with_report))
    return Results(workspace.folder)


def forecast(experiment: Experiment, options: Options) -> dict[str, Any]:
    """The network's size, and the time and memory to expect. Nothing is built or written."""
    experiment = with_digests(experiment)
    ranks, team = choose_ranks(experiment, options.ranks), Team()
    if options.out and not options.resume:
        check_usable(options.out, options.overwrite)
    if team.size == 1:
        costs.check_memory(experiment, ranks)
    form = prepare(experiment)
    each = cell_costs(form)
    slowest = np.bincount(longest_first(each, ranks), each).max()
    step_seconds = slowest * costs.COSTS[experiment.form].compartment_ns * 1e-9
    build_seconds = len(form.circuit.spines) * costs.BUILD_SECONDS_PER_SYNAPSE
    build_seconds += int(form.compartments.sum()) * costs.BUILD_SECONDS_PER_COMPARTMENT
    return _sizes(form) | {
        "ranks": ranks,
        "seconds": build_seconds / ranks + step_seconds * experiment.duration / experiment.dt,
        "memory_mb": costs.memory_mb(experiment, ranks),
    }


def with_digests(experiment: Experiment) -> Experiment:
    """Note what the files that it names hold now."""
    experiment = experiment.model_copy(deep=True)
    if experiment.weights_from and not experiment.weights_digest:
        experiment.weights_digest = load_learned(experiment.weights_from).digest
    for shape in (cell.morphology for cell in experiment.cellParams.values()):
        if shape and shape.files:
            shape.files_digest = checked_digest(shape)
    return experiment


def _conclude(workspace: Workspace, form: Form, with_report: bool) -> None:
    experiment = form.experiment
    write_results(workspace.path / RESULTS, form, read_pieces(workspace))
    results = Results(workspace.path)
    libraries = {name: version(name) for name in ("neuron", "netpyne", "numpy")}
    learns_on_line = experiment.plasticity and experiment.circumference_um is None
    summary = {
        "format_version": FORMAT,
        **_sizes(form),
        "model_hash": experiment.model_hash(),
        **outcome(results, experiment.last_odor, experiment.circumference_um),
        **({"phases": phase_outcomes(results)} if experiment.phases else {}),
        **({"cluster": cluster_on_driven(results)} if experiment.in_bulb or learns_on_line else {}),
        **json.loads(workspace.measurements.read_text()),
        "versions": {"olfbulb": __version__, "python": platform.python_version(), **libraries},
    }
    with whole_file(workspace.path / SUMMARY) as path:
        path.write_text(json.dumps(summary, indent=2) + "\n")
    if with_report:
        from olfbulb.report.page import write_report  # Matplotlib is slow to import

        write_report(results, workspace.path / REPORT)
    workspace.finish()


def _sizes(form: Form) -> dict[str, Any]:
    experiment = form.experiment
    keys = ("name", "description", "form", "seed")
    return {key: getattr(experiment, key) for key in keys} | {
        **experiment.input_facts(),
        "plasticity": any(period.plasticity for period in experiment.timeline),
        "duration_ms": experiment.duration,
        "circumference_um": experiment.circumference_um,
        "mitral_cells": form.circuit.cells.sizes[MITRAL],
        "granule_cells": form.circuit.cells.sizes[GRANULE],
        "compartments": int(form.compartments.sum()),
        "synapses": len(form.circuit.synapses),
        "phantom_synapses": len(form.circuit.spines) - len(form.circuit.synapses),
    }
