"""From a model's rules and a seed to cells, synapses and input events as arrays."""

from dataclasses import dataclass

from olfbulb.anatomy.tree import Tree
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.connections import Connections, connect
from olfbulb.circuit.inputs import Events, SniffTimes, draw_inputs
from olfbulb.circuit.junctions import Junctions, couple
from olfbulb.circuit.layout import Layout, check_layout, lay_out
from olfbulb.circuit.learned import Learned, check_unchanged
from olfbulb.circuit.states import States, naive_states, with_learned
from olfbulb.circuit.wiring import Synapses
from olfbulb.schema import Spec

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


def build_circuit(experiment: Spec, learned: Learned | None = None) -> Circuit:
    """Draw the circuit. A `learned` network brings its own shapes, wiring and states."""
    layout = learned.layout_for(experiment) if learned else lay_out(experiment)
    cells = layout.cells(experiment)
    check_layout(experiment, cells, layout.trees)
    events, sniffs = draw_inputs(experiment, cells, layout.trees)
    spines = synapses = layout.synapses
    if len(layout.phantoms):
        spines = Synapses.joined([synapses, layout.phantoms])
    halves = {"excitatory": spines, "inhibitory": synapses}
    states = {half: naive_states(experiment, cells, half, halves[half]) for half in halves}
    if learned:
        check_unchanged(learned, experiment)
        taken = learned.states_for(experiment, layout, states)
        states = with_learned(experiment, cells, halves, states, taken)
    connections = connect(experiment, cells, layout.trees)
    junctions = couple(experiment, cells, layout.trees)
    return Circuit(
        cells, layout.trees, synapses, spines, states, connections, events, sniffs, junctions
    )
