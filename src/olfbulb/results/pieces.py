"""What a run records in one stretch of time. Each piece is on disk, so memory stays flat.

Its arrays are rows to add to the datasets of those names. The head has those that are the same on
every rank, and each rank's part has its spikes and its columns of the others.
"""

import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from olfbulb import versions
from olfbulb.arrays import Ints
from olfbulb.errors import InputError
from olfbulb.migrations import pieces
from olfbulb.results.archives import checked_arrays
from olfbulb.results.folder import Workspace
from olfbulb.results.parts import part_path, parts_by_time, save_arrays
from olfbulb.schema import Spec
from olfbulb.schema.network import HALVES

ORDINARY = "connection"  # beside the halves: the synapses of the ordinary rules that are plastic
ORDINARY_STATES = f"weights/{ORDINARY}_state"
_GAPS = "gaps/"  # from each of a part's columns to the next, which compress as numbers would not
_IN_ORDER_OF_TIME = {"spikes/cell": "spikes/time_ms", "events/source": "events/time_ms"}


def at_columns(columns: Ints, tables: Mapping[str, Any]) -> dict[str, Any]:
    """Return a part's entries for these columns of some datasets."""
    gaps = np.diff(columns, prepend=0).astype(np.int32)
    return {_GAPS + name: gaps for name in tables} | dict(tables)


def save_part(workspace: Workspace, end_ms: int, rank: int, part: Mapping[str, Any]) -> None:
    save_arrays(part_path(workspace.pieces, end_ms, rank), part, compressed=True)


def save_piece(workspace: Workspace, end_ms: int, parts: int, head: Mapping[str, Any]) -> None:
    """Write the head of a piece whose `parts` are all there."""
    facts = {"format_version": versions.PIECE, "parts": parts}
    save_arrays(_path(workspace, end_ms), facts | dict(head), compressed=True)


def read_pieces(workspace: Workspace, experiment: Spec) -> Iterator[dict[str, Any]]:
    return pieces.up_to_date(map(_whole, _paths(workspace)), experiment)


def _head(path: Path) -> tuple[dict[str, Any], list[Path]]:
    """Return a piece's head, and the files of its parts."""
    with checked_arrays(path) as stored:
        head = pieces.with_parts(stored)
    return head, [part_path(path.parent, int(path.stem), n) for n in range(head.pop("parts"))]


def _whole(path: Path, group: str = "") -> dict[str, Any]:
    """Return a piece with its parts put together; of those, only the names that begin so."""
    piece, paths = _head(path)
    parts: dict[str, list[Any]] = defaultdict(list)
    for each in paths:
        with checked_arrays(each) as part:
            for name in (name for name in part if name.removeprefix(_GAPS).startswith(group)):
                parts[name].append(part[name])
    for name in [name for name in parts if not name.startswith(_GAPS)]:
        own = parts.pop(name)
        if _GAPS + name not in parts:
            piece[name] = np.concatenate(own)
            continue
        piece[name] = np.empty((len(own[0]), sum(rows.shape[1] for rows in own)), own[0].dtype)
        for gaps in parts[_GAPS + name]:
            piece[name][:, np.cumsum(gaps)] = own.pop(0)
    for who, when in _IN_ORDER_OF_TIME.items():
        if paths and who in piece:
            order = np.lexsort((piece[who], piece[when]))
            piece[who], piece[when] = piece[who][order], piece[when][order]
    return piece


def read_states(workspace: Workspace, time_ms: int) -> dict[str, Ints]:
    """Return each half's states as they were recorded at that time."""
    piece = _whole(_path(workspace, time_ms), "weights/")
    return states_in(lambda name: piece[name][-1], piece.__contains__)


def states_in(read: Callable[[str], Any], has: Callable[[str], bool]) -> dict[str, Ints]:
    """Return each half's states. Phantoms come after the real excitatory synapses."""
    states = {half: read(f"weights/{half}_state").astype(np.int64) for half in HALVES}
    if has(ORDINARY_STATES):
        states[ORDINARY] = read(ORDINARY_STATES).astype(np.int64)
    if has("weights/phantom_state"):
        states["excitatory"] = np.concatenate([states["excitatory"], read("weights/phantom_state")])
    return states


def check_pieces(workspace: Workspace, experiment: Spec, time_ms: int) -> None:
    """Raise an InputError unless the pieces hold all of the run up to that time."""
    advice, samples = "start again with --overwrite", 0
    for path in _paths(workspace):
        if int(path.stem) <= time_ms:
            head, parts = _head(path)
            samples += len(head["voltages/time_ms"])
            for part in parts:
                with checked_arrays(part):
                    pass
    # The times of the samples are kept even if no voltage is, so their number shows a gap.
    expected = round(time_ms / experiment.dt) // experiment.steps_per_sample + 1
    if samples != expected or not _path(workspace, time_ms).exists():
        raise InputError(f"{workspace.pieces}: lacks a part of the first {time_ms} ms; {advice}")


def drop_pieces_after(workspace: Workspace, time_ms: int) -> None:
    for path in _paths(workspace):
        if int(path.stem) > time_ms:
            path.unlink()
    for time, folder in parts_by_time(workspace.pieces).items():
        if time > time_ms:
            shutil.rmtree(folder)


def _path(workspace: Workspace, end_ms: int) -> Path:
    return workspace.pieces / f"{end_ms:07d}.npz"


def _paths(workspace: Workspace) -> list[Path]:
    return sorted(workspace.pieces.glob("*.npz"))
