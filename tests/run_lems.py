"""A program for the NeuroML tests: run what `pynml -neuron` made in this folder, without olfbulb.

It prints, as JSON, each plastic synapse's place and its state at the start and at the end.
"""

import contextlib
import importlib
import io
import json
import re
import sys
from pathlib import Path

sys.modules["olfbulb"] = None
sys.path.insert(0, ".")
(lems,) = Path().glob("LEMS_*.xml")
length, step = map(
    float, re.search(r'length="(\S+) ms" step="(\S+) ms"', lems.read_text()).groups()
)
with contextlib.redirect_stdout(io.StringIO()):
    script = importlib.import_module(f"{lems.stem}_nrn")
    simulation, h = script.NeuronSimulation(length, step), script.h
    plastic = [
        (netcon, f"{name}_plastic_p")
        for netcon in h.List("NetCon")
        if netcon.syn() and (name := netcon.syn().hname().partition("[")[0])
        if hasattr(netcon.syn(), f"{name}_plastic_p")
    ]
    h.finitialize()
    first = [getattr(netcon.syn(), state) for netcon, state in plastic]
    with contextlib.suppress(SystemExit):  # it quits once it has saved
        simulation.run()
synapses = [
    {
        "half": state.partition("_")[0],
        "pre": str(netcon.preseg()),
        "post": str(netcon.postseg()),
        "first": initial,
        "last": getattr(netcon.syn(), state),
    }
    for (netcon, state), initial in zip(plastic, first, strict=True)
]
print("\n" + json.dumps(synapses))
