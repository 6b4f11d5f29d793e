"""`olfbulb.run` and `olfbulb.net_params`."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from types import NoneType
from typing import Any

from olfbulb.config import resolve
from olfbulb.config.netpyne_objects import from_netpyne, plain, to_netpyne
from olfbulb.config.resolve import Setting, published_step_settings
from olfbulb.engine import mpi
from olfbulb.errors import InputError, check_type
from olfbulb.execution.runner import Options, run_experiment
from olfbulb.odors.mapping import with_table_odor
from olfbulb.results import Results
from olfbulb.schema import Experiment

PathLike = str | os.PathLike[str]


def net_params(
    experiment: PathLike,
    *,
    seed: int | None = None,
    duration: float | None = None,
    form: str | None = None,
    published_step: bool = False,
    odor: str | None = None,
    odors: PathLike | None = None,
    weights_from: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
) -> tuple[Any, Any]:
    """A model, experiment or YAML file as NetPyNE's `(NetParams, SimConfig)`.

    Edit the two as you like, and give the pair to `run`. The other arguments are those of `run`.
    """
    named: dict[str, Any] = {"seed": seed, "duration": duration, "form": form, "odor": odor}
    named |= _table(odors)
    mpi.load_for_job()
    return to_netpyne(
        _resolve(experiment, settings, published_step, weights_from=weights_from, **named)
    )


def run(
    experiment: PathLike | tuple[Any, Any],
    *,
    out: PathLike | None = None,
    seed: int | None = None,
    duration: float | None = None,
    ranks: int | None = None,
    form: str | None = None,
    published_step: bool = False,
    odor: str | None = None,
    odors: PathLike | None = None,
    weights_from: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: bool = True,
) -> Results:
    """Simulate an experiment in worker processes, and write its run folder.

    Args:
        experiment: A built-in name such as "yu2013/demo", a YAML file, or the pair that
            `net_params` gave.
        out: The run folder; a new one under runs/ if not given.
        seed: Decides the wiring and the input.
        duration: In ms.
        ranks: The number of MPI processes; as many as pay off if not given.
        form: "fast" or "reference".
        published_step: Whether to take the papers' step, first order at 0.025 ms, where the
            default is a longer one of second order.
        odor: An odor of the model, or "none".
        odors: A table to take `odor` from. Its sheet is the setting "odor_table.sheet".
        weights_from: A finished run, whose wiring and weights this one starts with.
        settings: Other values by dotted key, as `--set` takes them.
        overwrite: Whether to replace a run in `out`.
        resume: Whether to go on from the checkpoint of an unfinished run.
        progress: Whether to show progress on standard error.

    Raises:
        InputError: For a mistake in what was given, before anything is built.
        SimulationError: If compiling or simulating fails.
    """
    named: dict[str, Any] = {"seed": seed, "duration": duration, "form": form, "odor": odor}
    named |= _table(odors)
    checked = _resolve(experiment, settings, published_step, weights_from=weights_from, **named)
    check_type("out", out, (str, os.PathLike, NoneType), "a path")
    check_type("ranks", ranks := plain(ranks), (int, NoneType), "a whole number")
    for name, flag in (("overwrite", overwrite), ("resume", resume), ("progress", progress)):
        check_type(name, plain(flag), (bool,), "True or False")
    folder = None if out is None else Path(out).expanduser()
    return run_experiment(checked, Options(folder, ranks, overwrite, resume, progress))


def _table(odors: Any) -> dict[str, Any]:
    check_type("odors", odors, (str, os.PathLike, NoneType), "a path")
    return {"odor_table.file": odors and os.fspath(odors)}


def _resolve(
    experiment: Any, settings: Mapping[str, Any] | None, published_step: bool, **named: Any
) -> Experiment:
    if isinstance(experiment, tuple | list) and len(experiment) == 2:
        source: Any = from_netpyne(*experiment)
    elif isinstance(experiment, str | os.PathLike):
        source = os.fspath(experiment)
    else:
        raise InputError("the experiment should be a name, a file, or (NetParams, SimConfig)")
    check_type("settings", settings, (Mapping, NoneType), "a dict of dotted keys and values")
    changes = [
        Setting(str(key), plain(value), "settings") for key, value in (settings or {}).items()
    ]
    changes += [Setting(key, plain(value), "") for key, value in named.items() if value is not None]
    check_type("published_step", plain(published_step), (bool,), "True or False")
    if published_step:
        changes += published_step_settings(changes, "published_step")
    checked = with_table_odor(resolve(source, changes))
    if (left := checked.input_facts().get("cut_short_ms")) and named.get("duration") is None:
        warnings.warn(f"the duration leaves out the last {left} ms of the phases", stacklevel=3)
    return checked
