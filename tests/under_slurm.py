"""Jobs under a real SLURM, for `make test-slurm`. It needs root, and Debian's packages.

The daemons, their configuration and their ports are this test's own, in a network that has only
the loopback. Two nodes share this machine. Each has its own name, /tmp and /dev/shm, and neither
has a compiler, make or perl. The node `old` lists the processor of 2008.
"""

import contextlib
import os
import pty
import shlex
import shutil
import socket
import subprocess
import sysconfig
import time
from pathlib import Path

import pytest
from support import TINY, assert_same_results, cli, simulate, wait_for
from test_compiling import NEHALEM

import olfbulb

TARGET = "x86-64-v2"
RUN = f"olfbulb run {TINY} --duration 40 --out run"
CONFIGURATION = """
ClusterName=olfbulb
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort=16817
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool-%n
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
DefMemPerCPU=1000
MpiDefault=none
MailProg=/bin/true
NodeName=new NodeAddr=127.0.0.1 Port=16818 CPUs=2 RealMemory=2000
NodeName=old NodeAddr=127.0.0.1 Port=16819 CPUs=2 RealMemory=2000
PartitionName=all Nodes=new,old Default=YES
"""
NODE = """
hostname {name}
mount -t tmpfs tmpfs /tmp
mount -t tmpfs tmpfs /dev/shm
mount --bind {home}/hosts /etc/hosts
for tool in g++ c++ clang++ make perl; do
    if found=$(command -v $tool) && [ -x $found ]; then mount --bind /dev/null $found; fi
done
if [ {name} = old ]; then mount --bind {home}/cpuinfo /proc/cpuinfo; fi
exec slurmd -D -N {name}
"""


def said_by(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=600).stdout.strip()


@contextlib.contextmanager
def daemon(log, *command):
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file) as process:
        try:
            yield
        finally:
            process.terminate()


