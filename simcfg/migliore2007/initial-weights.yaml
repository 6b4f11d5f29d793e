description: Does the column form from random initial weights? (Figure 3b)
extends: migliore2007/one-cell

# The figure has several ranges; this is the widest that there can be.
connParams:
  reciprocal:
    excitatory: {initial_weight: [0, 1]}
    inhibitory: {initial_weight: [0, 1]}
