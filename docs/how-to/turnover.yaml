description: How much of a learned column is lost when granule cells are replaced?
extends: migliore2007/column

phases:
  - {name: learning, duration: 6000}
  - {name: learned, duration: 1500, plasticity: false}
  - {name: renewed, duration: 1500, plasticity: false, renew: {pop: granule, fraction: 0.5}}

measures:
  column_width: null
  reach_before: &reach {measure: propagated, to_um: 350, share: true, phase: learned}
  reach_after: {<<: *reach, phase: renewed}
