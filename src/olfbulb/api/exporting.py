"""Giving an experiment or a run to other tools: as NetPyNE's objects, or as files."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from olfbulb.api.arguments import (
    Cells,
    Flag,
    Pair,
    PathLike,
    Settings,
    Table,
    Text,
    Weights,
    Whole,
    checked,
    one_of,
)
from olfbulb.api.experiment import Results, is_portable, load, spec_of, warn_if_cut_short
from olfbulb.config.netpyne_objects import to_netpyne, to_stock_netpyne
from olfbulb.engine import mpi
from olfbulb.engine.in_process import load_mechanisms
from olfbulb.engine.resting_worker import at_rest_by_worker
from olfbulb.errors import InputError
from olfbulb.exchange.csv_tables import export_csv
from olfbulb.exchange.netpyne_folder import export_netpyne
from olfbulb.exchange.nwb import export_nwb
from olfbulb.exchange.selection import experiment_in, select
from olfbulb.forms.explicit import Explicit
from olfbulb.forms.own_mechanisms import check_mod_files
from olfbulb.forms.portable import Portable
from olfbulb.results.learned import export_weights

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


@checked
def export(
    format: Annotated[str, one_of(*_OF_RESULTS, *_OF_NETWORKS)],
    source: Any,
    *,
    out: PathLike,
    seed: Any = None,
    duration: Any = None,
    odor: Any = None,
    cells: Cells | None = None,
    partners: Whole = 0,
    settings: Settings = None,
    overwrite: Flag = False,
) -> Exported:
    """Write a run's results, or a network, in another tool's format.

    The arguments from `seed` to `settings` are for a network only.

    Args:
        format: "csv" or "nwb" for results; "weights" for what a run has learned; "neuroml" or
            "netpyne" for a network.
        source: A finished run or its folder, whose network has the weights that it learned. For
            a network it may also be an `Experiment`, or anything that makes one.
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
    path, values = Path(out), {"seed": seed, "duration": duration, "odor": odor}
    if format in _OF_RESULTS:
        others = values | {
            "cells": cells,
            "partners": partners or None,
            "settings": settings or None,
        }
        if given := [name for name, value in others.items() if value is not None]:
            raise InputError(f"{format} holds a whole run as it was: leave out {', '.join(given)}")
        return _export_results(format, load(source), path, overwrite)

    experiment, learned = source, None
    if isinstance(source, Results | str | os.PathLike):
        folder = load(source).folder if isinstance(source, Results) else source
        experiment, learned = experiment_in(os.fspath(folder))
    spec = spec_of(experiment, settings, weights_from=learned, **values)
    network = select(spec, str(cells) if cells is not None else None, partners)
    if format == "netpyne":
        return Exported([export_netpyne(network, path, overwrite)], network.facts())

    from olfbulb.exchange.nml import export_neuroml  # libNeuroML is slow to import

    return Exported([export_neuroml(network, path, overwrite)], network.facts())


def _export_results(format: str, results: Results, out: Path, overwrite: bool) -> Exported:
    if format == "csv":
        return Exported(export_csv(results, out, overwrite), results.summary)
    (export_nwb if format == "nwb" else export_weights)(results, out, overwrite)
    return Exported([out], results.summary)


@checked
def net_params(
    experiment: Any,
    *,
    seed: Any = None,
    duration: Any = None,
    form: Text | None = None,
    published_step: Flag = False,
    odor: Any = None,
    odors: Table | None = None,
    weights_from: Weights | None = None,
    settings: Settings = None,
    cells: Cells | None = None,
    partners: Whole = 0,
) -> Pair:
    """Return an experiment or a model as NetPyNE's `(NetParams, SimConfig)`.

    Args:
        experiment: An `Experiment`, or anything that makes one.
        seed: Decides the wiring and the input.
        duration: In ms.
        form: With "fast" or "reference", the pair holds olfbulb's rules: edit it, and give it to
            `run`. With "portable" it holds every cell and connection, for NetPyNE's own
            `sim.createSimulateAnalyze`; its mechanisms are then compiled, and loaded into this
            process.
        published_step: Whether to take the papers' step, first order at 0.025 ms.
        odor: An odor of the model, or "none".
        odors: A table to take `odor` from.
        weights_from: The weights to start with: the name of a learned network, a finished run or
            its folder, a weight file, or a table of synapses.
        settings: Other values by dotted key, as `--set` takes them.
        cells: In the portable form, keep only these cells and the synapses between them.
        partners: With `cells`, also keep this many of the cells that contact them most.

    Returns:
        The `NetParams` and the `SimConfig`.

    Raises:
        InputError: For a mistake in what was given, or if this process has already loaded other
            mechanisms of the same names.
        SimulationError: If compiling fails.
    """
    portable = is_portable(form)
    if not portable and (cells is not None or partners):
        raise InputError('cells and partners go with form="portable"')
    mpi.load_for_job()
    values = {"seed": seed, "duration": duration, "form": None if portable else form, "odor": odor}
    spec = spec_of(experiment, settings, published_step, odors, weights_from=weights_from, **values)
    if duration is None:
        warn_if_cut_short(spec)
    if not portable:
        return to_netpyne(spec)
    return _portable_pair(select(spec, str(cells) if cells is not None else None, partners))


def _portable_pair(explicit: Explicit) -> Pair:
    check_mod_files(explicit.experiment)
    explicit.form = at_rest_by_worker(explicit.form)
    portable = Portable(explicit)
    config = portable.sim_config()
    pair = to_stock_netpyne(
        {**portable.net_params, "defaultThreshold": explicit.experiment.defaultThreshold},
        {**config, "analysis": _plots(config)},
    )
    load_mechanisms(portable.mod_files(), on_compile=_tell_of_compiling)
    return pair


def _plots(config: dict[str, Any]) -> dict[str, Any]:
    """Return NetPyNE's `analysis`: a raster, and the recorded voltages if there are any."""
    plots: dict[str, Any] = {"plotRaster": {"include": list(config["recordCellsSpikes"])}}
    if config["recordCells"]:
        plots["plotTraces"] = {"oneFigPer": "trace", "overlay": True}
    return plots


def _tell_of_compiling() -> None:
    print("Compiling the mechanisms, which is needed once", file=sys.stderr)
