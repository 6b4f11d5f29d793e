description: One driven mitral cell learns a column of inhibition at its soma (Figure 2)
extends: migliore2007
odor: first
duration: 10000
measures: {column_width: {}}

# The release gives the driven cell's excitatory synapses a wider range than the paper's 0 to 50.
connParams:
  reciprocal:
    excitatory:
      exceptions: [{cellList: [0], state_range: [-10, 60]}]

recordCells: [0, 2] # the driven cell, and the granule cell at its soma
recordTraces:
  dendrite_330_um: {sec: lateral_dendrite_right, loc: 0.67}
