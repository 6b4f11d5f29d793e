"""An experiment as NetPyNE's objects: for olfbulb to run, or for stock NetPyNE."""

import sys
from typing import Any

from olfbulb.config.netpyne_objects import to_netpyne, to_stock_netpyne
from olfbulb.engine import mpi
from olfbulb.engine.in_process import load_mechanisms
from olfbulb.engine.resting_worker import at_rest_by_worker
from olfbulb.errors import InputError
from olfbulb.exchange.selection import select
from olfbulb.forms.explicit import Explicit
from olfbulb.forms.own_mechanisms import check_mod_files
from olfbulb.forms.portable import Portable
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import Cells, PathLike, Settings, optional
from olfbulb.workflows.sources import Pair, Run, checked_experiment, is_portable, warn_if_cut_short


def net_params(
    experiment: PathLike | Pair,
    *,
    seed: int | None = None,
    duration: float | None = None,
    form: str | None = None,
    published_step: bool = False,
    odor: str | None = None,
    odors: PathLike | None = None,
    weights_from: Run | None = None,
    settings: Settings | None = None,
    cells: Cells | None = None,
    partners: int = 0,
) -> Pair:
    """Return a model, experiment or YAML file as NetPyNE's `(NetParams, SimConfig)`.

    Args:
        experiment: A built-in name, a YAML file, or a pair from an earlier call.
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
    chosen = optional(arguments.cells, "cells", cells)
    partners = arguments.whole("partners", partners)
    if not portable and (chosen is not None or partners):
        raise InputError('cells and partners go with form="portable"')
    mpi.load_for_job()
    named = {"seed": seed, "duration": duration, "form": None if portable else form, "odor": odor}
    checked = checked_experiment(
        experiment, settings, published_step, odors=odors, weights_from=weights_from, **named
    )
    if duration is None:
        warn_if_cut_short(checked)
    if portable:
        return _portable_pair(select(checked, chosen, partners))
    return to_netpyne(checked)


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
