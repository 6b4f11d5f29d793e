"""The pieces that an unfinished run has recorded."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from olfbulb.arrays import at_borders, middles
from olfbulb.schema import Spec

Piece = dict[str, Any]


def with_parts(head: Mapping[str, Any]) -> Piece:
    """Return a piece's head with the number of its parts. Up to format 2 it held all itself."""
    return {"parts": 0, **head}


def up_to_date(pieces: Iterable[Mapping[str, Any]], experiment: Spec) -> Iterator[Piece]:
    """Yield the pieces' arrays in today's format."""
    return _with_all_events_or_none(_with_middles(map(dict, pieces), experiment))


def _with_all_events_or_none(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """0.1.0 recorded no events, and those of a run's later part are of no use alone."""
    is_whole = True
    for piece in pieces:
        is_whole &= "events/source" in piece
        yield {key: rows for key, rows in piece.items() if is_whole or "events/" not in key}


def _with_middles(pieces: Iterator[Piece], experiment: Spec) -> Iterator[Piece]:
    """Format 1 had a second-order step's values at its end, where they ring."""
    latest: Piece = {}
    left = False
    for piece in pieces:
        if piece.pop("format_version", 1) == 1 and experiment.hParams.secondorder:
            for name in piece.keys() & {"voltages/v_mv", "variables/values", "lfp/v_mv"}:
                rows = piece[name]
                if name == "variables/values" or experiment.steps_per_sample > 1:
                    left |= rows.size > 0
                    continue
                if name in latest:
                    used = middles(np.concatenate([latest[name], rows[:-1]]), rows)
                    if name == "lfp/v_mv" and experiment.electrodes:  # it held the middles already
                        used = rows
                    borders = at_borders(used, used)
                    piece |= {f"joint/{name}": borders[:1], name: borders[1:]}
                latest[name] = rows[-1:]
        yield piece
    if left:
        warnings.warn(
            "an earlier olfbulb began this run, and kept too little to mend all of its traces: up "
            "to where it stopped, their spikes may overshoot. Spike times and weights are right. "
            "--overwrite in place of --resume records them anew",
            stacklevel=2,
        )
