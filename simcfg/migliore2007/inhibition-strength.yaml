description: Does stronger inhibition make a narrower column? (Figure 3a)
extends: migliore2007/one-cell

synMechParams:
  inhibitory: {peak_ns: 3} # the value to vary

connParams:
  reciprocal:
    inhibitory: {peak_sd: 0.1}
