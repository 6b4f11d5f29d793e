"""What the workers do: measure some cells, or search. Each rank has a share of the cells."""

import os
import pickle
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from olfbulb.analysis.features import Voltage
from olfbulb.arrays import Floats
from olfbulb.engine.worker import start_neuron
from olfbulb.fitting import protocols
from olfbulb.fitting.copies import Copies, cheapened, mod_files
from olfbulb.fitting.evidence import Evidence, Found
from olfbulb.fitting.free_values import FreeValues
from olfbulb.fitting.optimiser import History, Optimiser
from olfbulb.mechanisms.instruments import TIME_MARKER
from olfbulb.readers.current_clamp import Sweep
from olfbulb.results.folder import Workspace
from olfbulb.schema import Spec
from olfbulb.schema.cell_fit import Search
from olfbulb.schema.cells import Cell

if TYPE_CHECKING:
    from olfbulb.engine.bench import Bench

TASK, ANSWER = "task.pickle", "answer.pickle"  # ours alone, and so safe to unpickle
FINALISTS = 8
OnStop = Callable[[float], None] | None


class Measuring(NamedTuple):
    single: Spec
    cells: list[Cell]
    evidence: Evidence


class Searching(NamedTuple):
    single: Spec
    free: FreeValues
    search: Search
    fitted: Evidence
    evidence: Evidence  # with what is left out
    history: History
    history_file: Path


class Outcome(NamedTuple):
    point: Floats | None  # None if nothing did better than the model's own cell
    before: Found
    after: Found


def leave(workspace: Workspace, name: str, value: object) -> None:
    (workspace.path / name).write_bytes(pickle.dumps(value))


def pick_up(workspace: Workspace, name: str) -> Any:
    return pickle.loads((workspace.path / name).read_bytes())


def measure_cells(workspace: Workspace, size: int, on_stop: OnStop = None) -> None:
    task: Measuring = pick_up(workspace, TASK)
    team = _Team(task.single, size, len(task.cells))
    found = team.examiner(task.single, task.evidence)(task.cells)
    if team.leads:
        leave(workspace, ANSWER, found)


def search_cell(workspace: Workspace, size: int, on_stop: OnStop = None) -> None:
    task: Searching = pick_up(workspace, TASK)
    free, search = task.free, task.search
    team = _Team(task.single, size, max(search.population, FINALISTS))
    examine = team.examiner(cheapened(task.single, search), task.fitted, search)
    # Every rank has an optimiser, and rank 0's proposals count, as processors may round apart.
    optimiser = Optimiser(free.start, search, task.history)
    for generation in range(len(task.history.points), search.generations):
        points = team.of_leader(optimiser.ask())
        found = examine([free.cell(point) for point in points])
        optimiser.tell([task.fitted.distance(each.values) for each in found])
        if team.leads:
            optimiser.history.write(task.history_file)
            (on_stop or _print_progress)(generation + 1)
    # The search may have had a coarser step, so the last choice is made with the model's own.
    points = team.of_leader([optimiser.centre, *optimiser.history.best_points(FINALISTS - 2)])
    finalists = [*task.single.cellParams.values(), *map(free.cell, points)]
    found = team.examiner(task.single, task.evidence, with_traces=True)(finalists)
    best = int(np.argmin([task.fitted.distance(each.values) for each in found]))
    if team.leads:
        leave(workspace, ANSWER, Outcome([None, *points][best], found[0], found[best]))


def _print_progress(generations: float) -> None:
    print(TIME_MARKER, generations, flush=True)


class _Team:
    """The ranks. Each simulates on its own, and they share only what they have found."""

    def __init__(self, single: Spec, size: int, most_cells: int) -> None:
        form = Copies(single, 1).form(list(single.cellParams.values()))
        os.environ["NEURON_INIT_MPI"] = "0"  # or NEURON would have the ranks keep in step
        start_neuron(form, 1, mod_files(form))
        from olfbulb.engine.bench import TableRoom

        self._room = TableRoom(form, most_cells // size + 1)
        self._size, self._rank, self._world = size, 0, None
        if size > 1:
            from mpi4py import MPI

            self._world, self._rank = MPI.COMM_WORLD, MPI.COMM_WORLD.Get_rank()
        self.leads = self._rank == 0

    def of_leader(self, points: list[Floats]) -> list[Floats]:
        return self._world.bcast(points) if self._world else points

    def examiner(
        self,
        single: Spec,
        evidence: Evidence,
        search: Search | None = None,
        with_traces: bool = False,
    ) -> Callable[[Sequence[Cell]], list[Found]]:
        """Return a function that gives every rank what each of some cells was found to do."""
        from olfbulb.engine.bench import Bench

        copies, search = cache(lambda count: Copies(single, count)), search or Search()

        def examine(cells: Sequence[Cell]) -> list[Found]:
            found, share = [], np.array_split(np.arange(len(cells)), self._size)[self._rank]
            if own := [cells[index] for index in share]:
                with Bench(copies(len(own)).form(own), self._room, search.quiet_dt) as bench:
                    found = _examine(bench, evidence, search, with_traces)
            shares = self._world.allgather(found) if self._world else [found]
            return [each for share in shares for each in share]

        return examine


class _Rig:
    """A bench as the studies' protocols use it."""

    def __init__(self, bench: "Bench") -> None:
        self._bench, self.size, self.clamp = bench, bench.size, bench.clamp

    def inject(
        self, celsius: float, na: Floats, step_ms: float, after_ms: float, quiet: bool = False
    ) -> list[Voltage]:
        from olfbulb.engine.bench import Stretch

        stretches = [Stretch(step_ms, na, quiet), *([Stretch(after_ms)] if after_ms else [])]
        time, voltages = self._bench.sweep(celsius, stretches)
        return [Voltage(time, v) for v in voltages]


def _examine(bench: "Bench", evidence: Evidence, search: Search, with_traces: bool) -> list[Found]:
    within = search.rheobase_within or protocols.RHEOBASE_WITHIN
    found = [Found(own, {}) for own in protocols.measure(evidence.studies, _Rig(bench), within)]
    for name, sweep in evidence.sweeps.items():
        for own, trace in zip(found, _played(bench, sweep, evidence.celsius), strict=True):
            own.values[name] = evidence.targets[name].measure(trace)
            if with_traces:
                own.traces[name] = trace
    return found


def _played(bench: "Bench", sweep: Sweep, celsius: float) -> list[Voltage]:
    """Return each cell's answer to the sweep's current, after a rest at its holding current."""
    from olfbulb.engine.bench import Stretch

    def current(time_ms: Floats) -> Floats:
        return sweep.injected_na[np.searchsorted(sweep.time_ms, time_ms, "right") - 1]

    stretch = Stretch(float(sweep.time_ms[-1]), current)
    time, voltages = bench.sweep(celsius, [stretch], sweep.before_na)
    return [Voltage(time, v) for v in voltages]
