"""Finding the dendrites and spines that release nothing, as they stay above the threshold."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from neuron import h

from olfbulb.anatomy.cable import segment_at
from olfbulb.arrays import Flags, Ints
from olfbulb.engine.bulk import Objects, Segments
from olfbulb.engine.network import Network
from olfbulb.forms.projections import Side
from olfbulb.mechanisms.instruments import trigger_values
from olfbulb.schema.network import OTHER_HALF
from olfbulb.schema.recording import BLOCK_AFTER_MS


class _Places(NamedTuple):
    """Detectors or folded spines, each of which triggers a synapse."""

    cell: Ints
    processes: Objects
    above: Callable[[], Flags]


class ReleaseSites:
    """Finds block from what the mechanisms keep anyway, so a step gains no work."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._trigger = trigger_values(network.form.experiment)

    def blocked_cells(self, now_ms: float) -> Ints:
        """Return this rank's cells with a site that has been above threshold for a long time."""
        found = [np.empty(0, dtype=np.int64)]
        for places in self._places:
            crossed = places.processes.read("dead_until") - self._trigger["dead_time"] + h.dt / 2
            long_ago = np.maximum(crossed, 0) < now_ms - BLOCK_AFTER_MS - h.dt / 2
            found.append(places.cell[long_ago & places.above()])
        return np.unique(np.concatenate(found))

    @cached_property
    def _places(self) -> list[_Places]:
        return list(self._find_places())

    def _find_places(self) -> Iterator[_Places]:
        sources, form = self._network.share.triggers, self._network.form
        for half, other in OTHER_HALF.items():
            connections = self._network.connections[half]
            side, kinds = connections.projection.target, connections.projection.mechanism
            rows = connections.rows[np.isin(side.gid[connections.rows], sources)]
            # Graded release goes on above the threshold.
            graded = [bool(form.experiment.synapse(rule, other).presynaptic) for rule in form.rules]
            rows = rows[~np.array(graded, dtype=bool)[kinds[rows]]]
            rows = rows[np.unique(side.gid[rows], return_index=True)[1]]
            folded = side.detects[rows]
            yield self._detectors(side, rows[~folded])
            for kind in np.unique(kinds[rows[folded]]):
                own = rows[folded & (kinds[rows] == kind)]
                spines = connections.processes.some(side.process[own])
                yield self._folded_spines(side, own, spines)

    def _detectors(self, side: Side, rows: Ints) -> _Places:
        detectors = Objects(self._network.detectors[gid] for gid in side.gid[rows].tolist())
        return _Places(side.cell[rows], detectors, lambda: detectors.read("above") > 0)

    def _folded_spines(self, side: Side, rows: Ints, spines: Objects) -> _Places:
        """Return the places of one rule's spines, which all stand on sections of one name."""
        cells, owner = np.unique(side.cell[rows], return_inverse=True)
        sections = [self._network.cell(gid).secs[side.sec[rows[0]]] for gid in cells.tolist()]
        segments = Segments([section["hObj"] for section in sections], with_ends=False)
        counts = segments.counts
        segment = (np.cumsum(counts) - counts)[owner] + segment_at(side.loc[rows], counts[owner])

        def above() -> Flags:
            v = spines.read("v_head")
            if hasattr(spines[0], "pooled_at"):  # in the pool, a head is at its segment's voltage
                v = np.where(spines.read("pooled_at") >= 0, segments.read("v")[segment], v)
            return np.asarray(v > self._trigger["v_trigger"])

        return _Places(side.cell[rows], spines, above)
