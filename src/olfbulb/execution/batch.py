"""Many runs at once, each in a process of its own."""

import queue
import threading
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from olfbulb.engine import costs, launch, launchers
from olfbulb.errors import DiskFullError, InputError, SimulationError
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.schema import Spec
from olfbulb.schema.steps import with_step

RUNS = "runs"  # the folder that holds them


@dataclass(frozen=True)
class Point:
    values: dict[str, Any]  # as the user gave them, by key
    experiment: Spec
    folder: Path


def choose_jobs(points: list[Point], wanted: int | None) -> int:
    """How many runs go at once: one to a core, as far as the memory allows."""
    launchers.require_one_process(
        "a sweep starts its own processes: use --task in a job array, not MPI"
    )
    if wanted is not None:
        launch.check_processes("--jobs", wanted)
        return wanted
    waiting = {repr(p.values): p.experiment for p in points}
    largest = max((costs.memory_mb(with_step(each), 1) for each in waiting.values()), default=1)
    cores = launch.cores()
    return max(1, min(cores, int(costs.available_mb(cores + 1) // largest)))


def run_points(
    points: list[Point], jobs: int, reports: bool = True
) -> Generator[tuple[Point, str | None], None, None]:
    """Yield each point as it ends, with the cause if it failed.

    After an interruption no further run starts, though Python may go on, as in a notebook. A full
    disk ends them all in the same way, with a DiskFullError.
    """
    abandoned = threading.Event()
    waiting: queue.SimpleQueue[Point | None] = queue.SimpleQueue()
    ended: queue.SimpleQueue[tuple[Point, str | None] | DiskFullError] = queue.SimpleQueue()

    def work() -> None:
        while (point := waiting.get()) and not abandoned.is_set():
            try:
                ended.put((point, _attempt(point, reports)))
            except DiskFullError as error:
                abandoned.set()
                ended.put(error)

    for item in (*points, *[None] * jobs):
        waiting.put(item)
    # The simulations are in worker processes, which end when this one does, however it ends.
    for _ in range(jobs):
        threading.Thread(target=work, daemon=True).start()
    try:
        for _ in points:
            if isinstance(news := ended.get(), DiskFullError):
                raise news
            yield news
    finally:
        abandoned.set()


def _attempt(point: Point, report: bool) -> str | None:
    try:
        run_experiment(
            point.experiment, Options(point.folder, ranks=1, resume=True, with_report=report)
        )
    except DiskFullError:
        raise
    except (InputError, SimulationError) as error:
        return str(error)
    except Exception as error:  # one run's surprise must not leave the sweep waiting for it
        return f"{type(error).__name__}: {error}"
    return None
