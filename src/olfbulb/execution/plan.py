"""All that is decided before a run: its weights, form, step and ranks, each with its reason."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import numpy as np

from olfbulb.circuit import Circuit, Learned, build_circuit
from olfbulb.circuit.account import chosen_cells, manipulations, unused_in
from olfbulb.circuit.learned import refuse_to_forget, warn_of_ablated
from olfbulb.circuit.shapes import checked_digest, with_shapes_of
from olfbulb.circuit.size import Size, expected_size
from olfbulb.config.no_effect import built_in_of, without_effect
from olfbulb.engine import costs
from olfbulb.engine.balance import cell_costs, cell_ranks, most_ranks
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

MOST_SYNAPSES_TO_FORECAST = 2_000_000  # with more, a forecast estimates, and builds no circuit
_COUNTED = ("compartments", "synapses", "phantom_synapses", "ordinary_synapses", "gap_junctions")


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
    multisend: bool = False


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
    def _offered(self) -> tuple[int, str]:
        return choose_ranks(self.size, self.options.ranks, self.launched)

    def ranks(self, is_built: bool = True) -> tuple[int, str]:
        """Return the number of ranks, and the reason for it."""
        is_default = self.options.ranks is None and self.launched == 1
        if is_default and self._offered[0] > (most := self._most_ranks(is_built)):
            return most, "its costliest cell would keep more of them waiting"
        return self._offered

    def _most_ranks(self, is_built: bool) -> int:
        size = self.size
        return most_ranks(self.form) if is_built else -(-size.compartments // size.largest_cell)

    def check_memory(self) -> None:
        """Refuse a run that would not fit, before anything large is made."""
        ranks, _ = self._offered
        if self.launched == 1:  # someone else's ranks may be on other machines
            costs.check_memory(self.experiment, ranks, self.size)

    @cached_property
    def form(self) -> Form:
        """The whole of what the workers build."""
        return derive(self.experiment, build_circuit(self.experiment, self.learned))

    def _no_effect(self, is_built: bool) -> dict[str, str]:
        """Return why a value that the user gave changes nothing, by its dotted key."""
        earlier = self.learned.experiment if self.learned else None
        unused = unused_in(self.experiment, self.form.circuit) if is_built else {}
        return without_effect(self.experiment, earlier) | unused

    def warn(self, facts: dict[str, Any]) -> None:
        """Tell the user of what will not act as they may expect."""
        warn_of_second_order(self.experiment)
        for key, reason in facts["no_effect"].items():
            warnings.warn(f"{key} has no effect, as {reason}", stacklevel=2)
        if self.learned:
            warn_of_ablated(self.learned, self.experiment)

    def facts(self, is_built: bool = True) -> dict[str, Any]:
        """Return the summary's keys that are known before the run; estimates, unless `is_built`."""
        experiment, cells = (
            self.experiment,
            self.form.circuit.cells if is_built else self.size.cells,
        )
        keys = ("name", "description", "form", "seed", "dt")
        return {key: getattr(experiment, key) for key in keys} | {
            "secondorder": experiment.hParams.secondorder,
            **self.reasons,
            **experiment.input_facts(),
            **layer_facts(experiment),
            "no_effect": self._no_effect(is_built),
            **({"learned_before": self.learned.history} if self.learned else {}),
            "plasticity": any(period.plasticity for period in experiment.timeline),
            "duration_ms": experiment.duration,
            "circumference_um": experiment.circumference_um,
            "populations": dict(cells.sizes),
            "chosen_cells": chosen_cells(experiment, cells),
            **dict(zip(_COUNTED, self._counts() if is_built else self._estimates(), strict=True)),
            "manipulations": manipulations(experiment),
        }

    def compile(self) -> Library:
        """Return the run's mechanisms, compiled for the chosen processor. Nothing is wired."""
        # They do not depend on the wiring, for which a login node may be too small.
        unwired = derive(self.experiment, cast(Circuit, None))
        return compiled_for_target(unwired.mod_files(), unwired.coreneuron)

    def _counts(self) -> list[int]:
        circuit, real = self.form.circuit, len(self.form.circuit.synapses)
        others = [len(circuit.spines) - real, len(circuit.connections), len(circuit.junctions)]
        return [int(self.form.compartments.sum()), real, *others]

    def _estimates(self) -> list[int]:
        size = self.size
        compartments = size.compartments + 2 * costs.real_spines(self.experiment, size)
        synapses = [sum(size.synapses) - size.phantoms, size.phantoms, size.connections]
        return [round(count) for count in (compartments, *synapses, size.junctions)]

    def forecast(self) -> dict[str, Any]:
        """Return the facts, with the time and memory to expect. Nothing is written."""
        if self.folder and not self.options.resume:
            check_usable(self.folder, self.options.overwrite)
        experiment, size, asked = self.experiment, self.size, self.options.ranks or 0
        synapses = sum(size.synapses) + size.connections
        is_built = not size.is_sampled and synapses <= MOST_SYNAPSES_TO_FORECAST
        if asked > 1 and self.launched == 1:  # they may be meant for another machine
            ranks, why = choose_ranks(size, None, joined=asked)[0], "that was asked for"
        else:
            ranks, why = self.ranks(is_built)
        facts, most, slowest = self.facts(is_built), self._most_ranks(is_built), None
        self.warn(facts)
        if is_built:
            each = cell_costs(self.form)
            slowest = np.bincount(cell_ranks(self.form, each, ranks), each).max()
        sharing = min(ranks, most)
        return facts | {
            "estimated": not is_built,
            "ranks": ranks,
            "ranks_because": why,
            "most_ranks": most,
            "seconds": costs.seconds(experiment, facts["compartments"], synapses, sharing, slowest),
            "memory_mb": costs.memory_mb(experiment, ranks, size),
            "first_rank_mb": costs.first_rank_mb(experiment, ranks, size),
            "free_mb": costs.available_mb(),
        }


def make_plan(asked: Spec, options: Options, launched: int = 1) -> Plan:
    """Return the plan for a new run; or with `options.resume`, for going on as a run began."""
    own_measures(asked)  # so that a mistake in them is told before the run
    if not options.resume:
        check_surround(asked)
    learned = load_learned(asked.weights_from) if asked.weights_from else None
    if learned:
        refuse_to_forget(learned, asked)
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
