"""The whole state of a simulation as named arrays, which any number of ranks can take up.

NEURON's SaveState would tie a checkpoint to one build of the mechanisms and one rank count.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Floats, Ints
from olfbulb.engine.bulk import SCALAR, Holders, Objects, Segments
from olfbulb.engine.network import Network
from olfbulb.engine.stimulation import Stimulation
from olfbulb.errors import SimulationError
from olfbulb.mechanisms.synapses import CONNECTION
from olfbulb.migrations import checkpoints
from olfbulb.results.checkpoint import stored_rows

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
def _variables(mechanism: str) -> list[Variable]:
    found, name = [], h.ref("")
    for kind in (_ALL,) if mechanism.endswith("_ion") else (_ASSIGNED, _STATE):
        standard = h.MechanismStandard(mechanism, kind)
        for index in range(int(standard.count())):
            length = int(standard.name(name, index))
            indices = list(range(length)) if length > 1 else [SCALAR]
            found.append(Variable(name[0].removesuffix(f"_{mechanism}"), name[0], indices))
    return found


def tables_of(network: Network, stimulation: Stimulation) -> list[Table]:
    """Everything that holds a part of the state."""
    tables = [*_membranes(network), *_processes(network, stimulation)]
    weights = [Variable(name, "weight", [CONNECTION.index(name)]) for name in _CHANGING]
    for name, connections in network.connections.items():
        changing = weights if connections.projection.states else _all_weights(connections.netcons)
        tables.append(Table(f"connection.{name}", connections.rows, connections.netcons, changing))
    for label, netcons in stimulation.netcons.items():
        holders = Objects(netcons.values())
        tables.append(
            Table(f"input_connection.{label}", np.array([*netcons]), holders, _all_weights(holders))
        )
    return [table for table in tables if table.variables]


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
        yield _segments(f"membrane.{name}", sections, False, _variables(name))


def _segments(
    name: str, sections: list[tuple[int, Any]], with_ends: bool, variables: list[Variable]
) -> Table:
    """Return the table of these sections, each of which comes with its first place's id."""
    holders = Segments([section for _, section in sections], with_ends)
    firsts, counts = np.array([first for first, _ in sections], dtype=np.int64), holders.counts
    ids = np.repeat(firsts - (np.cumsum(counts) - counts), counts) + np.arange(len(holders))
    return Table(name, ids, holders, variables)


def _processes(network: Network, stimulation: Stimulation) -> Iterator[Table]:
    placed = {half: connections.processes for half, connections in network.connections.items()}
    placed["detector"] = network.detectors
    placed |= {f"input.{label}": synapses for label, synapses in stimulation.synapses.items()}
    placed |= {f"switch.{label}": switches for label, switches in stimulation.switches.items()}
    for role, processes in placed.items():
        by_kind: dict[str, list[int]] = defaultdict(list)
        for key, process in processes.items():
            by_kind[process.hname().partition("[")[0]].append(key)
        for mechanism, keys in by_kind.items():
            holders = Objects(processes[key] for key in keys)
            yield Table(f"{role}.{mechanism}", np.array(keys), holders, _variables(mechanism))


def capture(tables: list[Table], recent: tuple[Ints, Floats]) -> dict[str, Any] | None:
    """The state, on rank 0, as `table/variable` arrays in the order of `table/id`.

    `recent` are the gids and times of this rank's spikes that may still be on their way.
    """
    local: dict[str, Any] = {"recent_spikes/id": recent[0], "recent_spikes/time_ms": recent[1]}
    for table in tables:
        local[f"{table.name}/id"] = table.ids
        for stored, name, indices in table.variables:
            columns = [table.holders.read(name, index) for index in indices]
            local[f"{table.name}/{stored}"] = np.column_stack(columns)
    ranks = sim.pc.py_gather(local, 0) if sim.nhosts > 1 else [local]
    if sim.rank:
        return None
    names = sorted({name for rank in ranks for name in rank})
    joined = {
        name: np.concatenate([rank.pop(name) for rank in ranks if name in rank]) for name in names
    }
    order = {
        name: np.argsort(joined[name], kind="stable") for name in names if name.endswith("/id")
    }
    return {name: joined.pop(name)[order[f"{name.partition('/')[0]}/id"]] for name in names}


def restore(network: Network, tables: list[Table], saved: Mapping[str, Any]) -> None:
    """Put a freshly initialised simulation into the `saved` state."""
    for table in tables:
        for stored, name, indices in table.variables:
            if checkpoints.keeps_initial_value(saved, network.form.experiment, table.name, stored):
                continue
            rows = stored_rows(saved, table.name, stored, table.ids, len(indices))
            if rows is None:
                raise SimulationError(
                    f"the checkpoint lacks {table.name}/{stored}: it is of another network"
                )
            for index, column in zip(indices, rows.T, strict=True):
                table.holders.write(name, column, index)
    _send_again(network, saved["recent_spikes/id"], saved["recent_spikes/time_ms"])


def _send_again(network: Network, gids: Ints, times: Floats) -> None:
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
