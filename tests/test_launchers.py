"""Launchers and containers. Both MPIs are real; for schedulers and cgroups we set what they would.

under_slurm.py has the checks with a real SLURM.
"""

import os
import pty
import resource
import shlex
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from support import TINY, assert_same_results, cli, experiment, simulate

import olfbulb
from olfbulb.circuit.size import expected_size
from olfbulb.engine import costs, launch, limits, mpi
from olfbulb.engine.launchers import launched
from olfbulb.processes import find_program

SRUN_SHELL = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"}
PMI2_SHELL = {"SLURM_STEP_NUM_TASKS": "1", "SLURM_PROCID": "0", "PMI_SIZE": "1", "PMI_RANK": "0"}
HYDRA = [find_program("mpiexec"), "-launcher", "fork", "-hosts", "127.0.0.1"]
HYDRA += ["-localhost", "127.0.0.1", "-n", "2"]
OPEN_MPI = shlex.split(
    "mpiexec.openmpi --allow-run-as-root --oversubscribe --bind-to none --mca plm isolated "
    "--mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo "
    "--mca mpi_yield_when_idle 1 -n 2"
)
needs_open_mpi = pytest.mark.skipif(
    not shutil.which(OPEN_MPI[0]), reason="needs Open MPI: apt install openmpi-bin"
)
BRIEF = ["run", TINY, "--duration", 40, "--out", "run"]
GB = 2**30


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    return simulate(TINY, tmp_path_factory.mktemp("serial"), duration=40).folder


@pytest.mark.parametrize(
    ("launcher", "around"),
    [
        pytest.param(OPEN_MPI, PMI2_SHELL, marks=needs_open_mpi, id="Open MPI in a pmi2 shell"),
        pytest.param(
            [*OPEN_MPI, "env", "-u", "OMPI_COMM_WORLD_SIZE", "-u", "OMPI_COMM_WORLD_RANK"],
            {},
            marks=[needs_open_mpi, pytest.mark.slow],
            id="PMIX_RANK alone",
        ),
        pytest.param(
            [*HYDRA, "-pmi-port"], SRUN_SHELL, marks=pytest.mark.slow, id="PMI_ID in an srun shell"
        ),
    ],
)
def test_a_launchers_processes_make_one_run(launcher, around, serial):
    done = cli(*BRIEF, launcher=launcher, env=os.environ | around)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("Report:") == 1
    assert "go on with --out run --resume" in done.stderr
    assert olfbulb.load("run").summary["ranks"] == 2
    assert_same_results(serial, "run")


@pytest.mark.parametrize(
    ("variables", "flags", "said"),
    [
        ({"PMI_ID": "1"}, [], "started as rank 1, but MPI joins 1"),
        ({"PMIX_RANK": "2"}, [], "started as rank 2, but MPI joins 1"),
        (SRUN_SHELL | {"SLURM_PROCID": "3"}, ["--ranks", 1], "was started on 4 ranks"),
    ],
)
def test_a_process_that_would_repeat_rank_0s_run_says_so_and_stops(variables, flags, said):
    on_loopback = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self"}
    done = cli(*BRIEF, *flags, env=os.environ | on_loopback | variables)
    assert done.returncode != 0
    assert said in done.stderr
    assert not Path("run").exists()


def ranks_say(launcher, variables, first=""):
    """Return what the launcher's ranks print: their number and library, or why they stop."""
    script = (
        f"{first}\n"
        "import os\n"
        "from olfbulb import SimulationError\n"
        "from olfbulb.engine import launchers, mpi\n"
        "try: size = mpi.join_job(launchers.launched()).Get_size()\n"
        "except SimulationError as error: print(error)\n"
        "else: print('%d %s' % (size, os.path.realpath(os.environ['MPI_LIB_NRN_PATH'])))"
    )
    command = [*launcher, sys.executable, "-c", script]
    done = subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, timeout=120
    )
    return done.stdout + done.stderr


