description: Does a stronger sniff make a grown cell fire sooner and faster? (Figure 5A)
extends: migliore2014/glomerulus

bulb:
  glomeruli: {mitral_cells: 1}
popParams: {granule: null}
connParams: {reciprocal: null}

# One sniff at the start of each phase, of 4 nS a tuft branch times the concentration.
stimSourceParams:
  sniffs: {rate_hz: null, interval_ms: 2000, peak_ns: 4, spread: 0}

phases:
  - {duration: 2000, concentration: 0.5}
  - {duration: 2000, concentration: 0.75}
  - {duration: 2000, concentration: 1}
  - {duration: 2000, concentration: 1.25}
  - {duration: 2000, concentration: 1.5}
  - {duration: 2000, concentration: 2}
  - {duration: 2000, concentration: 2.5}
