"""What each rank does: build its cells, simulate, and leave the pieces in the workspace."""

import contextlib
import json
import os
import resource
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil

from olfbulb.circuit import build_circuit
from olfbulb.engine import mpi
from olfbulb.errors import InputError, SimulationError
from olfbulb.forms import Form, derive
from olfbulb.mechanisms import compiled
from olfbulb.results import load_learned
from olfbulb.results.folder import Workspace, whole_file
from olfbulb.results.pieces import save_piece
from olfbulb.spec import Experiment, resolve

FAILURE = "@failure"
MEASUREMENTS = "measurements.json"
LONGEST_STRETCH_MS = 500


def prepare(experiment: Experiment) -> Form:
    learned = load_learned(experiment.weights_from) if experiment.weights_from else None
    return derive(experiment, build_circuit(experiment, learned))


def stops(experiment: Experiment) -> list[int]:
    """The times, in ms, at which the simulation pauses to write."""
    end = experiment.duration
    pauses = {*range(0, end, LONGEST_STRETCH_MS), *range(0, end, experiment.weights_every_ms)}
    return [*sorted(pauses), end]


def start_neuron(form: Form, size: int) -> None:
    library = compiled(form.mod_files(), form.coreneuron)
    os.environ["NEURON_MODULE_OPTIONS"] = "-nogui"
    os.environ["OMP_NUM_THREADS"] = "1"  # CoreNEURON's threads are our cache blocks
    if library.coreneuron:
        os.environ["CORENEURONLIB"] = str(library.coreneuron)
    from neuron import h

    if size > 1:
        h.nrnmpi_init()
    if not h.nrn_load_dll(str(library.neuron)):
        raise SimulationError(f"cannot load {library.neuron}: remove its folder, and run again")
    mpi.check_size(int(h.ParallelContext().nhost()), size)


def work(workspace: Workspace, size: int, on_stop: Callable[[float], None] | None = None) -> None:
    """Simulate as one of `size` ranks. Without `on_stop`, the time goes to standard output."""
    began = time.perf_counter()
    experiment = resolve(workspace.experiment)
    form = prepare(experiment)
    drawn = time.perf_counter()
    start_neuron(form, size)
    from netpyne import sim

    from olfbulb.engine.simulation import Simulation

    began += time.perf_counter() - drawn  # imports are not part of the build
    simulation = Simulation(form, size)
    if sim.rank == 0 and on_stop is None:
        simulation.heartbeat.every = 5
    sim.pc.barrier()
    built = time.perf_counter()
    now = None
    for stop in stops(experiment):
        if now is not None:
            simulation.advance(now, stop)
        first = 0 if now is None else round(now / experiment.dt) + 1
        weights = stop % experiment.weights_every_ms == 0 or stop == experiment.duration
        if piece := simulation.recorder.take(first, round(stop / experiment.dt), weights):
            save_piece(workspace, stop, piece)
            if on_stop:
                on_stop(stop)
        now = stop
    memory = sim.pc.allreduce(_peak_memory_mb(), 1)
    if sim.rank == 0:
        measured = {
            "ranks": size,
            "build_seconds": round(built - began, 2),
            "simulate_seconds": round(time.perf_counter() - built, 2),
            "peak_memory_mb": round(memory),
        }
        with whole_file(workspace.path / MEASUREMENTS) as path:
            path.write_text(json.dumps(measured))
    sim.pc.barrier()


def _peak_memory_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 2**20 if sys.platform == "darwin" else peak / 2**10


def cause_of(error: BaseException) -> str:
    """One line on what went wrong. The traceback of a surprise goes to the log."""
    if isinstance(error, InputError | SimulationError):
        return str(error)
    traceback.print_exception(error, file=sys.stdout)
    return f"{type(error).__name__}: {error}".splitlines()[0]


def _end_with(parent: int) -> None:
    """Do not outlive the process that wants the result, even if it is killed outright."""

    def watch() -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    # No thread runs while NEURON simulates; then the heartbeat meets the broken pipe.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)


def main() -> None:
    workspace, size = Workspace(Path(sys.argv[1])), int(sys.argv[2])
    _end_with(int(sys.argv[3]))
    del sys.argv[1:]  # NetPyNE reads them
    world: Any = None
    try:
        world = mpi.join(size) if size > 1 else None
        work(workspace, size)
    except BaseException as error:
        print(f"\n{FAILURE} {cause_of(error)}", flush=True)
        if world:
            world.Abort(1)  # or the others would wait for this rank for ever
        os._exit(1)
    sys.stdout.flush()
    if world:
        from mpi4py import MPI

        MPI.Finalize()
    os._exit(0)  # taking a large network apart object by object is slow


if __name__ == "__main__":
    main()