@pytest.fixture
def modules():
    """The library of either MPI, each in a folder as `module load` puts it on LD_LIBRARY_PATH."""
    found = {
        "mpich": Path(mpi.own()[1]).resolve(),
        "openmpi": next(Path("/usr/lib").glob("*/libmpi.so.40")).resolve(),
    }
    for (name, library), version in zip(found.items(), (12, 40), strict=True):
        Path(name).mkdir()
        for file in ("libmpi.so", f"libmpi.so.{version}"):
            Path(name, file).symlink_to(library)
    return found


@needs_open_mpi
@pytest.mark.parametrize(
    ("launcher", "own", "other"), [(HYDRA, "mpich", "openmpi"), (OPEN_MPI, "openmpi", "mpich")]
)
def test_a_launcher_gets_its_own_library_and_refuses_the_others(launcher, own, other, modules):
    loaded = {"LD_LIBRARY_PATH": str(Path(other).resolve())}
    assert ranks_say(launcher, loaded).count(f"2 {modules[own]}") == 2
    said = ranks_say(launcher, {"MPI_LIB_NRN_PATH": str(modules[other])})
    assert f"mpiexec cannot start ranks that use {modules[other]}" in said


@needs_open_mpi
def test_a_second_library_in_one_process_is_named(modules):
    said = ranks_say(HYDRA, {}, f"import ctypes; ctypes.CDLL('{modules['openmpi']}')")
    assert "two MPI libraries are loaded" in said
    assert all(str(library) in said for library in modules.values())


def test_a_sites_mpiexec_finds_its_library_with_no_variable_set():
    """As Spack installs it. The library is a copy, so that its path tells it from the wheel's."""
    mpiexec, library = map(Path, mpi.own())
    for folder in ("site/bin", "site/lib"):
        Path(folder).mkdir(parents=True)
    for program in (mpiexec.name, "hydra_pmi_proxy"):
        shutil.copy(mpiexec.with_name(program), "site/bin")
    copy = Path(shutil.copy(library, "site/lib")).resolve()
    Path("site/lib/mpich").symlink_to(library.with_name("mpich"))
    launcher = [str(Path("site/bin", mpiexec.name).resolve()), *HYDRA[1:]]
    assert ranks_say(launcher, {}).count(f"2 {copy}") == 2


def test_under_srun_the_sites_own_mpi_wins_over_the_wheel(tmp_path):
    assert mpi.library(PMI2_SHELL) == mpi.own()[1]
    (tmp_path / "libmpi.so.12").touch()
    loaded = PMI2_SHELL | {"LD_LIBRARY_PATH": str(tmp_path)}
    assert mpi.library(loaded) == str(tmp_path / "libmpi.so.12")
    assert mpi.library(loaded | {"MPI_LIB_NRN_PATH": "mine"}) == "mine"


def test_we_never_start_another_mpis_mpiexec(monkeypatch):
    monkeypatch.setattr(mpi, "files", lambda name: [])  # the wheel is gone
    Path("mpiexec").touch(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()))
    with pytest.raises(olfbulb.SimulationError, match="pip install mpich, or give --ranks 1"):
        mpi.own()


def test_one_rank_is_refused_once_under_mpiexec():
    done = cli(*BRIEF, "--ranks", 1, launcher=HYDRA)
    assert (done.returncode, done.stderr.count("was started on 2 ranks")) == (2, 1)


def test_one_rank_and_one_cell_work_in_an_srun_shell(monkeypatch):
    for name, value in (SRUN_SHELL | {"PMI_SIZE": "4", "PMI_RANK": "0"}).items():
        monkeypatch.setenv(name, value)
    assert simulate(TINY, "run", duration=5, ranks=1).summary["ranks"] == 1
    done = cli("cell", "yu2013", "granule")
    assert (done.returncode, "warning" in done.stderr) == (0, False)


def test_a_cell_under_mpiexec_says_that_it_is_repeated():
    done = cli("cell", "yu2013", "granule", launcher=HYDRA)
    assert (done.returncode, done.stderr.count("does all of this work")) == (0, 1)


