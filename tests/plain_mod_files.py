"""The stimulated cell of data/mod_files/cell.yaml in plain NEURON, with the files untouched.

Run it in the folder where nrnivmodl compiled them. It prints the soma's voltage every 0.1 ms.
"""

import json

from neuron import h

soma, dendrite = h.Section(), h.Section()
dendrite.connect(soma(1))
soma.L, soma.diam, dendrite.L, dendrite.diam, dendrite.nseg = 20, 20, 200, 1, 5
names = ("g_pas", "ek", "gbar_oldk", "gbar_sag", "gbar_stepped", "gbar_calcium", "gbar_scheme")
values = {
    soma: (2e-4, -90, 2e-3, 1e-4, 1e-3, 2e-4, 1e-3),
    dendrite: (1e-4, -85, 1e-3, 3e-4, 2e-3, 1e-4, 5e-4),
}
for section, own in values.items():
    section.Ra, section.cm = 100, 1e18
    for mechanism in ("pas", "oldk", "sag", "stepped", "calcium", "pool", "scheme"):
        section.insert(mechanism)
    for name, value in zip(names, own, strict=True):
        setattr(section, name, value)
dendrite.depth_pool = 0.2
h.erev_sag, h.shift_stepped, h.q10_calcium, h.tau_pool = -40, 3, 3, 15
h.cai0_ca_ion, h.cao0_ca_ion, h.celsius, h.dt = 2e-4, 1.5, 35, 0.025

# Hold the cell at -65 mV until the pool has settled, and let the leak balance the rest.
h.finitialize(-65)
while h.t < 1000:
    h.fadvance()
for segment in (*soma, *dendrite):
    segment.e_pas = -65 + (segment.ik + segment.ica + segment.i_sag) / segment.g_pas
    segment.cm = 1

clamp = h.IClamp(soma(0.5))
clamp.delay, clamp.dur, clamp.amp = 20, 80, 0.4
voltage = h.Vector().record(soma(0.5)._ref_v)
h.finitialize(-65)
for _ in range(6000):
    h.fadvance()
print(json.dumps(list(voltage)[::4]))
