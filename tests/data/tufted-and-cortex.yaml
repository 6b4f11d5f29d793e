description: A glomerulus with one short tufted cell and a cortex
extends: [migliore2014/glomerulus, parts/tufted-cell, parts/feedback]
cellParams:
  tufted:
    morphology: {recipe: {fork_probability: [0.3], path_um: {mean: 110, sd: 30}}}
popParams:
  tufted: {cellType: tufted, in_bulb: true, per_glomerulus: 1}
  cortex: {numCells: 1}
connParams:
  mitral->cortex: {convergence: null, preConds: {pop: [mitral, tufted]}}
  cortex->granule: {convergence: null}
stimTargetParams:
  odor: {conds: {pop: [mitral, tufted]}}
