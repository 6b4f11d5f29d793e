"""How large a network is, found with as little work as its kind allows."""

from dataclasses import dataclass

import numpy as np

from olfbulb.circuit.connections import expected_connections
from olfbulb.circuit.layout import Layout, check_layout, compartments, lay_out, unwired
from olfbulb.circuit.recorded import traces
from olfbulb.circuit.wiring import expected_synapses
from olfbulb.schema import Spec
from olfbulb.schema.sizes import input_events


@dataclass(frozen=True)
class Size:
    cells: int
    compartments: int  # without spines
    synapses: list[float]  # by reciprocal rule, with phantoms
    connections: float  # of the ordinary rules
    input_events: float
    traces: int


def expected_size(experiment: Spec, layout: Layout | None = None) -> Size:
    """Return a network's size. Without its `layout`, a bulb is grown and wired for this."""
    rules = experiment.rules.values()
    layout = layout or (lay_out if experiment.in_bulb else unwired)(experiment)
    cells = layout.cells(experiment)
    if experiment.in_bulb:
        every = np.concatenate([layout.synapses.rule, layout.phantoms.rule])
        synapses = np.bincount(every, minlength=len(rules)).tolist()
    else:
        synapses = [expected_synapses(experiment, cells, rule) for rule in rules]
    check_layout(experiment, cells, layout.trees)
    return Size(
        len(cells),
        int(compartments(experiment, cells, layout.trees).sum()),
        synapses,
        expected_connections(experiment, cells),
        input_events(experiment, cells.sizes),
        len(traces(experiment, cells, layout.trees)),
    )