@pytest.mark.parametrize(("prefix", "size"), [("", 1), ("setsid --wait", 4)])
def test_a_prompt_is_told_from_the_tasks_of_an_srun_typed_at_it(prefix, size):
    """Both have the same variables. The tasks have no terminal, as after setsid."""
    script = "from olfbulb.engine.launchers import launched; print(launched().size)"
    typed = f"{prefix} {shlex.join([sys.executable, '-c', script])} | cat > size; exit"
    screen, terminal = pty.openpty()
    subprocess.run(
        ["setsid", "--wait", "--ctty", "bash", "--norc", "-i", "-c", typed],
        **dict.fromkeys(("stdin", "stdout", "stderr"), terminal),
        env=os.environ | SRUN_SHELL | {"SLURM_PTY_PORT": "1"},
        timeout=60,
    )
    os.close(screen)
    os.close(terminal)
    assert Path("size").read_text() == f"{size}\n"


@pytest.mark.parametrize(
    ("variables", "rank_and_size"),
    [
        ("SLURM_PROCID=0 SLURM_NTASKS=32", None),  # a batch script
        ("SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=4 PMIX_RANK=2", (2, 4)),
        ("PMI_RANK=0 PMI_SIZE=1 OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=4", (3, 4)),
        ("PMI_RANK=3 PMI_SIZE=4 OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1", (3, 4)),
        (
            "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 PMI_RANK=0 PMI_SIZE=4 "
            "OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1",
            (0, 1),
        ),
        ("PALS_RANKID=5", (5, None)),
    ],
)
def test_the_innermost_launcher_counts(variables, rank_and_size):
    job = launched(dict(each.split("=") for each in variables.split()))
    assert (job and (job.rank, job.size)) == rank_and_size


