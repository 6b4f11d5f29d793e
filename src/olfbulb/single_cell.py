"""One cell of a model on its own: rest, input resistance, and its answer to a step or a sniff."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from olfbulb.errors import InputError, SimulationError, same_name, unknown
from olfbulb.runner import Options, run_experiment
from olfbulb.spec import Experiment, resolve
from olfbulb.spec.network import POPULATIONS
from olfbulb.spec.resolve import as_data
from olfbulb.spec.stimuli import Sniffs
from olfbulb.spec.yaml_text import Document

PROBE_NA, PROBE_MS = -0.001, 1000  # for the input resistance
INPUT_MS = 500
_RESTING, _PROBED, _STIMULATED = range(3)  # three copies of the cell, simulated side by side


def measure_cell(
    model: Experiment,
    population: str,
    step_na: float | None = None,
    sniff_ns: float | None = None,
    show_progress: bool = False,
) -> dict[str, Any]:
    experiment = _protocol(model, population, step_na, sniff_ns)
    with _scratch_folder() as folder:
        results = run_experiment(
            experiment, Options(folder, show_progress=show_progress, with_report=False)
        )
        rest, probed = results.voltages.iloc[-1].astype(float)
        spikes = results.spikes
    times = spikes.time_ms[(spikes.cell == _STIMULATED) & (spikes.time_ms < INPUT_MS)]
    return {
        "input_resistance_megohm": round((probed - rest) / PROBE_NA, 2),
        "rest_mv": round(rest, 3),
        "spike_times_ms": times.tolist(),
    }


@contextlib.contextmanager
def _scratch_folder() -> Iterator[Path]:
    """Removed afterwards, unless the simulation failed: the error then points to its log."""
    folder, failed = Path(tempfile.mkdtemp(prefix="olfbulb-")), False
    try:
        yield folder
    except SimulationError:
        failed = True
        raise
    finally:
        if not failed:
            shutil.rmtree(folder, ignore_errors=True)


def _protocol(
    model: Experiment, name: str, step_na: float | None, sniff_ns: float | None
) -> Experiment:
    population = same_name(name, model.popParams)
    if population is None:
        raise InputError(unknown("cell", name, [p for p in POPULATIONS if p in model.popParams]))
    if step_na is not None and sniff_ns is not None:
        raise InputError("give --step or --sniff, not both")

    def onto(cell: int, source: str) -> dict[str, Any]:
        return {"source": source, "conds": {"pop": population, "cellList": [cell]}}

    sources: dict[str, Any] = {
        "probe": {"type": "IClamp", "del": 0, "dur": PROBE_MS, "amp": PROBE_NA}
    }
    targets = {"probe": onto(_PROBED, "probe")}
    odors = {}
    if step_na is not None:
        sources["step"] = {"type": "IClamp", "del": 0, "dur": INPUT_MS, "amp": step_na}
        targets["step"] = onto(_STIMULATED, "step")
    if sniff_ns is not None:
        sites = {
            label: target.model_dump()
            for label, target in model.stimTargetParams.items()
            if isinstance(model.stimSourceParams[target.source], Sniffs)
            and target.conds.pop == population
        }
        if not sites:
            raise InputError(f"--sniff: no odor synapse reaches the {population} cell; use --step")
        peak = sniff_ns / len(sites)
        sources["sniff"] = {"type": "Sniffs", "interval_ms": 2 * PROBE_MS, "peak_ns": peak}
        targets |= {
            f"sniff{i}": site | onto(_STIMULATED, "sniff") for i, site in enumerate(sites.values())
        }
        odors["sniff"] = [{"level": 1, "glomeruli": [_STIMULATED]}]
    cells = {"cellType": model.popParams[population].cellType, "positions_um": [0, 0, 0]}
    data: dict[str, Any] = as_data(model) | {
        "duration": PROBE_MS,
        "popParams": {population: cells},
        "connParams": {},
        "weights_from": None,
        "stimSourceParams": sources,
        "stimTargetParams": targets,
        "odors": odors,
        "odor": next(iter(odors), None),
        "recordCells": [_RESTING, _PROBED],
        "recordTraces": {"soma": {}},
    }
    return resolve(Document(data, {(): "--step" if sniff_ns is None else "--sniff"}))
