"""A learned network as one small file. docs/weights.md describes the format."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from olfbulb import versions
from olfbulb.circuit.layout import lay_out
from olfbulb.circuit.learned import (
    LearnedInFile,
    LearnedInRun,
    Stage,
    glomeruli_digest,
    wiring_checksum,
)
from olfbulb.config.resolve import as_data
from olfbulb.errors import InputError
from olfbulb.schema import Spec
from olfbulb.schema.experiment_keys import Seed
from olfbulb.schema.network import HALVES

SUFFIX = ".npz"
MAX_UNPACKED_BYTES = 200_000_000
# The keys of an experiment that say what its network is, without its input or its recordings.
_NETWORK = (
    *("format", "name", "based_on", "dt", "hParams", "defaultThreshold", "channels", "mod_files"),
    *("cellParams", "synMechParams", "popParams", "connParams", "bulb", "recipe"),
    *("sizeX", "sizeY", "sizeZ", "position_seed"),
)


class _About(BaseModel):
    """All that a file holds beside the states."""

    history: list[Stage] = Field(min_length=1)
    network: Spec
    wiring_seed: Seed
    wiring_checksum: str
    glomeruli: str | None


def write_weights(learned: LearnedInRun, path: Path) -> None:
    """Write the file, once it is certain that its wiring can be drawn again."""
    experiment, layout = learned.experiment, learned.layout
    if not len(layout.synapses):
        raise InputError(f"{learned.source}: has no reciprocal synapses, and so no weights")
    checksum = wiring_checksum(layout)
    again = lay_out(experiment.model_copy(update={"wiring_seed": layout.seed}))
    if wiring_checksum(again) != checksum:
        raise InputError(
            f"{learned.source}: its wiring does not follow from its experiment and seed, so a "
            "weight file cannot stand for it. Give the folder itself as --weights-from"
        )
    about = {
        "history": learned.history,
        "network": _network_of(experiment),
        "wiring_seed": layout.seed,
        "wiring_checksum": checksum,
        "glomeruli": glomeruli_digest(experiment),
    }
    arrays: dict[str, Any] = {
        "format_version": versions.WEIGHTS,
        "about": np.array(json.dumps(about).encode()),
        **{f"{half}_state": learned.states[half].astype(np.int16) for half in HALVES},
    }
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)


def _network_of(experiment: Spec) -> dict[str, Any]:
    """Return the network's values for passing on: without others' measurements, or paths."""
    network = {key: value for key, value in as_data(experiment).items() if key in _NETWORK}
    if "bulb" in network:
        network["bulb"]["glomeruli"].pop("positions_um", None)
    for cell in network["cellParams"].values():
        if files := cell.get("morphology", {}).get("files"):
            cell["morphology"]["files"] = [Path(each).name for each in files]
    return network


def read_weights(path: Path, source: str) -> LearnedInFile:
    """Return the network in the file, which messages call `source`."""
    try:
        arrays = _arrays(path, source)
        about = _About.model_validate_json(arrays["about"].item())
        states = {half: arrays[f"{half}_state"].astype(np.int64, casting="safe") for half in HALVES}
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{source}: there is no such file") from None
    except _DAMAGE as error:
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise InputError(f"{source}: is damaged, or is no weight file: {cause}") from None
    return LearnedInFile(
        source,
        about.network,
        about.history,
        {half: values.ravel() for half, values in states.items()},
        about.wiring_seed,
        about.wiring_checksum,
        about.glomeruli,
    )


_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    KeyError,
    TypeError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)


def _arrays(path: Path, source: str) -> dict[str, Any]:
    with zipfile.ZipFile(path) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{source}: unpacks to over the limit of {MAX_UNPACKED_BYTES:,} bytes")
        if name := archive.testzip():
            raise zipfile.BadZipFile(f"{name} does not match its checksum")
    with np.load(path, allow_pickle=False) as saved:
        if "format_version" not in saved:
            raise InputError(f"{source}: is no weight file; 'olfbulb export weights' writes one")
        versions.check_readable(source, int(saved["format_version"]), versions.WEIGHTS)
        return dict(saved)
