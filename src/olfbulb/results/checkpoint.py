"""The checkpoint, from which an unfinished run goes on: a head, and a part for each rank."""

import contextlib
import shutil
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from olfbulb import versions
from olfbulb.arrays import Floats, Ints
from olfbulb.migrations import checkpoints
from olfbulb.results.archives import checked_arrays
from olfbulb.results.folder import Workspace
from olfbulb.results.parts import part_path, parts_by_time, save_arrays


def save_state(workspace: Workspace, time_ms: int, rank: int, state: Mapping[str, Any]) -> None:
    """Write one rank's part of the next checkpoint."""
    arrays = {"format_version": versions.CHECKPOINT, **state}
    save_arrays(part_path(workspace.states, time_ms, rank), arrays)


def save_checkpoint(
    workspace: Workspace, time_ms: int, seconds: float, head: Mapping[str, Any]
) -> None:
    """Replace the checkpoint by the parts of that time. `seconds` were spent simulating so far.

    The `head` has each cell's part as `ranks`.
    """
    facts = {"format_version": versions.CHECKPOINT, "time_ms": time_ms, "seconds": seconds}
    save_arrays(workspace.checkpoint, facts | dict(head))
    for time, folder in parts_by_time(workspace.states).items():
        if time != time_ms:
            shutil.rmtree(folder)


@contextlib.contextmanager
def open_checkpoint(workspace: Workspace) -> Iterator[Mapping[str, Any]]:
    path = workspace.checkpoint
    with checked_arrays(path) as saved:
        versions.check_readable(path, int(saved["format_version"]), versions.CHECKPOINT)
        yield saved


def stored_states(workspace: Workspace, cells: Ints | slice) -> Iterator[Mapping[str, Any]]:
    """Yield the parts that hold any of these cells, each once it has matched its checksums."""
    with open_checkpoint(workspace) as head:
        if checkpoints.is_its_own_part(head):
            yield head
            return
        for rank in np.unique(head["ranks"][cells]).tolist():
            with checked_arrays(part_path(workspace.states, int(head["time_ms"]), rank)) as part:
                yield part


def check_checkpoint(workspace: Workspace) -> None:
    """Raise an InputError if a part is damaged or missing."""
    for _ in stored_states(workspace, slice(None)):
        pass


def checkpoint_time_ms(workspace: Workspace) -> int:
    """How far the run had safely got; 0 without a checkpoint."""
    if not workspace.checkpoint.exists():
        return 0
    with open_checkpoint(workspace) as saved:
        return int(saved["time_ms"])


def stored_rows(
    saved: Mapping[str, Any], table: str, variable: str, ids: Ints, width: int
) -> tuple[Ints, Floats]:
    """Return the places in `ids` that this part has, and the variable's `width` values at each."""
    saved = checkpoints.with_variable(saved, table, variable, width)
    if f"{table}/{variable}" in saved:
        stored_ids, values = saved[f"{table}/id"], saved[f"{table}/{variable}"]
        if values.size == len(stored_ids) * width > 0:
            rows = np.searchsorted(stored_ids, ids).clip(max=len(stored_ids) - 1)
            places = np.flatnonzero(stored_ids[rows] == ids)
            return places, values.reshape(-1, width)[rows[places]]
    return np.empty(0, dtype=np.int64), np.empty((0, width))
