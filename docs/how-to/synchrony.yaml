description: Two mitral cells that share granule cells, for a quarter of the paper's time
extends: mctavish2012/synchrony
duration: 5000
