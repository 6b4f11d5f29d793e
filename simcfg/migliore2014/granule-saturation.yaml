description: Does a granule cell's rate level off as its 50 inputs grow? (Figure 5B)
extends: migliore2014/glomerulus
odor: none
duration: 2000
plasticity: false

# A silent mitral cell picks a few granule cells, and phantoms give each its random input. The paper
# does not give that input's rate; this is the 10 Hz of its phantoms.
bulb:
  glomeruli: {mitral_cells: 1}

connParams:
  reciprocal:
    reach_um: 30
    phantoms: {enabled: true, fill_to: 51}
    excitatory: {initial_weight: 0.5} # the value to vary
