"""The checkpoint: one file, replaced whole, from which an unfinished run goes on."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from olfbulb import versions
from olfbulb.arrays import Floats, Ints
from olfbulb.migrations import checkpoints
from olfbulb.results.archives import checked_arrays
from olfbulb.results.folder import Workspace, whole_file


def save_checkpoint(
    workspace: Workspace, time_ms: int, seconds: float, state: Mapping[str, Any]
) -> None:
    """Replace the checkpoint. `seconds` is the time spent simulating so far."""
    with whole_file(workspace.checkpoint) as path, path.open("wb") as file:
        np.savez(
            file, format_version=versions.CHECKPOINT, time_ms=time_ms, seconds=seconds, **state
        )


@contextlib.contextmanager
def open_checkpoint(workspace: Workspace) -> Iterator[Mapping[str, Any]]:
    path = workspace.checkpoint
    with checked_arrays(path) as saved:
        versions.check_readable(path, int(saved["format_version"]), versions.CHECKPOINT)
        yield saved


def checkpoint_time_ms(workspace: Workspace) -> int:
    """How far the run had safely got; 0 without a checkpoint."""
    if not workspace.checkpoint.exists():
        return 0
    with open_checkpoint(workspace) as saved:
        return int(saved["time_ms"])


def stored_rows(
    saved: Mapping[str, Any], table: str, variable: str, ids: Ints, width: int
) -> Floats | None:
    """Return the variable's `width` values for each of `ids`; None if the checkpoint lacks any."""
    saved = checkpoints.with_variable(saved, table, variable, width)
    if not len(ids):
        return np.empty((0, width))
    if f"{table}/{variable}" not in saved:
        return None
    stored_ids, values = saved[f"{table}/id"], saved[f"{table}/{variable}"]
    if values.size != len(stored_ids) * width or not np.isin(ids, stored_ids).all():
        return None
    return np.asarray(values.reshape(-1, width)[np.searchsorted(stored_ids, ids)], dtype=float)
