"""Exporting, and running the exports in others' tools."""

import json
import os
import subprocess
import sys
import sysconfig
from importlib.resources import files
from pathlib import Path

import numpy as np
from lxml import etree
from support import experiment

from olfbulb.exchange.nml import export_neuroml
from olfbulb.exchange.selection import select

KEPT = Path(__file__).parents[1] / "neuroml"
TOOLS = os.environ | {
    "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
    "NEURON_MODULE_OPTIONS": "-nogui",
    "JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1",  # its runs are too short to gain by more
}
SCHEMA = etree.XMLSchema(file=str(files("neuroml") / "nml" / "NeuroML_v2.3.1.xsd"))


def export(source, folder, settings=None, cells=None, partners=0, writer=export_neuroml, **keys):
    writer(select(experiment(source, settings, **keys), cells, partners), Path(folder))
    return Path(folder)


def tool(*command, cwd):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=TOOLS, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def assert_valid(paths, cwd, networks_only=False):
    """jNeuroML is slow on each file, and its tests of a network take in all that it includes."""
    for path in paths:
        SCHEMA.assertValid(etree.parse(path))
    paths = [path for path in paths if path.name.endswith(".net.nml") or not networks_only]
    names = [path.relative_to(cwd) if path.is_relative_to(cwd) else path for path in paths]
    told = tool("pynml", "-validate", *names, cwd=cwd)
    assert f"Validated {len(paths)} files: All valid and no warnings" in told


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
