# The granule cell, to all its studies.
model: ../second-start.yaml
cell: granule
ranking: granule
fit:
  secs.*.geom.cm: [1, 4]
  secs.*.geom.Ra: [50, 200]
  secs.*.ions.na.e: [30, 60]
  secs.*.ions.k.e: [-100, -70]
  secs.*.mechs.pas.g: [0.00002, 0.0002]
  secs.*.mechs.pas.e: [-105, -80]
  secs.*.mechs.na.gbar: [0.02, 0.4]
  secs.*.mechs.na.sh: [-5, 15]
  secs.*.mechs.kd.gbar: [0.005, 0.5]
  secs.*.mechs.kd.slowing: [0.15, 1] # at 0.07, a step of 0.1 nA leaves the cell at -33 mV for good
  secs.*.mechs.ka.gbar: [0.0005, 0.1]
  secs.*.mechs.kslow.gbar: [0.0002, 0.01]
  secs.*.mechs.kslow.sh: [-5, 25]
  secs.*.mechs.kslow.slowing: [0.2, 2]
  secs.*.mechs.ih.gbar: [0.000001, 0.0001]
  secs.*.mechs.ih.sh: [-20, 5]
search: {generations: 45, spread: 0.06, second_order_dt: 0.1, quiet_dt: 1, rheobase_within: 0.04}
