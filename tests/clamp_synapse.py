"""A program for test_synapse.py: one synapse in a held compartment. NEURON needs its own process.

Arguments: the form, and JSON with the voltage, the arrival times and any settings.
"""

import json
import sys

import numpy as np
from support import TINY, experiment

from olfbulb.engine.worker import prepare, start_neuron
from olfbulb.mechanisms.synapses import CONNECTION

task = json.loads(sys.argv[2])
form = prepare(experiment(TINY, task["settings"], form=sys.argv[1]))
start_neuron(form, 1)
from neuron import coreneuron, h  # noqa: E402 - only now is the library known

section = h.Section()
section.cm = 1e12  # holds the voltage
context = h.ParallelContext()
context.set_gid2node(0, 0)
context.cell(0, h.NetCon(section(0.5)._ref_v, None, sec=section))
synapses, netcons = {}, {}
for half in ("excitatory", "inhibitory"):
    process = form.point_process(0, half)
    for name, value in process.globals.items():
        setattr(h, name, value)
    synapses[half] = getattr(h, process.name)(section(0.5))
    netcons[half] = h.NetCon(None, synapses[half])
    peak_us = form.experiment.synapse(form.rules[0], half).peak_ns / 1000
    for name, value in {"peak": peak_us, "p": task["state"], "highest": 50}.items():
        netcons[half].weight[CONNECTION.index(name)] = value
excitatory = synapses["excitatory"]
folded = hasattr(excitatory, "v_head")
watched = [excitatory._ref_g_ampa, excitatory._ref_g if folded else excitatory._ref_g_nmda]
vectors = [h.Vector().record(variable) for variable in (*watched, synapses["inhibitory"]._ref_g)]
context.set_maxstep(10)
h.finitialize(task["clamp_mV"])
for netcon in netcons.values():
    for time in task["arrivals_ms"]:
        netcon.event(time)
coreneuron.enable, coreneuron.verbose = form.coreneuron, 0
context.psolve(max(task["time_ms"]) + 1)
steps = np.round(np.array(task["time_ms"]) / h.dt).astype(int)
ampa, other, gaba = (1000 * np.array(vector)[steps] for vector in vectors)
measured = {
    "ampa_nS": ampa.tolist(),
    "nmda_nS": (other - ampa if folded else other).tolist(),
    "gaba_nS": gaba.tolist(),
    "states": [netcon.weight[CONNECTION.index("p")] for netcon in netcons.values()],
}
print("\n" + json.dumps(measured))
