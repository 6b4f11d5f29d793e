"""What a run records in one stretch of time. Each piece is a file, so memory stays flat."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb import versions
from olfbulb.arrays import Ints
from olfbulb.errors import InputError
from olfbulb.migrations import pieces
from olfbulb.results.archives import checked_arrays
from olfbulb.results.folder import Workspace, whole_file
from olfbulb.schema import Spec
from olfbulb.schema.network import HALVES


def save_piece(workspace: Workspace, end_ms: int, arrays: Mapping[str, Any]) -> None:
    """Write a piece, whose `arrays` are rows to add to the datasets of those names."""
    with whole_file(_path(workspace, end_ms)) as path, path.open("wb") as file:
        np.savez_compressed(file, format_version=versions.PIECE, **arrays)


def read_pieces(workspace: Workspace, experiment: Spec) -> Iterator[dict[str, Any]]:
    return pieces.up_to_date(_as_stored(workspace), experiment)


def _as_stored(workspace: Workspace) -> Iterator[Mapping[str, Any]]:
    for path in _paths(workspace):
        with checked_arrays(path) as piece:
            yield piece


def read_states(workspace: Workspace, time_ms: int) -> dict[str, Ints]:
    """Return each half's states as they were recorded at that time."""
    with checked_arrays(_path(workspace, time_ms)) as piece:
        return states_in(lambda name: piece[name][-1], "weights/phantom_state" in piece)


def states_in(read: Callable[[str], Any], has_phantoms: bool) -> dict[str, Ints]:
    """Return each half's states. Phantoms come after the real excitatory synapses."""
    states = {half: read(f"weights/{half}_state").astype(np.int64) for half in HALVES}
    if has_phantoms:
        states["excitatory"] = np.concatenate([states["excitatory"], read("weights/phantom_state")])
    return states


def check_pieces(workspace: Workspace, experiment: Spec, time_ms: int) -> None:
    """Raise an InputError unless the pieces hold all of the run up to that time."""
    advice, samples = "start again with --overwrite", 0
    for path in _paths(workspace):
        if int(path.stem) <= time_ms:
            with checked_arrays(path) as piece:
                samples += len(piece["voltages/time_ms"])
    # The times of the samples are kept even if no voltage is, so their number shows a gap.
    expected = round(time_ms / experiment.dt) // experiment.steps_per_sample + 1
    if samples != expected or not _path(workspace, time_ms).exists():
        raise InputError(f"{workspace.pieces}: lacks a part of the first {time_ms} ms; {advice}")


def drop_pieces_after(workspace: Workspace, time_ms: int) -> None:
    for path in _paths(workspace):
        if int(path.stem) > time_ms:
            path.unlink()


def _path(workspace: Workspace, end_ms: int) -> Path:
    return workspace.pieces / f"{end_ms:07d}.npz"


def _paths(workspace: Workspace) -> list[Path]:
    return sorted(workspace.pieces.glob("*.npz"))
