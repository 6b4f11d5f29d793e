"""Samples under the second-order step: each is the mean of the two steps that meet at its time.

The step solves for its middle, where nothing rings. So the last sample of a piece has only the
step before it, and the next piece brings the step after it, as a row of `joint/`.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.schema import Spec

VOLTAGES, VARIABLES, FIELD = "voltages/v_mv", "variables/values", "lfp/v_mv"
_JOINT = "joint/"


def middles(first: Any, second: Any) -> Any:
    """Return the means in the stored precision, so that they are the same within a piece or not."""
    return (np.asarray(first, np.float32) + np.asarray(second, np.float32)) / 2


def at_borders(starts: Floats, ends: Floats) -> Any:
    """Return one value more than there are steps, from what each tells of its start and its end."""
    return middles(np.concatenate([starts[:1], ends]), np.concatenate([starts, ends[-1:]]))


def with_joint(name: str, rows: Any, has_joint: bool) -> dict[str, Any]:
    """Return a piece's entries for these rows, of which the first may be the last piece's last."""
    return {_JOINT + name: rows[: int(has_joint)], name: rows[int(has_joint) :]}


def joined(pieces: Iterable[Mapping[str, Any]], experiment: Spec) -> Iterator[dict[str, Any]]:
    """Yield the pieces with their last samples completed."""
    held: dict[str, Any] = {}
    for piece in _migrated(pieces, experiment):
        for key in [key for key in piece if key.startswith(_JOINT)]:
            joint, rows = piece.pop(key), held.get(key.removeprefix(_JOINT))
            if len(joint) and rows is not None and held["voltages/time_ms"][-1] > 0:
                rows[-1] = middles(rows[-1], joint[0])
        if held:
            yield held
        held = piece
    yield held


def _migrated(pieces: Iterable[Mapping[str, Any]], experiment: Spec) -> Iterator[dict[str, Any]]:
    """Yield the pieces in today's format. Format 1 had the values at the steps' ends."""
    latest: dict[str, Any] = {}
    left = False
    for piece in map(dict, pieces):
        if piece.pop("format_version", 1) == 1 and experiment.hParams.secondorder:
            for name in [name for name in (VOLTAGES, VARIABLES, FIELD) if name in piece]:
                rows = piece[name]
                if name == VARIABLES or experiment.steps_per_sample > 1:
                    left |= rows.size > 0
                    continue
                if name in latest:
                    used = middles(np.concatenate([latest[name], rows[:-1]]), rows)
                    if name == FIELD and experiment.electrodes:  # it held the middles already
                        used = rows
                    piece |= with_joint(name, at_borders(used, used), True)
                latest[name] = rows[-1:]
        yield piece
    if left:
        warnings.warn(
            "an earlier olfbulb began this run, and kept too little to mend all of its traces: up "
            "to where it stopped, their spikes may overshoot. Spike times and weights are right. "
            "--overwrite in place of --resume records them anew",
            stacklevel=2,
        )
