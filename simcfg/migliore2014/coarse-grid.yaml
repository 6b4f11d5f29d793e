description: One glomerulus on the release's second grid of granule cells, 49 µm apart (Figures 6 and 7A)
extends: migliore2014/glomerulus

popParams:
  granule: {grid_um: 49}

connParams:
  reciprocal:
    search_um: 1.5 * 49 # one step from the rounded line
    contacts_per_pair: 9 # ours: with five, the sites near a soma run out at 2 µm a synapse