@pytest.fixture(scope="module", autouse=True)
def _slurm(tmp_path_factory):
    home, host = tmp_path_factory.mktemp("slurm"), socket.gethostname().partition(".")[0]
    (home / "slurm.conf").write_text(CONFIGURATION.format(home=home, host=host))
    (home / "hosts").write_text(f"127.0.0.1 localhost {host} new old\n")
    listing = Path("/proc/cpuinfo").read_text().splitlines()
    older = [f"flags\t\t: {NEHALEM}" if line.startswith("flags") else line for line in listing]
    (home / "cpuinfo").write_text("\n".join(older))
    (home / "munge.key").write_bytes(os.urandom(128))
    (home / "munge.key").chmod(0o600)
    files = [f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed")]
    with pytest.MonkeyPatch.context() as patch, contextlib.ExitStack() as running:
        patch.setenv("SLURM_CONF", str(home / "slurm.conf"))
        patch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
        munged = ["munged", "--foreground", "--force", f"--socket={home}/munge.socket", *files]
        running.enter_context(daemon(home / "munged.log", *munged))
        wait_for((home / "munge.socket").exists, seconds=30)
        running.enter_context(daemon(home / "slurmctld.log", "slurmctld", "-D"))
        for name in ("new", "old"):
            node = ["unshare", "--mount", "--uts", "sh", "-ec", NODE.format(name=name, home=home)]
            running.enter_context(daemon(home / f"{name}.log", *node))
        wait_for(lambda: said_by("sinfo", "-h", "-o", "%D %t") == "2 idle", seconds=60)
        yield
        said_by("scancel", "--partition", "all")
        wait_for_the_queue()


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    return simulate(TINY, tmp_path_factory.mktemp("serial"), duration=40).folder


@pytest.fixture(scope="module")
def built():
    """The folders that the login node compiles, by target."""
    folders = {}
    for target in ("native", TARGET):
        done = cli("run", TINY, "--compile-only", env=os.environ | {"OLFBULB_TARGET": target})
        assert done.returncode == 0, done.stderr
        folders[target] = Path(done.stdout.strip().partition(": ")[2])
    return folders


@pytest.fixture(autouse=True)
def cache(built, serial, monkeypatch):
    """Gives the jobs a cache with those two libraries alone, and returns its folders by target."""
    monkeypatch.setenv("OLFBULB_CACHE", str(Path("cache").resolve()))
    return {
        target: shutil.copytree(folder, Path("cache/mechanisms", folder.name))
        for target, folder in built.items()
    }


def submit(options, script):
    Path("job.sh").write_text(f"#!/bin/bash\nset -e\n{script}\n")
    log = ["--output", "job.log", "--open-mode", "append", "--time", "5"]
    return said_by("sbatch", "--parsable", *log, *shlex.split(options), "job.sh")


def wait_for_the_queue():
    """Sooner than `sbatch --wait`, which looks ever more rarely."""
    wait_for(lambda: time.sleep(1) or not said_by("squeue", "-h"), seconds=600)


def sbatch(options, script, fails=False):
    """Return what the job printed, once it has ended."""
    job = submit(options, script)
    wait_for_the_queue()
    printed = Path("job.log").read_text()
    states = said_by("squeue", "-h", "--states", "all", "--jobs", job, "-o", "%T")
    assert set(states.split()) == {"FAILED" if fails else "COMPLETED"}, printed
    return printed


def test_the_nodes_share_no_temporary_folder_and_have_no_tools():
    look = "touch /tmp/$(hostname); sleep 1; echo $(hostname) $(ls /tmp) $(which g++ make perl)"
    lines = sbatch("-N2", f"srun sh -c '{look}'").splitlines()
    assert sorted(lines) == ["new new", "old old"]


@pytest.mark.parametrize(
    "launcher",
    [
        "srun --mpi=pmi2",  # with the wheel's MPICH
        "srun --mpi=pmix",  # with the system's Open MPI
        "mpiexec",  # the wheel's, which starts its helpers by srun
        "mpiexec.openmpi --allow-run-as-root --bind-to none",
    ],
)
def test_two_unlike_nodes_make_the_run_of_one_process(launcher, serial):
    on_loopback = "export OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_oob_tcp_if_include=lo"
    printed = sbatch("-N2 -n2", f"{on_loopback}\n{launcher} {RUN}")
    assert printed.count("Report:") == 1
    assert olfbulb.load("run").summary["ranks"] == 2
    assert_same_results(serial, "run")


def test_tasks_without_mpi_are_refused():
    assert "Give srun --mpi=pmi2" in sbatch("-n2", f"srun {RUN}", fails=True)
    assert not Path("run").exists()


def test_an_old_node_names_what_it_lacks_also_if_it_does_not_lead(cache):
    shutil.rmtree(cache[TARGET])
    printed = sbatch("-N2 -n2", f"srun --mpi=pmi2 {RUN}", fails=True)
    assert "the processor of old" in printed
    assert f"OLFBULB_TARGET={TARGET}" in printed


def test_a_node_says_how_to_compile_what_is_missing():
    assert "--compile-only" in sbatch("-n1", f"{RUN} --form reference", fails=True)


def test_a_job_keeps_to_its_cores_and_its_memory():
    script = "python -c 'from olfbulb.engine.launch import cores; print(cores())'"
    assert sbatch("-c1", f"{script}\nsrun {script}").split() == ["1", "1"]
    assert "0.2 GB is free" in sbatch("-c1 --mem 200M", RUN, fails=True)


def test_one_task_starts_ranks_on_its_cores(serial):
    sbatch("-n1 -c2", f"srun --mpi=pmi2 {RUN} --ranks 2")
    assert olfbulb.load("run").summary["ranks"] == 2
    assert_same_results(serial, "run")


def test_the_prompt_of_a_job_with_two_tasks_is_one_process(serial):
    screen, terminal = pty.openpty()
    shell = ["srun", "--mpi=pmi2", "-n2", "--pty", "bash", "--norc", "-i"]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with subprocess.Popen(["setsid", "--wait", "--ctty", *shell], **streams) as process:
        while b"# " not in os.read(screen, 1000):
            pass
        os.write(screen, f"{RUN} > job.log 2>&1; exit\n".encode())
        assert process.wait(600) == 0, Path("job.log").read_text()
    os.close(screen)
    os.close(terminal)
    assert_same_results(serial, "run")


def test_a_cancelled_job_goes_on_with_another_number_of_ranks():
    command = f"olfbulb run {TINY} --set checkpoint_every_ms=20 --duration 1000 --out run --resume"
    job = submit("-N2 -n2", f"srun --mpi=pmi2 {command}")
    wait_for(Path("run/unfinished/checkpoint.npz").exists)
    said_by("scancel", job)
    wait_for_the_queue()
    assert not Path("run/summary.json").exists()
    assert "to go on from" in sbatch("-n1 -w old", f"srun {command}")
    simulate(TINY, "whole", duration=1000)
    assert_same_results("whole", "run")


def test_a_job_array_does_a_sweep():
    sweep = f"sweep {TINY} --seeds 2 --duration 20 --out sweep"
    sbatch("--array 0-1", f'olfbulb {sweep} --task "$SLURM_ARRAY_TASK_ID"')
    assert len(list(Path("sweep/runs").glob("*/summary.json"))) == 2
