"""Which voltages and events to record."""

from typing import NamedTuple

import numpy as np

from olfbulb.anatomy.tree import branch_name
from olfbulb.circuit import Cells, Circuit
from olfbulb.circuit.cells import place_cells
from olfbulb.circuit.wiring import distance_um
from olfbulb.schema import Experiment
from olfbulb.schema.cells import DENDRITES
from olfbulb.schema.experiment import MAX_DURATION_MS
from olfbulb.schema.network import GRANULE, MITRAL

MOST_SYNAPSES_FOR_EVENTS = 100_000  # unless asked for


class Trace(NamedTuple):
    cell: int
    label: str
    sec: str
    loc: float


def traces(experiment: Experiment, circuit: Circuit) -> list[Trace]:
    """Each site of `recordTraces`, in each recorded cell that has its section."""
    chosen, cells, found = experiment.recordCells, circuit.cells, []
    for cell in dict.fromkeys(_telling_cells(experiment, cells) if chosen is None else chosen):
        for label, site in experiment.recordTraces.items():
            sec, present = site.sec, list(experiment.cell(cells.population[cell]).secs)
            if cell in circuit.trees and sec in DENDRITES:
                sec, present = branch_name(sec, site.branch or 0), circuit.trees[cell].names
            if sec in present:
                found.append(Trace(cell, label, sec, site.loc))
    return found


def records_events(experiment: Experiment, circuit: Circuit) -> bool:
    few = len(circuit.spines) <= MOST_SYNAPSES_FOR_EVENTS
    return few if experiment.record_events is None else experiment.record_events


def _telling_cells(experiment: Experiment, cells: Cells) -> list[int]:
    """A most strongly driven cell, the nearest and farthest undriven ones, and a granule cell."""
    # By the whole protocol's last odor, so that a run can be resumed with a longer duration.
    whole = experiment.model_copy(update={"duration": MAX_DURATION_MS})
    cells = place_cells(whole, cells.positions_um)
    strongest = np.flatnonzero(cells.input == cells.input.max())
    strongest = strongest[cells.population[strongest] == cells.population[0]]
    driven = int(strongest[len(strongest) // 2])
    away = distance_um(cells.positions_um, cells.positions_um[driven], experiment.circumference_um)
    order = np.argsort(away, kind="stable")
    mitral = order[cells.population[order] == MITRAL]
    others = mitral[cells.input[mitral] == 0].tolist() or mitral.tolist()
    granule = order[cells.population[order] == GRANULE].tolist()
    return [driven, *others[:1], *others[-1:], *granule[:1]]
