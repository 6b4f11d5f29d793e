description: Does the column form from the release's random initial states? (Figure 3b)
extends: migliore2007/one-cell

# The release has this draw, switched off. These states are weights from 0 to a half.
connParams:
  reciprocal:
    excitatory: {initial_state: [0, 25]}
    inhibitory: {initial_state: [0, 25]}
