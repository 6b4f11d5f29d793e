description: One traced mitral cell, for the stored runs beside this file
extends: ../tiny_bulb.yaml
duration: 60
checkpoint_every_ms: 30
recordStep: 1
bulb:
  glomeruli: {mitral_cells: 1}
cellParams:
  mitral:
    morphology: {files: traced.swc}
