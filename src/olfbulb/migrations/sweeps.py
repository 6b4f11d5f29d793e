"""A sweep's folder: finding the runs that an earlier release began there."""

import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

from olfbulb.migrations.netpyne_keys import with_former_meaning
from olfbulb.schema import Spec
from olfbulb.schema.steps import obstacle, with_long_step, with_published_step

FolderOf = Callable[[Spec], Path]  # of one point's run, if that takes this experiment
StoredIn = Callable[[Path], Iterable[Spec]]  # the experiments in a run's folder


def find_run(
    folder: Path,
    experiment: Spec,
    name_of: Callable[[Spec], str],
    stored_in: StoredIn,
) -> tuple[Spec, Path]:
    """Return the experiment and the folder of the run that would get `folder` today.

    Up to 0.2.0 a folder's name followed from the labels too, so such a run has to keep its own.
    """
    alike = [] if folder.exists() else folder.parent.glob(f"{folder.name.rpartition('_')[0]}_*")
    for other in alike:
        for stored in stored_in(other):
            as_begun = experiment.labelled_as(stored)
            if name_of(as_begun) == other.name:
                as_begun.measures = experiment.measures
                return as_begun, other
    return experiment, folder


def began_with_long_step(experiment: Spec, folder_of: FolderOf) -> bool:
    """Return whether the run has that step, which 0.2.0 also took outside its tested range."""
    return bool(obstacle(experiment)) and folder_of(with_long_step(experiment)).exists()


def began_with_only_step(experiment: Spec, folder_of: FolderOf, stored_in: StoredIn) -> bool:
    """Return whether the run is from 0.1.0, which had the published step and did not state it."""
    stored = stored_in(folder_of(with_published_step(experiment)))
    return any(each.hParams.secondorder is None for each in stored)


def keeps_former_meaning(runs: Iterable[tuple[Spec, Path]], stored_in: StoredIn) -> bool:
    """Return whether a sweep with these runs has to go on with that meaning, and warn if so."""
    if keeps := any(_began_with_former_meaning(*run, stored_in) for run in runs):
        warnings.warn(
            "all the runs take NetPyNE's keys as olfbulb 0.2.0 did, as the sweep began with that. "
            "For NetPyNE's own meaning, choose a new folder",
            stacklevel=2,
        )
    return keeps


def _began_with_former_meaning(experiment: Spec, folder: Path, stored_in: StoredIn) -> bool:
    """Return whether the run in `folder` is from 0.2.0, and today's circuit would be another."""
    if not folder.exists():
        return False
    former = _rules_of(with_former_meaning(experiment))
    return former != _rules_of(experiment) and former in map(_rules_of, stored_in(folder))


def _rules_of(experiment: Spec) -> object:
    selections = [conds for _, conds in experiment.selections()]
    return experiment.connParams, experiment.stimTargetParams, selections
