"""The whole state of a simulation as named arrays, which any number of ranks can take up.

NEURON's SaveState would tie a checkpoint to one build of the mechanisms and one rank count.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from netpyne import sim
from neuron import h

from olfbulb.arrays import Floats, Ints
from olfbulb.engine.network import Network
from olfbulb.engine.stimulation import Stimulation
from olfbulb.errors import SimulationError
from olfbulb.mechanisms.synapses import CONNECTION

_CHANGING = ("p", "last", "spikes")  # of a connection
_PLACES_PER_CELL = 2**32
_ALL, _ASSIGNED, _STATE = 0, 2, 3  # NEURON's kinds of variable

# A name, the ids and objects of this rank, and each variable's name and length.
Table = tuple[str, list[int], list[Any], list[tuple[str, int]]]


@cache
def _variables(mechanism: str) -> list[tuple[str, int]]:
    found, name = [], h.ref("")
    for kind in (_ALL,) if mechanism.endswith("_ion") else (_ASSIGNED, _STATE):
        standard = h.MechanismStandard(mechanism, kind)
        for index in range(int(standard.count())):
            length = int(standard.name(name, index))
            found.append((name[0].removesuffix(f"_{mechanism}"), length))
    return found


def _tables(network: Network, stimulation: Stimulation) -> Iterator[Table]:
    nodes: tuple[list[int], list[Any]] = ([], [])
    groups: dict[tuple[str, str], tuple[list[int], list[Any]]] = defaultdict(lambda: ([], []))

    def add(role: str, mechanism: str, key: int, holder: Any) -> None:
        ids, holders = groups[role, mechanism]
        ids.append(key)
        holders.append(holder)

    for cell in network.cells:
        segments = (node for sec in cell.secs.values() for node in sec["hObj"].allseg())
        for key, node in enumerate(segments, cell.gid * _PLACES_PER_CELL):
            nodes[0].append(key)
            nodes[1].append(node)
            for mechanism in node if 0 < node.x < 1 else ():
                add("membrane", mechanism.name(), key, mechanism)
    placed = {half: connections.processes for half, connections in network.connections.items()}
    placed["detector"] = network.detectors
    placed |= {f"input.{label}": synapses for label, synapses in stimulation.synapses.items()}
    for role, processes in placed.items():
        for key, process in processes.items():
            add(role, process.hname().partition("[")[0], key, process)
    yield "node", *nodes, [("v", 1)]
    for (role, mechanism), (ids, holders) in groups.items():
        if variables := _variables(mechanism):
            yield f"{role}.{mechanism}", ids, holders, variables


def capture(
    network: Network, stimulation: Stimulation, recent: tuple[Ints, Floats]
) -> dict[str, Any] | None:
    """The state, on rank 0, as `table/variable` arrays in the order of `table/id`.

    `recent` are the gids and times of this rank's spikes that may still be on their way.
    """
    local: dict[str, Any] = {"recent_spikes/id": recent[0], "recent_spikes/time_ms": recent[1]}
    for table, ids, holders, variables in _tables(network, stimulation):
        local[f"{table}/id"] = np.array(ids, dtype=np.int64)
        for name, length in variables:
            values = (getattr(holder, name) for holder in holders)
            if length > 1:
                values = (array[i] for array in values for i in range(length))
            elif _is_array(holders[0], name):
                values = (array[0] for array in values)
            local[f"{table}/{name}"] = np.fromiter(values, float).reshape(-1, length)
    for half, connections in network.connections.items():
        local[f"connection.{half}/id"] = connections.rows
        local |= {f"connection.{half}/{name}": connections.read(name) for name in _CHANGING}
    ranks = sim.pc.py_gather(local, 0)
    if sim.rank:
        return None
    names = sorted({name for rank in ranks for name in rank})
    joined = {
        name: np.concatenate([rank[name] for rank in ranks if name in rank]) for name in names
    }
    order = {
        name: np.argsort(joined[name], kind="stable") for name in names if name.endswith("/id")
    }
    return {name: joined.pop(name)[order[f"{name.partition('/')[0]}/id"]] for name in names}


def _is_array(holder: Any, name: str) -> bool:
    return not isinstance(getattr(holder, name), float)


def restore(network: Network, stimulation: Stimulation, saved: Any) -> None:
    """Put a freshly initialised simulation into the `saved` state."""

    stored_ids = cache(lambda table: saved[f"{table}/id"])  # each look-up reads the file

    def column(table: str, ids: Any, name: str) -> list[Any]:
        if f"{table}/{name}" not in saved or not np.isin(ids, stored_ids(table)).all():
            raise SimulationError(f"the checkpoint lacks {table}/{name}: it is of another network")
        return list(saved[f"{table}/{name}"][np.searchsorted(stored_ids(table), ids)].tolist())

    for table, ids, holders, variables in _tables(network, stimulation):
        for name, _ in variables:
            is_array = _is_array(holders[0], name)
            for holder, values in zip(holders, column(table, ids, name), strict=True):
                if is_array:
                    for index, value in enumerate(values):
                        getattr(holder, name)[index] = value
                else:
                    setattr(holder, name, values[0])
    for half, connections in network.connections.items():
        for name in _CHANGING:
            connections.write(name, column(f"connection.{half}", connections.rows, name))
    _send_again(network, saved["recent_spikes/id"], saved["recent_spikes/time_ms"])


def _send_again(network: Network, gids: Ints, times: Floats) -> None:
    """Queue the spikes that had been sent, and had not yet arrived."""
    last, half_step = CONNECTION.index("last"), h.dt / 2
    for connections in network.connections.values():
        for row in np.flatnonzero(np.isin(connections.sources, gids)).tolist():
            netcon, source = connections.netcons[row], connections.sources[row]
            sent = times[slice(*np.searchsorted(gids, [source, source + 1]))]
            for arrival in (sent + netcon.delay).tolist():
                if arrival > netcon.weight[last] + half_step:
                    netcon.event(max(arrival, h.t))
