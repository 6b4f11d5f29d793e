description: A fifth of the published ring, with the same synapses, learns octanal (Figure 3)
extends: yu2013/full

# One mitral cell to a glomerulus in place of five, and still twenty granule cells to each.
popParams:
  mitral: {numCells: 100}
  granule: {numCells: 2000}
