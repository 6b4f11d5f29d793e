description: One glomerulus learns with the paper's densest wiring, a synapse every 2 µm (Figure 7A)
extends: migliore2014/glomerulus

# The paper wires at 2, 10 and 20 µm a synapse, and does not say which of them the figure has.
connParams:
  reciprocal: {um_per_synapse: 2}
