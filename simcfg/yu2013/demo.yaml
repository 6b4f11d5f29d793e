description: A fifth of the published ring, with its synapses as they are, learns octanal
extends: yu2013/full

# One mitral cell to a glomerulus in place of five, and still twenty granule cells to each.
popParams:
  mitral: {numCells: 100}
  granule: {numCells: 2000}
