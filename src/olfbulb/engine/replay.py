"""A worker that simulates a few cells again, fed with the spikes that the others fired then."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from olfbulb.arrays import at_borders, middles
from olfbulb.circuit import build_circuit
from olfbulb.engine.balance import share_of
from olfbulb.engine.worker import start_neuron, stops
from olfbulb.forms import Form, derive
from olfbulb.results.folder import Workspace
from olfbulb.results.learned import learned_in_run
from olfbulb.results.reader import Triggers, states_at
from olfbulb.schema.cells import CALCIUM_INSIDE

if TYPE_CHECKING:
    from olfbulb.engine.network import Network
    from olfbulb.engine.tapes import Reader, Tapes

TASK, OUTCOME = "replay.json", "replay.npz"
ENDS = "ends_mv"  # the voltage at the steps' ends, which moves the gates
CALCIUM_MM = "cai_mm"
FOLDED = "_folded_us"  # after a second-order step, that of the next one's middle


def as_it_began(folder: Path, duration_ms: int | None) -> Form:
    """Return a run's form at its start, from its own folder, whatever it started from."""
    learned = replace(learned_in_run(str(folder)), states=states_at(folder, 0))
    changes: dict[str, Any] = {"weights_digest": None, "recordCells": [], "record_events": False}
    changes |= {"recordLFP": None, "duration": duration_ms or learned.experiment.duration}
    experiment = learned.experiment.model_copy(update=changes)
    return derive(experiment, build_circuit(experiment, learned))


def replay(workspace: Workspace) -> None:
    task = json.loads((workspace.path / TASK).read_text(encoding="utf-8"))
    folder = Path(task["run"])
    form, triggers = as_it_began(folder, task["duration_ms"]), Triggers(folder)
    start_neuron(form, 1)
    from neuron import h

    from olfbulb.engine.simulation import Simulation
    from olfbulb.engine.tapes import Tapes, summed

    tapes = Tapes(bool(form.experiment.hParams.secondorder))
    readers: dict[str, list[Reader]] = defaultdict(list)

    def watch(network: "Network", inputs: dict[str, dict[int, Any]]) -> None:
        for label, *site in task["sites"]:
            for name, read in _variables(tapes, network, inputs, *site):
                readers[f"{label}/{name}"].append(read)

    simulation = Simulation(share_of(form, np.array(task["cells"])), True, watch)
    rows: dict[str, list[Any]] = defaultdict(list)
    for name, parts in readers.items():
        rows[name].append(summed(parts)(1)[1])
    dt = form.experiment.dt
    for now, stop in pairwise(stops(form.experiment, 0)):
        tapes.rewind()
        simulation.enter(now, lambda then: states_at(folder, then))
        _queue(simulation.network, triggers, now, stop, h.t)
        simulation.advance(now, stop)
        first, last = round(now / dt) + 1, round(stop / dt)
        _, piece = simulation.recorder.take(first, last, False)
        for name in ("spikes/cell", "spikes/time_ms"):
            rows[name].append(piece[name])
        for name, parts in readers.items():
            values = at_borders(*summed(parts)(last - first + 1))
            if now > 0 and tapes.second_order:
                rows[name][-1][-1] = middles(rows[name][-1][-1], values[0])
            rows[name].append(values[1:])
    arrays: dict[str, Any] = {name: np.concatenate(parts) for name, parts in rows.items()}
    np.savez(workspace.path / OUTCOME, **arrays)


def _queue(network: "Network", triggers: Triggers, start_ms: int, end_ms: int, now: float) -> None:
    """Queue what arrives in this stretch from the cells that are not simulated."""
    dt = network.form.experiment.dt
    for connections in network.connections.values():
        for place, source in enumerate(connections.sources.tolist()):
            if not network.sends(source):
                netcon = connections.netcons[place]
                arrivals = triggers.times_of(source) + netcon.delay
                due = (arrivals >= start_ms - dt / 2) & (arrivals < end_ms - dt / 2)
                for time in arrivals[due].tolist():
                    netcon.event(max(time, now))


def _variables(
    tapes: "Tapes",
    network: "Network",
    inputs: dict[str, dict[int, Any]],
    cell: int,
    sec: str,
    loc: float,
    spine: int | None,
) -> Iterator[tuple[str, "Reader"]]:
    """Yield a site's voltage, and its synapses' conductances in µS. Those of one name add up."""
    segment = network.cell(cell).at(sec, loc)
    yield "v_mv", tapes.voltage(segment)
    if hasattr(segment, CALCIUM_INSIDE):
        yield CALCIUM_MM, tapes.at_ends(segment, CALCIUM_INSIDE)
    placed: list[tuple[str, Mapping[int, Any]]] = [
        (each.projection.rule or name, each.processes) for name, each in network.connections.items()
    ]
    if spine is None:
        placed += inputs.items()
        yield ENDS, tapes.at_ends(segment, "v")
    else:
        process = network.connections["excitatory"].processes[spine]
        placed = [("excitatory", {spine: process})]
        if hasattr(process, "v_head"):  # folded: add the drop along its neck
            head, base = tapes.at_ends(process, "v_head"), tapes.at_ends(segment, "v")
            yield "v_mv", lambda steps: head(steps) - base(steps)
    for label, processes in placed:
        for process in (p for p in processes.values() if p.get_segment() == segment):
            if hasattr(process, "shown"):
                process.shown = 1
            if hasattr(process, "v_head"):
                yield f"{label}{FOLDED}", tapes.at_ends(process, "g")
                continue
            for name in ("g",) if hasattr(process, "g") else ("g_ampa", "g_nmda"):
                if hasattr(process, name):  # a user's synapse may have none of them
                    yield f"{label}_us", tapes.of_synapse(process, name)
