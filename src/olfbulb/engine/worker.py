"""What each rank does: build its cells, simulate, and leave the pieces in the workspace."""

import ctypes
import json
import os
import resource
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from olfbulb.arrays import Floats
from olfbulb.circuit import build_circuit
from olfbulb.engine import mpi
from olfbulb.engine.balance import evenness
from olfbulb.engine.costs import pauses_every_ms
from olfbulb.errors import SimulationError
from olfbulb.forms import Form, derive
from olfbulb.mechanisms import compiled
from olfbulb.results import load_learned
from olfbulb.results.folder import Workspace, whole_file
from olfbulb.results.handover import take_share
from olfbulb.results.pieces import read_states
from olfbulb.schema import Spec
from olfbulb.schema.mod_usage import without_checkpoints

if TYPE_CHECKING:
    from olfbulb.engine.simulation import Simulation

# A module-level function with the arguments of `work`.
Task = Callable[[Workspace, int, Callable[[float], None] | None], None]

_TABLES: list[Floats] = []  # the mechanisms have only their addresses, so they must stay alive


def prepare(experiment: Spec) -> Form:
    learned = load_learned(experiment.weights_from) if experiment.weights_from else None
    return derive(experiment, build_circuit(experiment, learned))


def stops(experiment: Spec, start_ms: int) -> list[int]:
    """The times at which the simulation pauses to write, with the first and the last."""
    intervals = pauses_every_ms(experiment)
    pauses = {time for every in intervals for time in range(0, experiment.duration, every)}
    pauses |= {period.start_ms for period in experiment.timeline}
    return [start_ms, *sorted(time for time in pauses if time > start_ms), experiment.duration]


def start_neuron(form: Form, size: int, mod_files: dict[str, str] | None = None) -> None:
    """Start NEURON with the form's mechanisms, or with these."""
    library = compiled(mod_files or form.mod_files(), form.coreneuron)
    os.environ["NEURON_MODULE_OPTIONS"] = "-nogui"
    os.environ["OMP_NUM_THREADS"] = "1"  # CoreNEURON's threads are our cache blocks
    if library.coreneuron:
        os.environ["CORENEURONLIB"] = str(library.coreneuron)
    from neuron import h

    if size > 1:
        h.nrnmpi_init()
    if not h.nrn_load_dll(str(library.neuron)):
        raise SimulationError(f"cannot load {library.neuron}: remove its folder, and run again")
    for variable, table in form.tables().items():
        _TABLES.append(table)
        setattr(h, variable, table.ctypes.data)
    mpi.check_size(int(h.ParallelContext().nhost()), size)


def work(workspace: Workspace, size: int, on_stop: Callable[[float], None] | None = None) -> None:
    """Simulate as one of `size` ranks. Without `on_stop`, the time goes to standard output."""
    began = time.perf_counter()
    rank = 0
    if size > 1:
        from mpi4py import MPI  # it has been joined

        rank = MPI.COMM_WORLD.Get_rank()
    share = take_share(workspace, rank)
    form = share.form
    build_seconds = time.perf_counter() - began
    start_neuron(form, size)
    from netpyne import sim

    from olfbulb.engine.simulation import Simulation

    began = time.perf_counter()
    simulation = Simulation(share, prints_time=on_stop is None)
    # Never freed: as Python exits, NEURON would search a list of all spike sources for each one.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(simulation))
    build_seconds += time.perf_counter() - began
    cpu_began = time.process_time()
    simulate_seconds = _simulate(simulation, workspace, on_stop if rank == 0 else None)
    cpu_seconds = time.process_time() - cpu_began
    planned, measured = simulation.loads()
    solver = simulation.solver()
    memory = sim.pc.py_gather(round(peak_memory_mb()), 0)
    if sim.rank == 0:
        steps = form.experiment.duration / form.experiment.dt
        measurements = {
            "ranks": size,
            "solver": solver,
            "exchange": simulation.exchange(),
            "build_seconds": round(build_seconds, 2),
            "simulate_seconds": round(simulate_seconds, 2),
            "peak_memory_mb": sum(memory),
            "peak_memory_mb_by_rank": memory,
            "load_balance": {
                "planned": evenness(planned),
                "measured": evenness(measured),
                "cpu_seconds": round(cpu_seconds, 2),  # rank 0's, since the last start
                "busy_seconds": [each and round(each * steps, 2) for each in measured],
            },
        }
        with whole_file(workspace.measurements) as path:
            path.write_text(json.dumps(measurements))
    sim.pc.barrier()


def _simulate(
    simulation: "Simulation", workspace: Workspace, on_stop: Callable[[float], None] | None
) -> float:
    """Go from the checkpoint, or from 0, to the end. Return the seconds that all of it took."""
    experiment = simulation.network.form.experiment
    start, earlier_seconds = 0, 0.0
    if workspace.checkpoint.exists():
        start, earlier_seconds = simulation.restore(workspace)
    began = time.perf_counter() - earlier_seconds

    # Not at each trial's, as hundreds of copies would fill a large run's folder.
    ends = {p.end_ms for p in experiment.timeline if p.end_ms <= experiment.phases_ms}
    ends.add(experiment.duration)

    def write(first_step: int, stop: int) -> None:
        weights = stop % experiment.weights_every_ms == 0 or stop in ends
        simulation.write_piece(workspace, first_step, stop, weights)
        if on_stop:
            on_stop(stop)

    can_capture = not without_checkpoints(experiment)
    if start == 0:
        write(0, 0)
    for now, stop in pairwise(stops(experiment, start)):
        simulation.enter(now, partial(read_states, workspace))
        simulation.advance(now, stop)
        write(round(now / experiment.dt) + 1, stop)
        due = stop % experiment.checkpoint_every_ms == 0 and stop < experiment.duration
        if due and can_capture:
            simulation.write_checkpoint(workspace, stop, time.perf_counter() - began)
    return time.perf_counter() - began


def peak_memory_mb() -> float:
    # Linux's ru_maxrss starts from the parent's, which can be a large notebook.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20  # macOS counts bytes
