"""Taking a checked experiment through the stages, to a finished run folder."""

import contextlib
import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from olfbulb import __version__
from olfbulb.analysis.summary import outcome
from olfbulb.engine.launch import choose_ranks, run_workers
from olfbulb.engine.team import Team
from olfbulb.engine.worker import MEASUREMENTS, prepare
from olfbulb.forms import Form
from olfbulb.mechanisms import compiled
from olfbulb.progress import Progress
from olfbulb.results import Results
from olfbulb.results.folder import (
    REPORT,
    RESULTS,
    SUMMARY,
    Workspace,
    claim,
    default_folder,
    whole_file,
)
from olfbulb.results.pieces import read_pieces
from olfbulb.results.writer import FORMAT, write_results
from olfbulb.spec import Experiment, as_yaml
from olfbulb.spec.network import GRANULE, MITRAL


def run_experiment(
    experiment: Experiment,
    out: Path | None = None,
    *,
    ranks: int | None = None,
    overwrite: bool = False,
    show_progress: bool = False,
) -> Results:
    """Under someone else's mpiexec every rank calls this, and rank 0 minds the folder."""
    form = prepare(experiment)
    ranks = choose_ranks(form, ranks)
    team = Team()
    with contextlib.ExitStack() as held:
        progress = held.enter_context(Progress(experiment.duration, show_progress and team.leads))

        def begin() -> Workspace:
            folder = out or default_folder(experiment.name)
            workspace = held.enter_context(claim(folder, overwrite, experiment.weights_from))
            workspace.clear()
            with whole_file(workspace.experiment) as path:
                path.write_text(as_yaml(experiment), encoding="utf-8")
            notice = "Compiling the mechanisms, which is needed once"
            compiled(form.mod_files(), form.coreneuron, lambda: progress.stage(notice))
            return workspace

        workspace = team.by_leader(begin)
        progress.stage("Building the network")
        if team.size > 1:
            team.work(workspace, progress.simulated)
        else:
            run_workers(workspace, ranks, progress.simulated)
        progress.stage("Writing the results and the report")
        team.by_leader(lambda: _conclude(workspace, form))
    return Results(workspace.folder)


def _conclude(workspace: Workspace, form: Form) -> None:
    from olfbulb.report.page import write_report  # Matplotlib is slow to import

    write_results(workspace.path / RESULTS, form.experiment, form.circuit, read_pieces(workspace))
    results = Results(workspace.path)
    with whole_file(workspace.path / SUMMARY) as path:
        path.write_text(json.dumps(_summary(workspace, form, results), indent=2) + "\n")
    write_report(results, workspace.path / REPORT)
    workspace.finish()


def _summary(workspace: Workspace, form: Form, results: Results) -> dict[str, Any]:
    experiment = form.experiment
    libraries = {name: version(name) for name in ("neuron", "netpyne", "numpy")}
    return {
        "format_version": FORMAT,
        **{
            key: getattr(experiment, key)
            for key in ("name", "description", "odor", "form", "seed", "plasticity")
        },
        "model_hash": experiment.model_hash(),
        "duration_ms": experiment.duration,
        "mitral_cells": experiment.size(MITRAL),
        "granule_cells": experiment.size(GRANULE),
        "compartments": int(form.compartments.sum()),
        "synapses": len(form.circuit.synapses),
        **outcome(results, experiment.duration, experiment.circumference_um),
        **json.loads((workspace.path / MEASUREMENTS).read_text()),
        "versions": {"olfbulb": __version__, "python": platform.python_version(), **libraries},
    }
