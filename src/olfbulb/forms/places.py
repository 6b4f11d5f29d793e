"""The mitral segment that each synapse is on."""

import numpy as np

from olfbulb.anatomy.cable import segment_at, segment_centre
from olfbulb.arrays import Floats, Groups, Ints, Labels, number_rows
from olfbulb.circuit import Circuit
from olfbulb.circuit.wiring import AT_SOMA, LEFT, RIGHT
from olfbulb.schema import Experiment
from olfbulb.schema.cells import SOMA
from olfbulb.schema.network import MITRAL

# For each synapse, its section's name, number and segments, and where along it the synapse is.
_Sections = tuple[Labels, Ints, Ints, Floats]


def mitral_places(experiment: Experiment, circuit: Circuit) -> tuple[Labels, Floats, Ints]:
    """For each synapse its section, its segment's centre, and a number for that segment."""
    count = len(circuit.synapses)
    section, nseg = np.ones((2, count), dtype=np.int64)
    sec, along = np.empty(count, dtype=object), np.empty(count)
    fill = _on_branches if experiment.in_bulb else _on_two_dendrites
    fill(experiment, circuit, (sec, section, nseg, along))
    segment = segment_at(along, nseg)
    return (
        sec,
        segment_centre(segment, nseg),
        number_rows(circuit.synapses.mitral, section, segment),
    )


def _on_two_dendrites(experiment: Experiment, circuit: Circuit, columns: _Sections) -> None:
    synapses, (sec, section, nseg, along) = circuit.synapses, columns
    for index, rule in enumerate(experiment.connParams.values()):
        secs = experiment.cell(MITRAL).secs
        for side, name in zip((LEFT, RIGHT, AT_SOMA), (*(rule.dendrites or ()), SOMA), strict=True):
            rows, geom = (synapses.rule == index) & (synapses.side == side), secs[name].geom
            sec[rows], section[rows], nseg[rows] = name, list(secs).index(name), geom.nseg
            along[rows] = 0.5 if side == AT_SOMA else synapses.distance_um[rows] / geom.length


def _on_branches(experiment: Experiment, circuit: Circuit, columns: _Sections) -> None:
    synapses, (sec, section, nseg, along) = circuit.synapses, columns
    morphology, rows_of = experiment.cell(MITRAL).morphology, Groups(synapses.mitral)
    assert morphology
    for cell, tree in circuit.trees.items():
        rows = rows_of[cell]
        section[rows] = branch = synapses.branch[rows]
        sec[rows] = np.array(tree.names, dtype=object)[branch]
        nseg[rows] = tree.segments(morphology.segment_um)[branch]
        way = np.maximum(synapses.distance_um[rows] - tree.starts_um[branch], 0)
        along[rows] = way / tree.lengths_um[branch]
