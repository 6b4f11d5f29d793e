description: The file from which the first release made bulb-finished and bulb-interrupted
extends: ../tiny_bulb.yaml
duration: 60
checkpoint_every_ms: 35
recordStep: 1
bulb:
  glomeruli: {mitral_cells: 1}
recipe:
  stems: {fewest: 2, most: 2}
  fork_probability: []
  path_um: {mean: 110, sd: 0}
connParams:
  reciprocal:
    phantoms: {enabled: true, fill_to: 3, rate_hz: 50}
