"""The checkpoint: one file, replaced whole, from which an unfinished run goes on."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.errors import InputError
from olfbulb.results.archives import checked_arrays
from olfbulb.results.folder import Workspace, whole_file

FORMAT = 2


def save_checkpoint(
    workspace: Workspace, time_ms: int, seconds: float, state: Mapping[str, Any]
) -> None:
    """`seconds` is the time spent simulating so far."""
    with whole_file(workspace.checkpoint) as path, path.open("wb") as file:
        np.savez(file, format_version=FORMAT, time_ms=time_ms, seconds=seconds, **state)


@contextlib.contextmanager
def open_checkpoint(workspace: Workspace) -> Iterator[Mapping[str, Any]]:
    path = workspace.checkpoint
    with checked_arrays(path) as saved:
        if (version := int(saved["format_version"])) > FORMAT:
            raise InputError(f"{path}: has format {version}, and this olfbulb reads up to {FORMAT}")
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
    """The variable's `width` values for each of `ids`, or None if the checkpoint lacks any."""
    if variable == "dead_until" and int(saved["format_version"]) == 1:
        return np.full((len(ids), width), -1.0)  # it had no dead time
    rows, found = np.empty((len(ids), width)), np.zeros(len(ids), dtype=bool)
    for name in _stored_as(saved, table):
        if f"{name}/{variable}" not in saved:
            continue
        stored_ids = saved[f"{name}/id"]
        here = np.isin(ids, stored_ids)
        if not here.any():
            continue
        values = saved[f"{name}/{variable}"].reshape(len(stored_ids), -1)
        if values.shape[1] > width:
            # Format 1 kept a channel's gates once for each of its reversal potentials.
            values = values[:, np.sort(np.unique(values, axis=1, return_index=True)[1])]
        if values.shape[1] == width:
            rows[here] = values[np.searchsorted(stored_ids, ids[here])]
            found |= here
    return rows if found.all() else None


def _stored_as(saved: Mapping[str, Any], table: str) -> list[str]:
    """The tables that hold this one's rows. Format 1 had a fused mechanism for each membrane."""
    if int(saved["format_version"]) == 1 and table.startswith("membrane.fused_g"):
        names = (re.fullmatch(r"(membrane\.fused_\d+)/id", key) for key in saved)
        return [name[1] for name in names if name]
    return [table]
