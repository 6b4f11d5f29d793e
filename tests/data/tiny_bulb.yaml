description: A tiny bulb that starts potentiated, so that every part is at work at once
extends: migliore2014/glomerulus
duration: 150
bulb:
  glomeruli: {mitral_cells: 2}
recipe:
  fork_probability: [0.5]
  path_um: {mean: 330, sd: 30}
popParams:
  granule: {grid_um: 80}
connParams:
  reciprocal:
    um_per_synapse: 40
    excitatory: {initial_state: 80}
    inhibitory: {initial_state: 30}
