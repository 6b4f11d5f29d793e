"""One cell of a model on its own: rest, input resistance, and its answer to a step or a sniff."""

import contextlib
import math
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from olfbulb.anatomy.measures import measure_tuft
from olfbulb.circuit.layout import trees_outside_bulb
from olfbulb.circuit.sites import input_sites, unreachable
from olfbulb.errors import InputError, SimulationError, same_name, unknown
from olfbulb.runner import Options, run_experiment
from olfbulb.spec import Experiment, resolve
from olfbulb.spec.cells import DENDRITES, REGIONS, SOMA
from olfbulb.spec.network import MITRAL, POPULATIONS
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
    morphology: Path | None = None,
    show_progress: bool = False,
    tuft_from_um: float | None = None,
) -> dict[str, Any]:
    experiment = _protocol(alone(model, population, morphology, tuft_from_um), step_na, sniff_ns)
    experiment.mod_files = model.mod_files  # with the files' names, for messages
    with scratch_folder() as folder:
        results = run_experiment(
            experiment, Options(folder, show_progress=show_progress, with_report=False, alone=True)
        )
        rest, probed = results.voltages.iloc[-1].astype(float)
        spikes = results.spikes
    times = spikes.time_ms[(spikes.cell == _STIMULATED) & (spikes.time_ms < INPUT_MS)]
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
        return {"tuft": measure_tuft(trees_outside_bulb(cell)[_STIMULATED])}
    return {}


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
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


def alone(
    model: Experiment, name: str, morphology: Path | None = None, tuft_from_um: float | None = None
) -> Experiment:
    """Three unconnected copies of one cell, with only the model's odor synapses."""
    population = same_name(name, model.popParams)
    if population is None:
        raise InputError(unknown("cell", name, [p for p in POPULATIONS if p in model.popParams]))
    label = model.popParams[population].cellType
    odor_sites = {
        key: target
        for key, target in model.stimTargetParams.items()
        if isinstance(model.stimSourceParams[target.source], Sniffs)
        and target.conds.pop == population
    }
    data: dict[str, Any] = as_data(model) | {
        "duration": PROBE_MS,
        "popParams": {population: {"cellType": label, "positions_um": [0, 0, 0]}},
        "connParams": {},
        "weights_from": None,
        "odors": {},
        "odor": None,
        "concentration": None,
        "mixtures": None,
        "phases": None,
        "recordCells": [_RESTING, _PROBED],
        "recordTraces": {"soma": {}},
        "stimSourceParams": {"sniff": _sniff(0)} if odor_sites else {},
        "stimTargetParams": {
            f"sniff{index}": target.model_dump() | _onto(population, _STIMULATED, "sniff")
            for index, target in enumerate(odor_sites.values())
        },
    }
    if morphology:
        data["cellParams"][label] = _reshaped(model, population, morphology)
    if tuft_from_um is not None:
        shape = data["cellParams"][label].get("morphology", {})
        if "files" not in shape:
            raise InputError("--tuft-from: is for a traced cell; name its file with --morphology")
        shape |= {"tuft_from_um": tuft_from_um, "files_digest": None}
    return resolve(Document(data, {(): "--morphology" if morphology else model.name}))


def _reshaped(model: Experiment, population: str, file: Path) -> dict[str, Any]:
    """The cell with the file's soma and dendrites, and its own membranes and axon."""
    cell = model.cell(population).model_dump(mode="json", exclude_none=True)
    if "morphology" not in cell:
        secs, rules = cell["secs"], model.connParams.values()
        wired = (
            [name for r in rules for name in r.dendrites or ()]
            if population == MITRAL
            else [r.spine.sec for r in rules]
        )
        if not wired:
            raise InputError(
                "--morphology: needs a wiring rule, to tell which section is a dendrite"
            )
        cell["secs"] = {}
        for region in REGIONS:
            section = secs.get(region, secs[wired[0]])
            geom = {key: section["geom"][key] for key in ("Ra", "cm")}
            cell["secs"][region] = {
                "geom": geom,
                "ions": section["ions"],
                "mechs": section["mechs"],
            }
        dendrites = {
            name for end in (*wired, *DENDRITES) if end in secs for name in _way_to_soma(secs, end)
        }
        cell["secs"] |= {
            k: v
            for k, v in secs.items()
            if k != SOMA and not dendrites & set(_way_to_soma(secs, k))
        }
    cell["morphology"] = cell.get("morphology", {}) | {"files": [str(file)], "files_digest": None}
    if isinstance(by_file := cell["morphology"].get("tuft_from_um"), dict):
        cell["morphology"]["tuft_from_um"] = by_file.get(file.name)
    return cell


def _way_to_soma(secs: dict[str, Any], name: str) -> Iterator[str]:
    while name != SOMA:
        yield name
        name = secs[name]["topol"]["parentSec"]


def _onto(population: str, cell: int, source: str) -> dict[str, Any]:
    return {"source": source, "conds": {"pop": population, "cellList": [cell]}}


def _sniff(peak_ns: float) -> dict[str, Any]:
    return {"type": "Sniffs", "interval_ms": 2 * PROBE_MS, "peak_ns": peak_ns}


def _protocol(cell: Experiment, step_na: float | None, sniff_ns: float | None) -> Experiment:
    if step_na is not None and sniff_ns is not None:
        raise InputError("give --step or --sniff, not both")
    (population,), data = cell.popParams, as_data(cell)
    sources = {"probe": {"type": "IClamp", "del": 0, "dur": PROBE_MS, "amp": PROBE_NA}}
    targets = {"probe": _onto(population, _PROBED, "probe")}
    if step_na is not None:
        sources["step"] = {"type": "IClamp", "del": 0, "dur": INPUT_MS, "amp": step_na}
        targets["step"] = _onto(population, _STIMULATED, "step")
    if sniff_ns is not None:
        if not cell.stimTargetParams:
            raise InputError(f"--sniff: no odor synapse reaches the {population} cell; use --step")
        sources["sniff"] = _sniff(sniff_ns / shares(cell))
        targets |= data["stimTargetParams"]
        data |= {"odors": {"sniff": [{"level": 1, "glomeruli": [_STIMULATED]}]}, "odor": "sniff"}
    data |= {"stimSourceParams": sources, "stimTargetParams": targets}
    return resolve(Document(data, {(): "--step" if sniff_ns is None else "--sniff"}))


def shares(cell: Experiment) -> float:
    """How many times a sniff's peak the cell gets over all its odor synapses."""
    tree, total = trees_outside_bulb(cell).get(_STIMULATED), 0.0
    for target in cell.stimTargetParams.values():
        secs, each = input_sites(cell, target, tree)
        if not secs:
            raise InputError(f"{unreachable(cell, target, _STIMULATED, tree)}; use --step")
        total += math.fsum(each)
    return total
