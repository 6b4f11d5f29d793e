"""What a run records in one stretch of time. Each piece is a file, so memory stays flat."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb.results.folder import Workspace, whole_file


def save_piece(workspace: Workspace, end_ms: int, arrays: Mapping[str, Any]) -> None:
    """`arrays` are rows to add to datasets of results.h5, by the dataset's name."""
    with whole_file(workspace.pieces / f"{end_ms:07d}.npz") as path, path.open("wb") as file:
        np.savez_compressed(file, **arrays)


def read_pieces(workspace: Workspace) -> Iterator[Mapping[str, Any]]:
    for path in _paths(workspace):
        with np.load(path) as piece:
            yield piece


def drop_pieces_after(workspace: Workspace, time_ms: int) -> None:
    for path in _paths(workspace):
        if int(path.stem) > time_ms:
            path.unlink()


def _paths(workspace: Workspace) -> list[Path]:
    return sorted(workspace.pieces.glob("*.npz"))
