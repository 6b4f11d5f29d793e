"""From a model's rules and a seed to cells, synapses and input events as arrays."""

from dataclasses import dataclass

from olfbulb.circuit.cells import Cells, place_cells
from olfbulb.circuit.inputs import Events, SniffTimes, draw_inputs
from olfbulb.circuit.states import Learned, States, initial_states
from olfbulb.circuit.wiring import Synapses, wire
from olfbulb.spec import Experiment

__all__ = ["Cells", "Circuit", "Events", "Learned", "States", "Synapses", "build_circuit"]


@dataclass(frozen=True)
class Circuit:
    cells: Cells
    synapses: Synapses
    states: dict[str, States]  # by half
    events: dict[str, Events]  # by entry of stimTargetParams
    sniffs: SniffTimes


def build_circuit(experiment: Experiment, learned: Learned | None = None) -> Circuit:
    """Draw the circuit. A `learned` network brings its own wiring and states."""
    cells = place_cells(experiment)
    if learned:
        learned.check_fits(experiment)
    synapses = learned.synapses if learned else wire(experiment, cells)
    events, sniffs = draw_inputs(experiment, cells)
    return Circuit(cells, synapses, initial_states(experiment, synapses, learned), events, sniffs)
