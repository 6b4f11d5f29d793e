"""A part of a circuit: some of its cells, and the synapses between them."""

from dataclasses import replace
from typing import Any

import numpy as np

from olfbulb.arrays import Flags, Ints
from olfbulb.circuit import Circuit
from olfbulb.circuit.wiring import NO_CELL


def _rows(table: Any, kept: Flags) -> Any:
    return type(table)(*(column[kept] for column in vars(table).values()))


def among(circuit: Circuit, cells: Ints) -> Circuit:
    """Return the circuit among `cells`. The others keep their numbers, and nothing else."""
    spines, count = circuit.spines, len(circuit.synapses)
    joins, gaps = circuit.connections, circuit.junctions
    kept = np.isin(spines.spine_cell, cells) & np.isin(spines.dendrite_cell, [*cells, NO_CELL])
    return replace(
        circuit,
        synapses=_rows(circuit.synapses, kept[:count]),
        spines=_rows(spines, kept),
        states={half: _rows(s, kept[: len(s.initial)]) for half, s in circuit.states.items()},
        connections=_rows(joins, np.isin(joins.pre, cells) & np.isin(joins.post, cells)),
        junctions=_rows(gaps, np.isin(gaps.pre, cells) & np.isin(gaps.post, cells)),
        events={label: _rows(e, np.isin(e.cell, cells)) for label, e in circuit.events.items()},
    )


def closest_partners(circuit: Circuit, cells: Ints, count: int) -> Ints:
    """Return the cells with the most spines on `cells`; of equals, the nearest to a soma."""
    synapses, size = circuit.synapses, len(circuit.cells)
    own = np.isin(synapses.dendrite_cell, cells) & ~np.isin(synapses.spine_cell, cells)
    contacts, nearest = np.bincount(synapses.spine_cell[own], minlength=size), np.full(size, np.inf)
    np.minimum.at(nearest, synapses.spine_cell[own], synapses.distance_um[own])
    order = np.lexsort((nearest, -contacts))
    return order[contacts[order] > 0][:count]
