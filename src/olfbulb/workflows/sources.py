"""The experiment or the run that a public function is given, in any of the ways to name one."""

import os
import warnings
from typing import Any

from olfbulb.config import resolve
from olfbulb.config.netpyne_objects import from_netpyne, plain
from olfbulb.config.resolve import Setting, published_step_settings
from olfbulb.errors import InputError, check_type, same_name
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers.yaml_text import Document
from olfbulb.results import Results, load
from olfbulb.schema import Experiment
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, Settings

Pair = tuple[Any, Any]  # NetPyNE's NetParams and SimConfig
Run = Results | PathLike


def folder_of(name: str, run: Any) -> str:
    """Return the folder of a run that is given as `Results` or as a path."""
    if isinstance(run, Results):
        return str(run.folder)
    check_type(name, run, (str, os.PathLike), "a run's results or its folder")
    return str(os.fspath(run))


def results_of(name: str, run: Any) -> Results:
    """Return the results of a run that is given as `Results` or as a path."""
    return run if isinstance(run, Results) else load(folder_of(name, run))


def source_of(experiment: Any) -> str | Document:
    """Return what `resolve` takes for a name, a file or a pair."""
    if isinstance(experiment, tuple | list) and len(experiment) == 2:
        return from_netpyne(*experiment)
    if isinstance(experiment, str | os.PathLike):
        return str(os.fspath(experiment))
    raise InputError("the experiment should be a name, a file, or (NetParams, SimConfig)")


def is_portable(form: Any) -> bool:
    return isinstance(form, str) and same_name(form, ["portable"]) is not None


def checked_experiment(
    experiment: Any,
    settings: Settings | None,
    published_step: bool = False,
    *,
    odors: PathLike | None = None,
    weights_from: Run | None = None,
    **values: Any,
) -> Experiment:
    """Return the experiment with its `settings`, and then those top-level `values` that are set."""
    if is_portable(values.get("form")):
        raise InputError(
            'form="portable" is for NetPyNE\'s own sim, and only net_params takes it. '
            'Choose "fast" or "reference"'
        )
    values["weights_from"] = arguments.optional(folder_of, "weights_from", weights_from)
    values["odor_table.file"] = arguments.optional(arguments.name_or_path, "odors", odors)
    changes = arguments.settings(settings)
    for key, value in values.items():
        if value is not None:
            changes.append(Setting(key, plain(value), ""))
    if arguments.flag("published_step", published_step):
        changes += published_step_settings(changes, "published_step")
    return with_table_odor(resolve(source_of(experiment), changes))


def warn_if_cut_short(experiment: Experiment) -> None:
    """Warn the caller of a public function if the duration ends before the phases do."""
    if left := experiment.input_facts().get("cut_short_ms"):
        warnings.warn(f"the duration leaves out the last {left} ms of the phases", stacklevel=3)
