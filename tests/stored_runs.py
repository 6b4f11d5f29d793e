"""Finished runs for tests that need no simulation: copies of a stored one, with edits."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
from support import DATA, experiment

import olfbulb
from olfbulb.config import as_yaml

RING = DATA / "format2" / "ring-finished"  # cells 0 and 1 are mitral, and 2 and 3 granule; 120 ms


def edited_ring(folder, settings=None, summary=None, datasets=None):
    """The stored ring with other settings, keys of its summary, and datasets of results.h5."""
    folder = Path(shutil.copytree(RING, folder))
    stored = folder / "experiment.yaml"
    stored.write_text(as_yaml(experiment(stored, settings)), encoding="utf-8")
    (folder / "summary.json").write_text(json.dumps(olfbulb.load(RING).summary | (summary or {})))
    with h5py.File(folder / "results.h5", "r+") as file:
        for name, values in (datasets or {}).items():
            file.pop(name, None)
            is_text = np.asarray(values).dtype.kind == "U"
            file.create_dataset(name, data=values, dtype=h5py.string_dtype() if is_text else None)
    return olfbulb.load(folder)
