"""Which voltages to record."""

from typing import NamedTuple

import numpy as np

from olfbulb.circuit import Cells
from olfbulb.circuit.wiring import offset_um
from olfbulb.spec import Experiment
from olfbulb.spec.network import GRANULE, MITRAL


class Trace(NamedTuple):
    cell: int
    label: str
    sec: str
    loc: float


def traces(experiment: Experiment, cells: Cells) -> list[Trace]:
    """Each site of `recordTraces`, in each recorded cell that has its section."""
    chosen = experiment.recordCells
    return [
        Trace(cell, label, site.sec, site.loc)
        for cell in dict.fromkeys(_telling_cells(experiment, cells) if chosen is None else chosen)
        for label, site in experiment.recordTraces.items()
        if site.sec in experiment.cell(cells.population[cell]).secs
    ]


def _telling_cells(experiment: Experiment, cells: Cells) -> list[int]:
    """A most strongly driven cell, the nearest and farthest undriven ones, and a granule cell."""
    strongest = np.flatnonzero(cells.input == cells.input.max())
    strongest = strongest[cells.population[strongest] == cells.population[0]]
    driven = int(strongest[len(strongest) // 2])
    away = np.abs(offset_um(cells.x_um, cells.x_um[driven], experiment.circumference_um))
    order = np.argsort(away, kind="stable")
    mitral = order[cells.population[order] == MITRAL]
    others = mitral[cells.input[mitral] == 0].tolist() or mitral.tolist()
    granule = order[cells.population[order] == GRANULE].tolist()
    return [driven, *others[:1], *others[-1:], *granule[:1]]
