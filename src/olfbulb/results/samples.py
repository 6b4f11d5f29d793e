"""Samples under the second-order step: each is the mean of the two steps that meet at its time.

The step solves for its middle, where nothing rings. So the last sample of a piece has only the
step before it, and the next piece brings the step after it, as a row of `joint/`.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from olfbulb.arrays import middles

VOLTAGES, VARIABLES, FIELD = "voltages/v_mv", "variables/values", "lfp/v_mv"
_JOINT = "joint/"


def with_joint(name: str, rows: Any, has_joint: bool) -> dict[str, Any]:
    """Return a piece's entries for these rows, of which the first may be the last piece's last."""
    return {_JOINT + name: rows[: int(has_joint)], name: rows[int(has_joint) :]}


def joined(pieces: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Yield the pieces with their last samples completed."""
    held: dict[str, Any] = {}
    for piece in pieces:
        for key in [key for key in piece if key.startswith(_JOINT)]:
            joint, rows = piece.pop(key), held.get(key.removeprefix(_JOINT))
            if len(joint) and rows is not None and held["voltages/time_ms"][-1] > 0:
                rows[-1] = middles(rows[-1], joint[0])
        if held:
            yield held
        held = piece
    yield held
