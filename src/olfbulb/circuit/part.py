"""A part of a circuit: some of its cells, and the synapses between them."""

from dataclasses import replace

import numpy as np

from olfbulb.arrays import Ints
from olfbulb.circuit import Circuit
from olfbulb.circuit.table import taken
from olfbulb.circuit.wiring import NO_CELL


def among(circuit: Circuit, cells: Ints) -> Circuit:
    """Return the circuit among `cells`. The others keep their numbers, and nothing else."""
    spines, count = circuit.spines, len(circuit.synapses)
    joins, gaps = circuit.connections, circuit.junctions
    kept = np.isin(spines.spine_cell, cells) & np.isin(spines.dendrite_cell, [*cells, NO_CELL])
    return replace(
        circuit,
        synapses=taken(circuit.synapses, kept[:count]),
        spines=taken(spines, kept),
        states={half: taken(s, kept[: len(s.initial)]) for half, s in circuit.states.items()},
        connections=taken(joins, np.isin(joins.pre, cells) & np.isin(joins.post, cells)),
        junctions=taken(gaps, np.isin(gaps.pre, cells) & np.isin(gaps.post, cells)),
        events={label: taken(e, np.isin(e.cell, cells)) for label, e in circuit.events.items()},
    )


def closest_partners(circuit: Circuit, cells: Ints, count: int) -> Ints:
    """Return the cells with the most spines on `cells`; of equals, the nearest to a soma."""
    synapses, size = circuit.synapses, len(circuit.cells)
    own = np.isin(synapses.dendrite_cell, cells) & ~np.isin(synapses.spine_cell, cells)
    contacts, nearest = np.bincount(synapses.spine_cell[own], minlength=size), np.full(size, np.inf)
    np.minimum.at(nearest, synapses.spine_cell[own], synapses.distance_um[own])
    order = np.lexsort((nearest, -contacts))
    return order[contacts[order] > 0][:count]
