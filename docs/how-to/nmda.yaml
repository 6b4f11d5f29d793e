description: How much of the inhibition that a column has learned needs NMDA receptors?
extends: migliore2007/column

phases:
  - {name: learning, duration: 6000}
  - {name: before, duration: 2000, plasticity: false}
  - {name: blocked, duration: 2000, plasticity: false, set: {synMechParams.excitatory.nmda_ratio: 0}}
  - {name: washed out, duration: 2000, plasticity: false}

measures: # the share of the spikes that get 350 µm along the dendrite
  column_width: null
  before: &reach {measure: propagated, to_um: 350, share: true, phase: before}
  blocked: {<<: *reach, phase: blocked}
  washed_out: {<<: *reach, phase: washed out}
