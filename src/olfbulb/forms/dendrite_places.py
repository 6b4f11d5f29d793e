"""The segment of a dendrite that each reciprocal synapse is on."""

from dataclasses import dataclass

import numpy as np

from olfbulb.anatomy.cable import segment_at, segment_centre
from olfbulb.arrays import Floats, Groups, Ints, Labels, number_rows
from olfbulb.circuit import Circuit
from olfbulb.circuit.wiring import AT_SOMA, LEFT, NO_BRANCH, RIGHT
from olfbulb.schema import Spec
from olfbulb.schema.cells import SOMA, TUFT


@dataclass(frozen=True)
class _Sections:
    """Return for each synapse its section, and where along that it is."""

    name: Labels
    number: Ints
    nseg: Ints
    along: Floats


def dendrite_places(experiment: Spec, circuit: Circuit) -> tuple[Labels, Floats, Ints]:
    """Return for each synapse its section its segment's centre, and a number for that segment."""
    count = len(circuit.synapses)
    number, nseg = np.ones((2, count), dtype=np.int64)
    found = _Sections(np.empty(count, dtype=object), number, nseg, np.empty(count))
    _on_two_dendrites(experiment, circuit, found)
    _on_plain_tufts(experiment, circuit, found)
    _on_branches(experiment, circuit, found)
    segment = segment_at(found.along, nseg)
    place = number_rows(circuit.synapses.dendrite_cell, number, segment)
    return found.name, segment_centre(segment, nseg), place


def _on_two_dendrites(experiment: Spec, circuit: Circuit, found: _Sections) -> None:
    synapses = circuit.synapses
    for index, rule in enumerate(experiment.rules.values()):
        if rule.dendrites is None:
            continue
        secs = experiment.cell(rule.dendrite_pop).secs
        for side, name in zip((LEFT, RIGHT, AT_SOMA), (*rule.dendrites, SOMA), strict=True):
            rows, geom = (synapses.rule == index) & (synapses.side == side), secs[name].geom
            found.name[rows], found.number[rows] = name, list(secs).index(name)
            found.nseg[rows] = geom.nseg
            found.along[rows] = 0.5 if side == AT_SOMA else synapses.distance_um[rows] / geom.length


def _on_plain_tufts(experiment: Spec, circuit: Circuit, found: _Sections) -> None:
    synapses = circuit.synapses
    for index, rule in enumerate(experiment.rules.values()):
        for name in rule.preConds.pops if rule.tuft_loc is not None else ():
            if not (cell := experiment.cell(name)).morphology:
                rows = synapses.rule == index
                rows &= np.isin(synapses.dendrite_cell, circuit.cells.of(name))
                found.name[rows], found.number[rows] = TUFT, list(cell.secs).index(TUFT)
                found.nseg[rows], found.along[rows] = cell.secs[TUFT].geom.nseg, rule.tuft_loc


def _on_branches(experiment: Spec, circuit: Circuit, found: _Sections) -> None:
    synapses = circuit.synapses
    rows_of = Groups(np.where(synapses.branch != NO_BRANCH, synapses.dendrite_cell, -1))
    for cell, tree in circuit.trees.items():
        rows, morphology = rows_of[cell], experiment.cell(circuit.cells.population[cell]).morphology
        assert morphology
        found.number[rows] = branch = synapses.branch[rows]
        found.name[rows] = np.array(tree.names, dtype=object)[branch]
        found.nseg[rows] = tree.segments(morphology.segment_um)[branch]
        way = np.maximum(synapses.distance_um[rows] - tree.starts_um[branch], 0)
        found.along[rows] = way / tree.lengths_um[branch]
