description: Does a column still form if spines release GABA gradually?
extends: migliore2007/column

synMechParams:
  inhibitory:
    release: # Li and Cleland's curve
      transmitter: 1 / (1 + exp(-(v - threshold_mv) / slope_mv))
      parameters: {threshold_mv: -40, slope_mv: 2}

measures:
  reach: {measure: propagated, to_um: 350, share: true, ms: [8000, 10000]}
