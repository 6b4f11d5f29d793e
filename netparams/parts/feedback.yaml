# An optional part of any model: cortical cells that mitral axons drive, and that excite granule cells.
#
#   extends: [migliore2014/glomerulus, parts/feedback]
#
# Every value here is illustrative: we chose it so that the loop is at work, and fitted it to no data.
# Delays are multiples of 0.1 ms, and synapses are Exp2Syn, so that the second-order step stays on.
cellParams:
  cortical: # one compartment, with the granule soma's channels
    rest_mv: -65
    secs:
      soma:
        geom: {L: 20, diam: 20, Ra: 100, cm: 2}
        ions: {na: {e: 60}, k: {e: -90}}
        mechs: {pas: {g: 0.0001}, na: {gbar: 0.04, sh: 15}, ka: {gbar: 0.004}, kdr: {gbar: 0.006}}

popParams:
  cortex: {cellType: cortical, numCells: 10}

synMechParams:
  cortical_ampa: {mod: Exp2Syn, tau1: 0.5, tau2: 3, e: 0}

connParams:
  mitral->cortex:
    preConds: {pop: mitral}
    postConds: {pop: cortex}
    convergence: 2 # mitral cells to each cortical one
    synMech: cortical_ampa
    weight: uniform(0.004, 0.008) # µS
    delay: 5 # ms
  cortex->granule:
    preConds: {pop: cortex}
    postConds: {cellType: granule} # with tufted cells, their granule cells too
    convergence: 2
    synMech: cortical_ampa
    sec: soma
    weight: 0.002
    delay: 5
