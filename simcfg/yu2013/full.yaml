description: The published ring, 500 mitral and 10,000 granule cells, learns octanal (Figure 3)
extends: yu2013
odor: octanal
duration: 10000
