model: yu2013
cell: granule
studies:
  mine: {step_ms: 200, measured: {input_resistance_megohm: [800, 100]}}
fit:
  secs.*.mechs.pas.g: {scale: [0.5, 2]}
search: {generations: 1, population: 4, quiet_dt: 1}
