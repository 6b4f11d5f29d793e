"""One rank's share of a network: all that it needs to build its own cells, and no more."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from olfbulb.arrays import Floats, Groups, Ints
from olfbulb.circuit import Circuit, Connections
from olfbulb.circuit.recorded import Trace
from olfbulb.circuit.table import taken
from olfbulb.forms.form import Form
from olfbulb.forms.projections import Projection
from olfbulb.forms.recordings import recorded, records_events
from olfbulb.mechanisms.synapses import PHANTOM_MODULUS
from olfbulb.randomness import stream


@dataclass(frozen=True)
class Share:
    """Cells, synapses and sources of spikes keep the numbers that they have in the whole."""

    form: Form  # its circuit lists every cell, and has the shapes, spines and inputs of `cells`
    cells: Ints
    costs: Floats  # of each of those
    projections: dict[str, Projection]  # the synapses onto them
    triggers: Ints  # the gids of their places that trigger a reciprocal synapse
    phantom_seeds: Ints  # by excitatory synapse
    traces: dict[str, dict[int, Trace]]  # by group and column
    real_synapses: int  # in the whole; its phantoms are numbered after them
    records_events: bool
    longest_delay_ms: float
    multisend: bool = False  # whether a spike goes only to the ranks that need it


def shares(form: Form, costs: Floats, ranks: Ints, size: int) -> Iterator[Share]:
    """Yield the share of each of `size` ranks, where `ranks` has each cell's."""
    experiment, circuit = form.experiment, form.circuit
    cells_of, junctions_of = Groups(ranks), Groups(ranks[circuit.junctions.pre])
    rows_of = {name: Groups(ranks[each.target.cell]) for name, each in form.projections.items()}
    events_of = {label: Groups(ranks[events.cell]) for label, events in circuit.events.items()}
    traces = recorded(experiment, circuit)
    columns_of = {group: Groups(ranks[[t.cell for t in own]]) for group, own in traces.items()}
    seeds = stream(experiment.seed, "phantoms").integers(1, PHANTOM_MODULUS, len(circuit.spines))
    is_trigger = np.zeros(form.sides["excitatory"].gid.max(initial=0) + 1, dtype=bool)
    for sources in form.sources.values():
        is_trigger[sources[: len(circuit.synapses)]] = True
    longest = max(each.delay_ms.max(initial=0) for each in form.projections.values())
    for rank in range(size):
        cells, rows = cells_of[rank], rows_of["excitatory"][rank]
        spines, real = taken(circuit.spines, rows), rows[rows < len(circuit.synapses)]
        part: Circuit = replace(
            circuit,
            trees={gid: circuit.trees[gid] for gid in cells.tolist() if gid in circuit.trees},
            synapses=spines if len(real) == len(rows) else taken(circuit.synapses, real),
            spines=spines,
            states={},  # these and the connections are in the projections
            connections=Connections.joined([]),
            events={
                label: taken(circuit.events[label], of[rank]) for label, of in events_of.items()
            },
            junctions=taken(circuit.junctions, junctions_of[rank]),
        )
        projections = {name: form.projections[name].take(of[rank]) for name, of in rows_of.items()}
        places = np.concatenate([projections[half].target.gid for half in form.sources])
        yield Share(
            form.of_part(part, rows),
            cells,
            costs[cells],
            projections,
            places[is_trigger[places]],
            seeds[rows],
            {
                group: {column: traces[group][column] for column in of[rank].tolist()}
                for group, of in columns_of.items()
            },
            len(circuit.synapses),
            records_events(experiment, circuit),
            float(longest),
        )
