"""Depolarisation block: staying above the spike threshold for far longer than a spike."""

from olfbulb.analysis.existing import cells_at, sizes, summarised
from olfbulb.arrays import Flags
from olfbulb.results import StoredRun
from olfbulb.results.reader import cell_flags_at
from olfbulb.schema.recording import BLOCK_AFTER_MS


def somata_in_block(results: StoredRun, time_ms: int) -> Flags | None:
    """Return whether each soma is in block as a phase ends; None if that is not recorded."""
    above = cell_flags_at(results.folder, "depolarised/soma", time_ms)
    if above is None:
        return None
    spikes = results.spikes
    above[spikes.cell[spikes.time_ms.between(time_ms - BLOCK_AFTER_MS, time_ms)]] = False
    return above & cells_at(results, time_ms)


def cells_in_block(results: StoredRun, time_ms: int) -> Flags | None:
    """Return whether each cell is in block, in its soma or a place that triggers a synapse."""
    somata = somata_in_block(results, time_ms)
    sites = cell_flags_at(results.folder, "blocked/release", time_ms)
    if somata is None or sites is None:
        return None
    return somata | (sites & cells_at(results, time_ms))


def block_counts(results: StoredRun, time_ms: int) -> dict[str, dict[str, int] | None]:
    """Return the summary's two counts, each by population."""
    found = {
        "blocked_cells": cells_in_block(results, time_ms),
        "blocked_somata": somata_in_block(results, time_ms),
    }
    none = dict.fromkeys(summarised(results), 0)
    return {
        key: None if flags is None else none | sizes(results, flags) for key, flags in found.items()
    }
