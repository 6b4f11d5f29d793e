"""A file system on which flock fails, as on many clusters."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import psutil
import pytest
from support import DATA, TINY, cli, start, wait_for

import olfbulb
from olfbulb.results.checkpoint import checkpoint_time_ms
from olfbulb.results.folder import Workspace

SAMPLE = DATA / "format1" / "finished"
TAKE = "from pathlib import Path; from olfbulb.locks import locked\n"
TAKE += "with locked(Path('lock'), wait=False): pass"


@pytest.fixture(scope="module")
def lockless(tmp_path_factory):
    """Gives an environment in which flock fails with a chosen error."""
    shim = tmp_path_factory.mktemp("shim") / "no_flock.so"
    subprocess.run(
        ["g++", "-x", "c", "-shared", "-fPIC", DATA / "no_flock.c", "-o", shim], check=True
    )

    def environment(number=errno.ENOLCK):
        usual = {k: v for k, v in os.environ.items() if k != "HDF5_USE_FILE_LOCKING"}
        return usual | {"LD_PRELOAD": str(shim), "FLOCK_ERRNO": str(number)}

    return environment


def python(script, environment):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)


def test_a_run_opens_though_hdf5_cannot_lock_it(lockless):
    script = (
        f"import h5py, olfbulb; print(len(olfbulb.load({str(SAMPLE)!r}).phases))\n"
        f"h5py.File({str(SAMPLE / 'results.h5')!r})"
    )
    done = python(script, lockless())
    assert done.stdout == "1\n"
    assert "unable to lock file" in done.stderr.lower()


def test_a_run_opens_while_the_user_has_its_file_open():
    with h5py.File(SAMPLE / "results.h5") as file:
        assert len(olfbulb.load(SAMPLE).spikes) == len(file["spikes/cell"])


@pytest.mark.slow
def test_a_run_keeps_others_out_and_resumes_after_a_kill(lockless):
    command = ["run", TINY, "--out", "run", "--set", "checkpoint_every_ms=20", "--resume"]
    first = start(*command, "--duration", 100_000, env=lockless())
    try:
        wait_for(Path("run/unfinished/checkpoint.npz").exists, first)
        first.send_signal(signal.SIGSTOP)
        workers = psutil.Process(first.pid).children()
        for worker in workers:
            worker.kill()
        second = cli(*command, env=lockless())
    finally:
        first.kill()
        first.communicate()
    assert (second.returncode, "another run is writing here" in second.stderr) == (2, True)
    reached = checkpoint_time_ms(Workspace(Path("run/unfinished")))
    done = cli(*command, "--duration", reached + 1, env=lockless())
    assert done.returncode == 0, done.stderr
    assert "to go on from" in done.stderr
    assert not Path("run/unfinished").exists()


def test_an_export_to_hdf5_is_written(lockless):
    script = (
        "import sys, olfbulb.cli, olfbulb.exchange.nml.export\n"
        f"sys.argv[1:] = ['export', 'neuroml', {str(SAMPLE)!r}, '--out', 'nml']\n"
        "sys.modules['olfbulb.exchange.nml.export'].MOST_CONNECTIONS_IN_XML = 0\n"
        "olfbulb.cli.main()"
    )
    done = python(script, lockless())
    assert done.returncode == 0, done.stderr
    assert list(Path("nml").glob("*.h5"))


def test_two_runs_at_once_compile_once(lockless):
    script = (
        "import sys; from olfbulb.mechanisms import compiled\n"
        "print(compiled({'shunt.mod': sys.argv[1]}, False, lambda: print('compiling')).neuron)"
    )
    command = [sys.executable, "-c", script, (DATA / "shunt.mod").read_text()]
    options = {"env": lockless() | {"OLFBULB_CACHE": "cache"}, "stdout": subprocess.PIPE}
    both = [subprocess.Popen(command, text=True, **options) for _ in range(2)]
    said = "".join(process.communicate()[0] for process in both)
    assert (said.count("compiling"), said.count("libnrnmech")) == (1, 2)


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, 524])
def test_another_machines_note_holds_until_it_is_old(lockless, number):
    note = Path("lock.holder")
    note.write_text(json.dumps(["node17", 1, 0]))
    assert "BusyError" in python(TAKE, lockless(number)).stderr
    os.utime(note, (0, 0))
    done = python(TAKE, lockless(number))
    assert done.returncode == 0
    assert "taken over from process 1 on node17" in done.stderr
    assert not note.exists()
