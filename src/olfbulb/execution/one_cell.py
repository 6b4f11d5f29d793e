"""An experiment with one cell of a model on its own."""

import contextlib
import math
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from olfbulb.circuit.input_sites import input_sites, unreachable
from olfbulb.circuit.layout import trees_outside_bulb
from olfbulb.config import resolve
from olfbulb.config.resolve import as_data
from olfbulb.disk import TEMPORARY, writing
from olfbulb.errors import DiskFullError, InputError, SimulationError, same_name, unknown
from olfbulb.readers.yaml_text import Document
from olfbulb.schema import Spec
from olfbulb.schema.cells import DENDRITES, REGIONS, SOMA
from olfbulb.schema.stimuli import Sniffs

PROBE_NA, PROBE_MS = -0.001, 1000  # for the input resistance
INPUT_MS = 500
RESTING, PROBED, STIMULATED = range(3)  # three copies of the cell, simulated side by side


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Removed afterwards, unless the simulation failed: the error then points to its log."""
    with writing(TEMPORARY):
        folder, failed = Path(tempfile.mkdtemp(prefix="olfbulb-")), False
    try:
        yield folder
    except SimulationError as error:
        failed = not isinstance(error, DiskFullError)
        raise
    finally:
        if not failed:
            shutil.rmtree(folder, ignore_errors=True)


def alone(
    model: Spec, name: str, morphology: Path | None = None, tuft_from_um: float | None = None
) -> Spec:
    """Three unconnected copies of one cell, with only the model's odor synapses."""
    population = same_name(name, model.popParams)
    if population is None:
        raise InputError(unknown("cell", name, model.populations))
    label = model.popParams[population].rule
    odor_sites = {
        key: target
        for key, target in model.stimTargetParams.items()
        if isinstance(model.stimSourceParams[target.source], Sniffs)
        and population in target.conds.pops
    }
    data: dict[str, Any] = as_data(model) | {
        "duration": PROBE_MS,
        "popParams": {population: {"cellType": label, "positions_um": [0, 0, 0]}},
        "connParams": {},
        "weights_from": None,
        "odors": {},
        "odor": None,
        "concentration": None,
        "glomerular_layer": None,
        "glomerular_layer_params": None,
        "mixtures": None,
        "phases": None,
        "trials": None,
        "onsets_ms": None,
        "onset_table": None,
        "measures": None,
        "ablate": None,
        "renew": None,
        "recordCells": [RESTING, PROBED, STIMULATED],
        "recordTraces": {"soma": {}},
        "recordStep": None,
        "recordLFP": None,
        "stimSourceParams": {"sniff": one_sniff(0)} if odor_sites else {},
        "stimTargetParams": {
            f"sniff{index}": target.model_dump(exclude={"phases"})
            | onto(population, STIMULATED, "sniff")
            for index, target in enumerate(odor_sites.values())
        },
    }
    if morphology:
        data["cellParams"][label] = _reshaped(model, population, morphology)
    shape = data["cellParams"][label].get("morphology", {})
    if len(shape.get("files", ())) > 1:  # or each copy would get another of them
        shape |= {"files": shape["files"][:1], "files_digest": None}
        if isinstance(by_file := shape.get("tuft_from_um"), dict):
            shape["tuft_from_um"] = by_file.get(Path(shape["files"][0]).name)
    if tuft_from_um is not None:
        if "files" not in shape:
            raise InputError("--tuft-from: is for a traced cell; name its file with --morphology")
        shape |= {"tuft_from_um": tuft_from_um, "files_digest": None}
    return resolve(Document(data, {(): "--morphology" if morphology else model.name}))


def _reshaped(model: Spec, population: str, file: Path) -> dict[str, Any]:
    """The cell with the file's soma and dendrites, and its own membranes and axon."""
    cell = model.cell(population).model_dump(mode="json", exclude_none=True)
    if "morphology" not in cell:
        secs, rules = cell["secs"], model.rules.values()
        wired = [name for r in rules if r.dendrite_pop == population for name in r.dendrites or ()]
        wired += [rule.spine.sec for rule in rules if rule.spine_pop == population]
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
                "calcium": section.get("calcium"),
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


def onto(population: str, cell: int, source: str) -> dict[str, Any]:
    return {"source": source, "conds": {"pop": population, "cellList": [cell]}}


def one_sniff(peak_ns: float) -> dict[str, Any]:
    return {"type": "Sniffs", "interval_ms": 2 * PROBE_MS, "peak_ns": peak_ns}


def shares(cell: Spec) -> float:
    """How many times a sniff's peak the cell gets over all its odor synapses."""
    tree, total = trees_outside_bulb(cell).get(STIMULATED), 0.0
    for target in cell.stimTargetParams.values():
        secs, each = input_sites(cell, target, tree)
        if not secs:
            raise InputError(f"{unreachable(cell, target, STIMULATED, tree)}; use --step")
        total += math.fsum(each)
    return total
