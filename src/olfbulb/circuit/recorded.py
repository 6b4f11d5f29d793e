"""Which cells are recorded, and where."""

from typing import NamedTuple

import numpy as np

from olfbulb.anatomy.tree import Tree, branch_name
from olfbulb.circuit.cell_table import NO_GLOMERULUS, Cells, place_cells
from olfbulb.circuit.wiring import distance_um
from olfbulb.schema import Spec
from olfbulb.schema.cells import DENDRITES, SOMA, Membrane
from olfbulb.schema.experiment_keys import MAX_DURATION_MS
from olfbulb.schema.recording import ALL_CELLS, CURRENT, Site
from olfbulb.schema.recording_checks import section_variables
from olfbulb.schema.stimuli import VoltageClamp


class Trace(NamedTuple):
    cell: int
    label: str  # in `sites_of`
    sec: str
    loc: float


def sites_of(experiment: Spec) -> dict[str, Site]:
    """Return `recordTraces`, and after it the current of each voltage clamp."""
    sites = dict(experiment.recordTraces)
    for label, target in experiment.stimTargetParams.items():
        if isinstance(experiment.stimSourceParams[target.source], VoltageClamp):
            name = f"{CURRENT}_{label}"
            while name in sites:
                name += "_"
            sites[name] = Site(stim=label, var=CURRENT)
    return sites


def traces(experiment: Spec, cells: Cells, trees: dict[int, Tree]) -> list[Trace]:
    """Return each entry of `recordTraces` in each recorded cell that has it, and all the clamps."""
    entries, sites, allowed = experiment.recordTraces, sites_of(experiment), {}
    for label, site in sites.items():
        reached = experiment.stimTargetParams[site.stim].conds if site.stim else None
        if chosen := [set(cells.matching(each).tolist()) for each in (site.conds, reached) if each]:
            allowed[label] = set.intersection(*chosen)
    found = []
    for cell in dict.fromkeys(_recorded_cells(experiment, cells)):
        secs = experiment.cell(cells.population[cell]).secs
        for label, site in entries.items():
            sec, present = site.sec, list(secs)
            if site.stim or site.whole_cell:
                sec = SOMA
            elif cell in trees and sec in DENDRITES:
                sec, present = branch_name(sec, site.branch or 0), trees[cell].names
            if (
                sec in present
                and cell in allowed.get(label, [cell])
                and (site.stim or site.synMech or _has(experiment, secs[site.sec], site))
            ):
                found.append(Trace(cell, label, sec, site.loc))
    clamps = (label for label in sites if label not in entries)
    return found + [
        Trace(cell, label, SOMA, 0.5) for label in clamps for cell in sorted(allowed[label])
    ]


def _has(experiment: Spec, membrane: Membrane, site: Site) -> bool:
    if site.mech:
        return site.mech in membrane.mechs
    return site.is_voltage or site.var in section_variables(experiment, membrane)


def _recorded_cells(experiment: Spec, cells: Cells) -> list[int]:
    if experiment.recordCells is None:
        return _telling_cells(experiment, cells)
    chosen: list[int] = []
    for entry in experiment.recordCells:
        if isinstance(entry, int):
            chosen.append(entry)
        elif isinstance(entry, tuple):
            chosen += cells.of(entry[0])[entry[1]].tolist()
        else:
            chosen += range(len(cells)) if entry in ALL_CELLS else cells.of(entry).tolist()
    return chosen


def _telling_cells(experiment: Spec, cells: Cells) -> list[int]:
    """A most strongly driven cell, the nearest and farthest undriven ones of its population, and
    the nearest cell of each other population.
    """
    # By the whole protocol's last odor, so that a run can be resumed with a longer duration.
    whole = experiment.model_copy(update={"duration": MAX_DURATION_MS})
    positions = {name: cells.positions_um[cells.of(name)] for name in cells.sizes}
    cells = place_cells(whole, positions, cells.seed)
    first = cells.population[np.argmax(cells.glomerulus != NO_GLOMERULUS)]
    own = cells.of(first)
    strongest = own[cells.input[own] == cells.input[own].max()]
    driven = int(strongest[len(strongest) // 2])
    away = distance_um(cells.positions_um, cells.positions_um[driven], experiment.circumference_um)
    order = np.argsort(away, kind="stable")
    by_distance = {name: order[cells.population[order] == name] for name in cells.sizes}
    own = by_distance.pop(first)
    others = own[cells.input[own] == 0].tolist() or own.tolist()
    if cells.glomerulus[driven] == NO_GLOMERULUS:
        others = []
    nearest = [int(members[0]) for members in by_distance.values() if len(members)]
    return [driven, *others[:1], *others[-1:], *(nearest if others else [int(own[0]), *nearest])]
