"""From a model's rules and a seed to cells, synapses and input events as arrays."""

from dataclasses import dataclass

from olfbulb.anatomy.tree import Tree
from olfbulb.circuit.cells import Cells
from olfbulb.circuit.connections import Connections, connect
from olfbulb.circuit.inputs import Events, SniffTimes, draw_inputs
from olfbulb.circuit.junctions import Junctions, couple
from olfbulb.circuit.layout import Layout, check_layout, lay_out
from olfbulb.circuit.learned import Learned
from olfbulb.circuit.states import States, initial_states
from olfbulb.circuit.wiring import Synapses
from olfbulb.schema import Experiment

__all__ = [
    "Cells",
    "Circuit",
    "Connections",
    "Events",
    "Junctions",
    "Layout",
    "Learned",
    "States",
    "Synapses",
    "build_circuit",
]


@dataclass(frozen=True)
class Circuit:
    cells: Cells
    trees: dict[int, Tree]  # by cell, for those that have a morphology
    synapses: Synapses  # the reciprocal ones
    spines: Synapses  # the same, and then any phantoms
    states: dict[str, States]  # by half; the excitatory ones go with `spines`
    connections: Connections  # of the ordinary rules
    events: dict[str, Events]  # by entry of stimTargetParams
    sniffs: SniffTimes
    junctions: Junctions


def build_circuit(experiment: Experiment, learned: Learned | None = None) -> Circuit:
    """Draw the circuit. A `learned` network brings its own shapes, wiring and states."""
    layout = learned.layout_for(experiment) if learned else lay_out(experiment)
    cells = layout.cells(experiment)
    check_layout(experiment, cells, layout.trees)
    events, sniffs = draw_inputs(experiment, cells, layout.trees)
    spines = synapses = layout.synapses
    if len(layout.phantoms):
        spines = Synapses.joined([synapses, layout.phantoms])
    halves = {"excitatory": spines, "inhibitory": synapses}
    states = initial_states(experiment, cells, halves, learned.states if learned else None)
    connections = connect(experiment, cells, layout.trees)
    junctions = couple(experiment, cells, layout.trees)
    return Circuit(
        cells, layout.trees, synapses, spines, states, connections, events, sniffs, junctions
    )
