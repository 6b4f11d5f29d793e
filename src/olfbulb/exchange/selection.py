"""What an export is of: an experiment or a learned network, whole or in part."""

import os
import re

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.circuit import build_circuit
from olfbulb.circuit.part import closest_partners
from olfbulb.errors import InputError, same_name
from olfbulb.forms.explicit import Explicit
from olfbulb.forms.junction_step import junction_step_ms
from olfbulb.readers import catalog
from olfbulb.results import load_learned, open_run
from olfbulb.results.folder import EXPERIMENT
from olfbulb.schema import Spec
from olfbulb.schema.steps import for_export


def experiment_in(source: str) -> tuple[str, str | None]:
    """The experiment to resolve; and if `source` is a run, the folder with its weights."""
    built_in = same_name(source, [*catalog.experiments(), *catalog.models()])
    if built_in or not os.path.isdir(os.path.expanduser(source)):
        return source, None
    folder = open_run(source).folder
    return str(folder / EXPERIMENT), str(folder)


def select(experiment: Spec, cells: str | None, partners: int) -> Explicit:
    if partners < 0 or (partners and cells is None):
        raise InputError(f"--partners {partners}: should be a count, and goes with --cells")
    if cells is not None:
        _spans(cells)  # before the wait for a large circuit
    experiment = for_export(experiment)
    learned = load_learned(experiment.weights_from) if experiment.weights_from else None
    circuit = build_circuit(experiment, learned)
    chosen = None
    if cells is not None:
        chosen = cell_numbers(cells, len(circuit.cells))
        chosen = np.append(chosen, closest_partners(circuit, chosen, partners))
    explicit = Explicit(experiment, circuit, chosen)
    if (dt := junction_step_ms(explicit)) < experiment.dt:
        return Explicit(experiment.stepped(dt, 0, None), circuit, chosen)
    return explicit


def cell_numbers(text: str, count: int) -> Ints:
    spans = _spans(text)
    if (last := max(end for _, end in spans)) >= count:
        raise InputError(
            f"--cells {text[:80]}: there is no cell {last}. There are {count:,}, counted from 0, "
            "population by population"
        )
    return np.concatenate([np.arange(start, end + 1) for start, end in spans])


def _spans(text: str) -> list[tuple[int, int]]:
    spans = []
    for part in text.strip(" ,").split(","):
        found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[-–]\s*([0-9]{1,9})\s*)?", part)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise InputError(f"--cells {text[:80]}: should be numbers or ranges, as in 0,3,100-119")
        spans.append((int(found[1]), int(found[2] or found[1])))
    return spans
