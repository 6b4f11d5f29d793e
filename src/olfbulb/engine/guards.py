"""Ending a run in which a voltage has left the channels' range, or learning has failed."""

import math
from typing import Any, NamedTuple

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.circuit.input_sites import Input
from olfbulb.circuit.switching import on_times_ms
from olfbulb.engine.netpyne_cell import Cell
from olfbulb.engine.network import Network
from olfbulb.errors import SimulationError
from olfbulb.forms import Form
from olfbulb.mechanisms.instruments import GUARD
from olfbulb.schema.cells import SOMA
from olfbulb.schema.channels import VOLTAGE_RANGE_MV
from olfbulb.schema.stimuli import CurrentStep, Shaped


class Excursion(NamedTuple):
    time_ms: float
    cell: int
    section: str
    v_mv: float


class Guards:
    """A guard for each block of cells, which looks at every compartment after every step."""

    def __init__(self, form: Form, blocks: list[list[Cell]]) -> None:
        self._form, self._blocks = form, blocks
        setattr(h, f"back_{GUARD}", bool(form.experiment.hParams.secondorder))
        self._guards = [getattr(h, GUARD)(cells[0].at(SOMA, 0.5)) for cells in blocks]

    def check(self) -> None:
        """Raise a SimulationError on every rank if a voltage on any has left the range."""
        own = [
            _located(guard, cells)
            for guard, cells in zip(self._guards, self._blocks, strict=True)
            if guard.left_at >= 0
        ]
        if found := [each for rank in sim.pc.py_allgather(own) for each in rank]:
            raise SimulationError(_account(self._form, min(found)))


def check_learning(network: Network, start_ms: int, end_ms: int) -> None:
    """Raise a SimulationError on every rank if a user's rule has given a change that is nan."""
    form, failed = network.form, set()
    for half, connections in network.learning.items():
        projection = connections.projection
        for index, mechanism in enumerate(projection.mechanisms):
            if label := projection.rule:
                key, learning = f"connParams.{label}", form.experiment.connections[label].learning
            else:
                key = f"synMechParams.{mechanism.synMech}"
                learning = form.experiment.synapse(form.rules[index], half).learning
            if learning and not (learning.is_published or learning.is_fixed):
                of_rule = projection.mechanism[connections.rows] == index
                if np.isnan(connections.read("p")[of_rule]).any():
                    failed.add(key)
    if names := set().union(*sim.pc.py_allgather(failed)):
        raise SimulationError(
            f"between {start_ms} and {end_ms} ms, {min(names)}.learning.change was "
            "not a number. Look in it for 0 / 0, or a root or logarithm of a negative value"
        )


def _located(guard: Any, cells: list[Cell]) -> Excursion:
    return next(
        Excursion(round(guard.left_at, 6), cell.gid, name, guard.stray_mv)
        for cell in cells
        for name, section in cell.secs.items()
        for node in section["hObj"].allseg()
        if node.node_index() == guard.stray_node
    )


def _account(form: Form, excursion: Excursion) -> str:
    low, high = VOLTAGE_RANGE_MV
    reached = f"reached {excursion.v_mv:.4g} mV"
    if math.isnan(excursion.v_mv):
        reached = "ceased to be a number"
    return (
        f"at {excursion.time_ms:g} ms the voltage in {excursion.section} of "
        f"{form.circuit.cells.population[excursion.cell]} cell {excursion.cell} {reached}, and "
        f"the model holds only from {low:g} to {high:g} mV. "
        f"The likely cause is {_likely_cause(form, excursion)}"
    )


def _likely_cause(form: Form, excursion: Excursion) -> str:
    # Conductances alone cannot take a voltage beyond their reversal potentials.
    experiment, cells = form.experiment, form.circuit.cells
    currents = []
    for label, target in experiment.stimTargetParams.items():
        drawn = Input(experiment, cells, form.circuit.trees, label)
        source = drawn.source(excursion.cell) if excursion.cell in drawn.cells else None
        amp = source.greatest_na if isinstance(source, Shaped) else 0
        if amp := float(source.amp) if isinstance(source, CurrentStep) else amp:
            spans = on_times_ms(experiment, target)
            if any(on <= excursion.time_ms <= off + experiment.dt for on, off in spans):
                cause = f"the current of {amp:g} nA from stimSourceParams.{target.source}"
                currents.append((abs(amp), cause))
    if currents:
        return max(currents)[1]
    secs = experiment.cell(cells.population[excursion.cell]).secs.values()
    reversals = [ion.e for sec in secs for ion in sec.ions.values() if ion.e is not None]
    reversals += [
        getattr(each, "e", 0)
        for each in (*experiment.synMechParams.values(), *experiment.stimSourceParams.values())
    ]
    reversals += [channel.reversal_mv or 0 for channel in experiment.channels.values()]
    reversals += [experiment.hParams.v_init]
    if max(reversals) > VOLTAGE_RANGE_MV[1]:
        return f"a reversal or initial potential of {max(reversals):g} mV"
    if own := sorted({name for sec in secs for name in sec.mechs} & experiment.mod_files.keys()):
        return f"a current from the mod file(s) {', '.join(own)}"
    if experiment.hParams.secondorder:
        return "a conductance too large for the second-order step: try --published-step"
    return "an extreme conductance or leak reversal in this cell, or too long a step"
