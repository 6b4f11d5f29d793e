"""Exporting, and running the exports in others' tools."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
from support import experiment

from olfbulb.exchange.nml import export_neuroml
from olfbulb.exchange.selection import select

KEPT = Path(__file__).parents[1] / "neuroml"
TOOLS = os.environ | {
    "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
    "NEURON_MODULE_OPTIONS": "-nogui",
}


def export(source, folder, settings=None, cells=None, partners=0, writer=export_neuroml, **keys):
    writer(select(experiment(source, settings, **keys), cells, partners), Path(folder))
    return Path(folder)


def tool(*command, cwd):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=TOOLS, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def run_in_neuron(folder):
    """The spike times of each cell, and the plastic synapses, by way of `pynml -neuron`."""
    (lems,) = folder.glob("LEMS_*.xml")
    tool("pynml", lems.name, "-neuron", "-nogui", cwd=folder)
    tool("nrnivmodl", cwd=folder)
    printed = tool(sys.executable, Path(__file__).with_name("run_lems.py"), cwd=folder)
    (file,) = folder.glob("*.spikes.dat")
    cell, seconds = np.loadtxt(file).reshape(-1, 2).T
    times = np.round(1000 * seconds, 6)  # summing the steps leaves noise in the last digits
    spikes = {int(each): np.sort(times[cell == each]) for each in np.unique(cell)}
    return spikes, json.loads(next(line for line in printed.splitlines() if line.startswith("[")))
