description: One mouse mitral cell inhibits its neighbour in a slice (Arevian et al. 2008; no figure)
extends: [mouse, parts/pair]

# Nothing drives the other cells of a slice.
popParams: {tufted: null, outer_granule: null, periglomerular: null}
connParams: {tufted_reciprocal: null, glomerular: null}
stimTargetParams: {odor: null, periglomerular_odor: null, tuft_background: null}

stimSourceParams:
  sniffs: null
  tuft_background: null
  step1: {amp: 0.15}
  step2: {amp: 0.3}
  step3: {amp: 0.5}
  step4: {amp: 0.8}
  step5: {amp: 1.2}
  step6: {amp: 1.7}
  step7: {amp: 2.3}
  step8: {amp: 3}
  partner*: {amp: 4}
