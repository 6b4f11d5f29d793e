"""The whole state of a simulation as named arrays, which any number of ranks can take up.

NEURON's SaveState would tie a checkpoint to one build of the mechanisms and one rank count.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from neuron import h

from olfbulb.arrays import Floats, Ints
from olfbulb.engine.bulk import SCALAR, Holders, Objects, Segments
from olfbulb.engine.graded import GradedHalf
from olfbulb.engine.network import Connections, Network
from olfbulb.engine.stimulation import Stimulation
from olfbulb.errors import SimulationError
from olfbulb.mechanisms.synapses import CONNECTION
from olfbulb.migrations import checkpoints
from olfbulb.results.checkpoint import stored_rows
from olfbulb.schema import Spec

_CHANGING = ("p", "last", "spikes")  # of a connection
_PLACES_PER_CELL = 2**32
_ALL, _ASSIGNED, _STATE = 0, 2, 3  # NEURON's kinds of variable


class Variable(NamedTuple):
    stored: str  # its name in a checkpoint
    name: str  # and in NEURON
    indices: list[int]


class Table(NamedTuple):
    """This rank's holders of one kind, with ids that are the same on any number of ranks."""

    name: str
    ids: Ints
    holders: Holders
    variables: list[Variable]


@cache
def variables_of(mechanism: str) -> list[Variable]:
    found, name = [], h.ref("")
    for kind in (_ALL,) if mechanism.endswith("_ion") else (_ASSIGNED, _STATE):
        standard = h.MechanismStandard(mechanism, kind)
        for index in range(int(standard.count())):
            length = int(standard.name(name, index))
            indices = list(range(length)) if length > 1 else [SCALAR]
            found.append(Variable(name[0].removesuffix(f"_{mechanism}"), name[0], indices))
    return found


def tables_of(network: Network, stimulation: Stimulation, graded: list[GradedHalf]) -> list[Table]:
    """Everything that holds a part of the state."""
    tables = [*_membranes(network), *_processes(network, stimulation)]
    weights = [Variable(name, "weight", [CONNECTION.index(name)]) for name in _CHANGING]
    for name, connections in network.connections.items():
        changing = weights if connections.projection.states else _all_weights(connections.netcons)
        ids = connections.projection.number[connections.rows]
        tables.append(Table(f"connection.{name}", ids, connections.netcons, changing))
        if connections.projection.states:
            tables += _further_weights(connections)
    for half in graded:  # a user's file may declare these as parameters, which are not stored
        names = (half.synapse.weight_variable, *half.synapse.presynaptic)
        ids = half.connections.projection.number[half.connections.rows[half.places]]
        inputs = [Variable(name, name, [SCALAR]) for name in names]
        tables.append(Table(f"graded.{half.name}", ids, half.processes, inputs))
    for label, netcons in stimulation.netcons.items():
        holders = Objects(netcons.values())
        tables.append(
            Table(f"input_connection.{label}", np.array([*netcons]), holders, _all_weights(holders))
        )
    return [table for table in tables if table.variables]


def _further_weights(connections: Connections) -> Iterator[Table]:
    """Yield what short-term plasticity, or a user's synapse, keeps after the learned state."""
    projection = connections.projection
    kinds = projection.mechanism[connections.rows]
    for kind, first in zip(*np.unique(kinds, return_index=True), strict=True):
        if indices := list(range(len(CONNECTION), int(connections.netcons[int(first)].wcnt()))):
            places = np.flatnonzero(kinds == kind)
            netcons = Objects(connections.netcons[place] for place in places.tolist())
            name, ids = (
                projection.mechanisms[kind].name,
                projection.number[connections.rows[places]],
            )
            yield Table(f"further.{name}", ids, netcons, [Variable("weights", "weight", indices)])


def _all_weights(netcons: Objects) -> list[Variable]:
    # A user's synapse can change any number of its connection.
    if not len(netcons):
        return []
    return [Variable("weights", "weight", list(range(int(netcons[0].wcnt()))))]


