"""What the environment says of the job that mpiexec or srun has made this process a part of."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from olfbulb.errors import InputError

# The variables for a process's rank and for its job's size. One launcher can run inside another
# and inherit these, so the order is that from inner to outer. Some launchers give no size.
_OF_MPIEXEC = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("PMI_ID", ""),
)
_VARIABLES = (
    *_OF_MPIEXEC,
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ("FLUX_TASK_RANK", "FLUX_JOB_SIZE"),
    ("PMIX_RANK", ""),
    ("PALS_RANKID", ""),
    ("ALPS_APP_PE", ""),
)
_HYDRA = "MPI_LOCALNRANKS"  # MPICH's mpiexec sets this, beside the same PMI_ variables as srun
_PREFIXES = ("PMI_", "PMIX_", "OMPI_", "MV2_COMM_", "HYDRA_", "SLURM_", "FLUX_", "PALS_", "ALPS_")

_speaks_for_itself = False


class Job(NamedTuple):
    rank: int
    size: int | None  # None if only MPI can tell
    by_srun: bool

    @property
    def may_be_one_process(self) -> bool:
        """Whether the others may not exist. A shell from `srun -n4` has the variables of rank 0."""
        return self.rank == 0 and (self.by_srun or self.size in (None, 1))


def launched(environment: Mapping[str, str] = os.environ) -> Job | None:
    """The job, if a launcher started this process."""

    def number(name: str) -> int | None:
        return int(environment[name]) if environment.get(name, "").isdecimal() else None

    by_mpiexec = _HYDRA in environment or any(rank in environment for rank, _ in _OF_MPIEXEC)
    by_srun = "SLURM_STEP_NUM_TASKS" in environment and not by_mpiexec
    if by_srun and "SLURM_PTY_PORT" in environment and _was_typed_at_a_prompt():
        return Job(0, 1, by_srun)
    inherited = set()
    if not by_srun:  # a batch script has SLURM's rank too, and so has what mpiexec starts there
        inherited.add("SLURM_PROCID")
    if by_mpiexec and "SLURM_STEP_NUM_TASKS" in environment and _HYDRA not in environment:
        inherited.add("PMI_RANK")  # that of an srun around this mpiexec
    jobs = [
        Job(rank, number(size_name), by_srun)
        for rank_name, size_name in _VARIABLES
        if rank_name not in inherited and (rank := number(rank_name)) is not None
    ]
    # A size of 1 can be left over from an outer launcher, so any sign of more processes wins.
    several = [job for job in jobs if job.rank > 0 or (job.size or 1) > 1]
    return next(iter(several or jobs), None)


def mpi_of_launcher(environment: Mapping[str, str]) -> str | None:
    """Return the MPI whose mpiexec started this process, or None if that cannot be told."""
    is_hydra = _HYDRA in environment or "PMI_ID" in environment
    if is_hydra == ("OMPI_COMM_WORLD_SIZE" in environment):  # neither, or one inside the other
        return None
    return "MPICH" if is_hydra else "Open MPI"


def _was_typed_at_a_prompt() -> bool:
    """Whether a shell on a terminal started us. The tasks of an srun inside it have no terminal."""
    try:
        os.close(os.open("/dev/tty", os.O_RDONLY | os.O_NONBLOCK))
    except OSError:
        return False
    return os.getpgrp() != os.getsid(0)


def leads() -> bool:
    """Whether this is the process that speaks to the user."""
    job = launched()
    return _speaks_for_itself or job is None or job.rank == 0


def speak_for_itself() -> None:
    """Let this process be heard, as rank 0 cannot know what it has to say."""
    global _speaks_for_itself
    _speaks_for_itself = True


def require_one_process(refusal: str) -> None:
    """Raise `refusal` if this process is one of several. Where rank 0 cannot tell, it goes on."""
    job = launched()
    if job is None or job.may_be_one_process:
        return
    if job._replace(rank=0).may_be_one_process:
        speak_for_itself()
    raise InputError(refusal)


def without_launcher(environment: Mapping[str, str]) -> dict[str, str]:
    """An environment in which a new job does not take itself for part of the present one."""
    return {key: value for key, value in environment.items() if not key.startswith(_PREFIXES)}
