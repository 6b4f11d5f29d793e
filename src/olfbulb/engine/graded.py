"""Graded release in NEURON, which copies each presynaptic value to its synapses at every step."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from netpyne import sim

from olfbulb.arrays import Ints
from olfbulb.engine.bulk import Objects
from olfbulb.engine.network import Connections, Network
from olfbulb.schema.cells import SOMA
from olfbulb.schema.network import HALVES, OTHER_HALF
from olfbulb.schema.release import PRESYNAPTIC
from olfbulb.schema.synapses import Plastic, weight_at


class GradedHalf(NamedTuple):
    """This rank's synapses of one half of one rule."""

    name: str  # of their point process
    synapse: Plastic
    connections: Connections
    places: Ints  # among those
    processes: Objects

    def weigh(self) -> None:
        """Give the synapses their weights, which others get with each spike."""
        states, peaks = (self.connections.read(name)[self.places] for name in ("p", "peak"))
        learning = self.synapse.learning
        weights = peaks * weight_at(states, learning.half, learning.slope)
        self.processes.write(self.synapse.weight_variable, weights)


def connect_graded(network: Network) -> list[GradedHalf]:
    """Join every graded half to its presynaptic compartment. All ranks have to call this."""
    form, halves, sources = network.form, [], {}
    for index, rule in enumerate(form.rules):
        for half in HALVES:
            synapse, connections = form.experiment.synapse(rule, half), network.connections[half]
            if not synapse.presynaptic:
                continue
            projection = connections.projection
            places = np.flatnonzero(projection.mechanism[connections.rows] == index)
            keys = projection.target.process[connections.rows[places]].tolist()
            processes = [connections.processes[key] for key in keys]
            for target, followed in synapse.presynaptic.items():
                for gid, segment, holder in _release_sites(network, index, half):
                    name = "v_head" if holder is not segment else followed
                    sources[_number(gid, followed)] = getattr(holder, f"_ref_{name}"), segment.sec
                for process, gid in zip(processes, connections.sources[places], strict=True):
                    pointer = getattr(process, f"_ref_{target}")
                    sim.pc.target_var(process, pointer, _number(gid, followed))
            name = projection.mechanisms[index].name
            halves.append(GradedHalf(name, synapse, connections, places, Objects(processes)))
            halves[-1].weigh()
    for number, (pointer, section) in sources.items():
        sim.pc.source_var(pointer, number, sec=section)
    if halves:
        sim.pc.setup_transfer()
    return halves


def _number(gid: int, followed: str) -> int:
    return int(gid) * len(PRESYNAPTIC) + PRESYNAPTIC.index(followed)


def _release_sites(network: Network, rule: int, half: str) -> Iterator[tuple[int, Any, Any]]:
    """Yield this rank's places that release onto that half: gid, segment, and what has the value.

    They are the places of the other half. A folded spine keeps its head's voltage itself.
    """
    connections = network.connections[OTHER_HALF[half]]
    side = connections.projection.target
    rows = np.flatnonzero(connections.projection.mechanism == rule)
    if network.form.rules[rule].half(half).from_soma:
        for cell in np.unique(side.cell[rows]).tolist():
            soma = network.cell(cell).at(SOMA, 0.5)
            yield cell, soma, soma
        return
    for row in rows[np.unique(side.gid[rows], return_index=True)[1]].tolist():
        segment = network.cell(side.cell[row]).at(side.sec[row], side.loc[row])
        folded = side.detects[row]
        yield (
            side.gid[row],
            segment,
            connections.processes[side.process[row]] if folded else segment,
        )
