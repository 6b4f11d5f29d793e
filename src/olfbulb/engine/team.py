"""Working as one of the ranks that the user's own mpiexec or srun started."""

import contextlib
import os
import signal
import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from olfbulb.engine import mpi, worker
from olfbulb.errors import InputError, SimulationError, cause_of
from olfbulb.results.folder import Workspace

T = TypeVar("T")


class Team:
    """Without such a launcher, a team of one."""

    _has_worked = False

    def __init__(self) -> None:
        self.size, _ = mpi.launched() or (1, 0)
        self.leads = mpi.leads()
        if Team._has_worked:
            raise InputError(
                "under mpiexec or srun a process can make one run only, as NEURON cannot unload a "
                "model. Start Python without mpiexec, and give ranks= to each run."
            )
        self._world: Any = mpi.join(self.size) if self.size > 1 else None

    def by_leader(self, task: Callable[[], T]) -> T:
        """Do `task` on rank 0. Every rank gets its result, or its error."""
        if not self._world:
            return task()
        answer: Any = None
        if self.leads:
            try:
                answer = task()
            except (InputError, SimulationError) as error:
                answer = error
            except Exception as error:
                answer = SimulationError(cause_of(error))
        answer = self._world.bcast(answer)
        if isinstance(answer, Exception):
            raise answer
        result: T = answer
        return result

    def work(self, workspace: Workspace, on_time: Callable[[float], None]) -> None:
        Team._has_worked = True
        # Python's own handler would wait for the simulator to pause.
        handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            with _output_to(workspace):
                worker.work(workspace, self.size, on_time)
        except Exception as error:
            cause = cause_of(error)
            print(f"error: the simulation failed: {cause}", file=sys.stderr, flush=True)
            self._world.Abort(1)
        finally:
            signal.signal(signal.SIGINT, handler)


@contextlib.contextmanager
def _output_to(workspace: Workspace) -> Iterator[None]:
    """Send what NEURON and NetPyNE print to the log."""
    sys.stdout.flush()
    kept = os.dup(1)
    with workspace.log.open("a", encoding="utf-8") as log, contextlib.redirect_stdout(log):
        os.dup2(log.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(kept, 1)
            os.close(kept)
