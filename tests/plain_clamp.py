"""The squid cell of data/rig.yaml under its clamp and its drug, in NEURON alone."""

import json
import os

os.environ["NEURON_MODULE_OPTIONS"] = "-nogui"
from neuron import h

soma, axon = h.Section(), h.Section()
soma.L, soma.diam = 31.830988618379, 10
axon.L, axon.diam, axon.nseg = 300, 1, 9
axon.connect(soma(1))
for section in (soma, axon):
    section.insert("hh")
h.celsius = 35
clamp = h.SEClamp(soma(0.5))
clamp.dur1, clamp.dur2, clamp.dur3, clamp.rs = 20, 100, 20, 2
clamp.amp1, clamp.amp2, clamp.amp3 = -70, -10, -50
current = h.Vector().record(clamp._ref_i)
h.finitialize(-65)
for gkbar in (0.036, 0.009, 0.036):
    soma.gkbar_hh = axon.gkbar_hh = gkbar
    for _ in range(2000):
        h.fadvance()
print(json.dumps(list(current)))
