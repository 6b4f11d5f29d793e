"""Launchers and containers. Both MPIs are real; for SLURM and cgroups we set what they would."""

import os
import pty
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import TINY, assert_same_results, cli, experiment, simulate

import olfbulb
from olfbulb.circuit.size import expected_size
from olfbulb.engine import costs, launch, limits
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
VERSION_1_IN_A_CONTAINER = {
    "membership": "4:memory:/docker/abc\n1:cpu,cpuacct:/docker/abc\n0::/",
    "cpu,cpuacct/cpu.cfs_quota_us": 250000,
    "cpu,cpuacct/cpu.cfs_period_us": 100000,
    "memory/memory.limit_in_bytes": GB,
    "memory/memory.usage_in_bytes": GB * 3 // 4,
    "memory/memory.stat": f"inactive_file 0\ntotal_inactive_file {GB // 2}",
}


@pytest.mark.parametrize("files", [VERSION_2, VERSION_1_IN_A_CONTAINER])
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
