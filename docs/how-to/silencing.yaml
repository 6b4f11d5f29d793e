description: What does a learned odor's surround do while light silences the granule cells?
extends: yu2013/demo
plasticity: false

phases:
  - {name: settling, duration: 500}
  - {name: before, duration: 1000}
  - {name: light, duration: 1000}
  - {name: after, duration: 1000}

stimSourceParams:
  anion_channel: {type: Light, peak_ns: 100, e: -80} # illustrative

stimTargetParams:
  on_the_soma: {source: anion_channel, conds: {pop: granule}, phases: light}
  on_the_dendrite: {source: anion_channel, conds: {pop: granule}, phases: light, sec: distal_dendrite}

measures: # of the undriven cells within 1 mm of the strongly driven ones
  before: &surround {measure: rate, phase: before, level: [0, 0], from_strong_um: [0, 1000]}
  light: {<<: *surround, phase: light}
  after: {<<: *surround, phase: after}
