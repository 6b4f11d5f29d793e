# An optional part of a bulb: middle tufted cells, with granule cells of their own.
#
#   extends: [migliore2014/glomerulus, parts/tufted]
#
# The cell, its number and the division of the granule layer are those of Cavarretta et al. 2018
# (ModelDB 240116). The mitral and granule cells, the synapses and the input stay the model's own.
# This combination is ours, and reproduces no paper.
extends: tufted-cell.yaml

popParams:
  granule: {depth: [0.5, 1]} # the inner half of the layer, for the mitral cells
  tufted: {cellType: tufted, in_bulb: true, per_glomerulus: 10}
  outer_granule: {like: granule, depth: [0, 0.5]}

connParams:
  tufted_reciprocal: {like: reciprocal, preConds: {pop: tufted}, postConds: {pop: outer_granule}}

stimTargetParams:
  odor: {conds: {pop: [mitral, tufted]}} # the same for both; the release gives tufted cells 2.5 times more
