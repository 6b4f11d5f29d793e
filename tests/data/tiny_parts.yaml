description: A tiny bulb with a mitral cell, a tufted cell and cortical feedback
extends: [tiny_bulb.yaml, parts/tufted, parts/feedback]
duration: 50
bulb:
  glomeruli: {mitral_cells: 1}
recipe:
  path_um: {mean: 200}
cellParams:
  tufted:
    morphology: {recipe: {fork_probability: [0.5], path_um: {mean: 200, sd: 30}}}
popParams:
  tufted: {per_glomerulus: 1}
  cortex: {numCells: 2}
connParams:
  reciprocal: {um_per_synapse: 200}
  mitral->cortex: {convergence: null, weight: 0.012}
  cortex->granule: {convergence: null, weight: 0.004}
stimSourceParams:
  sniffs: {peak_ns: 2}
