"""How large a network is, found with as little work as its kind allows."""

from dataclasses import dataclass

import numpy as np

from olfbulb.circuit.cells import line_positions_um, place_cells
from olfbulb.circuit.layout import Layout, compartments, lay_out, trees_outside_bulb
from olfbulb.circuit.wiring import expected_synapses
from olfbulb.schema import Experiment


@dataclass(frozen=True)
class Size:
    cells: int
    compartments: int  # without spines
    synapses: list[float]  # by rule, with phantoms
    input_events: float


def expected_size(experiment: Experiment, layout: Layout | None = None) -> Size:
    """Without its `layout`, a bulb has to be grown and wired for this. A ring has not."""
    rules = experiment.connParams.values()
    if experiment.in_bulb:
        layout = layout or lay_out(experiment)
        cells, trees = place_cells(experiment, layout.positions_um), layout.trees
        every = np.concatenate([layout.synapses.rule, layout.phantoms.rule])
        synapses = np.bincount(every, minlength=len(rules)).tolist()
    else:
        cells = place_cells(experiment, line_positions_um(experiment))
        trees = trees_outside_bulb(experiment)
        synapses = [expected_synapses(experiment, cells, rule) for rule in rules]
    total = int(compartments(experiment, cells, trees).sum())
    return Size(len(cells), total, synapses, experiment.input_events(cells.sizes))
