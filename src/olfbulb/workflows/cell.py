"""One cell of a model on its own: rest, input resistance, and its answer to a step or a sniff."""

from pathlib import Path
from typing import Any

from olfbulb.anatomy.measures import measure_tuft
from olfbulb.circuit.layout import trees_outside_bulb
from olfbulb.config import resolve
from olfbulb.config.resolve import as_data
from olfbulb.errors import InputError
from olfbulb.execution.one_cell import (
    INPUT_MS,
    PROBE_MS,
    PROBE_NA,
    PROBED,
    STIMULATED,
    alone,
    one_sniff,
    onto,
    scratch_folder,
    shares,
)
from olfbulb.execution.runner import Options, run_experiment
from olfbulb.readers.yaml_text import Document
from olfbulb.schema import Experiment
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, Settings, optional
from olfbulb.workflows.sources import Pair, checked_experiment


def cell(
    model: PathLike | Pair,
    population: str,
    *,
    step_na: float | None = None,
    sniff_ns: float | None = None,
    morphology: PathLike | None = None,
    tuft_from_um: float | None = None,
    form: str | None = None,
    settings: Settings | None = None,
    progress: bool = True,
) -> dict[str, Any]:
    """Simulate one cell of a model on its own: at rest, and in 500 ms of input.

    Args:
        model: A built-in model or experiment, a YAML file, or the pair that `net_params` gave.
        population: The name of one of its populations.
        step_na: A current into the soma, in nA.
        sniff_ns: In place of that, one sniff with this total peak conductance, in nS.
        morphology: A file with a traced shape to give the cell.
        tuft_from_um: Take that shape's apical dendrite past this path as the tuft.
        form: "fast" or "reference".
        settings: Other values by dotted key, as `--set` takes them.
        progress: Whether to show progress on standard error.

    Returns:
        `rest_mv`, `input_resistance_megohm` and `spike_times_ms`. For a traced shape, `tuft` says
        what was taken as the tuft.

    Raises:
        InputError: For a mistake in what was given.
        SimulationError: If compiling or simulating fails.
    """
    return measure_cell(
        checked_experiment(model, settings, form=form),
        arguments.text("population", population),
        step_na=optional(arguments.number, "step_na", step_na),
        sniff_ns=optional(arguments.number, "sniff_ns", sniff_ns),
        morphology=optional(arguments.path, "morphology", morphology),
        show_progress=arguments.flag("progress", progress),
        tuft_from_um=optional(arguments.number, "tuft_from_um", tuft_from_um),
    )


def measure_cell(
    model: Experiment,
    population: str,
    step_na: float | None = None,
    sniff_ns: float | None = None,
    morphology: Path | None = None,
    show_progress: bool = False,
    tuft_from_um: float | None = None,
) -> dict[str, Any]:
    """Return what `cell` does, for a model that has been checked."""
    experiment = _protocol(alone(model, population, morphology, tuft_from_um), step_na, sniff_ns)
    experiment.mod_files = model.mod_files  # with the files' names, for messages
    with scratch_folder() as folder:
        results = run_experiment(
            experiment, Options(folder, show_progress=show_progress, with_report=False, alone=True)
        )
        rest, probed = results.voltages.iloc[-1].astype(float)
        spikes = results.spikes
    times = spikes.time_ms[(spikes.cell == STIMULATED) & (spikes.time_ms < INPUT_MS)]
    return {
        "input_resistance_megohm": round((probed - rest) / PROBE_NA, 2),
        "rest_mv": round(rest, 3),
        "spike_times_ms": times.tolist(),
        **_traced_tuft(experiment),
    }


def _traced_tuft(cell: Experiment) -> dict[str, Any]:
    """What was taken as the tuft, if the cell's shape is from a file."""
    (population,) = cell.popParams
    shape = cell.cell(population).morphology
    if shape and shape.files:
        return {"tuft": measure_tuft(trees_outside_bulb(cell)[STIMULATED])}
    return {}


def _protocol(cell: Experiment, step_na: float | None, sniff_ns: float | None) -> Experiment:
    if step_na is not None and sniff_ns is not None:
        raise InputError("give --step or --sniff, not both")
    (population,), data = cell.popParams, as_data(cell)
    sources = {"probe": {"type": "IClamp", "del": 0, "dur": PROBE_MS, "amp": PROBE_NA}}
    targets = {"probe": onto(population, PROBED, "probe")}
    if step_na is not None:
        sources["step"] = {"type": "IClamp", "del": 0, "dur": INPUT_MS, "amp": step_na}
        targets["step"] = onto(population, STIMULATED, "step")
    if sniff_ns is not None:
        if not cell.stimTargetParams:
            raise InputError(f"--sniff: no odor synapse reaches the {population} cell; use --step")
        sources["sniff"] = one_sniff(sniff_ns / shares(cell))
        targets |= data["stimTargetParams"]
        data |= {"odors": {"sniff": [{"level": 1, "glomeruli": [STIMULATED]}]}, "odor": "sniff"}
    data |= {"stimSourceParams": sources, "stimTargetParams": targets}
    return resolve(Document(data, {(): "--step" if sniff_ns is None else "--sniff"}))
