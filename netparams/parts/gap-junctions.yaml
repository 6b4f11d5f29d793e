# Optional: a gap junction between each two mitral cells of a glomerulus. Add it to any model with
#   extends: [migliore2014/glomerulus, parts/gap-junctions]
# Source: Cavarretta et al. 2018, ModelDB 240116, which joins the tips of the apical dendrites.
# Here they are just beyond, at the foot of a tuft branch, which traced cells have too.
connParams:
  sister_junctions:
    gapJunction: true
    sisters: true
    preConds: {pop: mitral}
    postConds: {pop: mitral}
    preSec: tuft
    preLoc: 0.01
    sec: tuft
    loc: 0.01
    weight: uniform(0, 0.0025) # µS
