description: Three grown mitral cells of one glomerulus, with one sniff
extends: migliore2014/glomerulus
duration: 300
recordCells: [0, 1, 2]

bulb:
  glomeruli: {mitral_cells: 3}
popParams: {granule: null}
connParams: {reciprocal: null}

stimSourceParams:
  sniffs: {rate_hz: null, interval_ms: 1000, spread: 0}
