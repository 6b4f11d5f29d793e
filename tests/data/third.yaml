description: Three populations, of which the third is driven by mitral axons and inhibits granule cells
extends: mctavish2012/proximal-clusters
duration: 120

cellParams:
  deep:
    rest_mv: -65
    secs:
      soma:
        geom: {L: 15, diam: 15, Ra: 100, cm: 2}
        ions: {na: {e: 60}, k: {e: -90}}
        mechs: {pas: {g: 0.0001}, na: {gbar: 0.04, sh: 15}, ka: {gbar: 0.004}, kdr: {gbar: 0.006}}

popParams:
  short_axon: {cellType: deep, numCells: 3}

synMechParams:
  ampa: {mod: ExpSyn, tau: 2, e: 0}
  gaba: {mod: Exp2Syn, tau1: 0.5, tau2: 8, e: -80}

connParams:
  mitral->short_axon:
    preConds: {pop: mitral}
    postConds: {pop: short_axon}
    connList: [[0, 0], [1, 1], [0, 2], [1, 2]]
    synMech: ampa
    weight: [0.008, 0.007, 0.004, 0.004]
    delay: 2.01
  short_axon->granule:
    preConds: {pop: short_axon}
    postConds: {pop: granule, cellList: [0, 1, 2, 3]}
    synMech: gaba
    sec: distal_dendrite
    weight: 0.002
    delay: 6
