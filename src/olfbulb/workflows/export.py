"""Writing a run or a model in another tool's format."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from olfbulb.errors import InputError
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.exchange.nwb import export_nwb
from olfbulb.exchange.selection import experiment_in, select
from olfbulb.exchange.tables import export_csv
from olfbulb.exchange.weights import export_weights
from olfbulb.results import Results
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import Cells, PathLike, Settings, optional
from olfbulb.workflows.sources import Pair, Run, checked_experiment, folder_of, results_of

_OF_RESULTS, _OF_NETWORKS = ("csv", "nwb", "weights"), ("neuroml", "netpyne")


class Exported(NamedTuple):
    """What `export` has written.

    Attributes:
        files: Those to open: the CSV tables, the NWB or weight file, the LEMS file that runs a
            NeuroML network, or the README of a NetPyNE folder.
        facts: The name, size and input of what was exported, with the keys of a run's summary.
    """

    files: list[Path]
    facts: dict[str, Any]


def export(
    format: str,
    source: Run | Pair,
    *,
    out: PathLike,
    seed: int | None = None,
    duration: float | None = None,
    odor: str | None = None,
    cells: Cells | None = None,
    partners: int = 0,
    settings: Settings | None = None,
    overwrite: bool = False,
) -> Exported:
    """Write a run's results, or a network, in another tool's format.

    The arguments from `seed` to `settings` are for a network only.

    Args:
        format: "csv" or "nwb" for results; "weights" for what a run has learned; "neuroml" or
            "netpyne" for a network.
        source: A finished run or its folder, whose network has the weights that it learned. For
            a network it may also be a built-in name, a YAML file, or the pair from `net_params`.
        out: The folder to write; for "nwb" and "weights", the file.
        seed: Decides the wiring and the input.
        duration: In ms.
        odor: An odor of the model, or "none".
        cells: Keep only these cells and the synapses between them.
        partners: With `cells`, also keep this many of the cells that contact them most.
        settings: Other values by dotted key, as `--set` takes them.
        overwrite: Whether to replace files that hold something else.

    Returns:
        The `files` to open, and `facts` about what they hold.

    Raises:
        InputError: For a mistake in what was given, or a network that the format cannot hold.
    """
    format = arguments.choice("format", format, (*_OF_RESULTS, *_OF_NETWORKS))
    path, overwrite = arguments.path("out", out), arguments.flag("overwrite", overwrite)
    chosen = optional(arguments.cells, "cells", cells)
    partners = arguments.whole("partners", partners)
    named: dict[str, Any] = {"seed": seed, "duration": duration, "odor": odor}
    if format in _OF_RESULTS:
        others = {**named, "cells": chosen, "partners": partners or None, "settings": settings}
        if given := [name for name, value in others.items() if value is not None]:
            raise InputError(f"{format} holds a whole run as it was: leave out {', '.join(given)}")
        return _export_results(format, results_of("source", source), path, overwrite)

    experiment, learned = source, None
    if isinstance(source, Results | str | os.PathLike):
        experiment, learned = experiment_in(folder_of("source", source))
    checked = checked_experiment(experiment, settings, weights_from=learned, **named)
    network = select(checked, chosen, partners)
    if format == "netpyne":
        return Exported([export_netpyne(network, path, overwrite)], network.facts())

    from olfbulb.exchange.nml import export_neuroml  # libNeuroML is slow to import

    return Exported([export_neuroml(network, path, overwrite)], network.facts())


def _export_results(format: str, results: Results, out: Path, overwrite: bool) -> Exported:
    if format == "csv":
        return Exported(export_csv(results, out, overwrite), results.summary)
    (export_nwb if format == "nwb" else export_weights)(results, out, overwrite)
    return Exported([out], results.summary)
