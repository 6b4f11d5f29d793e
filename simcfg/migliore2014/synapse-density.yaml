description: How many granule cells does a mitral cell reach at 2, 10 or 20 µm a synapse? (Figure 6)
extends: migliore2014/full
duration: 1 # the wiring is the result

connParams:
  reciprocal: {um_per_synapse: 20} # the value to vary
