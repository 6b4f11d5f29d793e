# The granule cell, without one study. That was chosen before any fit.
model: ../start.yaml
cell: granule
ranking: granule
leave_out: Stroh et al. 2012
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
  secs.*.mechs.kd.slowing: [0.05, 1]
  secs.*.mechs.ka.gbar: [0.0005, 0.1]
  secs.*.mechs.cat.gbar: [0.00001, 0.002]
  secs.*.mechs.cat.sh: [-10, 15]
  secs.*.mechs.ih.gbar: [0.000001, 0.0001]
search: {generations: 50, second_order_dt: 0.1, quiet_dt: 1, rheobase_within: 0.04}
