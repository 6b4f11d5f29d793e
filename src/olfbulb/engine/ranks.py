"""Working as one of the ranks that the user's own mpiexec or srun started."""

import contextlib
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from olfbulb.circuit.spreading import helped_by
from olfbulb.disk import writing
from olfbulb.engine import launchers, mpi, worker
from olfbulb.errors import InputError, SimulationError, cause_of
from olfbulb.results.folder import Workspace

T = TypeVar("T")


class Ranks:
    """The ranks that share a run: those of the launcher's job, or else this process alone."""

    _has_worked = False

    def __init__(self, ranks: int | None, alone: bool = False) -> None:
        """Join the launcher's job, unless the run is `alone` or the user asked for one rank."""
        job = launchers.launched()
        self._world: Any = None
        if alone:
            launchers.speak_for_itself()
            if job and job.rank == 1:  # rank 0 cannot always know that there are others
                warnings.warn("each process that was started does all of this work", stacklevel=2)
        elif ranks == 1:
            started = f"{job.size} ranks" if job and job.size else "several ranks"
            launchers.require_one_process(f"--ranks 1: this run was started on {started}")
        elif job and job.size != 1:
            if Ranks._has_worked:
                raise InputError(
                    "under mpiexec or srun a process can make one run only, as NEURON cannot "
                    "unload a model. Start Python without mpiexec, and give ranks= to each run."
                )
            self._world = mpi.join_job(job)
        self.size: int = self._world.Get_size() if self._world else 1
        self.leads: bool = not self._world or self._world.Get_rank() == 0

    def by_leader(self, task: Callable[[], T], helped: bool = False) -> T:
        """Do `task` on rank 0, perhaps `helped` by the others. All get its result, or its error."""
        if not self._world:
            return task()
        answer: Any = None
        with self._helping() if helped else contextlib.nullcontext():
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

    @contextlib.contextmanager
    def _helping(self) -> Iterator[None]:
        """Have the other ranks grow and wire cells for rank 0, until that leaves the block."""
        from mpi4py.futures import MPICommExecutor

        shared: Any = MPICommExecutor(self._world)  # it gives the helpers None
        with shared as executor, helped_by(executor):
            yield

    def work(
        self,
        workspace: Workspace,
        on_time: Callable[[float], None],
        task: worker.Task = worker.work,
    ) -> None:
        Ranks._has_worked = True
        # Python's own handler would wait for the simulator to pause.
        handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            with writing(workspace.log), _output_to(workspace):
                task(workspace, self.size, on_time)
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
