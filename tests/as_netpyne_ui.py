"""Take an exported folder through the calls that NetPyNE-UI 1.1.0 makes, and write what came of it.

This runs in the UI's own Python 3.7, without olfbulb, in the folder.
"""

import importlib
import json
import os
import subprocess
import sys

import neuron
from netpyne import analysis, sim
from netpyne.sim.validator import validateNetParams


def import_from_python():
    subprocess.run(["nrnivmodl"], cwd="mod", check=True)
    neuron.load_mechanisms(os.path.abspath("mod"))
    sys.path.append(os.getcwd())
    return importlib.import_module("netParams").netParams, importlib.import_module("cfg").simConfig


def create_and_simulate(net, config):
    valid, errors = validateNetParams(net)
    assert valid, errors
    sim.create(net, config)
    sim.net.defineCellShapes()
    sim.gatherData(gatherLFP=False)
    sim.setupRecording()
    sim.simulate()
    numbers = {cell.gid: cell.tags.get("olfbulb_cell") for cell in sim.net.cells}
    spikes = [
        [numbers[int(gid)], sim.allSimData["spkt"][row]]
        for row, gid in enumerate(sim.allSimData["spkid"])
    ]
    first_cell = {
        name: list(sim.allSimData[name].get("cell_0", [])) for name in config.recordTraces
    }
    return {"spikes": sorted(each for each in spikes if each[0] is not None), "mv": first_cell}


def draw(config):
    """Write each default plot as the UI would show it."""
    for name in ("iplotRaster", "iplotTraces"):
        options = {**config.analysis.get(name, {}), "showFig": False}
        drawn = getattr(analysis, name)(**options)
        with open(f"{name}.html", "w") as file:
            file.write(drawn[0] if isinstance(drawn, tuple) else drawn)


net, config = import_from_python()
found = [create_and_simulate(net, config)]
sim.clearAll()
found.append(create_and_simulate(net, config))
draw(config)
with open("found.json", "w") as file:
    json.dump(found, file)
