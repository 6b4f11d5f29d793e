"""All that is decided before a run: its weights, form, step and ranks, each with its reason."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import numpy as np

from olfbulb.circuit import Circuit, Learned, build_circuit
from olfbulb.circuit.account import chosen_cells, manipulations, unused_in
from olfbulb.circuit.learned import warn_of_ablated
from olfbulb.circuit.shapes import checked_digest, with_shapes_of
from olfbulb.circuit.size import Size, expected_size
from olfbulb.config.no_effect import built_in_of, without_effect
from olfbulb.engine import costs
from olfbulb.engine.balance import cell_costs, cell_ranks
from olfbulb.engine.launch import choose_ranks
from olfbulb.forms import Form, derive
from olfbulb.forms.folding import with_foldable_spines
from olfbulb.forms.own_mechanisms import in_runnable_form
from olfbulb.measures.asked import own_measures
from olfbulb.mechanisms.compiler import Library, compiled_for_target
from olfbulb.migrations import defaults
from olfbulb.odors.layer_account import check_surround, layer_facts
from olfbulb.results import load_learned
from olfbulb.results.folder import UNFINISHED, Workspace, check_usable, unfinished_folder
from olfbulb.results.resuming import begun_in, step_to_resume
from olfbulb.schema import Spec
from olfbulb.schema.steps import choose_step, warn_of_second_order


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


@dataclass(frozen=True)
class Plan:
    """A run before it starts. What needs the wiring is worked out on first use."""

    experiment: Spec  # it states its digests, its form and its step
    reasons: dict[str, str]  # for those, by their keys in the summary
    learned: Learned | None
    folder: Path | None  # None for a new one
    options: Options
    launched: int  # the processes that the user's own mpiexec or srun started

    @cached_property
    def size(self) -> Size:
        layout = self.learned.layout_for(self.experiment) if self.learned else None
        return expected_size(self.experiment, layout)

    @cached_property
    def ranks(self) -> tuple[int, str]:
        """The number of ranks, and the reason for it."""
        return choose_ranks(self.size, self.options.ranks, self.launched)

    @cached_property
    def form(self) -> Form:
        """What the workers build. The checks that can refuse a run at once come first."""
        ranks, _ = self.ranks
        if self.launched == 1:  # someone else's ranks may be on other machines
            costs.check_memory(self.experiment, ranks, self.size)
        return derive(self.experiment, build_circuit(self.experiment, self.learned))

    @cached_property
    def no_effect(self) -> dict[str, str]:
        """Why a value that the user gave changes nothing, by its dotted key."""
        earlier = self.learned.experiment if self.learned else None
        unused = unused_in(self.experiment, self.form.circuit)
        return without_effect(self.experiment, earlier) | unused

    def warn(self) -> None:
        """Tell the user of what will not act as they may expect."""
        warn_of_second_order(self.experiment)
        for key, reason in self.no_effect.items():
            warnings.warn(f"{key} has no effect, as {reason}", stacklevel=2)
        if self.learned:
            warn_of_ablated(self.learned, self.experiment)

    def facts(self) -> dict[str, Any]:
        """Return the keys of the summary that are known before the run."""
        experiment, circuit = self.experiment, self.form.circuit
        keys = ("name", "description", "form", "seed", "dt")
        return {key: getattr(experiment, key) for key in keys} | {
            "secondorder": experiment.hParams.secondorder,
            **self.reasons,
            **experiment.input_facts(),
            **layer_facts(experiment),
            "no_effect": self.no_effect,
            **({"learned_before": self.learned.history} if self.learned else {}),
            "plasticity": any(period.plasticity for period in experiment.timeline),
            "duration_ms": experiment.duration,
            "circumference_um": experiment.circumference_um,
            "populations": dict(circuit.cells.sizes),
            "chosen_cells": chosen_cells(experiment, circuit.cells),
            "compartments": int(self.form.compartments.sum()),
            "synapses": len(circuit.synapses),
            "phantom_synapses": len(circuit.spines) - len(circuit.synapses),
            "ordinary_synapses": len(circuit.connections),
            "gap_junctions": len(circuit.junctions),
            "manipulations": manipulations(experiment),
        }

    def compile(self) -> Library:
        """Return the run's mechanisms, compiled for the chosen processor. Nothing is wired."""
        # They do not depend on the wiring, for which a login node may be too small.
        unwired = derive(self.experiment, cast(Circuit, None))
        return compiled_for_target(unwired.mod_files(), unwired.coreneuron)

    def forecast(self) -> dict[str, Any]:
        """Return the facts, with the time and memory to expect. Nothing is written."""
        if self.folder and not self.options.resume:
            check_usable(self.folder, self.options.overwrite)
        self.warn()
        experiment, form, (ranks, why) = self.experiment, self.form, self.ranks
        each = cell_costs(form)
        slowest = np.bincount(cell_ranks(form, each, ranks), each).max()
        synapses = len(form.circuit.spines) + len(form.circuit.connections)
        compartments = int(form.compartments.sum())
        return self.facts() | {
            "ranks": ranks,
            "ranks_because": why,
            "seconds": costs.seconds(experiment, compartments, synapses, ranks, slowest),
            "memory_mb": costs.memory_mb(experiment, ranks, self.size),
        }


def make_plan(asked: Spec, options: Options, launched: int = 1) -> Plan:
    """Return the plan for a new run; or with `options.resume`, for going on as a run began."""
    own_measures(asked)  # so that a mistake in them is told before the run
    if not options.resume:
        check_surround(asked)
    learned = load_learned(asked.weights_from) if asked.weights_from else None
    resumed = (options.out or unfinished_folder(asked.name)) if options.resume else None
    begun = begun_in(resumed) if resumed else None

    wired = _going_on_from(begun, with_digests(asked, learned))
    if resumed and begun:
        is_unfinished = Workspace(resumed / UNFINISHED).checkpoint.exists()
        wired = defaults.resumed_as(begun, wired, is_unfinished)
    runnable, for_form = in_runnable_form(wired, begun)
    folded, for_spines = with_foldable_spines(runnable, begun)
    step = step_to_resume(resumed, folded) if resumed else choose_step(folded)

    reasons = {
        "step_because": step.because,
        **({"reference_form_because": for_form} if for_form else {}),
        **({"real_spines_because": for_spines} if for_spines else {}),
    }
    return Plan(step.experiment, reasons, learned, resumed or options.out, options, launched)


def with_digests(experiment: Spec, learned: Learned | None = None) -> Spec:
    """Return a copy that notes what the files that it names hold now."""
    experiment = experiment.model_copy(deep=True)
    if experiment.weights_from:
        learned = learned or load_learned(experiment.weights_from)
        experiment.weights_digest = experiment.weights_digest or learned.digest
    for shape in (cell.morphology for cell in experiment.cellParams.values()):
        if shape and shape.files:
            shape.files_digest = checked_digest(shape)
    return _going_on_from(learned.experiment if learned else None, experiment)


def _going_on_from(earlier: Spec | None, experiment: Spec) -> Spec:
    """Return the experiment with the tufts and the wiring of the one that it goes on from."""
    if earlier is None:
        return experiment
    return defaults.wired_as(earlier, with_shapes_of(earlier, experiment), built_in_of)
