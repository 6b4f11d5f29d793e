description: The published ring, 500 mitral and 10,000 granule cells, learns octanal (Figure 3)
extends: yu2013
odor: octanal
duration: 10000
weights_every_ms: 1000 # each pause copies the whole model out of CoreNEURON and back
