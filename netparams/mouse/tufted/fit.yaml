# The tufted cell. All but one of its measurements are of one study, so none is left out.
model: ../mitral/model.yaml
cell: tufted
ranking: tufted
fit:
  secs.*.geom.cm: [0.7, 2]
  secs.*.geom.Ra: [50, 200]
  secs.*.ions.na.e: [30, 60]
  secs.*.ions.k.e: [-90, -65]
  secs.*.mechs.pas.g: [0.00001, 0.00015]
  secs.*.mechs.pas.e: [-85, -60]
  secs.*.mechs.na.gbar: [0.02, 0.15]
  secs.*.mechs.na.sh: [-4, 12]
  secs.initial_segment.mechs.na.gbar: [0.2, 3]
  secs.initial_segment.mechs.na.sh: [-10, 6]
  secs.*.mechs.kd.gbar: [0.005, 0.2]
  secs.*.mechs.kd.slowing: [0.1, 2]
  secs.*.mechs.ka.gbar: [0.001, 0.05]
  secs.*.mechs.km.gbar: [0.0002, 0.01]
  secs.*.mechs.km.slowing: [0.05, 1]
  secs.*.mechs.kslow.gbar: [0.00001, 0.003]
  secs.*.mechs.ih.gbar: [0.000001, 0.0001]
search:
  {generations: 35, spread: 0.12, second_order_dt: 0.1, quiet_dt: 1, segment_um: 160, rheobase_within: 0.04}
