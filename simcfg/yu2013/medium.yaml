description: The ring with all 500 mitral cells and 1,000 granule cells learns octanal
extends: yu2013/full

popParams:
  granule: {numCells: 1000}

synMechParams:
  inhibitory: {peak_ns: 3 * 20 / 2} # 2 granule cells to a mitral cell, in place of 20
