"""Writing results.h5. docs/results.md describes the format."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from olfbulb import versions
from olfbulb.forms import Form
from olfbulb.forms.recordings import field_columns, recorded, records_events
from olfbulb.results.folder import whole_file
from olfbulb.results.hdf5 import new_hdf5
from olfbulb.results.samples import VARIABLES, VOLTAGES
from olfbulb.results.trees import tree_datasets
from olfbulb.schema.network import HALVES
from olfbulb.schema.populations import FIRST_NAMES

# Fletcher's sum passes a stretch that is zeroed with its sum, and gzip does not.
_CHECKED = {"compression": "gzip", "shuffle": True, "fletcher32": True}
_LAYOUT = ("v110", "v110")  # the first in which HDF5's own headers and indexes all have checksums
_CHUNK, _TRACES_IN_CHUNK = 32_768, 64
PHANTOM_COLUMNS = ("rule", "spine_cell", "spine_loc")
PHASE_COLUMNS = ("name", "start_ms", "end_ms", "odor", "concentration", "plasticity")
TRIAL_COLUMNS = {"odor": object, "repeat": int, "start_ms": int, "end_ms": int}
_UNITS = {"ms": "ms", "um": "um", "mv": "mV"}


def stored_name(column: str) -> str:
    """Return a column's name in the file, where a synapse's two cells are mitral and granule."""
    return dict(zip(("dendrite_cell", "spine_cell"), FIRST_NAMES, strict=True)).get(column, column)


def write_results(path: Path, form: Form, pieces: Iterable[Mapping[str, Any]]) -> None:
    with whole_file(path) as partial, new_hdf5(partial, libver=_LAYOUT) as (file, raw):
        file.attrs["format_version"] = versions.RUN
        file.attrs["wiring_seed"] = form.circuit.cells.seed
        for name, values in _fixed(form).items():
            data = _as_stored(values)
            file.create_dataset(name, data=data, **(_CHECKED if data.size else {}))
        for piece in pieces:
            for name, rows in piece.items():
                _append(file, name, rows)
            raw.check()  # or all the rest would go to memory
        for group in file.values():
            for name, dataset in group.items():
                if unit := _UNITS.get(name.rpartition("_")[2]):
                    dataset.attrs["units"] = unit


def _as_stored(values: Any) -> Any:
    """The values, with text as UTF-8 of one length: text of varying length has no checksum."""
    if values.dtype.kind not in "OU":
        return values
    encoded = np.array([text.encode() for text in values.tolist()], dtype=bytes)
    return encoded.view(h5py.string_dtype(length=encoded.itemsize))


def _fixed(form: Form) -> dict[str, Any]:
    """The datasets that do not grow as the run goes."""
    experiment, circuit = form.experiment, form.circuit
    cells = circuit.cells
    datasets = {
        f"cells/{name}": getattr(cells, name) for name in ("population", "glomerulus", "input")
    }
    datasets |= {f"cells/{axis}_um": cells.positions_um[:, i] for i, axis in enumerate("xyz")}
    datasets |= {
        f"synapses/{stored_name(name)}": values for name, values in vars(circuit.synapses).items()
    }
    if not experiment.in_bulb:
        del datasets["synapses/branch"]
    if len(circuit.spines) > (count := len(circuit.synapses)):
        datasets |= {
            f"phantoms/{stored_name(k)}": getattr(circuit.spines, k)[count:]
            for k in PHANTOM_COLUMNS
        }
    datasets |= tree_datasets(circuit.trees)
    if records_events(experiment, circuit):
        datasets |= {f"events/{half}_source": form.sources[half][:count] for half in HALVES}
    datasets |= {f"sniffs/{name}": values for name, values in asdict(circuit.sniffs).items()}
    phases = {
        key: np.array([getattr(p, key) for p in experiment.timeline]) for key in PHASE_COLUMNS
    }
    during = np.searchsorted(phases["end_ms"], circuit.sniffs.time_ms, side="right")
    datasets["sniffs/odor"] = phases["odor"][during]
    if experiment.trials:
        trials = pd.DataFrame(experiment.whole_trials, columns=list(TRIAL_COLUMNS)).astype(
            TRIAL_COLUMNS
        )
        datasets |= {f"trials/{name}": trials[name].to_numpy() for name in trials}
    if experiment.protocol_ms:
        datasets |= {f"phases/{name}": values for name, values in phases.items()}
    for group, sites in recorded(experiment, circuit).items():
        datasets[f"{group}/cell"] = np.array([site.cell for site in sites], dtype=np.int64)
        datasets[f"{group}/site"] = np.array([site.label for site in sites], dtype=object)
    if experiment.connections:
        datasets |= {
            f"connections/{name}": values for name, values in vars(circuit.connections).items()
        }
    if experiment.junctions:
        datasets |= {f"junctions/{name}": rows for name, rows in vars(circuit.junctions).items()}
    if experiment.recordLFP:
        datasets["lfp/name"] = np.array(field_columns(experiment), dtype=object)
    if experiment.electrodes:
        datasets["lfp/electrodes_um"] = np.array(experiment.electrodes)
    datasets["rules/name"] = np.array(list(experiment.rules), dtype=object)
    for half in HALVES:
        curves = [experiment.synapse(rule, half).learning for rule in experiment.rules.values()]
        datasets[f"rules/{half}_half"] = np.array([curve.half for curve in curves], dtype=float)
        datasets[f"rules/{half}_slope"] = np.array([curve.slope for curve in curves], dtype=float)
    return datasets


def _append(file: Any, name: str, rows: Any) -> None:
    if name not in file:
        width = rows.shape[1:]
        # Traces are read by the cell, and all else by the moment.
        most = _TRACES_IN_CHUNK if name in (VOLTAGES, VARIABLES) else _CHUNK
        across = [min(max(1, size), most) for size in width]
        file.create_dataset(
            name,
            shape=(0, *width),
            maxshape=(None,) * rows.ndim,
            dtype=rows.dtype,
            chunks=(_CHUNK // math.prod(across), *across),
            **_CHECKED,
        )
    dataset = file[name]
    start = len(dataset)
    dataset.resize(start + len(rows), axis=0)
    if rows.size:
        dataset[start:] = rows
