description: Does it matter how like the new odor the earlier one was? (Figures 2D, 3C, 6D, 7, 8 and S4)
extends: yu2013/small
odor: k3-3 # the new one
weights_every_ms: 1000

# Sweep over phases.0.odor: `none` is the naive control, and the new odor itself is Figure S4.
phases:
  - {odor: octanal, duration: 5000}
  - {odor: none, duration: 5000}
  - {name: new odor, duration: 5000}
