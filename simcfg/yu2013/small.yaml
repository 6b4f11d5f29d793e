description: The ring with 100 mitral and 300 granule cells learns octanal
extends: yu2013/full
duration: 5000
weights_every_ms: 500

# A granule cell keeps its 25 to 75 synapses: with too few it stays silent, and with too many it
# goes into depolarisation block. So cells are dropped, and each that is left inhibits more.
popParams:
  mitral: {numCells: 100}
  granule: {numCells: 300}

synMechParams:
  inhibitory: {peak_ns: 3 * 20 / 3} # 3 granule cells to a mitral cell, in place of 20