def _membranes(network: Network) -> Iterator[Table]:
    # A place's id counts through its cell's sections, with both ends of each.
    every: list[tuple[int, Any]] = []
    having: dict[str, list[tuple[int, Any]]] = defaultdict(list)
    for cell in network.cells:
        first = cell.gid * _PLACES_PER_CELL
        for section in (sec["hObj"] for sec in cell.secs.values()):
            every.append((first, section))
            for mechanism in section(0.5):
                having[mechanism.name()].append((first + 1, section))
            first += section.nseg + 2
    yield _segments("node", every, True, [Variable("v", "v", [SCALAR])])
    for name, sections in having.items():
        yield _segments(f"membrane.{name}", sections, False, variables_of(name))


def _segments(
    name: str, sections: list[tuple[int, Any]], with_ends: bool, variables: list[Variable]
) -> Table:
    """Return the table of these sections, each of which comes with its first place's id."""
    holders = Segments([section for _, section in sections], with_ends)
    firsts, counts = np.array([first for first, _ in sections], dtype=np.int64), holders.counts
    ids = np.repeat(firsts - (np.cumsum(counts) - counts), counts) + np.arange(len(holders))
    return Table(name, ids, holders, variables)


def _processes(network: Network, stimulation: Stimulation) -> Iterator[Table]:
    for role, connections in network.connections.items():
        projection = connections.projection
        for kind in np.unique(projection.mechanism):
            name = projection.mechanisms[kind].name
            numbers = np.unique(projection.target.process[projection.mechanism == kind])
            holders = connections.processes.some(numbers)
            yield Table(f"{role}.{name}", numbers, holders, variables_of(name))
    placed = {"detector": network.detectors}
    placed |= {f"input.{label}": synapses for label, synapses in stimulation.synapses.items()}
    placed |= {f"switch.{label}": switches for label, switches in stimulation.switches.items()}
    for role, processes in placed.items():
        by_kind: dict[str, list[int]] = defaultdict(list)
        for key, process in processes.items():
            by_kind[process.hname().partition("[")[0]].append(key)
        for mechanism, keys in by_kind.items():
            holders = Objects(processes[key] for key in keys)
            yield Table(f"{role}.{mechanism}", np.array(keys), holders, variables_of(mechanism))


def capture(tables: list[Table]) -> dict[str, Any]:
    """Return this rank's state, as `table/variable` arrays in the order of a rising `table/id`."""
    arrays: dict[str, Any] = {}
    for table in tables:
        order = np.argsort(table.ids, kind="stable")
        arrays[f"{table.name}/id"] = table.ids[order]
        for stored, name, indices in table.variables:
            columns = [table.holders.read(name, index)[order] for index in indices]
            arrays[f"{table.name}/{stored}"] = np.column_stack(columns)
    return arrays


def restore(experiment: Spec, tables: list[Table], parts: Iterable[Mapping[str, Any]]) -> None:
    """Put a freshly initialised simulation into the state that these parts hold between them."""
    wanted = {
        (table.name, each.stored): (table, each) for table in tables for each in table.variables
    }
    values = {key: np.empty((len(t.ids), len(each.indices))) for key, (t, each) in wanted.items()}
    found = dict.fromkeys(wanted, 0)
    for saved in parts:
        for key, (table, variable) in list(wanted.items()):
            if checkpoints.keeps_initial_value(saved, experiment, *key):
                del wanted[key]
                continue
            places, rows = stored_rows(saved, *key, table.ids, len(variable.indices))
            values[key][places] = rows
            found[key] += len(places)
    for key, (table, variable) in wanted.items():
        if found[key] != len(table.ids):
            raise SimulationError(f"the checkpoint lacks {'/'.join(key)}: it is of another network")
        for index, column in zip(variable.indices, values.pop(key).T, strict=True):
            table.holders.write(variable.name, column, index)


def send_again(network: Network, gids: Ints, times: Floats) -> None:
    """Queue the spikes that had been sent, and had not yet arrived."""
    last, half_step = CONNECTION.index("last"), h.dt / 2
    for connections in network.connections.values():
        for row in np.flatnonzero(np.isin(connections.sources, gids)).tolist():
            netcon, source = connections.netcons[row], connections.sources[row]
            sent = times[slice(*np.searchsorted(gids, [source, source + 1]))]
            arrived = netcon.weight[last] + half_step if connections.projection.states else h.t
            for arrival in (sent + netcon.delay).tolist():
                if arrival > arrived:
                    netcon.event(max(arrival, h.t))