@pytest.fixture
def cgroup(monkeypatch, tmp_path):
    """Gives a function that lays out a cgroup's files, on a machine of 16 cores."""
    monkeypatch.setattr(launch, "_visible_cores", lambda: 16)
    monkeypatch.setattr(limits, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(limits, "HIERARCHY", tmp_path)

    def lay_out(files):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(f"{text}\n")

    return lay_out


VERSION_2 = {
    "membership": "0::/job/step",
    "job/step/cpu.max": "max 100000",
    "job/step/memory.max": "max",
    "job/cpu.max": "250000 100000",
    "job/memory.max": GB,
    "job/memory.current": GB * 3 // 4,
    "job/memory.stat": f"anon {GB // 4}\nactive_file {GB // 4}\ninactive_file {GB // 4}",
}
THROTTLED = VERSION_2 | {"job/memory.max": 8 * GB, "job/memory.high": GB}
VERSION_1_IN_A_CONTAINER = {
    "membership": "4:memory:/docker/abc\n1:cpu,cpuacct:/docker/abc\n0::/",
    "cpu,cpuacct/cpu.cfs_quota_us": 250000,
    "cpu,cpuacct/cpu.cfs_period_us": 100000,
    "memory/memory.limit_in_bytes": GB,
    "memory/memory.usage_in_bytes": GB * 3 // 4,
    "memory/memory.stat": f"inactive_file 0\ntotal_inactive_file {GB // 2}",
}


@pytest.mark.parametrize("files", [VERSION_2, THROTTLED, VERSION_1_IN_A_CONTAINER])
def test_a_cgroups_limits_are_kept(cgroup, files):
    size = expected_size(experiment("yu2013/full"))
    assert launch.choose_ranks(size, None)[0] == 16
    cgroup(files)
    assert launch.choose_ranks(size, None)[0] == 2
    with pytest.warns(UserWarning, match="--ranks 12 will be slow.* 2 core"):
        assert launch.choose_ranks(size, 12)[0] == 12
    assert costs.available_mb() == 768
    with pytest.raises(olfbulb.InputError, match=r"0\.8 GB is free"):
        olfbulb.run("yu2013/full")


@pytest.mark.usefixtures("cgroup")
def test_one_task_of_srun_uses_the_cores_that_it_was_given(monkeypatch):
    for name, value in (PMI2_SHELL | {"SLURM_CPUS_ON_NODE": "2"}).items():
        monkeypatch.setenv(name, value)
    assert launch.choose_ranks(expected_size(experiment("yu2013/full")), None)[0] == 2


HERE = socket.gethostname()


@pytest.mark.usefixtures("cgroup")
@pytest.mark.parametrize(
    ("variables", "hosts", "cores"),
    [
        ({"NCPUS": 3}, "", 16),  # outside a job, that may mean anything
        ({"PBS_JOBID": 1, "NCPUS": 6, "PBS_NODEFILE": "hosts"}, f"{HERE}\n", 6),
        ({"PBS_JOBID": 1, "NCPUS": 1, "PBS_NODEFILE": "hosts"}, f"{HERE}.lan\nb\n" * 4, 4),
        ({"PBS_JOBID": 1, "PBS_NUM_PPN": 5, "PBS_NODEFILE": "gone"}, "", 5),
        ({"NSLOTS": 3}, "", 3),
        ({"NSLOTS": 12, "PE_HOSTFILE": "hosts"}, f"b 7 q@b 0\n{HERE} 2 q 0\n{HERE} 3 r 0\n", 5),
        ({"LSB_DJOB_NUMPROC": 12, "LSB_MCPU_HOSTS": f"b 8 {HERE} 4 "}, "", 4),
        ({"LSB_DJOB_NUMPROC": 12, "LSB_MCPU_HOSTS": "an-alias 3 b 9"}, "", 3),
        ({"LSB_DJOB_NUMPROC": 2}, "", 2),
    ],
)
def test_a_job_keeps_to_its_cores_on_this_machine(variables, hosts, cores, monkeypatch):
    Path("hosts").write_text(hosts)
    for name, value in variables.items():
        monkeypatch.setenv(name, str(value))
    assert launch.cores() == cores


@pytest.mark.usefixtures("cgroup")
@pytest.mark.parametrize(
    ("variables", "ulimit_mb", "megabytes"),
    [
        ({"SLURM_CPUS_ON_NODE": 3, "SLURM_MEM_PER_CPU": 100}, None, 300),
        ({"SLURM_CPUS_ON_NODE": 3, "SLURM_MEM_PER_NODE": 500}, 500, 500),
        ({"SLURM_CPUS_ON_NODE": 3, "SLURM_MEM_PER_NODE": 0}, 100, 300),  # 0 asks for all
        ({"NSLOTS": 3}, 200, 200),
        ({"LSB_DJOB_NUMPROC": 3}, 200, 600),
    ],
)
def test_a_job_keeps_to_its_memory(variables, ulimit_mb, megabytes, monkeypatch):
    for name, value in variables.items():
        monkeypatch.setenv(name, str(value))
    before = resource.getrlimit(resource.RLIMIT_RSS)  # which Linux keeps, and does not enforce
    try:
        if ulimit_mb:
            resource.setrlimit(resource.RLIMIT_RSS, (ulimit_mb * 2**20, before[1]))
        assert costs.available_mb(3) == megabytes
    finally:
        resource.setrlimit(resource.RLIMIT_RSS, before)


@pytest.mark.slow
def test_our_own_mpiexec_ignores_the_hosts_that_a_scheduler_lists(serial, monkeypatch):
    Path("hosts").write_text("localhost\n")
    listed = {"PBS_JOBID": "1", "PBS_NODEFILE": "hosts", "LSB_MCPU_HOSTS": "localhost 1"}
    for name, value in listed.items():
        monkeypatch.setenv(name, value)
    with pytest.warns(UserWarning, match="may use 1 core"):
        assert simulate(TINY, "run", duration=40, ranks=2).summary["ranks"] == 2
    assert_same_results(serial, "run")
